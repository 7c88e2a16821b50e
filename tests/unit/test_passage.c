/* The SNR of very eccentric orbits, which is summed by periastron passages. */
#include "series.h"

#include "source/passage.h"

#include <string.h>

static qk_detector built_in(const char *name, double observing_time) {
  static const char *const names[] = {QK_BUILT_IN_NAMES};
  qk_detector detector = OBSERVING(observing_time, .confusion = false);
  while (strcmp(names[detector.noise.built_in], name) != 0)
    detector.noise.built_in++;
  return detector;
}

static qk_record capture(const qk_model *model, double mass, double periastron, double e,
                         double mean_anomaly) {
  return followed(model, BINARY(model, {QK_TOTAL_MASS, mass}, {QK_MASS_RATIO, 0.6}, {QK_CHI_1, 0.3},
                                {QK_ECCENTRICITY, e}, {QK_PERIASTRON, periastron},
                                {QK_MEAN_ANOMALY, mean_anomaly}, {QK_LUMINOSITY_DISTANCE, 100}));
}

static double snr_of(const qk_model *model, qk_record record, qk_detector detector) {
  const qk_detection found = detected(model, record, &detector);
  assert_int_equal(found.snr_status, QK_PART_OK);
  return found.snr;
}

/* Each detector has a mass that puts a burst at 25 M in its band. */
static const struct {
  const char *name;
  double mass;
} detectors[] = {{"aligo", 12}, {"et", 50}, {"lisa", 2e5}};

/* The observation holds the whole burst, its second half, or its start. A time series has tails up
 * to e_t = 0.99. */
TEST(a_passage_has_the_snr_of_its_whitened_time_series) {
  static const double eccentricities[] = {0.9, 0.97, 0.987, 0.9899, 0.995, 0.999, 0.9999, 0.99999};
  static const double spans[][2] = {{-12, 12}, {0, 12}, {-12, -0.3}}; /* in r^(3/2) */
  double worst = 0;
  for (size_t k = 0; k < COUNT(eccentricities) * COUNT(detectors); k++) {
    const double e = eccentricities[k / COUNT(detectors)];
    const double *span = spans[(k + k / COUNT(detectors)) % COUNT(spans)];
    qk_model model = decaying_model(4.5, e < 0.98);
    model.amplitude_order = 1;
    const double mass = detectors[k % COUNT(detectors)].mass;
    const double duration = 125 * mass * QK_SOLAR_SECONDS;
    const double period = capture(&model, mass, 25, e, 0).diagnostics.radial_period;
    const qk_record r = capture(&model, mass, 25, e, QK_TWO_PI * span[0] * duration / period);
    const qk_detector detector =
        built_in(detectors[k % COUNT(detectors)].name, (span[1] - span[0]) * duration);
    const double expected = snr_of_series(&model, &r, &detector, 100 * duration, 1 << 12);
    const double snr = snr_of(&model, r, detector);
    assert_relative(snr, expected, 3e-3);
    worst = larger(worst, fabs(snr / expected - 1));
  }
  print_message("the worst error is %.2g\n", worst);
}

/* From birth to the end of the track, where one passage takes e_t from 1 to under 0.9. */
TEST(so_has_a_whole_capture) {
  qk_model model = decaying_model(4.5, false);
  model.amplitude_order = 1;
  for (int k = 0; k < 3; k++) {
    const qk_record r = capture(&model, 30, 7 + k, 0.9999, 0);
    /* The series cannot be faded out after the track's end, so both stop short of it. */
    const double margin = 2000 * r.mass_seconds;
    const qk_detector detector = built_in("et", r.inspiral.time_to_end_seconds - 1.01 * margin);
    const double snr = snr_of(&model, r, detector);
    const double expected = snr_of_series(&model, &r, &detector, margin, 1 << 17);
    print_message("%.1f periods: %+.2g\n", r.inspiral.radial_periods, snr / expected - 1);
    assert_relative(snr, expected, 1e-2);
  }
}

static double power_of(qk_driver *d, const qk_noise_cells *detector, bool prefers_passages) {
  const qk_power_request request = {{0, d->binary.signal.track.end},
                                    d->binary.signal.merges,
                                    0,
                                    QK_LINE_TOLERANCE,
                                    prefers_passages};
  const qk_track_power *power = qk_power_of(&d->powers, &d->binary.signal, &d->work, &request);
  assert_non_null(power);
  return qk_noise_weighted_power(&power->strong, detector, d->binary.record.mass_seconds) +
         qk_noise_weighted_power(&power->faint, detector, d->binary.record.mass_seconds);
}

/* The curves include a white one, which the first harmonics dominate, and abrupt ends. */
TEST(passages_and_lines_give_the_same_power) {
  gsl_rng *random = seeded(33);
  double worst = 0;
  for (int trial = 0; trial < 12; trial++) {
    qk_model model = decaying_model(4.5, true);
    model.merger = trial % 2;
    const qk_record r = capture(&model, 20, 9 * pow(20, gsl_rng_uniform(random)),
                                0.85 + 0.1 * gsl_rng_uniform(random), 0);
    qk_driver *d = driver_for(best_kernel(), &model, &r);
    for (int curve = 0; curve < 6; curve++) {
      const double lowest = 10 * pow(5, curve - 2) / r.diagnostics.radial_period / 4;
      const double rows[] = {lowest, 1e-46, 30 * lowest, 1e-46};
      qk_noise_cells cells = {0};
      const qk_detector detector = curve < 4 ? OBSERVING(INFINITY, .curve = rows, .curve_rows = 2)
                                             : built_in(curve == 4 ? "et" : "decigo", INFINITY);
      qk_noise_cells_set(&cells, &detector.noise);
      assert_true(qk_noise_cells_find(&cells));
      const double ratio = sqrt(power_of(d, &cells, true) / power_of(d, &cells, false));
      assert_within(ratio, 1, 5e-4);
      worst = larger(worst, fabs(ratio - 1));
      qk_noise_cells_release(&cells);
    }
    driver_free(d);
  }
  print_message("the worst difference is %.2g\n", worst);
  gsl_rng_free(random);
}

/* Over half a passage, over many, and over the whole signal. */
TEST(no_change_of_method_makes_a_step) {
  static const double changes[] = {QK_LEAST_PASSAGE_E, 0.985, QK_MOST_LINED_E, 1 - 1e-8};
  const qk_model model = decaying_model(4.5, true);
  double worst = 0;
  for (size_t k = 0; k < COUNT(changes) * COUNT(detectors); k++) {
    const double e = changes[k / COUNT(detectors)];
    const double mass = detectors[k % COUNT(detectors)].mass;
    const double period = capture(&model, mass, 25, e, 0).diagnostics.radial_period;
    const double durations[] = {2000 * mass * QK_SOLAR_SECONDS, 3.5 * period, INFINITY};
    const qk_detector detector = built_in(detectors[k % COUNT(detectors)].name,
                                          durations[(k + k / COUNT(detectors)) % COUNT(durations)]);
    const double step = snr_of(&model, capture(&model, mass, 25, e + 1e-5 * (1 - e), 0), detector) /
                        snr_of(&model, capture(&model, mass, 25, e - 1e-5 * (1 - e), 0), detector);
    assert_within(step, 1, 3e-4);
    worst = larger(worst, fabs(step - 1));
  }
  print_message("the worst step is %.2g\n", worst);
}

/* The tails' logarithm must not grow with the period. */
TEST(a_burst_stops_changing_as_e_nears_one) {
  qk_model model = decaying_model(4.5, true);
  model.merger = true;
  const qk_detector burst = built_in("et", 1);
  const qk_record first = capture(&model, 40, 15, 1 - 1e-5, 0);
  for (int digits = 7; digits <= 15; digits += 2) {
    const qk_record r = capture(&model, 40, 15, 1 - pow(10, -digits), 0);
    assert_true(snr_of(&model, r, built_in("et", INFINITY)) > 10 * snr_of(&model, r, burst));
    assert_relative(snr_of(&model, r, burst), snr_of(&model, first, burst), 3e-4);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_passage_has_the_snr_of_its_whitened_time_series),
      cmocka_unit_test(so_has_a_whole_capture),
      cmocka_unit_test(passages_and_lines_give_the_same_power),
      cmocka_unit_test(no_change_of_method_makes_a_step),
      cmocka_unit_test(a_burst_stops_changing_as_e_nears_one),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
