#include "fixture.h"

#include "detector/noise.h"
#include "physics/constants.h"

#include <math.h>

#define DETECTOR(keys)                                                                             \
  DISTANT_BINARY "detector = { noise = \"noise.txt\"; observing_time = 1; " keys " };"
#define POWER DETECTOR("density = \"power\";")

static void every_layout_gives_the_same_curve(void **state) {
  (void)state;
  static const char *const files[] = {
      "0.5 4e-40\n10 1.5e-41\n20 2e-40",
      "# Run 3\n# f psd\n20\t2e-40\r\n10\t1.5e-41\r\n0.5\t4e-40\r\n",
      "Curve of 2024\nfrequency (Hz),PSD\n0.5, 4e-40\n\n10, 1.5e-41\n20, 2e-40\n",
      "f;S\n0,5;4E-40\n10;1,5E-41\n20;2E−40\n",
      ",f,S\n0,0.5,4e-40\n1,10,1.5e-41\n2,20,2e-40\n",
      "| f | S |\n| 0.5 | 4e-40 |\n| 10 | 1.5e-41 |\n| 20 | 2e-40 |\n",
      "0 inf\n0.1 0\n0.5 4e-40\n10 1.5e-41\n20 2e-40\n30 0\n",
      "# f [mHz] PSD [1/Hz]\n500 4e-40\n1e4 1.5e-41\n2e4 2e-40\n",
  };
  static const double expected[] = {0.5, 4e-40, 10, 1.5e-41, 20, 2e-40};
  for (size_t i = 0; i < COUNT(files); i++) {
    write_text("noise.txt", files[i]);
    qk_study study = read_text(POWER);
    assert_non_null(study.plan.setup.detectors.of[0].noise.curve);
    assert_int_equal(study.plan.setup.detectors.of[0].noise.curve_rows, 3);
    assert_memory_equal(study.noise_curve, expected, sizeof expected);
    qk_study_free(&study);
  }
}

static void amplitude_and_response_become_a_sensitivity(void **state) {
  (void)state;
  write_text("noise.txt", "10 2e-23\n20 3e-23\n");
  qk_study study = read_text(DETECTOR("density = \"amplitude\"; response = \"right_angle\";"));
  assert_true(study.noise_curve[1] == 5 * (2e-23 * 2e-23) && study.noise_curve[2] == 20);
  assert_string_equal(study.notes, "");
  qk_study_free(&study);
  study = read_text(POWER);
  assert_contains(study.notes, "is density really 'power'");
  qk_study_free(&study);
}

static void padding_and_a_missing_response_get_notes(void **state) {
  (void)state;
  write_text("noise.txt", "0 5e-40\n1 0\n10 1e-40\n20 2e-40\n");
  qk_study study = read_text(POWER);
  assert_contains(study.notes, "noise.txt: dropped 2 rows at the ends");
  assert_contains(study.notes, "response = \"right_angle\", which lowers the SNR by √5");
  qk_study_free(&study);
}

static void column_chooses_the_density(void **state) {
  (void)state;
  static const char *const studies[] = {DETECTOR("density = \"power\"; column = 3;"),
                                        DETECTOR("density = \"power\"; column = \"late\";")};
  write_text("noise.txt", "# f early late\n10 1e-40 3e-40\n20 2e-40 4e-40\n");
  for (size_t i = 0; i < COUNT(studies); i++) {
    qk_study study = read_text(studies[i]);
    assert_true(study.noise_curve[1] == 3e-40 && study.noise_curve[3] == 4e-40);
    write_text("resolved.cfg", study.resolved);
    assert_identity("resolved.cfg", study.identity);
    qk_study_free(&study);
  }
  assert_refused(POWER, "say which is the density, as in column = 2");
  assert_refused(DETECTOR("density = \"power\"; column = 1;"), "the frequency is column 1");
  assert_refused(DETECTOR("density = \"power\"; column = 4;"), "this row has 3");
  assert_refused(DETECTOR("density = \"power\"; column = \"mid\";"), "no column is headed \"mid\"");
}

/* Robson, Cornish and Liu's equation 14 at 2 mHz, with each column of their table 1. */
static void the_foreground_is_continuous_in_the_observing_time(void **state) {
  (void)state;
  static const double fits[][6] = {{0.5, 0.133, 243, 482, 917, 2.58e-3},
                                   {1, 0.171, 292, 1020, 1680, 2.15e-3},
                                   {2, 0.165, 299, 611, 1340, 1.73e-3},
                                   {4, 0.138, -221, 521, 1680, 1.13e-3}};
  const double f = 2e-3;
  const double instrument = qk_sensitivity(&(qk_noise){.confusion = false}, f);
  for (size_t k = 0; k < COUNT(fits); k++) {
    const double *fit = fits[k];
    const double foreground = 9e-45 * pow(f, -7.0 / 3) *
                              exp(-pow(f, fit[1]) + fit[2] * f * sin(fit[3] * f)) *
                              (1 + tanh(fit[4] * (fit[5] - f)));
    const qk_noise noise = {.foreground_time = fit[0] * QK_YEAR, .confusion = true};
    assert_true(fabs(qk_sensitivity(&noise, f) / (instrument + foreground) - 1) < 1e-14);
  }
  for (int quarters = 1; quarters <= 20; quarters++) {
    const qk_noise before = {.foreground_time = quarters * QK_YEAR / 4 - 1, .confusion = true};
    const qk_noise after = {.foreground_time = quarters * QK_YEAR / 4 + 1, .confusion = true};
    assert_true(fabs(qk_sensitivity(&before, f) / qk_sensitivity(&after, f) - 1) < 1e-6);
  }
  static const double nearest[][2] = {{0.2, 0.5}, {0.75, 0.5}, {0.76, 1}, {1.5, 1},
                                      {1.51, 2},  {3, 2},      {3.01, 4}, {10, 4}};
  for (size_t k = 0; k < COUNT(nearest); k++) {
    const qk_noise old = {
        .foreground_time = nearest[k][0] * QK_YEAR, .confusion = true, .nearest_fit = true};
    const qk_noise fit = {.foreground_time = nearest[k][1] * QK_YEAR, .confusion = true};
    assert_true(qk_sensitivity(&old, f) == qk_sensitivity(&fit, f));
    assert_false(qk_noise_is_between_fits(&fit));
  }
}

static void faults_are_refused(void **state) {
  (void)state;
  static const fault faults[] = {
      {"f S\n", "no row of two numbers"},
      {"1 1e-40\n", "at least two rows"},
      {"1 1e-40\n2 0\n3 1e-40\n",
       "noise.txt:2: a frequency or density of 0, or an infinite density, is inside"},
      {"1 1e-40\n2 -1e-40\n", "noise.txt:2: densities must be positive"},
      {"1 nan\n2 1e-40\n3 1e-40\n",
       "noise.txt:1: is not a row of numbers: in column 2 (density), 'nan' is not a number"},
      {"1 1e-40\n2 inf\n3 1e-40\n", "noise.txt:2: a frequency or density of 0, or an infinite"},
      {"f,S\nn/a,1e-40\n2,1e-40\n3,1e-40\n", "noise.txt:2: is not a row of numbers: in column 1"},
      {"1,1e-40\n#REF!,1e-40\n3,1e-40\n", "noise.txt:2: is not a row of numbers: in column 1"},
      {"1 1e-40\n1 2e-40\n", "is repeated, with another density"},
      {"1 1e-40\n3 1e-40\n2 1e-40\n", "noise.txt:3: the frequency 2 is out of order"},
      {"1 1e-40 1e-41\n2 1e-40 1e-41\n", "this row has 3"},
      {"1,1e-40,a\n2,1e-40,b\n", "this row has 3"},
      {"f,asd\n1,1e-20\n2,1e-20\n", "density is 'power'"},
      {"f (day),S\n1,1e-40\n2,1e-40\n", "its unit must be such as Hz"},
      {"S,frequency\n1e-40,1\n2e-40,2\n", "must be the first column"},
  };
  for (size_t i = 0; i < COUNT(faults); i++) {
    write_text("noise.txt", faults[i].text);
    assert_refused(POWER, faults[i].message);
  }
  assert_refused(DETECTOR(""), "detector: density is missing");
  write_text("noise.txt", "1 1e-40\n2 1e-40\n");
  assert_refused(DETECTOR("density = \"power\"; confusion = true;"),
                 "applies only to noise = \"lisa\"");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_layout_gives_the_same_curve),
      cmocka_unit_test(amplitude_and_response_become_a_sensitivity),
      cmocka_unit_test(padding_and_a_missing_response_get_notes),
      cmocka_unit_test(column_chooses_the_density),
      cmocka_unit_test(the_foreground_is_continuous_in_the_observing_time),
      cmocka_unit_test(faults_are_refused),
  };
  return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
