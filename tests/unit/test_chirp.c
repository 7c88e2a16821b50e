/* Frequency series and the SNR of a chirp, against Fourier transforms of the time series. */
#include "series.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
  double complex *of[2];
} polarisations;

static polarisations frequency_series(const qk_kernel *kernel, const qk_model *model,
                                      qk_record *record, double step, size_t count, size_t piece) {
  polarisations h = {{zeros(2 * count, sizeof(double complex))}};
  h.of[1] = h.of[0] + count;
  double *frequencies = zeros(count, sizeof *frequencies);
  for (size_t k = 0; k < count; k++)
    frequencies[k] = step * (double)k;
  qk_driver *driver = driver_for(kernel, model, record);
  assert_true(qk_driver_prepare(
      driver, &(qk_request){QK_NEEDS_FREQUENCIES, .highest = frequencies[count - 1]}));
  for (size_t at = 0; at < count; at += piece)
    assert_true(qk_binary_frequencies(&driver->binary, &driver->work,
                                      count - at < piece ? count - at : piece, frequencies + at,
                                      NULL, h.of[0] + at, h.of[1] + at));
  *record = driver->binary.record;
  driver_free(driver);
  free(frequencies);
  return h;
}

static qk_record stellar(const qk_model *model, double gw_frequency, double e) {
  return followed(model, BINARY(model, {QK_MASS_1, 5}, {QK_MASS_2, 2}, {QK_CHI_1, 0.5},
                                {QK_CHI_2, -0.3}, {QK_GW_FREQUENCY, gw_frequency},
                                {QK_ECCENTRICITY, e}, {QK_INCLINATION, 1.1}, {QK_MEAN_ANOMALY, 2},
                                {QK_PERIASTRON_ANGLE, 0.7}, {QK_LUMINOSITY_DISTANCE, 100}));
}

static void transform(double complex *data, size_t count, int sign) {
  qk_fourier fourier = {0};
  assert_true(qk_fourier_transform(&fourier, data, count, sign));
  qk_fourier_release(&fourier);
}

static double smooth_step(double x) {
  return x <= 0 ? 0 : x >= 1 ? 1 : pow(sin(QK_PI / 2 * x), 2);
}

/* Every line starts and ends abruptly at a frequency of its own, so the edges are kept away by one
 * window in time, which both signals get. No time or phase is fitted. */
static void assert_same_away_from_edges(const series *s, const double *h,
                                        const double complex *spectrum, double rate) {
  const size_t count = s->count;
  double complex *back = zeros(count, sizeof *back);
  for (size_t k = 0; k < count / 2; k++)
    back[k] = 2 * rate / (double)count * spectrum[k] *
              cexp(I * (QK_TWO_PI * rate * (double)k / (double)count * s->grid.start_seconds));
  transform(back, count, +1);
  double products[3] = {0};
  for (int64_t j = 0; j < s->grid.count; j++) {
    const double part = (double)j / (double)s->grid.count;
    const double window = smooth_step((part - 0.05) / 0.1) * smooth_step((0.998 - part) / 0.02);
    products[0] += pow(window * h[j], 2);
    products[1] += pow(window * creal(back[j]), 2);
    products[2] += window * window * h[j] * creal(back[j]);
  }
  print_message("e = %g: mismatch %.2g, norm %.2g\n", s->record.elements.e_t,
                1 - products[2] / sqrt(products[0] * products[1]),
                sqrt(products[1] / products[0]) - 1);
  assert_within(products[2] / sqrt(products[0] * products[1]), 1, 2e-3);
  assert_relative(sqrt(products[1]), sqrt(products[0]), 5e-3);
  free(back);
}

TEST(the_frequency_series_is_the_transform_of_the_time_series) {
  const double cases[][2] = {{0, 30}, {0.1, 30}, {0.3, 25}, {0.5, 20}, {0.7, 12}};
  for (size_t k = 0; k < COUNT(cases); k++) {
    qk_model model = decaying_model(4.5, true);
    model.inspiral.start_frequency = k == 2 ? 24 : 0;
    qk_record r = stellar(&model, cases[k][1], cases[k][0]);
    series s = sampled(&model, &r, (qk_time){1 << 16, 0, 2048, .align_end = false}, false);
    assert_true(s.grid.count > 10000 && s.grid.count < 50000);
    const polarisations h =
        frequency_series(best_kernel(), &model, &r, 2048.0 / (1 << 16), 1 << 15, 1 << 15);
    assert_same_away_from_edges(&s, s.of.h_plus, h.of[0], 2048);
    assert_same_away_from_edges(&s, s.of.h_cross, h.of[1], 2048);
    free(h.of[0]);
    series_free(&s);
  }
}

static double power_between(const double complex *a, const double complex *b, size_t count) {
  double sum = 0;
  for (size_t k = 0; k < count; k++)
    sum += qk_norm(a[k] - (b ? b[k] : 0));
  return sum;
}

TEST(kernels_and_pieces_agree_and_dropped_lines_keep_their_bound) {
  enum { COUNT = 8000 };
  qk_model model = decaying_model(4.5, true);
  qk_record r = stellar(&model, 25, 0.5);
  const polarisations whole = frequency_series(best_kernel(), &model, &r, 0.2, COUNT, COUNT);
  const polarisations cut = frequency_series(best_kernel(), &model, &r, 0.2, COUNT, 777);
  const double power = power_between(whole.of[0], NULL, (size_t)2 * COUNT);
  assert_same_numbers(whole.of[0], cut.of[0], sizeof(double complex) * 2 * COUNT);
  EACH_KERNEL(kernel) {
    const polarisations h = frequency_series(kernel, &model, &r, 0.2, COUNT, COUNT);
    assert_within(power_between(h.of[0], whole.of[0], (size_t)2 * COUNT), 0, 1e-12 * power);
    free(h.of[0]);
  }
  model.power_loss = 0;
  const polarisations all = frequency_series(best_kernel(), &model, &r, 0.2, COUNT, COUNT);
  const double lost = power_between(all.of[0], whole.of[0], (size_t)2 * COUNT) / power;
  assert_true(lost > 1e-9 && lost < 1e-5);
  free(all.of[0]);
  free(whole.of[0]);
  free(cut.of[0]);
}

/* With every line kept, many cross zero or turn back. */
TEST(any_binary_has_a_finite_frequency_series) {
  gsl_rng *random = seeded(14);
  qk_model model = decaying_model(4.5, true);
  for (int trial = 0; trial < 12; trial++) {
    model.power_loss = trial % 2 ? 0 : 1e-5;
    qk_record r = changed(&model, random_binary(&model, random, 12, 30), QK_TOTAL_MASS, 30);
    r = followed(&model, changed(&model, r, QK_ECCENTRICITY, 0.05 * trial));
    const polarisations h = frequency_series(best_kernel(), &model, &r, 0.25, 2000, 2000);
    const double power = power_between(h.of[0], NULL, 4000);
    assert_true(qk_has_orbit(r.status) && isfinite(power) && power > 0);
    free(h.of[0]);
  }
  qk_record capture = followed(&model, BINARY(&model, {QK_MASS_1, 9}, {QK_MASS_2, 5},
                                              {QK_PERIASTRON, 30}, {QK_ECCENTRICITY, 0.9999}));
  const polarisations h = frequency_series(best_kernel(), &model, &capture, 1, 100, 100);
  assert_true(capture.status == QK_TOO_ECCENTRIC && isnan(creal(h.of[1][99])));
  free(h.of[0]);
  gsl_rng_free(random);
}

/* (1/2π) Σ_lm ∫ |h̃_lm|² / S_n df, over both signs of m and of f. */
static double snr_of_modes(const series *s, double rate, const qk_noise *noise) {
  double sum = 0;
  for (int l = 2; l <= QK_MAX_L; l++)
    for (int m = 0; m <= l; m++) {
      double complex *mode = s->modes[qk_mode_index(l, m)];
      transform(mode, s->count, -1);
      for (size_t k = 0; k < s->count; k++)
        sum += (m ? 2 : 1) * qk_norm(mode[k]) /
               qk_sensitivity(noise, (double)(k < s->count / 2 ? k : s->count - k) * rate /
                                         (double)s->count);
    }
  return sqrt(sum / (QK_TWO_PI * rate * (double)s->count));
}

TEST(the_snr_is_that_of_the_time_series) {
  const double curve[] = {24, 4e-45, 60, 3e-47, 200, 1e-47, 1000, 3e-46};
  const double cases[][3] = {
      {0, 30, INFINITY}, {0.3, 21, INFINITY}, {0.6, 15, INFINITY}, {0.3, 21, 9}};
  const qk_model model = decaying_model(4.5, true);
  for (size_t k = 0; k < COUNT(cases); k++) {
    const qk_detector detector = OBSERVING(cases[k][2], .curve = curve, .curve_rows = 4);
    const qk_record r = followed(&model, stellar(&model, cases[k][1], cases[k][0]));
    const qk_detection found = detected(&model, r, &detector);
    series s = sampled(&model, &r, (qk_time){1 << 16, 0, 2048, .align_end = false}, true);
    assert_false(s.grid.cut_short);
    for (size_t j = 0; j < s.count; j++)
      for (int mode = 0; (double)j / 2048 >= cases[k][2] && mode < QK_MODE_COUNT; mode++)
        s.modes[mode][j] = 0;
    const double expected = snr_of_modes(&s, 2048, &detector.noise);
    print_message("e = %g: SNR %.5g, and %.5g from the modes\n", cases[k][0], found.snr, expected);
    assert_int_equal(found.snr_status, QK_PART_OK);
    assert_relative(found.snr, expected, 0.01);
    series_free(&s);
  }
}

/* Also over a fraction of a period, where the lines interfere. */
TEST(the_snr_is_the_fixed_orbits_where_nothing_drifts) {
  const double cases[][2] = {{0, 1e8}, {0.5, 1e8}, {0.9, 1e7}, {0.5, 7000}, {0.8, 1000}};
  for (size_t k = 0; k < COUNT(cases); k++) {
    qk_model model = decaying_model(4.5, true);
    const qk_detector lisa = OBSERVING(cases[k][1], .confusion = true);
    const qk_record r = BINARY(&model, {QK_MASS_1, 0.3}, {QK_MASS_2, 0.2}, {QK_RADIAL_PERIOD, 5000},
                               {QK_ECCENTRICITY, cases[k][0]}, {QK_MEAN_ANOMALY, -0.5},
                               {QK_LUMINOSITY_DISTANCE, 0.001});
    const double moving = detected(&model, followed(&model, r), &lisa).snr;
    model.decay = false;
    assert_relative(moving, detected(&model, r, &lisa).snr, 1e-4);
  }
}

TEST(the_leading_order_snr_meets_legwork) {
  qk_model model = decaying_model(0, false);
  model.amplitude_order = 0;
  for (csv table = csv_open("legwork_evolving.csv"); csv_next(&table);) {
    const qk_detector lisa = OBSERVING(csv_number(&table, "years") * QK_YEAR,
                                       .confusion = csv_number(&table, "confusion") != 0);
    const qk_detection found = detected(
        &model, followed(&model, binary_of_row(&model, &table, QK_LUMINOSITY_DISTANCE)), &lisa);
    print_message("SNR over LEGWORK's: %.5f\n", found.snr / csv_number(&table, "snr"));
    assert_relative(found.snr, csv_number(&table, "snr"), 0.02);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_frequency_series_is_the_transform_of_the_time_series),
      cmocka_unit_test(kernels_and_pieces_agree_and_dropped_lines_keep_their_bound),
      cmocka_unit_test(any_binary_has_a_finite_frequency_series),
      cmocka_unit_test(the_snr_is_that_of_the_time_series),
      cmocka_unit_test(the_snr_is_the_fixed_orbits_where_nothing_drifts),
      cmocka_unit_test(the_leading_order_snr_meets_legwork),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
