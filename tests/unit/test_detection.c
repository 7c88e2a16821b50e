/* Built-in detectors, several at once, and their reach, through the C interface. */
#include "support.h"

#include "api/qkep.h"

#include <string.h>

#define OK(call) assert_int_equal(call, QKEP_OK)
#define GROUND "aligo,aplus,virgo,kagra,et,ce"

enum { MOST = 8 };

typedef struct {
  const char *name;
  double value;
} input;

#define NEW(...) new_binary((input[]){__VA_ARGS__}, COUNT(((input[]){__VA_ARGS__})))

static qkep_binary *new_binary(const input *inputs, size_t count) {
  qkep_binary *binary = qkep_binary_new();
  assert_non_null(binary);
  for (size_t k = 0; k < count; k++)
    OK(qkep_binary_set(binary, inputs[k].name, inputs[k].value));
  return binary;
}

static double solved(qkep_binary *binary, const char *name) {
  double value = 0;
  OK(qkep_binary_solve(binary));
  OK(qkep_binary_get(binary, name, &value));
  return value;
}

typedef struct {
  double of[MOST];
} row;

static row each(qkep_binary *binary, const char *name) {
  row values = {{0}};
  OK(qkep_binary_solve(binary));
  OK(qkep_binary_get_arrays(binary, qkep_binary_length(binary, "instrument"), 1, &name,
                            (double *[]){values.of}));
  return values;
}

static const char *status_of(qkep_binary *binary, size_t instrument) {
  return qkep_describe_code("detection_status",
                            (size_t)each(binary, "detection_status").of[instrument], "name");
}

/* On the ground from IMRPhenomXHM and each document's whole curve, and in space from LEGWORK. */
TEST(built_in_detectors_give_the_ratios_of_other_codes) {
  static const double expected[] = {12.75, 24.43, 8.997, 9.901, 304.1, 454.1, 661.4};
  qkep_binary *binary = NEW({"mass_1", 1.4}, {"mass_2", 1.4}, {"gw_frequency", 0.2},
                            {"luminosity_distance", 100}, {"merger", 1});
  OK(qkep_binary_set_word(binary, "detectors", GROUND ",decigo"));
  const row snr = each(binary, "detector_snr");
  for (size_t k = 0; k < COUNT(expected); k++) {
    const char *name = qkep_describe_instrument(binary, k, "name");
    print_message("%s: %+.2f%%\n", name, 100 * (snr.of[k] / expected[k] - 1));
    assert_relative(snr.of[k], expected[k], strcmp(name, "kagra") == 0 ? 0.02 : 0.01);
  }
  qkep_binary_free(binary);
  binary = NEW({"mass_1", 0.5}, {"mass_2", 0.5}, {"gw_frequency", 5e-3},
               {"luminosity_distance", 1e-3}, {"observing_time", 4 * QK_YEAR});
  OK(qkep_binary_set_word(binary, "noise", "tianqin"));
  assert_relative(solved(binary, "spectrum/snr"), 363.62, 1e-3);
  OK(qkep_binary_set_word(binary, "noise", "taiji"));
  assert_relative(solved(binary, "spectrum/snr"), 1351.06, 1e-3);
  qkep_binary_free(binary);
}

/* LISA gets the first stretches as passages, and they lie below the others' bands. */
TEST(each_of_several_detectors_hears_what_it_does_alone) {
  static const char *const names[] = {"aligo", "lisa", "et", "tianqin"};
  qkep_binary *binary = NEW({"mass_1", 30}, {"mass_2", 20}, {"eccentricity", 0.995},
                            {"semilatus_rectum", 8000}, {"redshift", 0.1}, {"merger", 1});
  OK(qkep_binary_set_word(binary, "detectors", "aligo, lisa, et"));
  OK(qkep_binary_set(binary, "detectors.tianqin.observing_time", 1e5));
  OK(qkep_binary_set_word(binary, "detectors.tianqin.align", "end"));
  const row together = each(binary, "detector_snr");
  assert_string_equal(status_of(binary, 1), "ok");
  OK(qkep_binary_set_word(binary, "detectors", "aligo,et"));
  assert_relative(solved(binary, "network_snr"), hypot(together.of[0], together.of[2]), 1e-14);
  OK(qkep_binary_set_word(binary, "detectors", ""));
  for (size_t k = 0; k < COUNT(names); k++) {
    OK(qkep_binary_set_word(binary, "noise", names[k]));
    if (k == 3)
      OK(qkep_binary_set(binary, "observing_time", 1e5) ||
         qkep_binary_set_word(binary, "detector.align", "end"));
    assert_true(together.of[k] > 0);
    assert_relative(solved(binary, "snr"), together.of[k], 1e-14);
  }
  qkep_binary_free(binary);
}

/* In white noise ρ² is 2 ∫ ⟨h₊² + h×²⟩ dt / S_n, which the modes give in time. */
TEST(an_observation_up_to_the_end_holds_the_power_of_that_time) {
  enum { SAMPLES = 1 << 14 };
  static double h[2 * SAMPLES];
  static double times[SAMPLES];
  for (int merger = 0; merger < 2; merger++) {
    qkep_binary *binary =
        NEW({"total_mass", 1 / QK_SOLAR_SECONDS}, {"mass_ratio", 1}, {"x", 0.03}, {"inspiral", 1},
            {"luminosity_distance", 1}, {"merger", merger}, {"eccentricity", 0.2},
            {"amplitude_order", merger ? 2 : 0}, {"samples_per_orbit", 4096});
    const double end =
        solved(binary, "time/start") + solved(binary, "time/samples") * solved(binary, "time/step");
    OK(qkep_binary_set_noise(binary, 2, (double[]){1e-6, 10}, (double[]){1, 1}));
    OK(qkep_binary_set_word(binary, "detector.align", "end"));
    for (int k = 0; k < 4; k++) { /* from within the merger's FFT to before it */
      const double duration = 400 * pow(3, k);
      OK(qkep_binary_set(binary, "observing_time", duration));
      const double snr = solved(binary, "snr");
      double sum = 0;
      for (int j = 0; j < SAMPLES; j++)
        times[j] = end - duration * (j + 0.5) / SAMPLES;
      static const char *const modes[] = {"h_2_0", "h_2_2", "h_3_2", "h_4_2", "h_4_4", "h_6_6"};
      for (size_t mode = 0; mode < COUNT(modes); mode++) {
        OK(qkep_binary_series(binary, SAMPLES, times, 1, &modes[mode], (double *[]){h}));
        for (int j = 0; j < 2 * SAMPLES; j++)
          sum += (mode ? 2 : 1) * h[j] * h[j] * duration / SAMPLES / QK_TWO_PI;
      }
      assert_relative(snr, sqrt(sum), 3e-3);
    }
    qkep_binary_free(binary);
  }
}

/* Returns how often the SNR passes the threshold on the way out. */
static int check_reaches(qkep_binary *binary, double threshold) {
  OK(qkep_binary_set(binary, "redshift", 0.3) || qkep_binary_set(binary, "reach_snr", threshold));
  const row reach = each(binary, "reach_redshift");
  const size_t count = qkep_binary_length(binary, "instrument");
  int crossings = 0;
  bool was_loud = true;
  OK(qkep_binary_set(binary, "reach_snr", 1e300)); /* which is soon found */
  for (size_t step = 0; step < count + 40; step++) {
    const double z = step < count ? reach.of[step] : 100 * pow(0.8, (double)(count + 39 - step));
    assert_true(z > 0);
    OK(qkep_binary_set(binary, "redshift", z));
    const row snr = each(binary, "detector_snr");
    if (step < count && z < 100)
      assert_relative(snr.of[step], threshold, 5e-3);
    for (size_t k = 0; k < count; k++)
      assert_true(z == 100 && reach.of[k] == 100
                      ? snr.of[k] >= threshold
                      : z <= reach.of[k] || snr.of[k] < 1.005 * threshold);
    crossings += step >= count && (snr.of[0] >= threshold) != was_loud;
    was_loud = step < count || snr.of[0] >= threshold;
  }
  return crossings;
}

TEST(a_source_at_its_reach_has_the_ratio_and_none_farther_is_louder) {
  gsl_rng *random = seeded(25);
  for (int k = 0; k < 12; k++) {
    const bool in_space = k % 3 == 2;
    qkep_binary *binary =
        NEW({"total_mass_source", pow(10, in_space ? 2 + 4 * gsl_rng_uniform(random)
                                                   : 0.5 + 2 * gsl_rng_uniform(random))},
            {"mass_ratio", 0.2 + 0.8 * gsl_rng_uniform(random)}, {"x", 0.004},
            {"eccentricity", 0.4 * gsl_rng_uniform(random)}, {"inspiral", 1}, {"merger", k % 2},
            {"redshift", 0.3});
    OK(qkep_binary_set_word(binary, "detectors", in_space ? "lisa" : "et,aligo,ce"));
    if (in_space)
      OK(qkep_binary_set(binary, "detectors.lisa.observing_time",
                         solved(binary, "time_to_end_seconds") * (k < 6 ? 2 : 0.1)) ||
         qkep_binary_set(binary, "detectors.lisa.align", k > 6));
    assert_true(check_reaches(binary, 8) > 0 || each(binary, "reach_redshift").of[0] == 100);
    qkep_binary_free(binary);
  }
  gsl_rng_free(random);
}

/* Its last period crosses the band's abrupt edge at 5 Hz, which must not make the SNR jump. */
TEST(so_it_is_for_a_signal_that_ends_on_the_edge_of_the_band) {
  for (int k = 0; k < 6; k++) {
    qkep_binary *binary = NEW({"total_mass_source", 300 + 200 * k}, {"mass_ratio", 0.5},
                              {"x", 0.015}, {"eccentricity", 0.3}, {"inspiral", 1});
    OK(qkep_binary_set_word(binary, "detectors", "ce"));
    assert_int_equal(check_reaches(binary, 8), 1);
    qkep_binary_free(binary);
  }
}

/* The merger is above this band until redshift brings it in. */
TEST(the_reach_lies_beyond_a_gap_in_which_the_source_is_too_quiet) {
  qkep_binary *binary =
      NEW({"total_mass_source", 20}, {"mass_ratio", 1}, {"x", 0.07}, {"merger", 1});
  OK(qkep_binary_set_curve(binary, "detectors.notched.noise", 4, (double[]){20, 40, 60, 2000},
                           (double[]){1e-45, 1e-45, 1e-41, 1e-41}));
  assert_int_equal(check_reaches(binary, 0.1), 3);
  qkep_binary_free(binary);
}

TEST(a_bound_says_so) {
  qkep_binary *binary = NEW({"total_mass_source", 1e5}, {"mass_ratio", 1}, {"x", 0.01},
                            {"luminosity_distance", 6791}, {"merger", 1}, {"reach_snr", 3});
  OK(qkep_binary_set_word(binary, "detectors", "lisa,virgo"));
  const row reach = each(binary, "reach_redshift");
  assert_true(reach.of[0] == 100 && reach.of[1] == 0);
  assert_string_equal(status_of(binary, 0), "reach_lower_bound");
  assert_string_equal(status_of(binary, 1), "ok");
  /* The source's masses follow from its distance, which is that of z = 1. */
  OK(qkep_binary_set(binary, "reach_snr", solved(binary, "network_snr")));
  assert_relative(each(binary, "reach_redshift").of[0], 1, 2e-3);
  assert_string_equal(status_of(binary, 0), "ok");
  OK(qkep_binary_set(binary, "reach_snr", 3));
  OK(qkep_binary_set(binary, "merger", 0) || qkep_binary_set(binary, "inspiral", 1));
  assert_string_equal(status_of(binary, 0), "lower_bound");
  OK(qkep_binary_set(binary, "detectors.lisa.observing_time", 1000));
  assert_string_equal(status_of(binary, 0), "ok");
  OK(qkep_binary_set_word(binary, "detectors.lisa.align", "end"));
  assert_string_equal(status_of(binary, 0), "lower_bound");
  qkep_binary_free(binary);
}

TEST(a_new_curve_replaces_the_last_and_faults_are_named) {
  qkep_binary *binary = NEW({"mass_1", 9}, {"mass_2", 8}, {"x", 0.02}, {"redshift", 0.1});
  OK(qkep_binary_set(binary, "inspiral", 1));
  double snr[2];
  for (int k = 0; k < 2; k++) {
    const double density = k ? 4e-46 : 1e-46;
    OK(qkep_binary_set_curve(binary, "detectors.mine.noise", 2, (double[]){1, 1e4},
                             (double[]){density, density}));
    snr[k] = solved(binary, "network_snr");
  }
  assert_relative(snr[0], 2 * snr[1], 1e-12);
  static const char *const faults[][3] = {
      {"detectors", "et,ET", "named twice"},
      {"detectors", "a/b", "a detector's name is a letter"},
      {"detectors", "mine", "detectors.mine.noise: needs a curve"},
      {"detectors.et.lines", "true", "a detector's keys are"},
      {"detectors.et.confusion", "true", "applies only to"},
      {"detector.align", "end", "needs noise"}};
  for (size_t k = 0; k < COUNT(faults); k++) {
    OK(qkep_binary_set_word(binary, "detectors", "ce"));
    (void)qkep_binary_set_word(binary, faults[k][0], faults[k][1]);
    assert_int_equal(qkep_binary_solve(binary), QKEP_BAD_INPUT);
    assert_non_null(strstr(qkep_binary_error(binary), faults[k][2]));
  }
  qkep_binary_free(binary);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(built_in_detectors_give_the_ratios_of_other_codes),
      cmocka_unit_test(each_of_several_detectors_hears_what_it_does_alone),
      cmocka_unit_test(an_observation_up_to_the_end_holds_the_power_of_that_time),
      cmocka_unit_test(a_source_at_its_reach_has_the_ratio_and_none_farther_is_louder),
      cmocka_unit_test(so_it_is_for_a_signal_that_ends_on_the_edge_of_the_band),
      cmocka_unit_test(the_reach_lies_beyond_a_gap_in_which_the_source_is_too_quiet),
      cmocka_unit_test(a_bound_says_so),
      cmocka_unit_test(a_new_curve_replaces_the_last_and_faults_are_named),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
