/* The keys of the resummed orbit, of decay, and of frequency series. */
#include "fixture.h"

#include <math.h>
#include <string.h>

#define IN_M "parameters = { mass_ratio = 1; x = 0.01; };\n"
#define STARS                                                                                      \
  "parameters = { mass_1 = 9; mass_2 = 8; gw_frequency = 20; luminosity_distance = 1; };\n"

static void decay_changes_the_defaults(void **state) {
  (void)state;
  qk_study study = read_text(STARS "inspiral = {}; detector = { noise = \"lisa\"; };");
  const qk_model *model = &study.plan.setup.model;
  assert_true(model->decay && model->tails && model->orbit == QK_RESUMMED_ORBIT &&
              model->pn_order == 4.5);
  assert_int_equal(study.plan.store, QK_STORE_TRACK);
  assert_true(isinf(study.plan.setup.detectors.of[0].observation.duration));
  qk_study_free(&study);
  study = read_text(IN_M "model = { orbit = \"resummed\"; };");
  assert_true(!model->decay && !model->tails && model->pn_order == 4.5);
  qk_study_free(&study);
}

static void new_keys_at_their_defaults_leave_the_identity_alone(void **state) {
  (void)state;
  qk_study plain = read_text(IN_M "time = { orbits = 1; samples_per_orbit = 2; };");
  qk_study spelt =
      read_text(IN_M "model = { orbit = \"paper\"; tails = false; };"
                     "time = { orbits = 1; samples_per_orbit = 2; align = \"start\"; };");
  assert_string_equal(plain.identity, spelt.identity);
  const char *const words[] = {"model.orbit", "tails", "inspiral", "frequency", "align"};
  for (size_t k = 0; k < sizeof words / sizeof words[0]; k++)
    assert_null(strstr(plain.identity, words[k]));
  qk_study_free(&plain);
  qk_study_free(&spelt);
}

static void the_resolved_study_runs_again(void **state) {
  (void)state;
  qk_study study = read_text(
      STARS
      "model = { tails = false; };"
      "inspiral = { start_frequency = 10; stop_x = 0.1; mark_frequencies = [30, 0.5]; nodes = 5; };"
      "time = { duration = 1; sample_rate = 64; align = \"end\"; };"
      "frequency = { min = 0.1; max = 0.3; step = 0.1; power_loss = 1e-7; };");
  const qk_plan *plan = &study.plan;
  assert_true(plan->setup.time.align_end && plan->setup.frequencies.count == 3 &&
              plan->setup.model.power_loss == 1e-7);
  assert_true(plan->setup.model.inspiral.frequency_marks == 2 &&
              plan->setup.model.inspiral.marks[1] == 0.5);
  assert_contains(study.identity, "inspiral.mark_frequencies = [30, 0.5]\n");
  qk_study again = read_text(study.resolved);
  assert_string_equal(again.identity, study.identity);
  assert_false(again.plan.setup.model.tails);
  qk_study_free(&again);
  qk_study_free(&study);
}

static void keys_that_do_not_fit_are_refused(void **state) {
  (void)state;
  static const char *const cases[][2] = {
      {IN_M "inspiral = {}; model = { orbit = \"paper\"; };",
       "model.orbit: the paper's orbit cannot decay"},
      {IN_M "inspiral = {}; model = { spin_orbit = false; };",
       "model.spin_orbit: applies only to orbit = \"paper\""},
      {IN_M "model = { orbit = \"resummed\"; pn_order = 5; };", "out of range [0, 4.5]"},
      {IN_M "inspiral = { stop_frequency = 9; };", "needs a mass: add one, or give stop_x"},
      {STARS "inspiral = { start_frequency = 9; start_x = 0.01; };",
       "cannot go with start_frequency"},
      {STARS "inspiral = { start_frequency = 9; stop_frequency = 9; };",
       "is not above start_frequency"},
      {STARS "inspiral = { mark_frequencies = []; };", "1 to 32 values"},
      {STARS "inspiral = { mark_frequencies = [10, -1]; };", "must be positive"},
      {IN_M "inspiral = { mark_x = [2]; };", "out of range (0, 1]"},
      {IN_M "inspiral = { nodes = 1; };", "inspiral.nodes"},
      {IN_M "output = { store = [\"track\"]; };", "needs an inspiral group"},
      {IN_M "time = { orbits = 1; samples_per_orbit = 2; align = \"end\"; };",
       "needs an inspiral group"},
      {STARS "frequency = { max = 9; step = 1; };", "needs an inspiral group"},
      {IN_M "inspiral = {}; frequency = { max = 9; step = 1; };", "needs a mass"},
      {STARS "inspiral = {}; frequency = { max = 9; };", "step is missing"},
      {STARS "inspiral = {}; frequency = { min = 10; max = 9; step = 1; };", "is above max"},
      {STARS "inspiral = {}; frequency = { max = 9; step = 1e-300; };", "past the limit"},
      {STARS "inspiral = {}; output = { store = [\"frequency_series\"]; };",
       "needs a frequency group"},
      {STARS "detector = { noise = \"lisa\"; };", "observing_time is missing"},
  };
  for (size_t k = 0; k < sizeof cases / sizeof cases[0]; k++)
    assert_refused(cases[k][0], cases[k][1]);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(decay_changes_the_defaults),
      cmocka_unit_test(new_keys_at_their_defaults_leave_the_identity_alone),
      cmocka_unit_test(the_resolved_study_runs_again),
      cmocka_unit_test(keys_that_do_not_fit_are_refused),
  };
  return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
