/* Tides, against an independent program, LALSimulation, and the motion in their potential. */
#include "support.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>
#include <gsl/gsl_poly.h>
#include <string.h>

static qk_record with_tides_of_row(const qk_model *model, qk_record r, const csv *table) {
  r = changed(model, r, QK_LAMBDA_1, csv_number(table, "lambda_1"));
  return changed(model, r, QK_LAMBDA_2, csv_number(table, "lambda_2"));
}

TEST(elements_and_ends_meet_the_reference_values) {
  const qk_model model = decaying_model(QK_RESUMMED_ORDER, true);
  double worst = 0;
  for (csv table = csv_open("tidal_points.csv"); csv_next(&table);) {
    qk_record given = binary_of_row(&model, &table, QK_X);
    given.point.given &= ~(QK_BIT(QK_KAPPA_1) | QK_BIT(QK_KAPPA_2));
    EACH_KERNEL(kernel) {
      given = with_tides_of_row(&model, given, &table);
      qk_driver *driver = driver_for(kernel, &model, &given);
      const qk_record *r = &driver->binary.record;
      const qk_elements *el = &r->elements;
      const qk_moment *end = &r->inspiral.end;
      const qk_shape_and_size at = qk_at(el->x, el->e_t);
      const qk_rates rates = qk_resummed_rates(&r->resummed, at);
      /* clang-format off */
      const struct { const char *name; double value; } columns[] = {
          {"kappa_1", r->point.value[QK_KAPPA_1]}, {"kappa_2", r->point.value[QK_KAPPA_2]},
          {"binding_energy", el->binding_energy}, {"angular_momentum", el->angular_momentum},
          {"a_r", el->a_r}, {"e_r", el->e_r}, {"e_phi", el->e_phi}, {"n", el->n}, {"k", el->advance},
          {"f_v_u", el->f_v_u}, {"f_v", el->f_v}, {"g_2v", el->g_2v}, {"g_3v", el->g_3v},
          {"periastron", el->periastron}, {"dt_dx", rates.time / at.x},
          {"dlne2_dx", rates.shape * at.w2 / at.x}, {"end_x", end->orbit.x},
          {"end_eccentricity", end->orbit.e}, {"time_to_end", end->t},
          {"end_mean_phase", end->mean_phase}, {"end_mean_anomaly", end->mean_anomaly}};
      /* clang-format on */
      for (size_t k = 0; k < COUNT(columns); k++) {
        const double expected = csv_number(&table, columns[k].name);
        check_within(columns[k].value, expected, 1e-9 * fabs(expected), columns[k].name, __FILE__,
                     __LINE__);
        worst = larger(worst, fabs(columns[k].value / expected - 1));
      }
      const char *reason = qk_end_reasons[r->end_reason].name;
      assert_memory_equal(csv_cell(&table, "end_reason"), reason, strlen(reason));
      driver_free(driver);
    }
  }
  print_message("worst relative error: %.1e\n", worst);
}

/* Where dt/dx has T_n vⁿ, the Fourier phase has 40 T_n vⁿ / ((n − 5)(n − 8)). */
TEST(circular_phasing_is_taylor_f2_term_by_term) {
  enum { FIRST = 10, TERMS = 6 };
  const qk_model model = decaying_model(QK_RESUMMED_ORDER, true);
  for (csv table = csv_open("lal_tides.csv"); csv_next(&table);) {
    const qk_record points = changed(&model, binary_of_row(&model, &table, QK_MASS_2), QK_X, 0.01);
    const qk_record stars = with_tides_of_row(&model, points, &table);
    double v[TERMS], tidal[TERMS], differences[TERMS], terms[TERMS], work[TERMS];
    for (int k = 0; k < TERMS; k++) {
      v[k] = 0.3 + 0.2 * k;
      const qk_shape_and_size at = qk_at(v[k] * v[k], 0);
      const double leading = 5 / (64 * points.bodies.eta * pow(v[k], 8));
      tidal[k] = (qk_resummed_rates(&stars.resummed, at).time -
                  qk_resummed_rates(&points.resummed, at).time) /
                 leading / pow(v[k], FIRST);
    }
    assert_int_equal(gsl_poly_dd_init(differences, v, tidal, TERMS), 0);
    assert_int_equal(gsl_poly_dd_taylor(terms, 0, differences, v, TERMS, work), 0);
    const int n = (int)csv_number(&table, "power");
    const double term = 40 * terms[n - FIRST] / ((n - 5) * (n - 8));
    const double expected = csv_number(&table, "term");
    if (n == 14)
      print_message("7PN term over LALSimulation's: %.5f\n", term / expected);
    assert_within(term, expected, n == 14 ? 0.004 * fabs(expected) : 1e-9 * fabs(terms[0]));
  }
}

typedef struct {
  double h, ta;
} potential;

/* Binet's equation for u = 1/r over φ, in the potential −1/r − 3 ta / 2r⁶; and the time. */
static int binet(double phi, const double y[], double rate[], void *data) {
  (void)phi;
  const potential *p = data;
  rate[0] = y[1];
  rate[1] = (1 + 9 * p->ta * pow(y[0], 5)) / (p->h * p->h) - y[0];
  rate[2] = 1 / (p->h * y[0] * y[0]);
  return GSL_SUCCESS;
}

TEST(leading_advance_is_that_of_the_tidal_potential) {
  const qk_model newtonian = decaying_model(0, false);
  const qk_record r = BINARY(&newtonian, {QK_MASS_RATIO, 0.5}, {QK_LAMBDA_1, 300},
                             {QK_LAMBDA_2, 2000}, {QK_X, 0.003}, {QK_ECCENTRICITY, 0.5});
  const qk_elements *el = &r.elements;
  potential p = {el->angular_momentum, 2.0 / 9 * (300 * 8.0 / 27 + 2000 / 27.0)};
  gsl_odeiv2_system system = {binet, NULL, 3, &p};
  gsl_odeiv2_driver *driver =
      gsl_odeiv2_driver_alloc_y_new(&system, gsl_odeiv2_step_rk8pd, 0.01, 1e-20, 1e-15);
  assert_non_null(driver);
  double phi = 0;
  double y[] = {1 / el->periastron, 0, 0};
  double rate[3];
  assert_int_equal(gsl_odeiv2_driver_apply(driver, &phi, QK_TWO_PI, y), GSL_SUCCESS);
  gsl_odeiv2_driver_free(driver);
  (void)binet(phi, y, rate, &p);
  const double to_periastron = -y[1] / rate[1];
  print_message("k is %.8e, and %.8e integrated\n", el->advance, to_periastron / QK_TWO_PI);
  assert_relative(el->advance, to_periastron / QK_TWO_PI, 1e-5);
  assert_relative(QK_TWO_PI / el->n, y[2] + rate[2] * to_periastron, 1e-4 * el->advance);
}

static qk_record stars(const qk_model *model, double lambda_1, double lambda_2) {
  return followed(model, BINARY(model, {QK_MASS_1, 1.6}, {QK_MASS_2, 1.2}, {QK_CHI_1, 0.2},
                                {QK_LAMBDA_1, lambda_1}, {QK_LAMBDA_2, lambda_2}, {QK_X, 0.02},
                                {QK_ECCENTRICITY, 0.4}));
}

TEST(no_lambda_is_no_tide_and_a_given_kappa_stays) {
  const qk_model model = decaying_model(QK_RESUMMED_ORDER, true);
  const qk_record zero = stars(&model, 0, 0);
  qk_record none = zero;
  none.point.given &= ~QK_TIDES;
  none = followed(&model, none);
  assert_same_numbers(&zero.elements, &none.elements, sizeof zero.elements);
  assert_same_numbers(&zero.inspiral.end, &none.inspiral.end, sizeof zero.inspiral.end);
  const qk_record r = changed(&model, stars(&model, 400, 500), QK_KAPPA_1, 1);
  assert_true(r.bodies.kappa_1 == 1 && r.bodies.kappa_2 > 5);
}

TEST(a_lambda_rules_out_a_merger_whatever_the_kappa) {
  qk_model model = decaying_model(QK_RESUMMED_ORDER, true);
  const qk_record plain = stars(&model, 0, 0.1);
  model.merger = true;
  const qk_record r = stars(&model, 0, 0.1);
  assert_true(r.bodies.kappa_2 == 1 && r.merger_status == QK_PART_NOT_BLACK_HOLES);
  assert_true(r.inspiral.end.t == plain.inspiral.end.t);
  assert_int_equal(stars(&model, 0, 0).merger_status, QK_PART_OK);
}

TEST(the_exact_orbit_has_tides_too) {
  const qk_model model = decaying_model(QK_RESUMMED_ORDER, true);
  qk_record r[] = {stars(&model, 0, 0), stars(&model, 4000, 9000)};
  for (int k = 0; k < 2; k++) {
    r[k] = changed(&model, changed(&model, r[k], QK_KAPPA_1, 1), QK_X, 0.005);
    qk_record_add_reference(&model, &r[k]);
  }
  /* They differ by the tides' next order, which is x times about ten. */
  assert_relative(r[1].reference.advance - r[0].reference.advance,
                  r[1].elements.advance - r[0].elements.advance, 0.1);
}

TEST(any_stars_end_at_or_before_contact_and_sizes_invert) {
  const qk_model model = decaying_model(QK_RESUMMED_ORDER, true);
  gsl_rng *random = seeded(27);
  int contacts = 0;
  for (int trial = 0; trial < 300; trial++) {
    qk_record r = random_binary(&model, random, 50, 200);
    r = changed(&model, r, QK_ECCENTRICITY, 0.999 * gsl_rng_uniform(random));
    for (qk_parameter p = QK_LAMBDA_1; p <= QK_LAMBDA_2; p++)
      r = changed(&model, r, p, pow(10, 6 * gsl_rng_uniform(random) - 1));
    r = followed(&model, r);
    assert_true(qk_has_orbit(r.status) && r.inspiral.end.t > 0);
    qk_elements end;
    qk_resummed_elements(&r.resummed, r.inspiral.end.orbit, &end);
    assert_true(end.periastron > r.resummed.tides.contact * (1 - 1e-9));
    contacts += r.end_reason == QK_END_CONTACT;
    r.point.given &= ~QK_SIZES;
    assert_relative(changed(&model, r, QK_X, r.elements.x).elements.semilatus_rectum,
                    r.elements.semilatus_rectum, 1e-12);
    assert_int_equal(changed(&model, r, QK_PERIASTRON, 0.99 * r.resummed.tides.contact).status,
                     QK_BEYOND_MODEL);
  }
  assert_true(contacts > 30);
  gsl_rng_free(random);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(elements_and_ends_meet_the_reference_values),
      cmocka_unit_test(circular_phasing_is_taylor_f2_term_by_term),
      cmocka_unit_test(leading_advance_is_that_of_the_tidal_potential),
      cmocka_unit_test(no_lambda_is_no_tide_and_a_given_kappa_stays),
      cmocka_unit_test(a_lambda_rules_out_a_merger_whatever_the_kappa),
      cmocka_unit_test(the_exact_orbit_has_tides_too),
      cmocka_unit_test(any_stars_end_at_or_before_contact_and_sizes_invert),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
