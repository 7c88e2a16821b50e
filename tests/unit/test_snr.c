/* The SNR over a few radial periods or part of one, against the whitened time series. */
#include "series.h"

/* S_n falls as f^-slope up to the knee, and then rises, as LISA's does. */
typedef struct {
  double curve[6];
  qk_detector detector;
} steep_noise;

static void make_steep(double knee, double slope, double observing_time, steep_noise *n) {
  *n = (steep_noise){{knee * 1e-9, 1e-40 * pow(1e9, slope), knee, 1e-40, knee * 1e6, 1e-28},
                     OBSERVING(observing_time, .curve = n->curve, .curve_rows = 3)};
}

/* Modes to l = 4, and no tails, whose floats a steep noise would amplify in the series. */
static qk_model plain_model(void) {
  qk_model model = decaying_model(4.5, false);
  model.amplitude_order = 1;
  return model;
}

TEST(short_observations_meet_the_time_series) {
  const qk_model model = plain_model();
  gsl_rng *random = seeded(22);
  double worst = 0;
  for (int trial = 0; trial < 40; trial++) {
    const double e = trial % 4 ? 0.95 * sqrt(gsl_rng_uniform(random)) : 0.95;
    const double periods = 0.03 * pow(5 / 0.03, gsl_rng_uniform(random));
    const qk_record r = followed(
        &model, BINARY(&model, {QK_TOTAL_MASS, 2e6}, {QK_MASS_RATIO, 0.6}, {QK_ECCENTRICITY, e},
                       {QK_SEMILATUS_RECTUM,
                        17 * pow(1 - e, -0.4) * pow(4, pow(gsl_rng_uniform(random), 2))},
                       {QK_MEAN_ANOMALY, QK_TWO_PI * gsl_rng_uniform(random)},
                       {QK_LUMINOSITY_DISTANCE, 1000}));
    const double burst = 1 / (r.diagnostics.radial_period * pow(1 - e, 1.5)); /* Hz */
    steep_noise n;
    make_steep(30 * burst, gsl_rng_uniform_int(random, 2) ? 6 : 4,
               periods * r.diagnostics.radial_period, &n);
    size_t count = 4096;
    while ((double)count < 120 * burst * (periods + 6) * r.diagnostics.radial_period)
      count *= 2;
    const double expected =
        snr_of_series(&model, &r, &n.detector, 3 * r.diagnostics.radial_period, count);
    const qk_detection found = detected(&model, r, &n.detector);
    assert_int_equal(found.snr_status, QK_PART_OK);
    /* Between passages, a steep noise is sensitive to the drift itself, which no frozen orbit has.
     */
    const bool has_passage = r.point.value[QK_MEAN_ANOMALY] + QK_TWO_PI * periods > QK_TWO_PI + 0.3;
    assert_relative(found.snr, expected,
                    has_passage ? 1e-3 : 5e-3 + 2 * r.inspiral.decay_per_orbit);
    worst = larger(worst, fabs(found.snr / expected - 1));
  }
  print_message("the worst error is %.2g\n", worst);
  gsl_rng_free(random);
}

static qk_record heavy(const qk_model *model, double radial_period, double mean_anomaly) {
  return BINARY(model, {QK_MASS_1, 1e6}, {QK_MASS_2, 1e6}, {QK_ECCENTRICITY, 0.95},
                {QK_RADIAL_PERIOD, radial_period}, {QK_MEAN_ANOMALY, mean_anomaly},
                {QK_LUMINOSITY_DISTANCE, 1000});
}

TEST(hours_without_a_periastron_are_as_quiet_as_on_the_fixed_orbit) {
  const qk_detector lisa = OBSERVING(216000, .confusion = true);
  const double periods[] = {606000, 640000, 700000};
  for (size_t k = 0; k < COUNT(periods); k++) {
    qk_model model = decaying_model(4.5, true);
    const qk_record r = heavy(&model, periods[k], 1);
    const qk_detection found = detected(&model, r, &lisa);
    model.decay = false;
    const double fixed = detected(&model, r, &lisa).snr;
    print_message("SNR %.4g, and %.4g on the fixed orbit\n", found.snr, fixed);
    assert_true(found.snr_status == QK_PART_OK && fixed > 0 && fixed < 2e-4);
    assert_relative(found.snr, fixed, 0.05);
  }
}

/* From a decay of 3% in a period to 30%, over half a period around a periastron. */
TEST(the_snr_is_continuous_as_the_decay_quickens) {
  const qk_model model = plain_model();
  double logs[40];
  for (int k = 0; k < 40; k++) {
    const qk_record r = BINARY(&model, {QK_TOTAL_MASS, 2e6}, {QK_MASS_RATIO, 1},
                               {QK_ECCENTRICITY, 0.8}, {QK_X, 0.009 * pow(1.025, k)},
                               {QK_MEAN_ANOMALY, -1.5}, {QK_LUMINOSITY_DISTANCE, 1000});
    const double decay = followed(&model, r).inspiral.decay_per_orbit;
    const qk_detection found =
        detected(&model, r, &OBSERVING(r.diagnostics.radial_period / 2, .confusion = false));
    logs[k] = log(found.snr);
    assert_true(k ? k < 39 || decay > 0.2 : decay < 0.04);
    if (k >= 3) /* the third difference */
      assert_within(logs[k] - 3 * logs[k - 1] + 3 * logs[k - 2] - logs[k - 3], 0, 5e-4);
  }
}

/* Far from periastron, such a noise makes round-off louder than the orbit. */
TEST(what_round_off_would_drown_is_not_converged) {
  qk_model model = plain_model();
  const qk_record r = heavy(&model, 7e6, 2.5);
  steep_noise n;
  make_steep(1e-2, 16, 1e6, &n);
  const qk_detection found = detected(&model, r, &n.detector);
  assert_true(found.snr_status == QK_PART_NOT_CONVERGED && isnan(found.snr));
  model.decay = false;
  assert_int_equal(analysed(&model, r, &n.detector, NULL, 0).spectrum.status,
                   QK_PART_NOT_CONVERGED);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(short_observations_meet_the_time_series),
      cmocka_unit_test(hours_without_a_periastron_are_as_quiet_as_on_the_fixed_orbit),
      cmocka_unit_test(the_snr_is_continuous_as_the_decay_quickens),
      cmocka_unit_test(what_round_off_would_drown_is_not_converged),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
