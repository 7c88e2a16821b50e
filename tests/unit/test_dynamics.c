/* The series and the exact orbit against motion worked out here by other means: Hamilton's
 * equations, and geodesics. */
#include "support.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>
#include <gsl/gsl_poly.h>

static const qk_model paper = PAPER_MODEL(2.5, 2, 2.5);

/* As printed in the paper. Complex, so that a tiny imaginary step gives exact derivatives. */
static double complex hamiltonian(const qk_bodies *b, double complex r, double complex pr,
                                  double complex h) {
  const double n = b->eta;
  const double d = b->delta;
  const double complex np2 = pr * pr;
  const double complex p2 = np2 + h * h / (r * r);
  const double complex r3 = r * r * r;
  const double complex pn1 =
      (3 * n - 1) / 8 * p2 * p2 - ((3 + n) * p2 + n * np2) / (2 * r) + 1 / (2 * r * r);
  const double complex pn2 =
      (1 - 5 * n + 5 * n * n) / 16 * p2 * p2 * p2 +
      ((5 - 20 * n - 3 * n * n) * p2 * p2 - 2 * n * n * np2 * p2 - 3 * n * n * np2 * np2) /
          (8 * r) +
      ((5 + 8 * n) * p2 + 3 * n * np2) / (2 * r * r) - (1 + 3 * n) / (4 * r3);
  const double complex so = h / r3 * ((1 - n / 2 + d) * b->chi_1 + (1 - n / 2 - d) * b->chi_2);
  const double complex so_nlo =
      h / (16 * r3 * r) *
      (b->chi_1 * (12 * n * r * (1 - n + d) * np2 + n * r * (9 - 6 * n + 19 * d) * p2 -
                   16 * ((n + 3) * d + 3)) -
       b->chi_2 * (12 * n * r * (-1 + n + d) * np2 + n * r * (-9 + 6 * n + 19 * d) * p2 -
                   16 * ((n + 3) * d - 3)));
  const double complex s1s2 = -n * b->chi_1 * b->chi_2 / r3;
  const double complex s2 = (b->kappa_1 * (-1 + 2 * n - d) * b->chi_1 * b->chi_1 +
                             b->kappa_2 * (-1 + 2 * n + d) * b->chi_2 * b->chi_2) /
                            (4 * r3);
  return p2 / 2 - 1 / r + pn1 + pn2 + so + so_nlo + s1s2 + s2;
}

static int hamiltons_equations(double t, const double y[], double rate[], void *data) {
  (void)t;
  const qk_record *record = data;
  const double h = record->reference.angular_momentum;
  const double tiny = 1e-40;
  rate[0] = cimag(hamiltonian(&record->bodies, y[0], y[1] + tiny * I, h)) / tiny;
  rate[1] = -cimag(hamiltonian(&record->bodies, y[0] + tiny * I, y[1], h)) / tiny;
  rate[2] = cimag(hamiltonian(&record->bodies, y[0], y[1], h + tiny * I)) / tiny;
  return GSL_SUCCESS;
}

typedef struct {
  double r, phi; /* the series' largest errors: relative in r, and in radians */
  double end_r, end_phi;
} flight;

/* Integrates from the exact orbit's turning point, for a number of its radial periods. */
static flight fly(qk_record *record, bool from_apastron, int orbits) {
  qk_record_add_reference(&paper, record);
  const qk_elements *el = &record->elements;
  double y[] = {record->reference.a_r * (from_apastron ? 1 + el->e_r : el->one_minus_e_r), 0, 0};
  const double start = y[0];
  gsl_odeiv2_system system = {hamiltons_equations, NULL, 3, record};
  gsl_odeiv2_driver *driver =
      gsl_odeiv2_driver_alloc_y_new(&system, gsl_odeiv2_step_rk8pd, 1, 1e-17, 1e-14);
  assert_non_null(driver);
  flight result = {0};
  double t = 0;
  for (int k = 1; k <= 37 * orbits; k++) {
    assert_int_equal(
        gsl_odeiv2_driver_apply(driver, &t, k * QK_TWO_PI / (37 * record->reference.n), y),
        GSL_SUCCESS);
    const sample s = sample_at(best_kernel(), &paper, record, t);
    result.r = larger(result.r, fabs(s.r / y[0] - 1));
    result.phi = larger(result.phi, fabs(s.phi - y[2]));
  }
  gsl_odeiv2_driver_free(driver);
  result.end_r = y[0] / start;
  result.end_phi = y[2];
  return result;
}

static qk_record generic(double p, double e) {
  return BINARY(&paper, {QK_MASS_RATIO, 2.5}, {QK_CHI_1, -0.6}, {QK_CHI_2, 0.9}, {QK_KAPPA_2, 3},
                {QK_SEMILATUS_RECTUM, p}, {QK_ECCENTRICITY, e});
}

TEST(series_follows_hamiltons_equations_to_3pn) {
  for (int tenths = 2; tenths < 9; tenths += 3) {
    qk_record near = generic(500, tenths / 10.0);
    qk_record far = generic(1000, tenths / 10.0);
    const flight a = fly(&near, false, 25);
    const flight b = fly(&far, false, 25);
    assert_within(log2(a.r / b.r), 3, 0.1);
    assert_within(log2(a.phi / b.phi), 3, 0.1);
    assert_true(b.r < 1e-3 && b.phi < 1e-3);
  }
}

/* One orbit leaves no time for the error in n to hide one in the periodic terms F and G. */
TEST(periodic_terms_are_right_to_3pn) {
  qk_record near = generic(2500, 0.6);
  qk_record far = generic(10000, 0.6);
  const flight a = fly(&near, false, 1);
  const flight b = fly(&far, false, 1);
  assert_within(log2(a.r / b.r) / 2, 3, 0.05);
  assert_within(log2(a.phi / b.phi) / 2, 3, 0.05);
}

TEST(exact_orbit_closes_under_hamiltons_equations) {
  const double cases[][2] = {{12, 0.3}, {10, 0.8}, {40, 0.999}};
  for (size_t k = 0; k < COUNT(cases); k++) {
    qk_record r = generic(cases[k][0], cases[k][1]);
    const flight f = fly(&r, true, 1);
    assert_relative(f.end_r, 1, 1e-9);
    assert_relative(f.end_phi / QK_TWO_PI - 1, r.reference.advance, 1e-9);
  }
}

/* n and k of the equatorial Kerr geodesic with these integrals, in Boyer-Lindquist coordinates.
 * With s = 1/r, (dr/dτ)² = 2x² (s₃ − s)(s₂ − s)(s − s₁), where x = L − aε. */
static void kerr_geodesic(double a, double binding_energy, double L, double *n, double *k) {
  const double energy = 1 - binding_energy;
  const double x = L - a * energy;
  const double bound = binding_energy * (2 - binding_energy);
  const double b = -(L * L + a * a * bound) / (2 * x * x);
  double roots[3];
  assert_int_equal(
      gsl_poly_solve_cubic(b, 1 / (x * x), -bound / (2 * x * x), &roots[0], &roots[1], &roots[2]),
      3);
  const double product =
      bound / (2 * x * x * roots[2]); /* the small roots again, by Vieta, for digits */
  const double mean = (1 / (x * x) - product) / (2 * roots[2]);
  double time = 0;
  double angle = 0;
  enum { NODES = 200 };
  for (int j = 0; j < NODES; j++) {
    const double s = mean + sqrt(mean * mean - product) * cos(QK_PI * (j + 0.5) / NODES);
    const double r = 1 / s;
    const double radial = (energy * (r * r + a * a) - a * L) / (r * r - 2 * r + a * a);
    const double mino = 1 / sqrt(2 * x * x * (roots[2] - s));
    time += (a * x + (r * r + a * a) * radial) * mino / NODES;
    angle += (x + a * radial) * mino / NODES;
  }
  *n = 1 / time;
  *k = angle - 1;
}

/* Of the series, or of the 3PN exact orbit, for a test mass: the error in k and the relative one in
 * n. */
static void geodesic_errors(double a, double p, double e, bool exact, double errors[2]) {
  qk_record r = BINARY(&full_model, {QK_MASS_RATIO, 1e-18}, {QK_CHI_1, a}, {QK_SEMILATUS_RECTUM, p},
                       {QK_ECCENTRICITY, e});
  qk_record_add_reference(&full_model, &r);
  const qk_elements *el = &r.elements;
  const qk_reference orbit =
      exact ? r.reference
            : (qk_reference){
                  el->binding_energy, el->angular_momentum, el->a_r, el->n, el->advance, 0};
  double n = 0;
  double k = 0;
  if (e > 0) {
    kerr_geodesic(a, orbit.binding_energy, orbit.angular_momentum, &n, &k);
  } else { /* the epicyclic frequency at the same Ω */
    const double omega = pow(el->x, 1.5);
    const double radius = pow(1 / omega - a, 2.0 / 3);
    n = omega * sqrt(1 - 6 / radius + 8 * a / pow(radius, 1.5) - 3 * a * a / (radius * radius));
    k = omega / n - 1;
  }
  errors[0] = orbit.advance - k;
  errors[1] = orbit.n / n - 1;
}

static void check_geodesic_rate(double a, double e, bool exact, double rate) {
  double near[2];
  double far[2];
  geodesic_errors(a, 800, e, exact, near);
  geodesic_errors(a, 1600, e, exact, far);
  assert_within(log2(near[0] / far[0]), rate, 0.1);
  assert_within(log2(near[1] / far[1]), rate, 0.1);
}

TEST(a_test_mass_follows_schwarzschild_and_kerr_geodesics) {
  for (int tenths = 0; tenths < 9; tenths += 4) {
    check_geodesic_rate(0, tenths / 10.0, false, 3);
    check_geodesic_rate(0.9, tenths / 10.0, false, 3);
    check_geodesic_rate(-0.7, tenths / 10.0, false, 3);
    check_geodesic_rate(0, tenths / 10.0, true, 4); /* with spin, 3PN spin-spin terms are missing */
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(series_follows_hamiltons_equations_to_3pn),
      cmocka_unit_test(periodic_terms_are_right_to_3pn),
      cmocka_unit_test(exact_orbit_closes_under_hamiltons_equations),
      cmocka_unit_test(a_test_mass_follows_schwarzschild_and_kerr_geodesics),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
