/* Time series along a decaying orbit. */
#include "series.h"

#include <stdlib.h>
#include <string.h>

enum { TIMES = 5 };

static void reference_column(int number, const char *column, double *values, size_t stride) {
  size_t row = 0;
  for (csv table = csv_open("inspiral_samples.csv"); csv_next(&table);)
    if (csv_number(&table, "case") == number)
      values[stride * row++] = csv_number(&table, column);
  assert_int_equal(row, TIMES);
}

/* The peak is that of the five samples, which is under the signal's. */
static void assert_column(int number, const char *column, const double *values, double tolerance) {
  double expected[TIMES] = {0};
  reference_column(number, column, expected, 1);
  check_within(largest_difference(values, expected, TIMES), 0, tolerance * peak_of(expected, TIMES),
               column, "case", number);
}

static void assert_mode(int number, int l, int m, const series *s) {
  double expected[2 * TIMES] = {0};
  char name[32];
  for (int part = 0; part < 2; part++) {
    (void)snprintf(name, sizeof name, "h_%d_%d_%c", l, m, "ri"[part]);
    reference_column(number, name, expected + part, 2);
  }
  /* The reference has round-off in the modes that vanish. */
  check_within(
      largest_difference((double *)s->modes[qk_mode_index(l, m)], expected, COUNT(expected)), 0,
      1e-4 * peak_of(expected, COUNT(expected)) + 1e-15, name, "case", number);
}

TEST(series_meet_the_reference_values_on_every_kernel) {
  EACH_KERNEL(kernel) {
    for (int number = 1; number <= 7; number++) {
      qk_model model;
      const qk_record r = resummed_case(number, &model);
      double times[TIMES] = {0};
      reference_column(number, "t", times, 1);
      series s = series_of(kernel, &model, &r, (qk_time){.samples = TIMES}, times, true, TIMES);
      assert_column(number, "h_plus", s.of.h_plus, 1e-4);
      assert_column(number, "h_cross", s.of.h_cross, 1e-4);
      assert_mode(number, 2, 2, &s);
      assert_mode(number, 2, 1, &s);
      assert_mode(number, 3, 3, &s);
      assert_mode(number, 2, 0, &s);
      series_free(&s);
      model.tails = false;
      s = series_of(kernel, &model, &r, (qk_time){.samples = TIMES}, times, false, TIMES);
      assert_column(number, "r", s.of.r, 1e-5);
      assert_column(number, "r_dot", s.of.r_dot, 1e-5);
      assert_column(number, "phi", s.of.phi, 1e-9);
      assert_column(number, "phi_dot", s.of.phi_dot, 1e-5);
      assert_column(number, "h_plus_no_tails", s.of.h_plus, 1e-5);
      assert_column(number, "h_cross_no_tails", s.of.h_cross, 1e-5);
      series_free(&s);
    }
  }
}

TEST(a_tiny_mass_ratio_tends_to_the_fixed_orbit) {
  const qk_time grid = {.samples = 2000, .samples_per_orbit = 200};
  for (int tails = 0; tails < 2; tails++) {
    double gaps[3];
    for (int k = 0; k < 3; k++) {
      qk_model model = decaying_model(4.5, tails);
      const qk_record r = followed(
          &model, BINARY(&model, {QK_MASS_RATIO, k < 2 ? 1e-6 / pow(10, k) : 1e-16},
                         {QK_CHI_1, 0.6}, {QK_X, 0.02}, {QK_ECCENTRICITY, 0.5}, {QK_INCLINATION, 1},
                         {QK_MEAN_ANOMALY, 8}, {QK_PERIASTRON_ANGLE, -7}));
      series moving = sampled(&model, &r, grid, false);
      model.decay = false;
      series fixed = sampled(&model, &r, grid, false);
      gaps[k] = largest_difference(moving.of.h_plus, fixed.of.h_plus, fixed.count) /
                peak_of(fixed.of.h_plus, fixed.count);
      assert_within(largest_difference(moving.of.phi, fixed.of.phi, fixed.count), 0,
                    2 * gaps[k] + 1e-11);
      series_free(&moving);
      series_free(&fixed);
    }
    assert_relative(gaps[0] / gaps[1], 10, 0.05);
    assert_within(gaps[2], 0, tails ? 1e-6 : 1e-11);
  }
}

static qk_record stellar(const qk_model *model, double gw_frequency, double e) {
  return followed(model, BINARY(model, {QK_MASS_1, 14}, {QK_MASS_2, 8}, {QK_CHI_1, 0.5},
                                {QK_CHI_2, -0.3}, {QK_GW_FREQUENCY, gw_frequency},
                                {QK_ECCENTRICITY, e}, {QK_INCLINATION, 1.1}, {QK_MEAN_ANOMALY, 2}));
}

TEST(pieces_have_the_bytes_of_the_whole) {
  const qk_model model = decaying_model(4.5, true);
  const qk_record r = stellar(&model, 22, 0.4);
  EACH_KERNEL(kernel) {
    for (int align_end = 0; align_end < 2; align_end++) {
      const qk_time grid = {3001, 0, 1024, .align_end = align_end};
      series whole = series_of(kernel, &model, &r, grid, NULL, true, grid.samples);
      series cut = series_of(kernel, &model, &r, grid, NULL, true, QK_BLOCK);
      assert_same_numbers(whole.of.r, cut.of.r, 6 * whole.count * sizeof(double));
      for (int mode = 0; mode < QK_MODE_COUNT; mode++) { /* some modes vanish */
        assert_true(isfinite(peak_of((double *)whole.modes[mode], 2 * whole.count)));
        assert_memory_equal(whole.modes[mode], cut.modes[mode],
                            whole.count * sizeof(double complex));
      }
      series_free(&whole);
      series_free(&cut);
    }
  }
}

static void assert_blank_outside(const series *s) {
  for (int64_t j = 0; j < (int64_t)s->count; j++) {
    const bool inside = j >= s->grid.first && j < s->grid.first + s->grid.count;
    assert_true(inside ? s->of.r[j] >= 4 && fabs(s->of.h_plus[j]) > 0
                       : isnan(s->of.r[j]) && isnan(s->of.phi[j]) && s->of.h_plus[j] == 0 &&
                             s->of.h_cross[j] == 0);
  }
}

TEST(both_alignments_show_one_signal) {
  qk_model model = decaying_model(4.5, true);
  model.inspiral.start_frequency = 25;
  const qk_record r = stellar(&model, 30, 0.2);
  const double length = r.inspiral.end.t - r.inspiral.start.t;
  series early = sampled(&model, &r, (qk_time){8192, 0, 2048, .align_end = false}, false);
  series late = sampled(&model, &r, (qk_time){8192, 0, 2048, .align_end = true}, false);
  const double step = late.grid.step;
  assert_true(early.grid.first == 0 && early.grid.start == r.inspiral.start.t &&
              early.grid.start < 0);
  assert_int_equal(early.grid.count, ceil(length / step));
  assert_int_equal(late.grid.count, floor(length / step));
  assert_int_equal(late.grid.first + late.grid.count, 8192);
  assert_false(early.grid.cut_short || late.grid.cut_short || early.grid.above_nyquist);
  assert_blank_outside(&early);
  assert_blank_outside(&late);
  double *times = zeros(8192, sizeof *times);
  for (int j = 0; j < 8192; j++)
    times[j] = late.grid.start + j * step;
  series same =
      series_of(best_kernel(), &model, &r, (qk_time){.samples = 8192}, times, false, 8192);
  assert_within(largest_difference(same.of.h_plus, late.of.h_plus, 8192), 0,
                2e-5 * peak_of(late.of.h_plus, 8192));
  assert_within(same.of.phi[8191], late.of.phi[8191], 1e-5);
  series_free(&same);
  series_free(&early);
  series_free(&late);
  free(times);
}

TEST(short_and_coarse_series_are_flagged) {
  const qk_model model = decaying_model(4.5, false);
  const qk_record r = stellar(&model, 30, 0.2);
  series brief = sampled(&model, &r, (qk_time){128, 0, 256, .align_end = false}, false);
  assert_true(brief.grid.cut_short && !brief.grid.above_nyquist && brief.grid.count == 128);
  series coarse = sampled(&model, &r, (qk_time){1024, 0, 256, .align_end = true}, false);
  assert_true(!coarse.grid.cut_short && coarse.grid.above_nyquist);
  assert_true(coarse.grid.start < 0 && coarse.grid.count == 1024); /* it runs back past t = 0 */
  series_free(&brief);
  series_free(&coarse);
}

/* Its phase since t = 0 is 1e14 rad, and its time 1e21 M. */
TEST(the_last_seconds_of_a_pulsar_are_smooth) {
  const qk_model model = decaying_model(4.5, true);
  const qk_time grid = {16384, 0, 8192, .align_end = true};
  const qk_record pulsar =
      followed(&model, BINARY(&model, {QK_MASS_1, 1.438}, {QK_MASS_2, 1.39},
                              {QK_RADIAL_PERIOD, 27907}, {QK_ECCENTRICITY, 0.617}));
  const qk_record near = followed(
      &model, BINARY(&model, {QK_MASS_1, 1.438}, {QK_MASS_2, 1.39}, {QK_GW_FREQUENCY, 300}));
  series a = sampled(&model, &pulsar, grid, true);
  series b = sampled(&model, &near, grid, true);
  const double complex *h_a = a.modes[qk_mode_index(2, 2)];
  const double complex *h_b = b.modes[qk_mode_index(2, 2)];
  for (size_t j = 0; j < grid.samples; j++)
    assert_within(cabs(h_a[j] / h_b[j] * h_b[0] / h_a[0] - 1), 0, 1e-5);
  series_free(&a);
  series_free(&b);
}

TEST(a_capture_needs_its_tails_off) {
  qk_model model = decaying_model(4.5, true);
  const qk_record r = followed(
      &model, BINARY(&model, {QK_MASS_RATIO, 0.6}, {QK_PERIASTRON, 30}, {QK_ECCENTRICITY, 0.9999}));
  const qk_time grid = {.samples = 64, .samples_per_orbit = 4096};
  series s = sampled(&model, &r, grid, false);
  assert_true(s.record.status == QK_TOO_ECCENTRIC && isnan(s.of.h_plus[0]) && isnan(s.of.r[63]));
  series_free(&s);
  model.tails = false;
  s = sampled(&model, &r, grid, false);
  assert_int_equal(s.record.status, QK_OK);
  assert_relative(s.of.r[0], 30, 1e-5);
  assert_blank_outside(&s);
  series_free(&s);
}

TEST(any_binary_has_finite_series_or_a_status) {
  gsl_rng *random = seeded(13);
  int with_series = 0;
  for (int trial = 0; trial < 300; trial++) {
    const qk_model model = decaying_model(4.5, trial % 10 == 0);
    const qk_record r = followed(&model, random_binary(&model, random, 8, 300));
    const double periods = r.inspiral.radial_periods * (0.1 + 2 * gsl_rng_uniform(random));
    if (!qk_has_orbit(r.status) || (model.tails && r.elements.e_t > 0.8))
      continue;
    series s = sampled(&model, &r, (qk_time){300, 300 / periods, 0, .align_end = trial % 2}, false);
    if (qk_has_orbit(s.record.status)) {
      with_series++;
      assert_blank_outside(&s);
      assert_true(largest_difference(s.of.h_plus, s.of.h_cross, s.count) < 10);
    }
    series_free(&s);
  }
  assert_true(with_series > 250);
  gsl_rng_free(random);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(series_meet_the_reference_values_on_every_kernel),
      cmocka_unit_test(a_tiny_mass_ratio_tends_to_the_fixed_orbit),
      cmocka_unit_test(pieces_have_the_bytes_of_the_whole),
      cmocka_unit_test(both_alignments_show_one_signal),
      cmocka_unit_test(short_and_coarse_series_are_flagged),
      cmocka_unit_test(the_last_seconds_of_a_pulsar_are_smooth),
      cmocka_unit_test(a_capture_needs_its_tails_off),
      cmocka_unit_test(any_binary_has_finite_series_or_a_status),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
