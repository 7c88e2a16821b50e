/* The resummed orbit at one time: its elements, its rates, and the solvers for them. */
#include "support.h"

#include "physics/resummed_solver.h"
#include "physics/resummed_table.h"

static void assert_column(const csv *table, const char *column, double value) {
  check_within(value, csv_number(table, column), 1e-11 * fabs(csv_number(table, column)), column,
               __FILE__, __LINE__);
}

TEST(elements_and_slopes_meet_the_reference_values) {
  for (csv table = csv_open("resummed_points.csv"); csv_next(&table);) {
    qk_model model;
    const qk_record r = resummed_case((int)csv_number(&table, "case"), &model);
    const qk_elements *el = &r.elements;
    const qk_shape_and_size at = qk_at(el->x, el->e_t);
    const qk_rates rates = qk_resummed_rates(&r.resummed, at);
    const char *const names[] = {"binding_energy",
                                 "angular_momentum",
                                 "a_r",
                                 "e_r",
                                 "e_phi",
                                 "n",
                                 "k",
                                 "f_v_u",
                                 "f_v",
                                 "g_2v",
                                 "g_3v",
                                 "periastron",
                                 "dt_dx",
                                 "dlne2_dx"};
    const double values[] = {el->binding_energy,
                             el->angular_momentum,
                             el->a_r,
                             el->e_r,
                             el->e_phi,
                             el->n,
                             el->advance,
                             el->f_v_u,
                             el->f_v,
                             el->g_2v,
                             el->g_3v,
                             el->periastron,
                             rates.time / at.x,
                             rates.shape * at.w2 / at.x};
    for (size_t k = 0; k < COUNT(names); k++)
      assert_column(&table, names[k], values[k]);
    assert_relative(rates.n, el->n, 1e-15);
  }
}

TEST(the_table_is_ordered_and_fits_its_folded_form) {
  size_t terms = 0;
  for (qk_series s = 0; s < QK_SERIES_COUNT; s++) {
    bool seen[QK_Y_POWERS][FUNCTIONS] = {0};
    for (size_t k = 0; k < qk_series_table[s].count; k++) {
      const qk_series_row *row = &qk_series_table[s].rows[k];
      assert_true(row->power != 1 && row->power < QK_Y_POWERS && row->eta <= 4);
      assert_true(k == 0 || row[-1].power <= row->power);
      terms += !seen[row->power][row->function];
      seen[row->power][row->function] = true;
    }
  }
  assert_true(terms <= QK_FOLDED_TERMS);
}

/* t(v) of TaylorT2, from Buonanno et al. (2009), equation 3.8b, with the leading spin terms of
 * Poisson and Will (1995). */
static double taylor_t2_slope(const qk_bodies *b, double v, int highest) {
  const double eta = b->eta;
  const double pi2 = QK_PI * QK_PI;
  const double x_1 = (1 + b->delta) / 2;
  const double x_2 = (1 - b->delta) / 2;
  const double beta =
      ((113 * x_1 * x_1 + 75 * eta) * b->chi_1 + (113 * x_2 * x_2 + 75 * eta) * b->chi_2) / 12;
  const double sigma = 79.0 / 8 * eta * b->chi_1 * b->chi_2 +
                       (5 * b->kappa_1 + 1.0 / 16) * pow(x_1 * b->chi_1, 2) +
                       (5 * b->kappa_2 + 1.0 / 16) * pow(x_2 * b->chi_2, 2);
  const double t[] = {1,
                      0,
                      743.0 / 252 + 11.0 / 3 * eta,
                      8.0 / 5 * (beta - 4 * QK_PI),
                      3058673.0 / 508032 + 5429.0 / 504 * eta + 617.0 / 72 * eta * eta - 2 * sigma,
                      -(7729.0 / 252 - 13.0 / 3 * eta) * QK_PI,
                      -10052469856691.0 / 23471078400 + 128.0 / 3 * pi2 +
                          6848.0 / 105 * (0.57721566490153286 + log(4 * v)) +
                          (3147553127.0 / 3048192 - 451.0 / 12 * pi2) * eta -
                          15211.0 / 1728 * eta * eta + 25565.0 / 1296 * eta * eta * eta,
                      (-15419335.0 / 127008 - 75703.0 / 756 * eta + 14809.0 / 378 * eta * eta) *
                          QK_PI};
  double sum = highest >= 6 ? -6848.0 / 105 / 8 * pow(v, 6) : 0; /* from the logarithm */
  for (int n = 0; n <= highest; n++)
    sum += t[n] * (8 - n) / 8 * pow(v, n);
  return 5 / (64 * eta * pow(v, 8)) * sum;
}

TEST(circular_decay_is_taylor_t2) {
  for (int highest = 0; highest <= 7; highest++) {
    const qk_model model = decaying_model(highest / 2.0, false);
    const double spin = highest <= 4;
    const qk_record r = BINARY(&model, {QK_MASS_RATIO, 0.3}, {QK_X, 0.08}, {QK_CHI_1, 0.7 * spin},
                               {QK_CHI_2, -0.4 * spin}, {QK_KAPPA_1, 3}, {QK_KAPPA_2, 2});
    assert_relative(qk_resummed_rates(&r.resummed, qk_at(0.08, 0)).time,
                    taylor_t2_slope(&r.bodies, sqrt(0.08), highest), 1e-13);
  }
}

static double kerr_advance(double spin, double radius) {
  const double u = 1 / radius;
  return 1 / sqrt(1 - 6 * u + 8 * spin * pow(u, 1.5) - 3 * spin * spin * u * u) - 1;
}

static double kerr_advance_error(double spin, double radius) {
  const qk_model model = decaying_model(4.5, false);
  const double x = pow(pow(radius, 1.5) + spin, -2.0 / 3);
  return BINARY(&model, {QK_MASS_RATIO, 1e-15}, {QK_CHI_1, spin}, {QK_X, x}).elements.advance -
         kerr_advance(spin, radius);
}

TEST(a_circular_test_mass_has_kerrs_advance) {
  assert_within(kerr_advance_error(0, 8.1), 0, 1e-13);
  for (int sign = -1; sign <= 1; sign += 2) { /* the first term left out is of 4PN */
    assert_within(log2(kerr_advance_error(0.9 * sign, 200) / kerr_advance_error(0.9 * sign, 400)),
                  4, 0.1);
    assert_within(kerr_advance_error(0.7 * sign, 15), 0, 1e-3);
    assert_within(kerr_advance_error(0.9 * sign, 12) / kerr_advance(0.9 * sign, 12), 0, 1e-3);
  }
}

static qk_elements generic(const qk_model *model, double p) {
  return BINARY(model, {QK_MASS_RATIO, 0.4}, {QK_CHI_1, 0.9}, {QK_CHI_2, -0.6}, {QK_KAPPA_1, 3},
                {QK_X, 0.64 / p}, {QK_ECCENTRICITY, 0.6})
      .elements;
}

TEST(it_is_the_papers_orbit_to_the_papers_order) {
  const qk_model model = decaying_model(4.5, false);
  double gaps[2][10];
  for (int k = 0; k < 2; k++) {
    const qk_elements a = generic(&model, 1e4 * (1 + k));
    const qk_elements b = generic(&full_model, 1e4 * (1 + k));
    const double gap[] = {a.binding_energy / b.binding_energy - 1,
                          a.angular_momentum / b.angular_momentum - 1,
                          a.a_r / b.a_r - 1,
                          a.e_r - b.e_r,
                          a.e_phi - b.e_phi,
                          a.advance - b.advance,
                          a.f_v_u - b.f_v_u,
                          a.f_v - b.f_v,
                          a.g_2v - b.g_2v,
                          a.g_3v - b.g_3v};
    for (size_t q = 0; q < COUNT(gap); q++)
      gaps[k][q] = gap[q];
    assert_within(a.advance_higher, 0, 500 * pow(1e4 * (1 + k), -3));
    assert_relative(a.advance_parts.ss, b.advance_parts.ss, 0.01);
  }
  for (size_t q = 0; q < COUNT(gaps[0]); q++)
    assert_within(log2(gaps[0][q] / gaps[1][q]), 3, 0.1);
}

TEST(every_size_leads_to_the_same_orbit) {
  gsl_rng *random = seeded(12);
  const qk_model model = decaying_model(4.5, false);
  int orbits = 0;
  for (int trial = 0; trial < 2000; trial++) {
    const qk_record r = random_binary(&model, random, 7, 1e4);
    const qk_elements *el = &r.elements;
    if (!qk_has_orbit(r.status))
      continue;
    orbits++;
    const double sizes[] = {[QK_SIZE_X] = el->x,
                            [QK_SIZE_OMEGA] = el->n * (1 + el->advance),
                            [QK_SIZE_MEAN_MOTION] = el->n,
                            [QK_SIZE_SEMI_MAJOR_AXIS] = el->a_r,
                            [QK_SIZE_SEMILATUS_RECTUM] = el->semilatus_rectum,
                            [QK_SIZE_PERIASTRON] = el->periastron};
    qk_elements again;
    for (qk_size_kind kind = 0; kind < COUNT(sizes); kind++) {
      assert_true(
          qk_has_orbit(qk_resummed_of_size(&r.resummed, kind, sizes[kind], el->e_t, &again)));
      if (kind == QK_SIZE_MEAN_MOTION && el->advance > 0.7) /* n peaks just before the end */
        assert_relative(again.n, el->n, 1e-12);
      else
        assert_relative(again.x, el->x, 1e-12);
    }
    assert_relative(qk_resummed_advance_like(&r.resummed, el), el->advance, 1e-11);
    if (el->semilatus_rectum < 12 || el->e_t > 1 - 1e-9)
      continue;
    assert_true(qk_has_orbit(
        qk_resummed_of_integrals(&r.resummed, el->binding_energy, el->angular_momentum, &again)));
    assert_relative(again.x, el->x, 1e-11);
    assert_within(again.e_t * again.e_t, el->e_t * el->e_t, 1e-11);
  }
  assert_true(orbits > 1700);
  gsl_rng_free(random);
}

TEST(an_orbit_past_an_end_has_a_status) {
  const qk_model model = decaying_model(4.5, false);
  const setting sizes[] = {{QK_X, 0.15},
                           {QK_X, 0.9},
                           {QK_PERIASTRON, 5},
                           {QK_SEMI_MAJOR_AXIS, 1e-300},
                           {QK_SEMILATUS_RECTUM, 3}};
  for (size_t k = 0; k < COUNT(sizes); k++)
    assert_int_equal(BINARY(&model, {QK_MASS_RATIO, 1}, sizes[k]).status, QK_BEYOND_MODEL);
  assert_int_equal(BINARY(&model, {QK_MASS_RATIO, 1}, {QK_X, 1e-200}).status, QK_NUMERIC_OVERFLOW);
  assert_int_equal(
      BINARY(&model, {QK_MASS_RATIO, 1}, {QK_BINDING_ENERGY, 0.01}, {QK_ANGULAR_MOMENTUM, 8})
          .status,
      QK_NO_SUCH_ORBIT);
  const qk_record circular = BINARY(&model, {QK_MASS_RATIO, 1}, {QK_X, 0.05});
  const qk_record again =
      BINARY(&model, {QK_MASS_RATIO, 1}, {QK_BINDING_ENERGY, circular.elements.binding_energy},
             {QK_ANGULAR_MOMENTUM, circular.elements.angular_momentum});
  assert_within(again.elements.e_t, 0, 1e-6);
}

TEST(the_error_bar_never_passes_through_zero) {
  int untrusted = 0;
  for (int step = 0; step < 400; step++) {
    const double p = 6 + 0.05 * step;
    qk_record r =
        BINARY(&full_model, {QK_MASS_RATIO, 1}, {QK_ECCENTRICITY, 0.7}, {QK_SEMILATUS_RECTUM, p});
    qk_record_add_reference(&full_model, &r);
    untrusted += r.reference_status == QK_PART_UNTRUSTED;
    if (step == 35) /* p = 7.75, where the two wrong values cross */
      assert_true(r.reference_status == QK_PART_UNTRUSTED && r.reference.advance > 0);
    if (r.reference_status == QK_PART_OK)
      assert_true(r.reference.advance_error < -0.05);
    else
      assert_true(isnan(r.reference.advance_error) && p < 16);
  }
  assert_true(untrusted > 10);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(elements_and_slopes_meet_the_reference_values),
      cmocka_unit_test(the_table_is_ordered_and_fits_its_folded_form),
      cmocka_unit_test(circular_decay_is_taylor_t2),
      cmocka_unit_test(a_circular_test_mass_has_kerrs_advance),
      cmocka_unit_test(it_is_the_papers_orbit_to_the_papers_order),
      cmocka_unit_test(every_size_leads_to_the_same_orbit),
      cmocka_unit_test(an_orbit_past_an_end_has_a_status),
      cmocka_unit_test(the_error_bar_never_passes_through_zero),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
