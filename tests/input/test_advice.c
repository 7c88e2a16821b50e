/* No column is dropped in silence, and no advice is wrong physics. */
#include "fixture.h"

#include <string.h>

#define STUDY "table = \"rows.csv\"; parameters = { x = 0.01; };"

static void write_with_heading(const char *heading) {
  qk_buffer text = {0};
  qk_buffer_print(&text, "mass_1,mass_2,Plx,%s\n2,1,1,0.5\n", heading);
  write_text("rows.csv", text.data);
  qk_buffer_free(&text);
}

static qk_error refusal_of(const char *text) {
  qk_study study;
  qk_error error;
  write_text("study.cfg", text);
  assert_false(qk_study_read("study.cfg", &study, &error));
  return error;
}

static void names_of_the_kind_are_refused(void **state) {
  (void)state;
  static const char *const headings[] = {"ecc_0",
                                         "e10",
                                         "e_ref",
                                         "E",
                                         "log10_e",
                                         "initialEcc",
                                         "Eccentricity@DCO",
                                         "e(10Hz)",
                                         "EPS1",
                                         "chi1_z",
                                         "spin1_z",
                                         "chi_eff",
                                         "chieff",
                                         "chi_p",
                                         "S2z",
                                         "a_spin",
                                         "BH_Spin_2",
                                         "a1",
                                         "relaxed-chi1z",
                                         "χ1",
                                         "costilt1",
                                         "cos_iota",
                                         "incl_deg",
                                         "i",
                                         "sin_i",
                                         "SINI",
                                         "theta_jn",
                                         "orbitalInclination",
                                         "mean_per_ano"};
  for (size_t i = 0; i < COUNT(headings); i++) {
    write_with_heading(headings[i]);
    assert_refused(STUDY, headings[i]);
  }
}

static void other_names_are_only_noted(void **state) {
  (void)state;
  static const char *const headings[] = {"chirp_time",   "chisq",    "chi2_red", "dec", "epoch",
                                         "ecliptic_lat", "e_Plx",    "E_rad",    "id",  "index",
                                         "included",     "i_mag",    "S1400",    "A1",  "sep",
                                         "time",         "increment"};
  for (size_t i = 0; i < COUNT(headings); i++) {
    write_with_heading(headings[i]);
    qk_study study = read_text(STUDY);
    assert_contains(study.notes, headings[i]);
    qk_study_free(&study);
  }
}

static void a_parameter_that_is_given_is_not_at_risk(void **state) {
  (void)state;
  write_with_heading("spin1_x");
  qk_study study = read_text("table = \"rows.csv\"; parameters = { x = 0.01; chi_1 = 0; };");
  assert_contains(study.notes, "defaults: chi_2 = 0,");
  qk_study_free(&study);
}

static void one_refusal_has_all_the_trouble_and_a_block_that_runs(void **state) {
  (void)state;
  write_text("rows.csv",
             "mass1,mass2,porb,ecc_0,a1,tilt1,spin2z,cos_iota\n30,20,2,0.6,0.6,2.5,0.2,0.5\n");
  qk_error error = refusal_of("table = \"rows.csv\";");
  static const char *const parts[] = {"(ecc_0)",
                                      "(a1)",
                                      "(spin2z)",
                                      "(cos_iota)",
                                      "too few masses",
                                      "no size",
                                      "radial_period = { column = \"porb\"; unit = \"?\"; };"};
  for (size_t i = 0; i < COUNT(parts); i++)
    assert_contains(error.message, parts[i]);
  const char *block = strstr(error.message, "table = {");
  assert_refused(block, "put the column's unit in place of the ?");
  qk_buffer text = {0};
  const char *period = strchr(block, '?');
  const char *tilt = strchr(period + 1, '?');
  qk_buffer_print(&text, "%.*sday%.*srad%s", (int)(period - block), block, (int)(tilt - period - 1),
                  period + 1, tilt + 1);
  qk_study study = read_text(text.data);
  qk_point point;
  point_of(&study, 0, &point);
  assert_true(point.value[QK_MASS_2] == 20 && point.value[QK_RADIAL_PERIOD] == 172800 &&
              point.value[QK_ECCENTRICITY] == 0.6 && point.value[QK_CHI_2] == 0.2);
  assert_near(point.value[QK_CHI_1], -0.48068617, 1e-8);
  assert_near(point.value[QK_INCLINATION], 1.04719755, 1e-8);
  qk_study_free(&study);
  qk_buffer_free(&text);
}

static void only_an_aligned_spin_is_offered_as_one(void **state) {
  (void)state;
  static const char *const headings[] = {"a_1", "a1", "spin1", "spin1x", "chi_1x", "chi_p"};
  for (size_t i = 0; i < COUNT(headings); i++) {
    write_with_heading(headings[i]);
    const qk_error error = refusal_of(STUDY);
    assert_true(!strstr(error.message, "mean chi_1") && !strstr(error.message, "chi_1 ="));
  }
  write_text("rows.csv", "PSRJ,PB,A1,ECC,M1,M2\nJ1,0.3,2.3,0.6,1.4,1.3\n");
  const qk_error error = refusal_of("table = \"rows.csv\";");
  assert_contains(error.message, "eccentricity = \"ECC\";");
  assert_true(!strstr(error.message, "\"A1\"") && !strstr(error.message, "(A1)"));
}

static void masses_beyond_two_must_agree(void **state) {
  (void)state;
  write_text("rows.csv", "mass_1,mass_2,total_mass,mass_ratio\n30,15,45,0.5\n30,15,45,2\n");
  assert_refused(STUDY, "rows.csv:3: column 4 (mass_ratio): too many masses, which disagree");
  write_text("rows.csv", "chirp_mass,mass_1_source,mass_2_source,redshift\n21.23,30,20,0.5\n");
  assert_refused(STUDY, "make it 31.85");
}

static void control_characters_are_not_printed(void **state) {
  (void)state;
  write_with_heading("a\xc2\x9b"
                     "31m");
  qk_study study = read_text(STUDY);
  assert_contains(study.notes, "a?31m");
  qk_study_free(&study);
  assert_refused(BINARY "name = \"a\xc2\x9b\";", "a string has a control character");
  write_text("a\xc2\x9b.cfg", BINARY);
  study = read_file("a\xc2\x9b.cfg");
  assert_string_equal(study.name, "a_");
  qk_study_free(&study);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(names_of_the_kind_are_refused),
      cmocka_unit_test(other_names_are_only_noted),
      cmocka_unit_test(a_parameter_that_is_given_is_not_at_risk),
      cmocka_unit_test(one_refusal_has_all_the_trouble_and_a_block_that_runs),
      cmocka_unit_test(only_an_aligned_spin_is_offered_as_one),
      cmocka_unit_test(masses_beyond_two_must_agree),
      cmocka_unit_test(control_characters_are_not_printed),
  };
  return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
