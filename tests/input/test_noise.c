#include "fixture.h"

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
  };
  static const double expected[] = {0.5, 4e-40, 10, 1.5e-41, 20, 2e-40};
  for (size_t i = 0; i < COUNT(files); i++) {
    write_text("noise.txt", files[i]);
    qk_study study = read_text(POWER);
    assert_int_equal(study.plan.detector.kind, QK_DETECTOR_CURVE);
    assert_int_equal(study.plan.detector.curve_rows, 3);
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
  assert_contains(study.notes, "is detector.density really \"power\"?");
  qk_study_free(&study);
}

static void faults_are_refused(void **state) {
  (void)state;
  static const fault faults[] = {
      {"f S\n", "no row of two numbers"},
      {"1 1e-40\n", "at least two rows"},
      {"0 1e-40\n1 1e-40\n", "noise.txt:1: column 1 (frequency): 0 is not positive"},
      {"1 1e-40\n2 -1e-40\n", "noise.txt:2: column 2 (density)"},
      {"1 inf\n2 1e-40\n3 1e-40\n", "noise.txt:1: column 2 (density): 'inf' is not a number"},
      {"f,S\nn/a,1e-40\n2,1e-40\n3,1e-40\n", "noise.txt:2: column 1"},
      {"1,1e-40\n#REF!,1e-40\n3,1e-40\n", "noise.txt:2: column 1"},
      {"1 1e-40\n1 1e-40\n", "is repeated"},
      {"1 1e-40\n3 1e-40\n2 1e-40\n", "noise.txt:3: the frequency 2 is out of order"},
      {"1 1e-40 1e-41\n2 1e-40 1e-41\n", "this row has 3"},
      {"1,1e-40,a\n2,1e-40,b\n", "this row has 3"},
      {"f,asd\n1,1e-20\n2,1e-20\n", "detector.density is \"power\""},
      {"f (mHz),S\n1,1e-40\n2,1e-40\n", "must be in Hz"},
      {"S,frequency\n1e-40,1\n2e-40,2\n", "must be the first column"},
  };
  for (size_t i = 0; i < COUNT(faults); i++) {
    write_text("noise.txt", faults[i].text);
    assert_refused(POWER, faults[i].message);
  }
  assert_refused(DETECTOR(""), "detector: density is missing");
  assert_refused(DETECTOR("confusion = true;"), "applies only to noise = \"lisa\"");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_layout_gives_the_same_curve),
      cmocka_unit_test(amplitude_and_response_become_a_sensitivity),
      cmocka_unit_test(faults_are_refused),
  };
  return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
