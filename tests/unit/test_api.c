#include "series.h"

#include "api/qkep.h"

#include <gsl/gsl_errno.h>
#include <stdlib.h>
#include <string.h>

static qkep_binary *solved_binary(void) {
  qkep_binary *binary = qkep_binary_new();
  assert_non_null(binary);
  assert_int_equal(qkep_binary_set(binary, "mass_ratio", 1), QKEP_OK);
  assert_int_equal(qkep_binary_set(binary, "x", 0.01), QKEP_OK);
  assert_int_equal(qkep_binary_solve(binary), QKEP_OK);
  return binary;
}

static double value_of(qkep_binary *binary, const char *name) {
  double value = 0;
  assert_int_equal(qkep_binary_get(binary, name, &value), QKEP_OK);
  return value;
}

/* The numbers are case 0 of the reference data. */
TEST(values_and_series_come_by_name) {
  qkep_binary *binary = solved_binary();
  assert_string_equal(qkep_binary_status(binary), "ok");
  assert_relative(value_of(binary, "n"), 0.0009698860600354354, 1e-11);
  assert_relative(value_of(binary, "reference/n"), 0.0009697321578239274, 1e-9);
  double h_cross = 0;
  double r = 0;
  assert_int_equal(qkep_binary_series(binary, 1, &(double){842.1753065545694}, 2,
                                      (const char *[]){"h_cross", "r"}, (double *[]){&h_cross, &r}),
                   QKEP_OK);
  assert_relative(h_cross, -0.009721384535377254, 1e-9);
  assert_relative(r, value_of(binary, "elements/a_r"), 1e-15);
  assert_int_equal(qkep_binary_set(binary, "reference_order", 2.5), QKEP_OK);
  assert_int_equal(qkep_binary_solve(binary), QKEP_OK);
  assert_relative(value_of(binary, "reference/n"), 0.0009697651552660571, 1e-9);
  qkep_binary_free(binary);
}

/* This quadrupole turns the (2,2) mode backwards at periastron. The luminosity is 0.1.0's. */
TEST(a_spectrum_needs_no_waveform_eccentricity) {
  qkep_binary *binary = solved_binary();
  const char *const names[] = {"chi_1", "kappa_1", "eccentricity", "x", "pn_order"};
  const double values[] = {1, -100, 0.5, 0.1, 0};
  for (size_t k = 0; k < sizeof values / sizeof values[0]; k++)
    assert_int_equal(qkep_binary_set(binary, names[k], values[k]), QKEP_OK);
  assert_int_equal(qkep_binary_solve(binary), QKEP_OK);
  assert_relative(value_of(binary, "luminosity"), 4.430562864693093e-06, 1e-11);
  assert_true(isnan(value_of(binary, "e_gw")));
  qkep_binary_free(binary);
}

TEST(misuse_is_refused_with_a_reason) {
  qkep_binary *binary = solved_binary();
  double value = 0;
  assert_int_equal(qkep_binary_get(binary, "radial_period", &value), QKEP_BAD_INPUT);
  assert_true(isnan(value));
  assert_int_equal(
      qkep_binary_series(binary, 1, &(double){NAN}, 1, (const char *[]){"r"}, (double *[]){&value}),
      QKEP_BAD_INPUT);
  assert_int_equal(qkep_binary_set(binary, "chi1", 0.5), QKEP_BAD_INPUT);
  assert_int_equal(qkep_binary_set(binary, "pn_order", 1.2), QKEP_BAD_INPUT);
  assert_int_equal(qkep_binary_get(binary, "n", &value), QKEP_BAD_INPUT);
  assert_int_equal(qkep_binary_solve(binary), QKEP_BAD_INPUT);
  assert_non_null(strstr(qkep_binary_error(binary), "chi1"));
  assert_int_equal(qkep_binary_set(binary, "x", 0.9), QKEP_OK);
  assert_int_equal(qkep_binary_solve(binary), QKEP_NO_ORBIT);
  assert_int_equal(qkep_binary_set(binary, "periastron", 30), QKEP_OK);
  assert_int_equal(qkep_binary_solve(binary), QKEP_BAD_INPUT);
  assert_non_null(strstr(qkep_binary_error(binary), "too many sizes"));
  qkep_binary_free(binary);
}

TEST(keys_take_words) {
  qkep_binary *binary = solved_binary();
  assert_int_equal(qkep_binary_set(binary, "chi_1", 0.5), QKEP_OK);
  assert_int_equal(qkep_binary_set_word(binary, "model.spin_orbit", "false"), QKEP_OK);
  assert_int_equal(qkep_binary_set_word(binary, "amplitude_terms", "paper"), QKEP_OK);
  assert_int_equal(qkep_binary_solve(binary), QKEP_OK);
  assert_true(value_of(binary, "advance_so_lo") == 0 && fabs(value_of(binary, "advance_ss")) > 0);
  assert_int_equal(qkep_binary_set_word(binary, "amplitude_terms", "all"), QKEP_BAD_INPUT);
  assert_non_null(strstr(qkep_binary_error(binary), "\"paper\", \"complete\""));
  assert_int_equal(qkep_binary_set_word(binary, "pn_order", "two"), QKEP_BAD_INPUT);
  assert_int_equal(qkep_binary_set_word(binary, "x", "two"), QKEP_BAD_INPUT);
  assert_int_equal(qkep_binary_solve(binary), QKEP_BAD_INPUT);
  qkep_binary_free(binary);
}

/* astropy's Planck18 puts z = 0.5 at 2919.6 Mpc, and 45 AU is 9.118e7 GM/c² of 50 Msun. */
TEST(source_frame_parameters_are_taken) {
  qkep_binary *binary = qkep_binary_new();
  assert_non_null(binary);
  const char *names[] = {"mass_1_source", "mass_2_source",   "redshift",          "a_1",
                         "tilt_1",        "cos_inclination", "semi_major_axis_km"};
  const double values[] = {30, 20, 0.5, 0.6, 2.5, 0.5, 45 * 149597870.7};
  for (size_t k = 0; k < sizeof values / sizeof *values; k++)
    assert_int_equal(qkep_binary_set(binary, names[k], values[k]), QKEP_OK);
  assert_int_equal(qkep_binary_set_word(binary, "cosmology", "Planck18"), QKEP_OK);
  assert_int_equal(qkep_binary_solve(binary), QKEP_OK);
  assert_relative(value_of(binary, "total_mass"), 75, 1e-15);
  assert_relative(value_of(binary, "luminosity_distance"), 2919.6, 1e-4);
  assert_relative(value_of(binary, "chi_1"), -0.48068617, 1e-7);
  assert_relative(value_of(binary, "inclination"), 1.04719755, 1e-8);
  assert_relative(value_of(binary, "a_r"), 9.1180e7, 1e-4);
  qkep_binary_free(binary);
}

#define OK(call) assert_int_equal(call, QKEP_OK)
#define NAMES(...) ((const char *[]){__VA_ARGS__})
#define ARRAYS(...) ((double *[]){__VA_ARGS__})

static void assert_refused(qkep_binary *binary, int code, const char *reason) {
  assert_int_equal(code, QKEP_BAD_INPUT);
  if (!strstr(qkep_binary_error(binary), reason))
    fail_msg("\"%s\" lacks \"%s\"", qkep_binary_error(binary), reason);
}

static const setting chirp[] = {{QK_MASS_1, 30},       {QK_MASS_2, 12},
                                {QK_CHI_1, 0.4},       {QK_ECCENTRICITY, 0.3},
                                {QK_GW_FREQUENCY, 25}, {QK_INCLINATION, 0.7},
                                {QK_MEAN_ANOMALY, 1},  {QK_LUMINOSITY_DISTANCE, 400}};

/* It is not solved yet. */
static qkep_binary *chirp_in(qkep_binary *binary) {
  assert_non_null(binary);
  qkep_binary_clear(binary);
  for (size_t k = 0; k < COUNT(chirp); k++)
    OK(qkep_binary_set(binary, qk_parameters[chirp[k].parameter].name, chirp[k].value));
  OK(qkep_binary_set(binary, "inspiral", 1));
  return binary;
}

TEST(an_inspiral_has_its_end_marks_and_track) {
  qkep_binary *binary = chirp_in(qkep_binary_new());
  OK(qkep_binary_set_list(binary, "mark_frequencies", 3, (double[]){25, 60, 1e4}));
  OK(qkep_binary_set(binary, "inspiral.stop_frequency", 60));
  OK(qkep_binary_set(binary, "nodes", 3));
  OK(qkep_binary_solve(binary));
  const char *reason = NULL;
  OK(qkep_binary_get_word(binary, "end_reason", &reason));
  assert_string_equal(reason, "stop_frequency");
  assert_true(qkep_binary_length(binary, "mark") == 3 && qkep_binary_length(binary, "line") == 32);
  double marks[3];
  double frequency[3];
  double t[3];
  OK(qkep_binary_get_arrays(binary, 3, 3, NAMES("mark_eccentricity", "gw_frequency", "track/t"),
                            ARRAYS(marks, frequency, t)));
  assert_true(marks[0] == 0.3 && marks[1] == value_of(binary, "end_eccentricity") &&
              isnan(marks[2]));
  assert_relative(frequency[1], sqrt(25 * 60), 1e-12);
  assert_true(t[0] == 0 && t[2] == value_of(binary, "inspiral/time_to_end"));
  assert_refused(binary, qkep_binary_get_arrays(binary, 2, 1, NAMES("t"), ARRAYS(t)),
                 "has 3 values");
  assert_refused(binary, qkep_binary_get_word(binary, "n", &reason), "is a number");
  qkep_binary_free(binary);
}

TEST(keys_that_do_not_fit_are_refused) {
  static const struct {
    const char *name;
    double value;
    const char *reason;
  } cases[] = {{"spin_orbit", 0, "spin_orbit: applies only to"},
               {"orbit", 0, "cannot decay"},
               {"nodes", 1, "out of range"},
               {"mark_x", 2, "out of range"},
               {"duration", 1, "needs sample_rate"},
               {"observing_time", 1, "needs noise"}};
  qkep_binary *binary = qkep_binary_new();
  for (size_t k = 0; k < COUNT(cases); k++) {
    (void)qkep_binary_set(chirp_in(binary), cases[k].name, cases[k].value);
    assert_refused(binary, qkep_binary_solve(binary), cases[k].reason);
  }
  assert_refused(binary, qkep_binary_set_list(binary, "x", 1, &(double){0.1}), "takes a list");
  assert_refused(binary, qkep_binary_set_noise(binary, 2, (double[]){2, 1}, (double[]){1, 1}),
                 "rising");
  qkep_binary_clear(binary);
  assert_refused(binary, qkep_binary_solve(binary), "too few masses (none)");
  qkep_binary_free(binary);
}

TEST(series_are_the_samplers_on_either_grid_and_at_any_times) {
  const qk_model model = decaying_model(4.5, true);
  const qk_record record = followed(&model, binary_with(&model, chirp, COUNT(chirp)));
  qkep_binary *binary = qkep_binary_new();
  for (int end = 0; end < 2; end++) {
    OK(qkep_binary_set(chirp_in(binary), "sample_rate", 1024));
    OK(qkep_binary_set(binary, "align", end));
    OK(qkep_binary_solve(binary));
    const size_t count = (size_t)value_of(binary, "time/samples");
    assert_true((double)count == ceil(1024 * value_of(binary, "time_to_end_seconds")) - end);
    series expected = sampled(&model, &record, (qk_time){count, 0, 1024, .align_end = end}, true);
    double *h = zeros(3 * count, sizeof *h);
    OK(qkep_binary_get_arrays(binary, count, 2, NAMES("h_plus", "h_3_3"), ARRAYS(h, h + count)));
    assert_same_numbers(h, expected.of.h_plus, count * sizeof *h);
    const double complex *mode = expected.modes[qk_mode_index(3, 3)];
    assert_within(largest_difference(h + count, (const double *)mode, 2 * count), 0,
                  1e-9 * cabs(mode[1]));
    assert_true(value_of(binary, "time/start") == expected.grid.start &&
                value_of(binary, "cut_short") == 0);
    assert_refused(binary, qkep_binary_get_arrays(binary, 5, 1, NAMES("r"), ARRAYS(h)),
                   "samples, not 5");

    OK(qkep_binary_set_word(binary, "time_unit", "s"));
    OK(qkep_binary_solve(binary));
    const double start = expected.grid.start_seconds;
    OK(qkep_binary_series(binary, 3, (double[]){start + 0.25, 1e3, start + 0.125}, 1,
                          NAMES("h_plus"), ARRAYS(h)));
    const double peak = peak_of(expected.of.h_plus, count);
    assert_within(h[0], expected.of.h_plus[256], 1e-5 * peak);
    assert_within(h[2], expected.of.h_plus[128], 1e-5 * peak);
    assert_true(h[1] == 0);
    free(h);
    series_free(&expected);
  }
  qkep_binary_free(binary);
}

TEST(frequencies_come_in_any_order_and_with_either_origin) {
  qkep_binary *binary = chirp_in(qkep_binary_new());
  double complex rising[2][3];
  double complex mixed[2][3];
  OK(qkep_binary_solve(binary));
  OK(qkep_binary_frequency_series(binary, 3, (double[]){0, 30, 50}, (double *)rising[0],
                                  (double *)rising[1]));
  OK(qkep_binary_frequency_series(binary, 3, (double[]){50, -30, 0}, (double *)mixed[0],
                                  (double *)mixed[1]));
  for (int k = 0; k < 2; k++)
    assert_true(cabs(rising[k][1]) > 0 && mixed[k][0] == rising[k][2] &&
                mixed[k][1] == conj(rising[k][1]));
  OK(qkep_binary_set_word(binary, "phase_origin", "end"));
  OK(qkep_binary_solve(binary));
  OK(qkep_binary_frequency_series(binary, 1, &(double){50}, (double *)mixed[0],
                                  (double *)mixed[1]));
  const double complex shift = cexp(I * QK_TWO_PI * 50 * value_of(binary, "time_to_end_seconds"));
  assert_within(cabs(mixed[0][0] / (rising[0][2] * shift) - 1), 0, 1e-10);
  assert_refused(binary,
                 qkep_binary_frequency_series(binary, 1, &(double){NAN}, (double *)mixed[0],
                                              (double *)mixed[1]),
                 "not finite");
  qkep_binary_free(binary);
}

TEST(a_result_that_does_not_exist_leaves_the_others) {
  qkep_binary *binary = solved_binary();
  double value = 0;
  OK(qkep_binary_set(binary, "x", 1e-5));
  OK(qkep_binary_set(binary, "eccentricity", 0.995));
  OK(qkep_binary_set(binary, "tails", 1));
  OK(qkep_binary_solve(binary));
  assert_int_equal(qkep_binary_series(binary, 1, &(double){0}, 1, NAMES("h_plus"), ARRAYS(&value)),
                   QKEP_NO_ORBIT);
  assert_non_null(strstr(qkep_binary_error(binary), "too_eccentric"));
  assert_true(value_of(binary, "e_t") == 0.995);

  qkep_binary_clear(binary);
  OK(qkep_binary_set(binary, "mass_ratio", 1));
  OK(qkep_binary_set(binary, "eccentricity", 0.7));
  OK(qkep_binary_set(binary, "semilatus_rectum", 7.75));
  OK(qkep_binary_solve(binary));
  assert_true(value_of(binary, "reference/status") == QK_PART_UNTRUSTED &&
              value_of(binary, "reference/n") > 0);
  assert_int_equal(qkep_binary_get(binary, "reference/advance_error", &value), QKEP_NO_ORBIT);
  assert_non_null(strstr(qkep_binary_error(binary), "untrusted"));
  qkep_binary_free(binary);
}

/* One handle serves all, so what it keeps must not outlive the model or the noise. */
TEST(spectra_and_ratios_follow_the_model_and_the_noise) {
  qkep_binary *binary = qkep_binary_new();
  double snr[2][2];
  for (int k = 0; k < 4; k++) {
    const int decays = k / 2;
    const double density = k % 2 ? 4e-46 : 1e-46;
    OK(qkep_binary_set(chirp_in(binary), "inspiral", decays));
    OK(qkep_binary_set_word(binary, "orbit", "resummed"));
    OK(qkep_binary_set(binary, "tails", 1));
    OK(qkep_binary_set(binary, "mass_2", 1e-6));
    OK(qkep_binary_set(binary, "observing_time", 100));
    OK(qkep_binary_set_noise(binary, 2, (double[]){1, 1e4}, (double[]){density, density}));
    OK(qkep_binary_set(binary, "lines", 2));
    OK(qkep_binary_solve(binary));
    snr[decays][k % 2] = value_of(binary, "snr");
    double m[2];
    double power[2];
    OK(qkep_binary_get_arrays(binary, 2, 2, NAMES("m", "power"), ARRAYS(m, power)));
    assert_true(m[0] == 2 && power[0] > power[1]);
    assert_relative(power[0] + power[1],
                    value_of(binary, "luminosity") * value_of(binary, "captured_fraction"), 1e-12);
    assert_within(value_of(binary, "e_gw"), 0.3, 0.05);
  }
  assert_relative(snr[0][1], snr[0][0] / 2, 1e-12);
  assert_relative(snr[1][1], snr[1][0] / 2, 1e-12);
  assert_relative(snr[1][0], snr[0][0], 1e-2);
  qkep_binary_free(binary);
}

TEST(a_loop_gives_what_single_calls_do) {
  const double masses[] = {30, 3000, 20};
  const double stops[] = {50, 60, 70};
  const double *inputs[] = {masses, stops};
  double status[3];
  double end[3];
  double r[3][2];
  qkep_binary *binary = chirp_in(qkep_binary_new());
  OK(qkep_binary_loop(binary, 3, 2, NAMES("mass_1", "stop_frequency"), inputs, 2,
                      (double[]){0, 100}, 3, NAMES("r", "status", "time_to_end"),
                      ARRAYS(r[0], status, end)));
  assert_true(status[1] == QK_BEYOND_MODEL && isnan(end[1]) && isnan(r[1][1]));
  for (int k = 0; k < 3; k += 2) {
    double alone[2];
    OK(qkep_binary_set(binary, "mass_1", masses[k]));
    OK(qkep_binary_set(binary, "stop_frequency", stops[k]));
    OK(qkep_binary_solve(binary));
    OK(qkep_binary_series(binary, 2, (double[]){0, 100}, 1, NAMES("r"), ARRAYS(alone)));
    assert_true(end[k] == value_of(binary, "time_to_end") && r[k][1] == alone[1]);
  }
  assert_refused(binary,
                 qkep_binary_loop(binary, 3, 1, NAMES("mass_1"),
                                  (const double *[]){(double[]){1, 2, -3}}, 0, NULL, 0, NULL, NULL),
                 "mass_1: -3 is out of range");
  assert_refused(binary,
                 qkep_binary_loop(binary, 3, 1, NAMES("nodes"), inputs, 0, NULL, 0, NULL, NULL),
                 "can vary");
  qkep_binary_free(binary);
}

TEST(every_value_that_is_described_can_be_had) {
  qkep_binary *binary = chirp_in(qkep_binary_new());
  OK(qkep_binary_set(binary, "sample_rate", 256));
  OK(qkep_binary_set_word(binary, "noise", "lisa"));
  OK(qkep_binary_solve(binary));
  size_t row = 0;
  for (; qkep_describe_column(binary, row, "name"); row++) {
    char path[64];
    (void)snprintf(path, sizeof path, "%s/%s", qkep_describe_column(binary, row, "group"),
                   qkep_describe_column(binary, row, "name"));
    assert_true(qkep_describe_column(binary, row, "unit") &&
                qkep_describe_column(binary, row, "type"));
    /* Stable spins have no range in which they are unstable. */
    if (!*qkep_describe_column(binary, row, "along"))
      assert_int_equal(isnan(value_of(binary, path)) != 0, strstr(path, "/unstable_") != NULL);
  }
  assert_true(row > 100);
  assert_string_equal(qkep_describe_input(QK_MASS_1, "unit"), "Msun");
  assert_string_equal(qkep_describe_code("status", QK_NO_SOLUTION, "name"), "no_solution");
  assert_null(qkep_describe_code("status", QK_STATUS_COUNT, "name"));
  assert_null(qkep_describe_input(0, "colour"));
  qkep_binary_free(binary);
}

/* These stand in for the C library's in GSL too. A sanitizer has its own. */
static long allocations_left = -1;
#ifdef __has_feature
#define HAS_OWN_ALLOCATOR !__has_feature(address_sanitizer)
#elif !defined(__SANITIZE_ADDRESS__)
#define HAS_OWN_ALLOCATOR 1
#endif
#if HAS_OWN_ALLOCATOR && defined(__GLIBC__)
/* NOLINTBEGIN(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp) */
void *__libc_malloc(size_t size), *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *data, size_t size);
/* NOLINTEND(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp) */

/* GSL's LU decomposition does not check its own few bytes. */
QKEP_API void *malloc(size_t size) {
  return size > 64 && allocations_left-- == 0 ? NULL : __libc_malloc(size);
}

QKEP_API void *calloc(size_t count, size_t size) {
  return allocations_left-- == 0 ? NULL : __libc_calloc(count, size);
}

QKEP_API void *realloc(void *data, size_t size) {
  return allocations_left-- == 0 ? NULL : __libc_realloc(data, size);
}
#endif

static int compute_all(qkep_binary *binary, double out[10]) {
  (void)qkep_binary_set(chirp_in(binary), "nodes", 2);
  (void)qkep_binary_set(binary, "stop_frequency", 27);
  (void)qkep_binary_set_noise(binary, 2, (double[]){20, 40}, (double[]){1e-46, 1e-46});
  int code = qkep_binary_solve(binary);
  code = code ? code : qkep_binary_get_arrays(binary, 2, 1, NAMES("t"), ARRAYS(out));
  code = code ? code
              : qkep_binary_series(binary, 1, &(double){9}, 2, NAMES("h_plus", "h_2_2"),
                                   ARRAYS(out + 1, out + 2));
  code = code ? code : qkep_binary_frequency_series(binary, 1, &(double){-26}, out + 4, out + 6);
  code = code ? code : qkep_binary_get(binary, "luminosity", out + 8);
  return code ? code : qkep_binary_get(binary, "snr", out + 9);
}

static qkep_binary *merging_binary(void) {
  static const char *const names[] = {"mass_1",       "mass_2",      "gw_frequency",
                                      "eccentricity", "inclination", "merger"};
  static const double values[] = {40, 12, 15, 0.2, 1, 1};
  qkep_binary *binary = qkep_binary_new();
  for (size_t k = 0; k < sizeof names / sizeof names[0]; k++)
    OK(qkep_binary_set(binary, names[k], values[k]));
  OK(qkep_binary_solve(binary));
  return binary;
}

TEST(a_merger_is_had_or_refused_with_its_reason) {
  qkep_binary *binary = merging_binary();
  double peak = 0;
  double h[4];
  const char *word = NULL;
  OK(qkep_binary_get(binary, "merger/time_to_peak", &peak));
  OK(qkep_binary_series(binary, 1, &peak, 2, NAMES("h_2_2", "r"), ARRAYS(h, h + 2)));
  assert_true(fabs(hypot(h[0], h[1]) - 0.27) < 0.02 && isnan(h[2])); /* about 1.5 η */

  OK(qkep_binary_set(binary, "kappa_2", 3));
  OK(qkep_binary_solve(binary));
  OK(qkep_binary_get(binary, "time_to_end", h));
  OK(qkep_binary_get_word(binary, "merger_status", &word));
  assert_string_equal(word, "not_black_holes");
  assert_int_equal(qkep_binary_get(binary, "final_spin", h), QKEP_NO_ORBIT);
  assert_int_equal(qkep_binary_series(binary, 1, &peak, 1, NAMES("h_plus"), ARRAYS(h)),
                   QKEP_NO_ORBIT);
  assert_int_equal(qkep_binary_frequency_series(binary, 1, &(double){30}, h, h + 2), QKEP_NO_ORBIT);
  assert_non_null(strstr(qkep_binary_error(binary), "not_black_holes"));
  qkep_binary_free(binary);
}

TEST(the_modes_of_a_frequency_series_sum_to_it) {
  static const double frequencies[] = {300, 25, -90};
  double complex whole[2][3];
  double complex part[2][3];
  double complex sum[2][3] = {{0}};
  qkep_binary *binary = merging_binary();
  OK(qkep_binary_set(binary, "power_loss", 0));
  OK(qkep_binary_solve(binary));
  for (int l = 2; l <= 6; l++)
    for (int m = 0; m <= l; m++) {
      const char name[] = {'h', '_', (char)('0' + l), '_', (char)('0' + m), 0};
      OK(qkep_binary_frequency_series_of_modes(binary, 1, NAMES(name), 3, frequencies,
                                               (double *)part[0], (double *)part[1]));
      for (int k = 0; k < 6; k++)
        sum[k / 3][k % 3] += part[k / 3][k % 3];
    }
  OK(qkep_binary_frequency_series(binary, 3, frequencies, (double *)whole[0], (double *)whole[1]));
  for (int k = 0; k < 6; k++)
    assert_true(cabs(sum[k / 3][k % 3] / whole[k / 3][k % 3] - 1) < 1e-3);
  for (size_t count = 0; count < 2; count++)
    assert_int_equal(qkep_binary_frequency_series_of_modes(binary, count, NAMES("h_2_3"), 3,
                                                           frequencies, (double *)part[0],
                                                           (double *)part[1]),
                     QKEP_BAD_INPUT);
  qkep_binary_free(binary);
}

static void hosts_handler(const char *reason, const char *file, int line, int code) {
  fail_msg("%s:%d: error %d reached the host: %s", file, line, code, reason);
}

TEST(any_allocation_may_fail_and_the_hosts_handler_stays) {
  double expected[10];
  double found[10];
  gsl_error_handler_t *before = gsl_set_error_handler(hosts_handler);
  qkep_binary *binary = qkep_binary_new();
  allocations_left = -1;
  OK(compute_all(binary, expected));
  const long allocations = -1 - allocations_left;
  for (long k = 0; k < allocations; k++) {
    qkep_binary_free(binary);
    binary = qkep_binary_new();
    allocations_left = k;
    assert_int_equal(compute_all(binary, found), QKEP_OUT_OF_MEMORY);
    OK(compute_all(binary, found));
    assert_same_numbers(found, expected, sizeof found);
  }
  print_message("%ld allocations failed in turn\n", allocations);
  assert_true(gsl_set_error_handler(before) == hosts_handler);
  qkep_binary_free(binary);
}

TEST(an_error_that_does_not_exist_fails_with_its_status) {
  qkep_binary *binary = qkep_binary_new();
  const char *const names[] = {"mass_1",          "mass_2",
                               "gw_frequency",    "luminosity_distance",
                               "inspiral",        "template.parameters.chi_1",
                               "prior.chirp_mass"};
  const double values[] = {20, 15, 20, 100, 1, 0.01, 1};
  for (size_t k = 0; k < COUNT(names); k++)
    assert_int_equal(qkep_binary_set(binary, names[k], values[k]), QKEP_OK);
  assert_int_equal(qkep_binary_set_word(binary, "noise", "et") ||
                       qkep_binary_set_word(binary, "fisher", "chirp_mass, eccentricity") ||
                       qkep_binary_solve(binary),
                   QKEP_OK);
  double value = 0;
  assert_true(qkep_binary_get(binary, "mismatch", &value) == QKEP_OK && value > 0);
  assert_int_equal(qkep_binary_get(binary, "sigma_eccentricity", &value), QKEP_NO_ORBIT);
  assert_non_null(strstr(qkep_binary_error(binary), "singular"));
  double covariance[4] = {0};
  assert_int_equal(qkep_binary_length(binary, "pair"), 4);
  assert_int_equal(qkep_binary_set(binary, "eccentricity", 0.1) || qkep_binary_solve(binary) ||
                       qkep_binary_get(binary, "sigma_eccentricity", &value) ||
                       qkep_binary_get_arrays(binary, 4, 1, (const char *[]){"covariance"},
                                              (double *[]){covariance}),
                   QKEP_OK);
  assert_relative(covariance[3], value * value, 1e-14);
  assert_int_equal(qkep_binary_set(binary, "fisher.at_frequency", 30) ||
                       qkep_binary_solve(binary) ||
                       qkep_binary_get(binary, "fisher_frequency", &value),
                   QKEP_OK);
  assert_true(value == 30);
  assert_int_not_equal(qkep_binary_set(binary, "at_frequency", 30), QKEP_OK);
  qkep_binary_free(binary);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(an_error_that_does_not_exist_fails_with_its_status),
      cmocka_unit_test(values_and_series_come_by_name),
      cmocka_unit_test(a_spectrum_needs_no_waveform_eccentricity),
      cmocka_unit_test(misuse_is_refused_with_a_reason),
      cmocka_unit_test(keys_take_words),
      cmocka_unit_test(source_frame_parameters_are_taken),
      cmocka_unit_test(an_inspiral_has_its_end_marks_and_track),
      cmocka_unit_test(keys_that_do_not_fit_are_refused),
      cmocka_unit_test(series_are_the_samplers_on_either_grid_and_at_any_times),
      cmocka_unit_test(frequencies_come_in_any_order_and_with_either_origin),
      cmocka_unit_test(a_result_that_does_not_exist_leaves_the_others),
      cmocka_unit_test(spectra_and_ratios_follow_the_model_and_the_noise),
      cmocka_unit_test(a_loop_gives_what_single_calls_do),
      cmocka_unit_test(every_value_that_is_described_can_be_had),
      cmocka_unit_test(a_merger_is_had_or_refused_with_its_reason),
      cmocka_unit_test(the_modes_of_a_frequency_series_sum_to_it),
      cmocka_unit_test(any_allocation_may_fail_and_the_hosts_handler_stays),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
