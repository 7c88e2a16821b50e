/* Tails on a fixed orbit, and the balance of energy that they complete. */
#include "series.h"

#include "source/lines.h"

#include <stdlib.h>

TEST(the_constants_are_the_published_ones) {
  /* Blanchet's Living Review, section 3.3: κ_2, κ_3, κ_4, π_2 and π_3. */
  assert_relative(qk_tail_constant(2, 2), 11.0 / 12, 1e-15);
  assert_relative(qk_tail_constant(3, 1), 97.0 / 60, 1e-15);
  assert_relative(qk_tail_constant(4, 4), 59.0 / 30, 1e-15);
  assert_relative(qk_tail_constant(2, 1), 7.0 / 6, 1e-15);
  assert_relative(qk_tail_constant(3, 2), 5.0 / 3, 1e-15);
  double harmonic_number = 0; /* and his formulas for all, with H_(l−2) */
  for (int l = 2; l <= QK_MAX_L; harmonic_number += 1.0 / (l - 1), l++) {
    assert_relative(qk_tail_constant(l, l),
                    harmonic_number + (2.0 * l * l + 5 * l + 4) / (l * (l + 1) * (l + 2)), 1e-15);
    assert_relative(qk_tail_constant(l, l - 1),
                    harmonic_number + 1.0 / (l - 1) + (l - 1.0) / (l * (l + 1)), 1e-15);
  }
}

static qk_record with_spectrum(const qk_model *model, qk_record record, qk_line *lines,
                               size_t count) {
  record = analysed(model, record, NULL, lines, count);
  assert_int_equal(record.spectrum.status, QK_PART_OK);
  return record;
}

static qk_record generic(const qk_model *model, double p, double e) {
  return BINARY(model, {QK_MASS_RATIO, 0.4}, {QK_CHI_1, 0.8}, {QK_CHI_2, -0.5}, {QK_KAPPA_1, 2},
                {QK_SEMILATUS_RECTUM, p}, {QK_ECCENTRICITY, e}, {QK_INCLINATION, 2},
                {QK_MEAN_ANOMALY, -0.3}, {QK_PERIASTRON_ANGLE, 1});
}

static void assert_modes_are_their_lines(const series *s, const qk_line *lines, size_t line_count) {
  double complex *sums = zeros(QK_MODE_COUNT * s->count, sizeof *sums);
  for (const qk_line *line = lines; line < lines + line_count && line->l; line++)
    for (size_t j = 0; j < s->count; j++) {
      const double complex term =
          line->amplitude *
          cexp(I * (line->phase - QK_TWO_PI * line->frequency * s->grid.step * (double)j));
      sums[qk_mode_index(line->l, line->m) * s->count + j] +=
          term + (line->m ? 0 : (line->l % 2 ? -1 : 1) * conj(term));
    }
  for (int l = 2; l <= QK_MAX_L; l++)
    for (int m = 1; m <= l; m++) { /* a spectrum leaves out the steady part of m = 0 */
      const double *mode = (double *)s->modes[qk_mode_index(l, m)];
      assert_within(
          largest_difference(mode, (double *)(sums + qk_mode_index(l, m) * s->count), 2 * s->count),
          0, 3e-5 * peak_of(mode, 2 * s->count) + 1e-12);
    }
  free(sums);
}

static void assert_strain_is_its_modes(const series *s) {
  const double cos_i = cos(s->record.point.value[QK_INCLINATION]);
  const double peak = peak_of(s->of.h_plus, s->count);
  for (size_t j = 0; j < s->count; j++) {
    double complex sum = 0;
    for (int l = 2; l <= QK_MAX_L; l++)
      for (int m = -l; m <= l; m++) {
        const double complex h = s->modes[qk_mode_index(l, abs(m))][j];
        sum -= (m >= 0 ? h : (l % 2 ? -1 : 1) * conj(h)) * qk_harmonic(l, m, cos_i) *
               cexp(I * (m * QK_PI / 2));
      }
    assert_within(cabs(sum - (s->of.h_plus[j] - I * s->of.h_cross[j])), 0, 3e-5 * peak);
  }
}

TEST(series_with_tails_are_the_sum_of_their_lines) {
  enum { LINES = 40000 };
  qk_line *lines = zeros(LINES, sizeof *lines);
  qk_model model = full_model;
  model.tails = true;
  const double eccentricities[] = {0, 0.05, 0.4, 0.85};
  for (size_t k = 0; k < COUNT(eccentricities); k++) {
    const qk_record r = with_spectrum(&model, generic(&model, 25, eccentricities[k]), lines, LINES);
    series s =
        sampled(&model, &r, (qk_time){.samples = 40, .samples_per_orbit = k < 3 ? 31 : 400}, true);
    assert_modes_are_their_lines(&s, lines, LINES);
    assert_strain_is_its_modes(&s);
    series_free(&s);
  }
  free(lines);
}

/* Such a grid is made from its first period alone; given times are not. */
TEST(a_grid_of_whole_samples_an_orbit_is_the_series_at_its_times) {
  enum { PERIOD = 300, SAMPLES = 40 * PERIOD + 7 };
  const qk_time grid = {.samples = SAMPLES, .samples_per_orbit = PERIOD};
  double *times = zeros(SAMPLES, sizeof *times);
  qk_model model = full_model;
  EACH_KERNEL(kernel) {
    for (int tails = 0; tails < 2; tails++) {
      model.tails = tails;
      const qk_record r = generic(&model, 25, 0.7);
      series whole = series_of(kernel, &model, &r, grid, NULL, false, SAMPLES);
      series cut = series_of(kernel, &model, &r, grid, NULL, false, QK_BLOCK);
      for (int j = 0; j < SAMPLES; j++)
        times[j] = j * whole.grid.step;
      series plain = series_of(kernel, &model, &r, grid, times, false, SAMPLES);
      assert_same_numbers(whole.of.r, cut.of.r, sizeof(double) * 6 * SAMPLES);
      assert_same_numbers(whole.of.r, whole.of.r + (size_t)39 * PERIOD, sizeof(double) * PERIOD);
      for (size_t k = 0; k < 6;
           k++) { /* r, ṙ, φ, φ̇, and the polarisations, whose tails are floats */
        const double *expected = plain.of.r + k * SAMPLES;
        assert_within(largest_difference(whole.of.r + k * SAMPLES, expected, SAMPLES), 0,
                      (tails && k > 3 ? 1e-6 : 1e-11) * peak_of(expected, SAMPLES));
      }
      series_free(&whole);
      series_free(&cut);
      series_free(&plain);
    }
  }
  free(times);
}

/* The orbit's loss of energy over the power of its lines, less 1. */
static double imbalance(double p, bool tails) {
  qk_model model = decaying_model(4.5, tails);
  qk_line line;
  const qk_record r = with_spectrum(&model, generic(&model, p, 0.5), &line, 1);
  const qk_rates rates = qk_resummed_rates(&r.resummed, qk_at(r.elements.x, 0.5));
  double energy[2];
  const double step = 1e-5; /* in ln x */
  for (int k = 0; k < 2; k++) {
    const double change = (k - 0.5) * step;
    double angular_momentum = 0;
    qk_resummed_integrals(&r.resummed, r.elements.x * exp(change),
                          1 / (1 + exp(rates.shape * change) / 3), &energy[k], &angular_momentum);
  }
  return r.bodies.eta * (energy[1] - energy[0]) / (step * rates.time) / r.spectrum.luminosity - 1;
}

TEST(the_lines_carry_off_the_energy_that_the_orbit_loses) {
  /* Without tails, the first term missing is theirs, of 1.5PN. With them, all that is left
   * is of 2.5PN and 3PN, of which the latter is the larger here. */
  assert_within(log2(imbalance(2e4, false) / imbalance(4e4, false)), 1.5, 0.02);
  assert_within(log2(imbalance(8e3, true) / imbalance(16e3, true)), 2.75, 0.25);
  assert_within(imbalance(16e3, true) * 16e3 * 16e3, 0, 0.05); /* a 2PN coefficient is 10 to 100 */
}

/* For Newton's quadrupole, ω22 ∝ (1 ± e)² / (2 ± e) at the two ends of the orbit. */
TEST(e_gw_is_the_newtonian_eccentricity_in_the_weak_field) {
  const double eccentricities[] = {0, 1e-6, 0.1, 0.6, 0.95};
  for (size_t k = 0; k < COUNT(eccentricities); k++) {
    qk_line line;
    assert_relative(
        with_spectrum(&full_model, generic(&full_model, 1e9, eccentricities[k]), &line, 1)
            .spectrum.e_gw,
        eccentricities[k], 1e-6);
  }
}

TEST(e_gw_meets_the_gw_eccentricity_package) {
  const qk_model model = decaying_model(4.5, true);
  for (csv table = csv_open("gw_eccentricity.csv"); csv_next(&table);) {
    qk_line line;
    const qk_record r = with_spectrum(&model, binary_of_row(&model, &table, QK_X), &line, 1);
    print_message("e_t = %g: e_gw is %.5g, and %.5g measured\n", r.elements.e_t, r.spectrum.e_gw,
                  csv_number(&table, "e_gw"));
    assert_relative(r.spectrum.e_gw, csv_number(&table, "e_gw"), 0.01);
  }
}

enum { PAIRS = 19, LOWEST_K = -7, TAIL_M = 3 };

static double complex sum_in_doubles(const qk_harmonic_pair *pairs, double position, double u,
                                     double phi) {
  double complex sum = 0;
  for (size_t k = 0; k < (size_t)2 * PAIRS; k++)
    for (int term = 0; term < QK_LINE_NODES; term++) {
      const float *parts = &pairs[k / 2].terms[term][2 * (k % 2)];
      sum += CMPLX(parts[0], parts[1]) * pow(position, term) *
             cexp(-I * (TAIL_M * phi + (LOWEST_K + (double)k) * u));
    }
  return sum;
}

/* Over these ranges the kernel needs one, two, three and all terms of the polynomials. The
 * coefficients vary about as exp(position), and their sizes sum to about 1. */
TEST(a_block_of_any_range_meets_the_plain_sum_of_its_tails) {
  enum { SAMPLES = 100 };
  const double ranges[] = {0, 5e-6, 0.004, 0.009, 0.05, 0.1, 0.8};
  qk_harmonic_pair pairs[PAIRS];
  for (int k = 0; k < 4 * PAIRS; k++)
    for (int term = 0; term < QK_LINE_NODES; term++)
      pairs[k / 4].terms[term][k % 4] = (float)(sin(k * k + term) / tgamma(term + 1) / (2 * PAIRS));
  const qk_tail tail = {TAIL_M, LOWEST_K, PAIRS, pairs, .unit = 1, .negligible = 1e-7F};
  for (qk_simd simd = 0; simd < QK_SIMD_COUNT && qk_kernel_for(simd); simd++)
    for (size_t r = 0; r < COUNT(ranges); r++) {
      double u[SAMPLES];
      double phi[SAMPLES];
      double position[SAMPLES];
      double complex sums[SAMPLES] = {0};
      for (int j = 0; j < SAMPLES; j++) {
        u[j] = 3 * sin(j);
        phi[j] = 0.7 * j;
        position[j] = -0.6 + ranges[r] * j / (SAMPLES - 1);
      }
      qk_kernel_for(simd)->add_tails(&tail, 1, &(qk_tail_samples){SAMPLES, u, phi, position, 0, 1},
                                     true, (double *[]){(double *)sums});
      for (int j = 0; j < SAMPLES; j++)
        assert_within(cabs(sums[j] - sum_in_doubles(pairs, position[j], u[j], phi[j])), 0, 2e-6);
    }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_constants_are_the_published_ones),
      cmocka_unit_test(series_with_tails_are_the_sum_of_their_lines),
      cmocka_unit_test(a_grid_of_whole_samples_an_orbit_is_the_series_at_its_times),
      cmocka_unit_test(a_block_of_any_range_meets_the_plain_sum_of_its_tails),
      cmocka_unit_test(the_lines_carry_off_the_energy_that_the_orbit_loses),
      cmocka_unit_test(e_gw_is_the_newtonian_eccentricity_in_the_weak_field),
      cmocka_unit_test(e_gw_meets_the_gw_eccentricity_package),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
