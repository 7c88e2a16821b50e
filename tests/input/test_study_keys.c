/* What valid studies mean, and their resolved text and identity. */
#include "fixture.h"

#include "study/keys.h"

#include <string.h>
#include <sys/stat.h>

static void defaults_are_filled_in(void **state) {
  (void)state;
  qk_study study = read_text(BINARY);
  const qk_plan *plan = &study.plan;
  const qk_model model = QK_DEFAULT_MODEL;
  assert_true(plan->setup.model.pn_order == model.pn_order &&
              plan->setup.model.amplitude_order == model.amplitude_order &&
              plan->setup.model.reference_order == model.reference_order);
  assert_true(plan->setup.model.spin_orbit && plan->setup.model.spin1_spin2 &&
              plan->setup.model.spin_squared && plan->setup.model.complete_amplitude);
  assert_true(plan->space.point_count == 1 && plan->space.draws == 1 && plan->store == 0);
  assert_true(plan->setup.lines == 32 && plan->sync_interval == 5 && !plan->modes[2][2]);
  assert_string_equal(study.name, "study");
  assert_string_equal(study.output_path, "study.h5");
  assert_string_equal(study.notes, "");
  assert_null(study.table_path);
  assert_null(strstr(study.identity, "name"));
  qk_study_free(&study);
}

static void keys_reach_the_plan(void **state) {
  (void)state;
  qk_study study =
      read_text(DISTANT_BINARY
                "model = { pn_order = 1.5; amplitude_order = 0.5; spin1_spin2 = false;\n"
                "  amplitude_terms = \"paper\"; reference_order = 2.5; };\n"
                "time = { duration = 2; sample_rate = 4096; };\n"
                "detector = { noise = \"LISA\"; observing_time = 1e8; confusion = false; };\n"
                "output = { store = [\"modes\", \"spectrum\"]; precision = \"single\"; lines = 7;\n"
                "  modes = ([2, 2], \"h_3_1\", \"4_0\"); sync_interval = 0; file = \"a/b.h5\";\n"
                "  hints = { striping_unit = 1e6; romio_ds_write = \"disable\"; }; };");
  const qk_plan *plan = &study.plan;
  assert_true(plan->setup.model.pn_order == 1.5 && plan->setup.model.amplitude_order == 0.5 &&
              plan->setup.model.reference_order == 2.5);
  assert_true(plan->setup.model.spin_orbit && !plan->setup.model.spin1_spin2 &&
              !plan->setup.model.complete_amplitude);
  assert_true(plan->setup.time.samples == 8192 && plan->setup.time.sample_rate == 4096 &&
              plan->setup.time.samples_per_orbit == 0);
  assert_true(plan->setup.detectors.has_single && !plan->setup.detectors.of[0].noise.curve &&
              plan->setup.detectors.of[0].observation.duration == 1e8 &&
              !plan->setup.detectors.of[0].noise.confusion);
  assert_int_equal(plan->store, QK_STORE_MODES | QK_STORE_SPECTRUM);
  assert_true(plan->modes[2][2] && plan->modes[3][1] && plan->modes[4][0] && !plan->modes[2][1]);
  assert_true(plan->single_precision && plan->setup.lines == 7 && plan->sync_interval == 0);
  assert_string_equal(plan->hints, "striping_unit=1000000\nromio_ds_write=disable\n");
  assert_int_equal(plan->alignment, 1000000);
  assert_string_equal(study.output_path, "a/b.h5");
  qk_study_free(&study);
}

static void store_follows_time_and_detector(void **state) {
  (void)state;
  qk_study study =
      read_text(DISTANT_BINARY "time = { orbits = 1; samples_per_orbit = 8; };"
                               "detector = { noise = \"lisa\"; observing_time = 1; };");
  assert_int_equal(study.plan.store, QK_STORE_PHASING | QK_STORE_WAVEFORM | QK_STORE_SPECTRUM);
  assert_true(study.plan.setup.detectors.of[0].noise.confusion);
  qk_study_free(&study);
}

static void samples_round_up_but_not_by_round_off(void **state) {
  (void)state;
  static const struct {
    const char *text;
    uint64_t samples;
  } cases[] = {{BINARY "time = { orbits = 1.1; samples_per_orbit = 100; };", 110},
               {BINARY "time = { orbits = 1.101; samples_per_orbit = 100; };", 111},
               {BINARY "time = { orbits = 1e-9; samples_per_orbit = 1; };", 1}};
  for (size_t i = 0; i < COUNT(cases); i++) {
    qk_study study = read_text(cases[i].text);
    assert_int_equal(study.plan.setup.time.samples, cases[i].samples);
    qk_study_free(&study);
  }
}

static void counts_and_seeds_have_64_bits(void **state) {
  (void)state;
  qk_study study = read_text(
      "parameters = { mass_ratio = [1, 2]; x = { min = 0.01; max = 0.1; count = 9; }; };\n"
      "sampling = { method = \"sobol\"; points = 4294967297; seed = 18446744073709551615; };");
  assert_int_equal(study.plan.space.point_count, 2 * 4294967297);
  assert_int_equal(study.plan.space.seed, UINT64_MAX);
  assert_contains(study.notes, "study.cfg:1: parameters.x.count: ignored");
  qk_study_free(&study);
}

static bool same_identity(const char *first, const char *second) {
  qk_study one = read_text(first);
  qk_study other = read_text(second);
  const bool same = strcmp(one.identity, other.identity) == 0;
  qk_study_free(&one);
  qk_study_free(&other);
  return same;
}

static void identity_holds_what_the_datasets_depend_on(void **state) {
  (void)state;
  assert_true(same_identity(BINARY, BINARY "model = { pn_order = 2.50; }; sampling = { seed = 9; };"
                                           "output = { file = \"b.h5\"; sync_interval = 1; store = "
                                           "[]; lines = 3; hints = { a = 1; }; };"));
  assert_false(same_identity(BINARY, "parameters = { x = 0.01; mass_ratio = 1; };"));
  assert_false(same_identity(BINARY, BINARY "name = \"a\";"));
  assert_false(same_identity(BINARY, BINARY "model = { spin_squared = false; };"));
  assert_false(
      same_identity(BINARY, "parameters = { mass_ratio = 1; x = 0.010000000000000002; };"));
  assert_false(same_identity("parameters = { x = 0.01; mass_ratio = [1, 2, 3, 4, 5, 6, 7, 8]; };",
                             "parameters = { x = 0.01; mass_ratio = [1, 2, 3, 4, 5, 6, 8, 7]; };"));
}

static void resolved_study_runs_from_another_folder(void **state) {
  (void)state;
  assert_int_equal(mkdir("a \"b\"", 0700) | mkdir("elsewhere", 0700), 0);
  write_text("a \"b\"/rows.csv", "mass_1,mass_2\n2,1\n");
  write_text("a \"b\"/noise.txt", "1 1e-40\n2 1e-41\n");
  write_text("a \"b\"/study.cfg",
             "name = \"c:\\\\ \\\"é\\\"\"; table = \"rows.csv\"; sampling = { method = \"random\"; "
             "points = 3; };\n"
             "parameters = { x = { min = 0.01; max = 0.1; }; luminosity_distance = [1, 2, 3, 4, 5, "
             "6, 7, 8, 9]; };\n"
             "detector = { noise = \"noise.txt\"; density = \"power\"; observing_time = 1; };\n"
             "output = { hints = { list = \"*:1=\\\"\"; }; };");
  qk_study study = read_file("a \"b\"/study.cfg");
  assert_string_equal(study.name, "c:\\ \"é\"");
  write_text("elsewhere/other.cfg", study.resolved);
  qk_study again = read_file("elsewhere/other.cfg");
  assert_string_equal(again.identity, study.identity);
  assert_string_equal(again.resolved, study.resolved);
  assert_null(strstr(study.identity, "rows.csv"));
  qk_study_free(&again);
  qk_study_free(&study);
}

static void assert_documented(const qk_study *study, const char *key) {
  qk_buffer line = {0};
  qk_buffer_print(&line, "%s = ", key);
  assert_contains(study->text, line.data);
  qk_buffer_free(&line);
}

static void shipped_study_shows_every_key(void **state) {
  (void)state;
  qk_study study = read_file(QKEP_ALL_KEYS);
  for (int key = 0; key < QK_KEY_COUNT; key++)
    if (qk_keys[key].taken & QK_IN_STUDY)
      assert_documented(&study, qk_keys[key].name);
  for (int p = 0; p < QK_PARAMETER_COUNT; p++)
    assert_documented(&study, qk_parameters[p].name);
  assert_string_equal(study.notes, "");
  write_text("resolved.cfg", study.resolved);
  assert_identity("resolved.cfg", study.identity);
  qk_study_free(&study);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(defaults_are_filled_in),
      cmocka_unit_test(keys_reach_the_plan),
      cmocka_unit_test(store_follows_time_and_detector),
      cmocka_unit_test(samples_round_up_but_not_by_round_off),
      cmocka_unit_test(counts_and_seeds_have_64_bits),
      cmocka_unit_test(identity_holds_what_the_datasets_depend_on),
      cmocka_unit_test(resolved_study_runs_from_another_folder),
      cmocka_unit_test(shipped_study_shows_every_key),
  };
  return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
