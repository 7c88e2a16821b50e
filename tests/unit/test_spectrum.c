#include "support.h"

#include "source/projection.h"

#include <gsl/gsl_sf_bessel.h>
#include <gsl/gsl_sf_gamma.h>
#include <stdlib.h>

enum { LINES = 8192 };
static qk_line lines[LINES];
static const qk_model newtonian = PAPER_MODEL(0, 0, 3);

static void modes_at(const qk_kernel *kernel, const qk_model *model, const qk_record *r, double t,
                     double complex modes[QK_MODE_COUNT]) {
  qk_projection *projection = qk_projection_new();
  assert_non_null(projection);
  const sample s = sample_at(kernel, model, r, t);
  const double state[] = {1 / s.r, s.r * s.phi_dot};
  double complex *out[QK_MODE_COUNT];
  for (int k = 0; k < QK_MODE_COUNT; k++)
    out[k] = &modes[k];
  kernel->modes(qk_project(projection, model, &r->bodies), QK_MODE_COUNT,
                2 * r->bodies.eta * r->inverse_distance,
                &(qk_states){1, &state[0], &s.r_dot, &state[1], &s.phi}, out);
  qk_projection_free(projection);
}

static qk_spectrum spectrum_of(const qk_model *model, const qk_record *r, size_t line_count) {
  assert_true(qk_has_orbit(r->status));
  return analysed(model, *r, NULL, lines, line_count).spectrum;
}

/* ₋₂Y_lm(θ, φ) by the formula of Goldberg et al. (1967), for m of either sign. */
static double complex harmonic(int l, int m, double theta, double phi) {
  double sum = 0;
  for (int k = 0; k <= l + 2; k++)
    if (k - 2 - m >= 0 && k - 2 - m <= l - 2)
      sum += gsl_sf_choose(l + 2, k) * gsl_sf_choose(l - 2, k - 2 - m) * pow(-1, l - k + 2) *
             pow(1 / tan(theta / 2), 2 * k - 2 - m);
  return pow(-1, m) *
         sqrt(gsl_sf_fact(l + m) * gsl_sf_fact(l - m) * (2 * l + 1) /
              (4 * QK_PI * gsl_sf_fact(l - 2) * gsl_sf_fact(l + 2))) *
         pow(sin(theta / 2), 2 * l) * sum * cexp(I * (m * phi));
}

TEST(modes_resum_to_the_polarisations) {
  gsl_rng *random = seeded(5);
  for (int trial = 0; trial < 30; trial++) {
    qk_model model = full_model;
    model.amplitude_order = trial < 5 ? trial / 2.0 : 2;
    const qk_record r =
        changed(&model, random_binary(&model, random, 12, 100), QK_ECCENTRICITY, trial * 0.033);
    const double inclination = r.point.value[QK_INCLINATION];
    EACH_KERNEL(kernel) {
      double complex modes[QK_MODE_COUNT];
      modes_at(kernel, &model, &r, 50, modes);
      double complex sum = 0;
      for (int l = 2; l <= QK_MAX_L; l++)
        for (int m = -l; m <= l; m++)
          sum -= (m < 0 ? pow(-1, l) * conj(modes[qk_mode_index(l, -m)])
                        : modes[qk_mode_index(l, m)]) *
                 harmonic(l, m, inclination, QK_PI / 2);
      const sample s = sample_at(kernel, &model, &r, 50);
      assert_within(cabs(sum - (s.h_plus - I * s.h_cross)), 0, 1e-11 * hypot(s.h_plus, s.h_cross));
    }
  }
  gsl_rng_free(random);
}

/* The leading term of each, from Kidder (2008), down to a mode 1e-16 times the largest. */
TEST(circular_modes_follow_the_convention) {
  const double x = 1e-8;
  const qk_record r =
      BINARY(&full_model, {QK_MASS_RATIO, 0.25}, {QK_X, x}, {QK_PERIASTRON_ANGLE, 0.7});
  const double eta = 0.16;
  const double complex h22 = -8 * sqrt(QK_PI / 5) * eta * x;
  double complex modes[QK_MODE_COUNT];
  modes_at(best_kernel(), &full_model, &r, 0, modes);
  const struct {
    int l, m;
    double complex ratio;
  } known[] = {{2, 2, 1},
               {2, 1, I / 3 * 0.6 * sqrt(x)},
               {3, 3, -0.75 * I * sqrt(15.0 / 14) * 0.6 * sqrt(x)},
               {4, 4, -8.0 / 9 * sqrt(5.0 / 7) * (1 - 3 * eta) * x},
               {6, 6, 54 / (5 * sqrt(143)) * (1 - 5 * eta + 5 * eta * eta) * x * x}};
  for (size_t k = 0; k < COUNT(known); k++)
    assert_within(cabs(modes[qk_mode_index(known[k].l, known[k].m)] /
                           (h22 * known[k].ratio * cexp(-I * (0.7 * known[k].m))) -
                       1),
                  0, 1e-6);
}

TEST(lines_resum_to_the_modes) {
  const int cases[] = {2, 5, 7};
  for (size_t c = 0; c < COUNT(cases); c++) {
    qk_record r = changed(&full_model, reference_case(&full_model, cases[c]), QK_TOTAL_MASS, 50);
    r = changed(&full_model, r, QK_LUMINOSITY_DISTANCE, 100);
    assert_within(spectrum_of(&full_model, &r, LINES).captured_fraction, 1, 1e-14);
    const double t = 12345;
    double complex modes[QK_MODE_COUNT];
    modes_at(best_kernel(), &full_model, &r, t, modes);
    const double scale = cabs(modes[qk_mode_index(2, 2)]);
    for (const qk_line *line = lines; line->l; line++) {
      const double complex term =
          line->amplitude * cexp(I * (line->phase - QK_TWO_PI * line->frequency * t));
      modes[qk_mode_index(line->l, line->m)] -=
          term + (line->m == 0 && line->j > 0 ? pow(-1, line->l) * conj(term) : 0);
      assert_true(line[1].power <= line->power);
      assert_within(line->frequency * QK_TWO_PI,
                    line->m * pow(r.elements.x, 1.5) + line->j * r.elements.n, 1e-14);
    }
    for (int k = 0; k < QK_MODE_COUNT; k++)
      assert_within(cabs(modes[k]), 0, 1e-7 * scale);
  }
}

/* Peters and Mathews (1963), equation 20. */
static double peters_g(int n, double e) {
  double J[5];
  for (int k = 0; k < 5; k++)
    J[k] = gsl_sf_bessel_Jn(n - 2 + k, n * e);
  return pow(n, 4) / 32 *
         (pow(J[0] - 2 * e * J[1] + 2.0 / n * J[2] + 2 * e * J[3] - J[4], 2) +
          (1 - e * e) * pow(J[0] - 2 * J[2] + J[4], 2) + 4 / (3.0 * n * n) * J[2] * J[2]);
}

TEST(newtonian_power_follows_peters_and_mathews) {
  const double eccentricities[] = {0, 0.1, 0.5, 0.9, 0.99};
  for (size_t k = 0; k < COUNT(eccentricities); k++) {
    const double e = eccentricities[k];
    const qk_record r =
        BINARY(&newtonian, {QK_MASS_RATIO, 0.25}, {QK_SEMI_MAJOR_AXIS, 1e4}, {QK_ECCENTRICITY, e});
    const qk_spectrum s = spectrum_of(&newtonian, &r, LINES);
    const double circular = 32.0 / 5 * 0.16 * 0.16 / 1e20;
    assert_relative(s.luminosity / circular,
                    (1 + 73.0 / 24 * e * e + 37.0 / 96 * pow(e, 4)) / pow(1 - e * e, 3.5), 1e-7);
    for (int n = 1; e > 0 && e < 0.95 && n <= 8 / pow(1 - e, 1.5); n++) {
      double power = 0;
      for (const qk_line *line = lines; line->l; line++)
        power += abs(line->m + line->j) == n ? line->power : 0;
      assert_relative(power / circular, peters_g(n, e), 1e-6);
    }
  }
}

/* The flux of Blanchet's Living Review and, for spin-spin, Bohé et al. (2015), less the 4π tail. */
TEST(circular_luminosity_has_the_known_terms) {
  const double X1 = 0.7;
  const double X2 = 0.3;
  const double eta = X1 * X2;
  const double a1 = 0.8 * X1;
  const double a2 = -0.5 * X2;
  const double pn1 = -1247.0 / 336 - 35.0 / 12 * eta;
  const double so = -4 * (a1 * X1 + a2 * X2) - 5.0 / 4 * (X1 - X2) * (a2 - a1);
  const double pn2 = -44711.0 / 9072 + 9271.0 / 504 * eta + 65.0 / 18 * eta * eta;
  const double ss = (2 * 3 + 1.0 / 16) * a1 * a1 + (2 + 1.0 / 16) * a2 * a2 + 31.0 / 8 * a1 * a2;
  const double so_nlo = (-4.5 + 272.0 / 9 * eta) * (a1 * X1 + a2 * X2) +
                        (-13.0 / 16 + 43.0 / 4 * eta) * (X1 - X2) * (a2 - a1);
  for (int k = 0; k < 3; k++) {
    const double v = 0.03 / (1 << k);
    const qk_record r = BINARY(&full_model, {QK_MASS_RATIO, X2 / X1}, {QK_CHI_1, 0.8},
                               {QK_CHI_2, -0.5}, {QK_KAPPA_1, 3}, {QK_X, v * v});
    const double flux =
        spectrum_of(&full_model, &r, 1).luminosity / (32.0 / 5 * eta * eta * pow(v, 10));
    /* What is left is the next-to-leading spin-orbit term, in part, and 3PN. */
    assert_within(flux, 1 + pn1 * v * v + so * pow(v, 3) + (pn2 + ss) * pow(v, 4),
                  (2 * fabs(so_nlo) + 100 * v) * pow(v, 5));
  }
}

TEST(past_the_limit_there_is_a_status) {
  qk_record r =
      BINARY(&full_model, {QK_MASS_RATIO, 0.5}, {QK_SEMILATUS_RECTUM, 30}, {QK_ECCENTRICITY, 0.99});
  const qk_spectrum s = spectrum_of(&full_model, &r, 32);
  assert_true(s.status == QK_PART_OK && s.captured_fraction < 0.1 &&
              s.peak_frequency == lines[0].frequency);
  r = changed(&full_model, r, QK_ECCENTRICITY, 0.9999);
  const qk_spectrum beyond = spectrum_of(&full_model, &r, 32);
  assert_true(beyond.status == QK_PART_NOT_CONVERGED && isnan(beyond.luminosity) &&
              isnan(lines[31].power));
}

TEST(snr_meets_legwork) {
  for (csv table = csv_open("legwork_snr.csv"); csv_next(&table);) {
    const qk_detector lisa = OBSERVING(csv_number(&table, "years") * QK_YEAR,
                                       .confusion = csv_number(&table, "confusion") != 0);
    const qk_record r = binary_of_row(&full_model, &table, QK_LUMINOSITY_DISTANCE);
    assert_relative(detected(&full_model, r, &lisa).snr, csv_number(&table, "snr"), 0.01);
    const qk_record keplerian = binary_of_row(&newtonian, &table, QK_LUMINOSITY_DISTANCE);
    assert_relative(detected(&newtonian, keplerian, &lisa).snr, csv_number(&table, "snr"), 0.002);
  }
}

/* In white noise ρ² = 2 ∫ ⟨h₊² + h×²⟩ dt / S_n, here over 0.3 of an orbit, whose lines all overlap.
 */
TEST(unresolved_lines_add_coherently) {
  const double white[] = {1e-12, 1e-40, 1e6, 1e-40};
  for (int start = 0; start < 2; start++) {
    qk_record r = BINARY(&newtonian, {QK_MASS_1, 30}, {QK_MASS_2, 10}, {QK_ECCENTRICITY, 0.7},
                         {QK_RADIAL_PERIOD, 1000}, {QK_LUMINOSITY_DISTANCE, 1},
                         {QK_MEAN_ANOMALY, start ? 2 : -1});
    enum { STEPS = 400 };
    double integral = 0;
    for (int k = 0; k <= STEPS; k++) {
      double complex modes[QK_MODE_COUNT];
      modes_at(best_kernel(), &newtonian, &r, 300.0 * k / STEPS / r.mass_seconds, modes);
      const double simpson = k % STEPS == 0 ? 1 : 2 + 2 * (k % 2);
      integral += simpson * 100 / STEPS *
                  (pow(cabs(modes[qk_mode_index(2, 0)]), 2) +
                   2 * pow(cabs(modes[qk_mode_index(2, 2)]), 2)) /
                  (4 * QK_PI);
    }
    assert_relative(detected(&newtonian, r, &OBSERVING(300, .curve = white, .curve_rows = 2)).snr,
                    sqrt(2 * integral / 1e-40), 1e-6);
  }
}

TEST(drifting_lines_are_flagged) {
  const qk_record r = BINARY(&full_model, {QK_MASS_1, 0.6}, {QK_MASS_2, 0.6},
                             {QK_ORBITAL_FREQUENCY, 2e-3}, {QK_LUMINOSITY_DISTANCE, 0.01});
  const double chirp = 0.6 / pow(2, 0.2) * QK_SOLAR_SECONDS;
  const double one_bin =
      1 / sqrt(96.0 / 5 * pow(QK_PI, 8.0 / 3) * pow(chirp, 5.0 / 3) * pow(4e-3, 11.0 / 3));
  assert_false(detected(&full_model, r, &OBSERVING(0.99 * one_bin, .confusion = false)).drifting);
  assert_true(detected(&full_model, r, &OBSERVING(1.01 * one_bin, .confusion = false)).drifting);
}

TEST(a_noise_curve_is_a_power_law_between_rows_and_deaf_outside) {
  const double curve[] = {1, 1e-40, 100, 1e-44, 1000, 1e-43};
  const qk_noise noise = {curve, .curve_rows = 3};
  assert_relative(qk_sensitivity(&noise, 10), 1e-42, 1e-14);
  assert_relative(qk_sensitivity(&noise, 1000), 1e-43, 1e-14);
  assert_true(isinf(qk_sensitivity(&noise, 0.99)) && isinf(qk_sensitivity(&noise, 1001)));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(modes_resum_to_the_polarisations),
      cmocka_unit_test(circular_modes_follow_the_convention),
      cmocka_unit_test(lines_resum_to_the_modes),
      cmocka_unit_test(newtonian_power_follows_peters_and_mathews),
      cmocka_unit_test(circular_luminosity_has_the_known_terms),
      cmocka_unit_test(past_the_limit_there_is_a_status),
      cmocka_unit_test(snr_meets_legwork),
      cmocka_unit_test(unresolved_lines_add_coherently),
      cmocka_unit_test(drifting_lines_are_flagged),
      cmocka_unit_test(a_noise_curve_is_a_power_law_between_rows_and_deaf_outside),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
