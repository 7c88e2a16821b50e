/* Parameters that stand for others. */
#include "fixture.h"

#include "source/cosmology.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define WITH(keys) "parameters = { x = 0.01; " keys " };"
#define SOURCE "mass_1_source = 30; mass_2_source = 20; "

static void distances_are_astropys(void **state) {
  (void)state;
  FILE *file = fopen(QKEP_DISTANCES, "r");
  char line[256];
  int rows = 0;
  assert_true(file && fgets(line, sizeof line, file));
  for (; fgets(line, sizeof line, file); rows++) {
    char *rest = line;
    const double redshift = strtod(rest, &rest);
    for (qk_cosmology cosmology = QK_PLANCK_15; cosmology <= QK_PLANCK_18; cosmology++) {
      const double distance = strtod(rest + 1, &rest);
      assert_near(qk_luminosity_distance(cosmology, redshift), distance, 3e-6);
      assert_near(qk_redshift_at(cosmology, distance), redshift, 3e-6);
    }
  }
  assert_int_equal(rows, 25);
  assert_int_equal(fclose(file), 0);
}

static void the_cosmology_stands_in_any_of_three_places(void **state) {
  (void)state;
  qk_study study = read_text(
      WITH(SOURCE "luminosity_distance = 2919.625;") "model = { cosmology = \"Planck18\"; };");
  qk_point point;
  assert_int_equal(point_of(&study, 0, &point), QK_OK);
  assert_near(point.value[QK_REDSHIFT], 0.5, 1e-6);
  assert_near(point.value[QK_MASS_1], 45, 1e-6);
  write_text("a.cfg", WITH(SOURCE "luminosity_distance = 2919.625; cosmology = \"Planck18\";"));
  write_text("b.cfg", WITH(SOURCE "luminosity_distance = 2919.625;") "cosmology = \"planck18\";");
  assert_identity("a.cfg", study.identity);
  assert_identity("b.cfg", study.identity);
  qk_study_free(&study);
}

static void a_length_is_measured_against_the_source_mass(void **state) {
  (void)state;
  qk_study study =
      read_text("parameters = { " SOURCE
                "redshift = 1; periastron = { value = 7383.1251902506; unit = \"km\"; }; };");
  qk_point point;
  point_of(&study, 0, &point);
  assert_near(point.value[QK_PERIASTRON], 100, 1e-12);
  assert_true(point.value[QK_TOTAL_MASS] == 100 && point.value[QK_TOTAL_MASS_SOURCE] == 50);
  qk_study_free(&study);
}

static void what_is_dropped_or_may_be_mistaken_gets_a_note(void **state) {
  (void)state;
  qk_study study = read_text("parameters = { " SOURCE
                             "redshift = 1; gw_frequency = 20; a_2 = 0.5; cos_tilt_2 = -0.4; };");
  qk_point point;
  point_of(&study, 0, &point);
  assert_true(point.value[QK_ORBITAL_FREQUENCY] == 10 && point.value[QK_CHI_2] == -0.2);
  assert_contains(study.notes, "the rest of the spin is dropped");
  assert_contains(study.notes, "gw_frequency is the detector's");
  assert_null(strstr(study.resolved, "chi_2 = 0 by default"));
  qk_study_free(&study);
}

static void sets_that_describe_no_binary_are_refused(void **state) {
  (void)state;
  static const fault faults[] = {
      {WITH(SOURCE), "needs redshift or luminosity_distance"},
      {WITH(SOURCE "redshift = [0, 1];"), "a redshift of 0 gives no distance"},
      {WITH("mass_1 = 3; mass_1_source = 2; redshift = 0.5;"), "are not independent"},
      {WITH("mass_1_source = 3; total_mass_source = 2; redshift = 0.5;"), "no binary has"},
      {WITH("mass_ratio = 1; redshift = 1;"), "needs a mass"},
      {WITH("mass_ratio = 1; a_1 = 0.5;"), "a_1 is a magnitude, and needs tilt_1 or cos_tilt_1"},
      {WITH("mass_ratio = 1; tilt_2 = 0.5;"), "needs the magnitude a_2"},
      {WITH("mass_ratio = 1; chi_1 = 0; a_1 = 0.5; tilt_1 = 1;"), "a spin is given twice"},
      {WITH("mass_ratio = 1; inclination = 0; cos_inclination = 1;"), "given twice"},
      {WITH("mass_ratio = 1; cosmology = \"Planck18\";") "cosmology = \"Planck15\";",
       "given twice"},
  };
  for (size_t i = 0; i < COUNT(faults); i++)
    assert_refused(faults[i].text, faults[i].message);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(distances_are_astropys),
      cmocka_unit_test(the_cosmology_stands_in_any_of_three_places),
      cmocka_unit_test(a_length_is_measured_against_the_source_mass),
      cmocka_unit_test(what_is_dropped_or_may_be_mistaken_gets_a_note),
      cmocka_unit_test(sets_that_describe_no_binary_are_refused),
  };
  return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
