/* Built-in detectors, several at once, and keys that take a unit. */
#include "fixture.h"

#include "physics/constants.h"
#include "study/read.h"

#include <string.h>
#include <unistd.h>

#define INSPIRAL DISTANT_BINARY "inspiral = {};\n"

static void assert_same_study(const char *first, const char *second) {
  qk_study a = read_text(first);
  qk_study b = read_text(second);
  qk_study again = read_text(a.resolved);
  assert_string_equal(a.identity, b.identity);
  assert_string_equal(a.identity, again.identity);
  qk_study_free(&a);
  qk_study_free(&b);
  qk_study_free(&again);
}

static void times_and_frequencies_take_units(void **state) {
  (void)state;
  assert_same_study(
      DISTANT_BINARY
      "inspiral = { stop_frequency = { value = 2; unit = \"kHz\"; };"
      "  mark_frequencies = { unit = \"mHz\"; value = [500, 4000]; }; };"
      "time = { duration = { value = 2; unit = \"min\"; }; sample_rate = { value = 8; }; };"
      "frequency = { max = { value = 1; unit = kHz; }; step = { value = 250; unit = \"mHz\"; }; };"
      "detector = { noise = \"lisa\"; observing_time = { value = 4; unit = \"yr\"; }; };",
      DISTANT_BINARY "inspiral = { stop_frequency = 2000; mark_frequencies = [0.5, 4]; };"
                     "time = { duration = 120; sample_rate = 8; };"
                     "frequency = { max = 1000; step = 0.25; };"
                     "detector = { noise = \"lisa\"; observing_time = 126230400; };");
#define TIME(value) INSPIRAL "detector = { noise = \"lisa\"; observing_time = " value "; };"
  static const fault faults[] = {
      {TIME("{ value = 4; unit = \"Hz\"; }"), "unit: 'Hz' is a frequency, but this is a time"},
      {TIME("{ value = 4; unit = \"eon\"; }"), "'eon' is not a known unit"},
      {TIME("{ unit = \"yr\"; }"), "value is missing"},
      {TIME("{ value = [1, 2]; }"), "expected one value"},
      {TIME("{ min = 1; }"), "min: expected only a value and its unit"},
      {TIME("{ value = 1e308; unit = \"yr\"; }"), "not a finite number"},
      {TIME("\"4 yr\""), "a unit is written as in { value"},
      {DISTANT_BINARY "inspiral = { stop_x = { value = 0.1; }; };", "expected one value"}};
  for (size_t k = 0; k < COUNT(faults); k++)
    assert_refused(faults[k].text, faults[k].message);
}

static void a_name_selects_a_detector_unless_a_file_has_it(void **state) {
  (void)state;
  const char *text = INSPIRAL "detector = { noise = \"et\"; };";
  const char *as_file = INSPIRAL "detector = { noise = \"et\"; density = \"power\"; };";
  qk_study study = read_text(text);
  assert_string_equal(qk_built_in_names[study.plan.setup.detectors.of[0].noise.built_in], "et");
  assert_false(study.plan.setup.detectors.of[0].noise.confusion || *study.notes);
  qk_study_free(&study);
  assert_same_study(text, INSPIRAL "detector = { noise = \"ET\"; confusion = false; };");
  assert_refused(as_file, "et: cannot open");
  write_text("et", "1 1e-40\n2 1e-41\n");
  study = read_text(as_file);
  assert_true(study.plan.setup.detectors.of[0].noise.curve && study.noise_curve[3] == 1e-41);
  qk_study_free(&study);
  assert_refused(text, "rename the file that has its name");
  assert_int_equal(unlink("et"), 0);
  assert_refused(INSPIRAL "detector = { noise = \"ligo\"; };", "did you mean \"aligo\"?");
  assert_refused(INSPIRAL "detector = { noise = \"ce\"; response = \"right_angle\"; };",
                 "with its response in it");
  assert_refused(INSPIRAL "detector = { noise = \"taiji\"; confusion = true; };",
                 "applies only to noise = \"lisa\"");
}

static void each_of_several_detectors_has_its_own_keys(void **state) {
  (void)state;
  write_text("a.txt", "1 1e-40\n2 1e-41\n");
  write_text("b.txt", "3 1 2e-20\n4 1 2e-20\n5 1 3e-20\n");
  const char *text = INSPIRAL
      "detector = { noise = \"a.txt\"; density = \"power\"; }; reach = { snr = 8; };"
      "detectors = { ce = {}; lisa = { observing_time = 9; align = \"end\"; }; H1 = { noise = "
      "\"aplus\"; }; mine = { noise = \"b.txt\"; density = \"amplitude\"; column = 3; }; };";
  qk_study study = read_text(text);
  const qk_plan *plan = &study.plan;
  assert_true(plan->setup.detectors.instrument_count == 4 && plan->setup.reach_snr == 8 &&
              study.input_count == 3);
  assert_string_equal(qk_instrument(&plan->setup.detectors, 2)->name, "H1");
  assert_string_equal(qk_built_in_names[qk_instrument(&plan->setup.detectors, 2)->noise.built_in],
                      "aplus");
  assert_true(qk_instrument(&plan->setup.detectors, 1)->observation.align_end &&
              qk_instrument(&plan->setup.detectors, 1)->noise.confusion &&
              qk_instrument(&plan->setup.detectors, 1)->observation.duration == 9 &&
              isinf(qk_instrument(&plan->setup.detectors, 0)->observation.duration));
  const qk_noise mine = qk_instrument(&plan->setup.detectors, 3)->noise;
  assert_near(qk_sensitivity(&mine, 5), 9e-40, 1e-15);
  assert_same_study(text, study.resolved);
  write_text("b.txt", "3 1 2e-20\n4 1 2e-20\n5 1 4e-20\n");
  qk_study changed = read_text(text);
  assert_string_not_equal(changed.identity, study.identity);
  qk_study_free(&changed);
  qk_study_free(&study);
  assert_same_study(INSPIRAL "detectors = [\"ET\", \"ce\"];",
                    INSPIRAL "detectors = { et = {}; ce = { noise = \"ce\"; align = start; }; };");
  assert_same_study(INSPIRAL "detector = { noise = \"et\"; }; reach = { snr = 5; };",
                    INSPIRAL "reach = { snr = 5.0; }; detector = { noise = et; };");
}

static void faults_of_several_detectors_are_refused(void **state) {
  (void)state;
  static const fault faults[] = {
      {INSPIRAL "detectors = [];", "expected 1 to 32 detectors"},
      {INSPIRAL "detectors = [\"et\", \"ET\"];", "\"et\" is named twice"},
      {INSPIRAL "detectors = [\"asd.txt\"];", "a file needs the form"},
      {INSPIRAL "detectors = { mine = {}; };", "detectors.mine: \"mine\" is not one of"},
      {INSPIRAL "detectors = { et = 1; };", "expected a group"},
      {INSPIRAL "detectors = { a-b = { noise = et; }; };", "a detector's name is a letter"},
      {INSPIRAL "detectors = { et = { observing = 1; }; };", "detectors.et.observing: unknown key"},
      {INSPIRAL "reach = { snr = 8; };", "needs noise or detectors"},
      {INSPIRAL "detectors = \"et\"; reach = {};", "snr is missing"},
      {INSPIRAL "detectors = \"et\"; reach = { snr = 0; };", "must be positive"},
      {DISTANT_BINARY "detectors = [\"et\"];", "observing_time is missing"},
      {DISTANT_BINARY "detector = { noise = et; observing_time = 1; align = end; };", "has no end"},
      {BINARY "inspiral = {}; detectors = [\"et\"];", "detectors: needs a mass, and lumin"}};
  for (size_t k = 0; k < COUNT(faults); k++)
    assert_refused(faults[k].text, faults[k].message);
}

static void one_point_takes_the_keys_by_their_paths(void **state) {
  (void)state;
  char *words[] = {"mass_1=9",
                   "mass_2=8",
                   "redshift=1",
                   "gw_frequency=10",
                   "stop_frequency=1kHz",
                   "detectors.lisa.observing_time=4yr",
                   "detectors=[et, lisa]",
                   "noise=\"ce\";",
                   "detectors.lisa.align=end",
                   "reach_snr=12",
                   "observing_time=2.5"};
  qk_point point;
  qk_study study;
  qk_error error;
  assert_true(qk_study_read_point(COUNT(words), words, &point, &study, &error));
  const qk_plan *plan = &study.plan;
  assert_true(plan->setup.detectors.instrument_count == 2 && plan->setup.reach_snr == 12 &&
              plan->setup.model.inspiral.stop_frequency == 1000 &&
              plan->setup.detectors.of[0].observation.duration == 2.5);
  assert_true(qk_instrument(&plan->setup.detectors, 0)->observation.duration == 4 * QK_YEAR &&
              qk_instrument(&plan->setup.detectors, 0)->observation.align_end);
  assert_string_equal(qk_instrument(&plan->setup.detectors, 1)->name, "et");
  qk_study_free(&study);
  static const fault faults[] = {{"noise=et", "detector.noise: given twice"},
                                 {"detectors.a;b.noise=et", "'a;b' is not a name"},
                                 {"detectors.et.confusion=", "the value is missing"},
                                 {"detectors.et.observing_time=1Hz", "'Hz' is a frequency"},
                                 {"mark_frequencies=1,2mHz", "give each value its unit"}};
  for (size_t k = 0; k < COUNT(faults); k++) {
    words[COUNT(words) - 1] = (char *)faults[k].text;
    assert_false(qk_study_read_point(COUNT(words), words, &point, &study, &error));
    assert_contains(error.message, faults[k].message);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(times_and_frequencies_take_units),
      cmocka_unit_test(a_name_selects_a_detector_unless_a_file_has_it),
      cmocka_unit_test(each_of_several_detectors_has_its_own_keys),
      cmocka_unit_test(faults_of_several_detectors_are_refused),
      cmocka_unit_test(one_point_takes_the_keys_by_their_paths),
  };
  return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
