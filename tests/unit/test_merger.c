/* The merger and ringdown. */
#include "series.h"

#include <stdlib.h>

enum { CASES = 7, TIMES = 9 };

static qk_model merging_model(void) {
  qk_model model = decaying_model(4.5, true);
  model.merger = true;
  return model;
}

static qk_record merger_case(const qk_model *model, int number) {
  qk_record r = {0};
  for (csv table = csv_open("merger_points.csv"); csv_next(&table);)
    if (csv_number(&table, "case") == number)
      r = binary_of_row(model, &table, QK_PERIASTRON_ANGLE);
  return followed(model, r);
}

TEST(joins_and_remnants_meet_the_reference_values) {
  const qk_model model = merging_model();
  for (csv table = csv_open("merger_points.csv"); csv_next(&table);) {
    const qk_record given = merger_case(&model, (int)csv_number(&table, "case"));
    qk_driver *driver = driver_for(best_kernel(), &model, &given);
    const qk_record *r = &driver->binary.record;
    const qk_merger *merger = &driver->binary.signal.merger;
    assert_true(r->merger_status == QK_PART_OK && r->end_reason == QK_END_PLUNGE);
    const struct {
      const char *name;
      double value;
    } values[] = {{"y_join", merger->calibration.y_join},
                  {"tau_join", -merger->plunge_time},
                  {"end_x", r->inspiral.end.orbit.x},
                  {"end_eccentricity", r->inspiral.end.orbit.e},
                  {"end_advance", merger->elements.advance},
                  {"time_to_end", r->inspiral.end.t},
                  {"end_mean_phase", r->inspiral.end.mean_phase},
                  {"end_mean_anomaly", r->inspiral.end.mean_anomaly},
                  {"time_to_peak", r->merger.time_to_peak},
                  {"final_mass", r->merger.final_mass},
                  {"final_spin", r->merger.final_spin},
                  {"ringdown_omega", creal(merger->modes[0].ringing)},
                  {"damping_time", merger->damping_time}};
    for (size_t k = 0; k < COUNT(values); k++) {
      const double expected = csv_number(&table, values[k].name);
      check_within(values[k].value, expected, 1e-9 * fabs(expected), values[k].name, __FILE__,
                   __LINE__);
    }
    driver_free(driver);
  }
}

static void reference_column(int number, const char *column, double *values, size_t stride) {
  size_t row = 0;
  for (csv table = csv_open("merger_samples.csv"); csv_next(&table);)
    if (csv_number(&table, "case") == number)
      values[stride * row++] = csv_number(&table, column);
  assert_int_equal(row, TIMES);
}

/* Each to 1e-4 of its own peak among the samples. */
static double column_error(int number, const char *name, const double *values, size_t parts) {
  double expected[2 * TIMES] = {0};
  for (size_t part = 0; part < parts; part++) {
    char column[32];
    (void)snprintf(column, sizeof column, "%s%s", name, parts == 1 ? "" : part ? "_i" : "_r");
    reference_column(number, column, expected + part, parts);
  }
  const double error = largest_difference(values, expected, parts * TIMES) /
                       (peak_of(expected, parts * TIMES) + 1e-11);
  check_within(error, 0, 1e-4, name, "case", number);
  return error;
}

TEST(series_meet_the_reference_values_on_every_kernel) {
  const qk_model model = merging_model();
  const struct {
    const char *name;
    int l, m;
  } modes[] = {{"h_2_2", 2, 2}, {"h_2_1", 2, 1}, {"h_3_3", 3, 3}, {"h_4_4", 4, 4}, {"h_2_0", 2, 0}};
  double worst = 0;
  EACH_KERNEL(kernel) {
    for (int number = 1; number <= CASES; number++) {
      const qk_record r = merger_case(&model, number);
      double times[TIMES] = {0};
      reference_column(number, "t", times, 1);
      series s = series_of(kernel, &model, &r, (qk_time){.samples = TIMES}, times, true, TIMES);
      worst = larger(worst, larger(column_error(number, "h_plus", s.of.h_plus, 1),
                                   column_error(number, "h_cross", s.of.h_cross, 1)));
      for (size_t k = 0; k < COUNT(modes); k++)
        worst = larger(worst,
                       column_error(number, modes[k].name,
                                    (double *)s.modes[qk_mode_index(modes[k].l, modes[k].m)], 2));
      assert_true(s.of.r[0] > 0 && isnan(s.of.r[TIMES - 1]) && isnan(s.of.phi[TIMES - 1]));
      series_free(&s);
    }
  }
  print_message("the worst error is %.2g of a peak\n", worst);
}

TEST(exchanging_the_bodies_changes_the_sign_of_the_odd_modes) {
  const qk_model model = merging_model();
  const qk_time grid = {.samples = 600, .samples_per_orbit = 800, .align_end = true};
  const qk_record records[] = {merger_case(&model, 3), merger_case(&model, 4)};
  series a = sampled(&model, &records[0], grid, true);
  series b = sampled(&model, &records[1], grid, true);
  const double peak = peak_of((double *)a.modes[qk_mode_index(2, 2)], 2 * a.count);
  for (int l = 2; l <= QK_MAX_L; l++)
    for (int m = 0; m <= l; m++)
      for (size_t j = 0; j < a.count; j++)
        assert_within(cabs(a.modes[qk_mode_index(l, m)][j] -
                           (m % 2 ? -1 : 1) * b.modes[qk_mode_index(l, m)][j]),
                      0, 1e-6 * peak);
  series_free(&a);
  series_free(&b);
}

static qk_record stellar(const qk_model *model, double total_mass, double gw_frequency, double e) {
  return followed(model, BINARY(model, {QK_TOTAL_MASS, total_mass}, {QK_MASS_RATIO, 0.45},
                                {QK_CHI_1, 0.5}, {QK_CHI_2, -0.3}, {QK_GW_FREQUENCY, gw_frequency},
                                {QK_ECCENTRICITY, e}, {QK_INCLINATION, 1.1}, {QK_MEAN_ANOMALY, 2},
                                {QK_PERIASTRON_ANGLE, 0.7}, {QK_LUMINOSITY_DISTANCE, 100}));
}

/* Of a series whose first tenth is faded in, with the phase of t = 0. */
static void transform_tapered(const series *s, double complex *data, double rate) {
  qk_fourier fourier = {0};
  for (size_t j = 0; j < s->count; j++)
    data[j] *= qk_smooth_step(10.0 * (double)j / (double)s->grid.count) / rate;
  assert_true(qk_fourier_transform(&fourier, data, s->count, -1));
  qk_fourier_release(&fourier);
}

static double snr_of_modes(const series *s, double rate, const qk_noise *noise) {
  double sum = 0;
  for (int l = 2; l <= QK_MAX_L; l++)
    for (int m = 0; m <= l; m++) {
      double complex *mode = s->modes[qk_mode_index(l, m)];
      transform_tapered(s, mode, rate);
      for (size_t k = 0; k < s->count; k++)
        sum += (m ? 2 : 1) * qk_norm(mode[k]) /
               qk_sensitivity(noise, (double)(k < s->count / 2 ? k : s->count - k) * rate /
                                         (double)s->count);
    }
  return sqrt(sum * rate / (double)s->count / QK_TWO_PI);
}

/* In a steep noise, the signal up to just before the merger has a thousandth of the whole SNR. */
TEST(an_observation_that_cuts_the_merger_hears_that_part_of_the_whitened_modes) {
  enum { SAMPLES = 1 << 14 };
  static double intensity[SAMPLES];
  const qk_model model = merging_model();
  static double curve[2 * 200];
  for (size_t k = 0; k < 200; k++) {
    curve[2 * k] = pow(1.04, (double)k);
    curve[2 * k + 1] = 1e-47 * (1 + pow(40 / curve[2 * k], 10));
  }
  qk_detector detector = OBSERVING(INFINITY, .curve = curve, .curve_rows = 200);
  const qk_record binary = stellar(&model, 600, 1.2, 0.1);
  const double rate = 0.8 / binary.mass_seconds;
  series s = sampled(&model, &binary, (qk_time){SAMPLES, 0, rate, .align_end = false}, true);
  const int count = (int)s.grid.count;
  assert_true(count < SAMPLES);
  qk_fourier fourier = {0};
  for (int l = 2; l <= QK_MAX_L; l++)
    for (int m = 0; m <= l; m++) {
      double complex *mode = s.modes[qk_mode_index(l, m)];
      transform_tapered(&s, mode, rate);
      for (int k = 0; k < SAMPLES; k++)
        mode[k] /= sqrt(qk_sensitivity(&detector.noise, fmin(k, SAMPLES - k) * rate / SAMPLES));
      assert_true(qk_fourier_transform(&fourier, mode, SAMPLES, +1));
      for (int j = 0; j < SAMPLES; j++)
        intensity[j] += (m ? 2 : 1) * qk_norm(mode[j]) * rate / SAMPLES / SAMPLES / QK_TWO_PI;
    }
  qk_driver *driver = driver_for(best_kernel(), &model, &binary);
  const double duration = qk_signal_duration(&driver->binary.signal) * binary.mass_seconds;
  driver_free(driver);
  const double whole = detected(&model, binary, &detector).snr;
  const int join = (int)(binary.inspiral.end.t * 0.8);
  for (int cut = join - 250; cut < join + 200; cut += 30)
    for (int from_end = 0; from_end < 2; from_end++) {
      double sum = 0;
      for (int j = from_end ? cut : count / 8; j < (from_end ? SAMPLES : cut); j++)
        sum += intensity[j];
      detector.observation.align_end = from_end;
      detector.observation.duration = from_end ? duration - (cut - 0.5) / rate : (cut - 0.5) / rate;
      const double snr = detected(&model, binary, &detector).snr;
      assert_within(snr, sqrt(sum), 5e-3 * snr + 3e-5 * whole);
    }
  qk_fourier_release(&fourier);
  series_free(&s);
}

/* The noise starts above what the taper touches. No time or phase is fitted. */
TEST(the_frequency_series_and_the_snr_are_those_of_the_time_series) {
  const qk_model model = merging_model();
  const double cases[][4] = {/* mass, gw_frequency, e, the noise's lowest frequency */
                             {10, 30, 0, 60},   {10, 25, 0.2, 75}, {20, 12, 0.4, 55},
                             {65, 8, 0.2, 22},  {65, 5, 0.4, 20},  {150, 3, 0.3, 10},
                             {300, 2, 0.4, 10}, {300, 3, 0, 10}};
  for (size_t c = 0; c < COUNT(cases); c++) {
    const double knee = 1.6 * cases[c][3];
    const double at_knee = 2e-47 * (1 + pow(40 / knee, 4.5));
    const double curve[] = {cases[c][3], 1e3 * at_knee, knee, at_knee, 300, 1.5e-47, 4000, 6e-46};
    const qk_detector detector = OBSERVING(INFINITY, .curve = curve, .curve_rows = 4);
    const qk_record r = followed(&model, stellar(&model, cases[c][0], cases[c][1], cases[c][2]));
    const qk_detection found = detected(&model, r, &detector);
    const double rate = 0.8 / r.mass_seconds;
    const size_t count = (size_t)2 << ilogb((r.merger.time_to_peak_seconds + 0.5) * rate);
    series s = sampled(&model, &r, (qk_time){count, 0, rate, .align_end = false}, true);
    double complex *h = zeros(2 * count, sizeof *h);
    double *frequencies = zeros(count / 2, sizeof *frequencies);
    for (size_t k = 0; k < count / 2; k++)
      frequencies[k] = (double)k * rate / (double)count;
    qk_driver *driver = driver_for(best_kernel(), &model, &r);
    assert_true(qk_binary_frequencies(&driver->binary, &driver->work, count / 2, frequencies, NULL,
                                      h + count, h + count + count / 2));
    for (size_t p = 0; p < 2; p++) {
      for (size_t j = 0; j < count; j++)
        h[j] = (p ? s.of.h_cross : s.of.h_plus)[j];
      transform_tapered(&s, h, rate);
      double products[3] = {0};
      for (size_t k = 0; k < count / 2; k++) {
        const double complex ours = h[count + p * count / 2 + k];
        const double weight = 1 / qk_sensitivity(&detector.noise, frequencies[k]);
        products[0] += weight * qk_norm(h[k]);
        products[1] += weight * qk_norm(ours);
        products[2] += weight * creal(ours * conj(h[k]));
      }
      print_message("%g Msun, e = %g: mismatch %.2g\n", cases[c][0], cases[c][2],
                    1 - products[2] / sqrt(products[0] * products[1]));
      assert_within(products[2] / sqrt(products[0] * products[1]), 1, 1e-4);
      assert_relative(products[1], products[0], 3e-3);
    }
    const double expected = snr_of_modes(&s, rate, &detector.noise);
    print_message("  the SNR is off by %.2g\n", found.snr / expected - 1);
    assert_relative(found.snr, expected, 3e-3);
    assert_false(found.snr_is_lower_bound);
    driver_free(driver);
    series_free(&s);
    free(frequencies);
    free(h);
  }
}

TEST(the_parts_of_a_split_series_turn_with_the_periastron_angle) {
  enum { COUNT = 1500 };
  const qk_model model = merging_model();
  const qk_record r = stellar(&model, 65, 10, 0.3);
  const qk_record turned = changed(&model, r, QK_PERIASTRON_ANGLE, 0.7 + 0.9);
  double frequencies[COUNT];
  for (int k = 0; k < COUNT; k++)
    frequencies[k] = 0.3 * k;
  const size_t all = (size_t)QK_SPLIT_PARTS * COUNT;
  double complex *parts = zeros(2 * all, sizeof *parts);
  double complex *whole = zeros((size_t)2 * COUNT, sizeof *whole);
  qk_driver *drivers[] = {driver_for(best_kernel(), &model, &r),
                          driver_for(best_kernel(), &model, &turned)};
  assert_true(qk_binary_frequencies(&drivers[0]->binary, &drivers[0]->work, COUNT, frequencies,
                                    &(qk_transform_request){.split = true}, parts, parts + all));
  assert_true(qk_binary_frequencies(&drivers[1]->binary, &drivers[1]->work, COUNT, frequencies,
                                    NULL, whole, whole + COUNT));
  const double peak = peak_of((double *)whole, (size_t)2 * COUNT);
  for (size_t k = 0; k < (size_t)2 * COUNT; k++) {
    for (int m = -QK_MAX_L; m <= QK_MAX_L; m++)
      whole[k] -=
          cexp(I * (0.9 * m)) * parts[k / COUNT * all + (size_t)(QK_MAX_L + m) * COUNT + k % COUNT];
    assert_within(cabs(whole[k]), 0, 1e-10 * peak);
  }
  driver_free(drivers[0]);
  driver_free(drivers[1]);
  free(parts);
  free(whole);
}

/* The same circular binary, given after its join, is the same signal with a later t = 0. */
TEST(a_circular_binary_can_be_given_started_and_marked_after_the_join) {
  qk_model model = merging_model();
  model.inspiral = (qk_inspiral_options){
      .start_frequency = 20, .frequency_marks = 2, .marks = {110, 400}, .nodes = 2};
  const qk_record early = stellar(&model, 65, 20, 0);
  const qk_record late = stellar(&model, 65, 110, 0);
  assert_true(early.inspiral.mark_time[0] > early.inspiral.end.t &&
              isnan(early.inspiral.mark_time[1]));
  assert_true(late.status == QK_STRONG_FIELD && late.merger_status == QK_PART_OK &&
              late.inspiral.end.t < 0 && isnan(late.elements.a_r));
  assert_within(late.inspiral.mark_time[0], 0, 1e-8);
  assert_relative(late.merger.time_to_peak, early.merger.time_to_peak - early.inspiral.mark_time[0],
                  1e-8);
  const qk_time grid = {4096, 0, 4096, .align_end = false};
  series a = sampled(&model, &early, grid, true);
  series b = sampled(&model, &late, grid, true);
  model.inspiral.start_frequency = 0;
  series from_zero = sampled(&model, &late, (qk_time){64, 0, 65536, .align_end = false}, true);
  const int main_mode = qk_mode_index(2, 2);
  assert_int_equal(a.grid.count, b.grid.count);
  for (int64_t j = 0; j < a.grid.count; j++)
    assert_within(cabs(a.modes[main_mode][j] / b.modes[main_mode][j] * b.modes[main_mode][0] /
                           a.modes[main_mode][0] -
                       1),
                  0, 1e-5);
  assert_true(from_zero.grid.start == 0 && isnan(from_zero.of.r[0]));
  assert_relative(-carg(from_zero.modes[main_mode][1] / from_zero.modes[main_mode][0]) * 65536 /
                      QK_TWO_PI,
                  110, 0.005);
  assert_int_equal(stellar(&model, 65, 400, 0).status, QK_BEYOND_MODEL);
  model.inspiral.start_frequency = 400;
  assert_int_equal(stellar(&model, 65, 20, 0).status, QK_ENDS_BEFORE_START);
  series_free(&a);
  series_free(&b);
  series_free(&from_zero);
}

TEST(a_binary_without_a_merger_says_why_and_is_its_inspiral) {
  qk_model model = merging_model();
  const struct {
    qk_parameter parameter;
    qk_part_status status;
    double value, stop;
  } cases[] = {{QK_KAPPA_2, QK_PART_NOT_BLACK_HOLES, 2, 0},
               {QK_MASS_RATIO, QK_PART_MASS_RATIO_TOO_SMALL, 21, 0},
               {QK_ECCENTRICITY, QK_PART_TOO_ECCENTRIC, 0.93, 0},
               {QK_CHI_1, QK_PART_STOPPED, 0, 40}};
  const double curve[] = {10, 1e-46, 2000, 1e-46};
  const qk_detector detector = OBSERVING(INFINITY, .curve = curve, .curve_rows = 2);
  for (size_t k = 0; k < COUNT(cases); k++) {
    model.inspiral.stop_frequency = cases[k].stop;
    model.merger = true;
    const qk_record r = followed(
        &model, changed(&model, stellar(&model, 65, 1, 0.1), cases[k].parameter, cases[k].value));
    const qk_detection found = detected(&model, r, &detector);
    model.merger = false;
    const qk_record plain = followed(&model, r);
    assert_int_equal(r.merger_status, cases[k].status);
    assert_true(isnan(r.merger.final_spin) && r.end_reason == plain.end_reason &&
                found.snr_is_lower_bound);
    assert_true(r.inspiral.end.t == plain.inspiral.end.t &&
                found.snr == detected(&model, r, &detector).snr);
  }
}

/* QKEP_TEST_BINARIES=1000000 makes a long search of it. One in 20 also has its series and its SNR.
 */
TEST(any_binary_gets_numbers_or_a_status) {
  enum { SAMPLES = 256 };
  const char *wanted = getenv("QKEP_TEST_BINARIES");
  const long count = wanted ? strtol(wanted, NULL, 10) : 1000;
  const qk_model model = merging_model();
  const double curve[] = {10, 1e-46, 2000, 1e-46};
  gsl_rng *random = seeded(24);
  qk_driver *driver = driver_for(best_kernel(), &model, (qk_record[]){stellar(&model, 65, 10, 0)});
  use_detector(driver, &OBSERVING(INFINITY, .curve = curve, .curve_rows = 2));
  const qk_record *r = &driver->binary.record;
  long statuses[QK_PART_STATUS_COUNT] = {0};
  for (long trial = 0; trial < count; trial++) {
    double u[7];
    for (size_t k = 0; k < COUNT(u); k++)
      u[k] = larger(0, fmin(1, 1.1 * gsl_rng_uniform(random) - 0.05)); /* often at an edge */
    const double e = 0.99 * u[3] * (trial % 2 ? 1 : u[3] * u[3]);
    driver->binary.record.point =
        BINARY(&model, {QK_TOTAL_MASS, 10 * pow(50, u[5])}, {QK_MASS_RATIO, pow(20, 2 * u[0] - 1)},
               {QK_CHI_1, 2 * u[1] - 1}, {QK_CHI_2, 2 * u[2] - 1}, {QK_ECCENTRICITY, e},
               {QK_X, (1 - e * e) * 0.004 * pow(80, u[4])}, {QK_MEAN_ANOMALY, 6 * u[6]},
               {QK_INCLINATION, 1}, {QK_LUMINOSITY_DISTANCE, 100})
            .point;
    assert_true(qk_driver_solve(driver, &model));
    statuses[r->merger_status]++;
    assert_true(r->merger_status == QK_PART_OK
                    ? r->merger.time_to_peak >= 0 && fabs(r->merger.final_spin) < 1 &&
                          r->merger.final_mass > 0.85 && r->merger.damping_time_seconds > 0
                    : r->merger_status ==
                          (qk_has_orbit(r->status) ? QK_PART_TOO_ECCENTRIC : QK_PART_NO_ORBIT));
    if (trial % 20 || r->merger_status != QK_PART_OK || e > 0.9)
      continue;
    const qk_request request = {
        QK_NEEDS_TIME | QK_NEEDS_DETECTOR,
        {.strain = true},
        .time = {SAMPLES, .sample_rate = 0.1 / r->mass_seconds, .align_end = true}};
    double values[6 * SAMPLES];
    for (int k = 0; k < SAMPLES; k++)
      values[k] = 10 * pow(1.02, k);
    assert_true(
        qk_driver_prepare(driver, &request) && qk_driver_finish(driver, &request) &&
        qk_binary_frequencies(&driver->binary, &driver->work, SAMPLES, values, NULL,
                              (double complex *)values + SAMPLES,
                              (double complex *)values + (size_t)2 * SAMPLES) &&
        qk_driver_samples(driver, &request, 0, SAMPLES, NULL,
                          &(qk_series_out){.of = {.h_plus = values, .h_cross = values + SAMPLES}}));
    assert_true(qk_has_orbit(r->status) && driver->detections[0].snr_status == QK_PART_OK &&
                driver->detections[0].snr > 0);
    assert_true(largest_difference(values, values + (size_t)3 * SAMPLES, (size_t)3 * SAMPLES) <
                1e-17);
  }
  assert_true(statuses[QK_PART_OK] > count / 2);
  for (int k = 0; wanted && k < QK_PART_STATUS_COUNT; k++)
    print_message("%s: %ld\n", qk_part_statuses[k].name, statuses[k]);
  driver_free(driver);
  gsl_rng_free(random);
}

/* Its orbit is the fastest beside the FFT's rate, so lines that were summed too sparsely would
 * leave images here. */
static void assert_top_of_spectrum(double e, double gw_frequency) {
  enum { SAMPLES = 1 << 15, HALF = SAMPLES / 2, PIECE = 333 };
  static double complex h[SAMPLES], ours[2][SAMPLES];
  static double frequencies[HALF];
  qk_model model = merging_model();
  model.power_loss = 0;
  const qk_record r = followed(
      &model, BINARY(&model, {QK_TOTAL_MASS, 44}, {QK_MASS_RATIO, 0.07}, {QK_CHI_1, 0.8},
                     {QK_CHI_2, 0.5}, {QK_GW_FREQUENCY, gw_frequency}, {QK_ECCENTRICITY, e},
                     {QK_INCLINATION, 1.2}, {QK_LUMINOSITY_DISTANCE, 100}));
  const double rate = 1.2 / r.mass_seconds;
  assert_true(r.merger.time_to_peak_seconds * rate < SAMPLES - 1000);
  series s = sampled(&model, &r, (qk_time){SAMPLES, 0, rate, .align_end = false}, false);
  for (size_t j = 0; j < SAMPLES; j++) {
    h[j] = s.of.h_plus[j];
    frequencies[j / 2] = floor((double)j / 2) * rate / SAMPLES;
  }
  transform_tapered(&s, h, rate);
  EACH_KERNEL(kernel) {
    qk_driver *driver = driver_for(kernel, &model, &r);
    assert_true(qk_binary_frequencies(&driver->binary, &driver->work, HALF, frequencies, NULL,
                                      ours[0], ours[0] + HALF));
    for (size_t k = 0; k < HALF; k += PIECE)
      assert_true(qk_binary_frequencies(&driver->binary, &driver->work,
                                        HALF - k < PIECE ? HALF - k : PIECE, frequencies + k, NULL,
                                        ours[1] + k, ours[1] + HALF + k));
    assert_same_numbers(ours[0], ours[1], sizeof ours[0]);
    double worst = 0;
    double peak = 0;
    for (size_t k = 0; k < HALF; k++) {
      const double omega = QK_TWO_PI * frequencies[k] * r.mass_seconds;
      if (omega > 1 && omega < 1.8) {
        worst = larger(worst, cabs(ours[0][k] - h[k]));
        peak = larger(peak, cabs(h[k]));
      }
    }
    print_message("%s: off by %.2g of this band's peak\n", kernel->name, worst / peak);
    assert_within(worst / peak, 0, 3e-4);
    driver_free(driver);
  }
  series_free(&s);
}

TEST(the_faint_top_of_an_unequal_binarys_spectrum_is_that_of_its_time_series) {
  assert_top_of_spectrum(0.05, 45);
  assert_top_of_spectrum(0.4, 40);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(joins_and_remnants_meet_the_reference_values),
      cmocka_unit_test(series_meet_the_reference_values_on_every_kernel),
      cmocka_unit_test(exchanging_the_bodies_changes_the_sign_of_the_odd_modes),
      cmocka_unit_test(an_observation_that_cuts_the_merger_hears_that_part_of_the_whitened_modes),
      cmocka_unit_test(the_frequency_series_and_the_snr_are_those_of_the_time_series),
      cmocka_unit_test(the_parts_of_a_split_series_turn_with_the_periastron_angle),
      cmocka_unit_test(a_circular_binary_can_be_given_started_and_marked_after_the_join),
      cmocka_unit_test(a_binary_without_a_merger_says_why_and_is_its_inspiral),
      cmocka_unit_test(the_faint_top_of_an_unequal_binarys_spectrum_is_that_of_its_time_series),
      cmocka_unit_test(any_binary_gets_numbers_or_a_status),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
