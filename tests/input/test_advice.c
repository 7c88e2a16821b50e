/* No column is dropped in silence, and no advice is wrong physics. */
#include "fixture.h"
#include "study/read.h"

#include <stdio.h>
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
             "mass1,mass2,porb,ecc,a1,tilt1,spin2z,cos_iota\n30,20,2,0.6,0.6,2.5,0.2,0.5\n");
  qk_error error = refusal_of("table = \"rows.csv\";");
  static const char *const parts[] = {"(ecc)",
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
    assert_true(!strstr(error.message, "mean chi_1") && strstr(error.message, "chi_1 = \"?\";"));
  }
  write_text("rows.csv", "PSRJ,PB,A1,ECC,M1,M2\nJ1,0.3,2.3,0.6,1.4,1.3\n");
  const qk_error error = refusal_of("table = \"rows.csv\";");
  assert_contains(error.message, "eccentricity = \"ECC\";");
  assert_true(!strstr(error.message, "\"A1\"") && !strstr(error.message, "(A1)"));
}

static void an_azimuth_is_no_spin_and_a_declination_no_inclination(void **state) {
  (void)state;
  write_text(
      "rows.csv",
      "a_1,a_2,declination,iota [rad],mass_1,mass_2,x,phi_1,phi_2,spin_1z,spin_2z,tilt_1,tilt_2\n"
      "0.7,0.4,1.1,0.5,30,20,0.01,0,0,0.7,-0.4,0,3.141592653589793\n");
  const qk_error error = refusal_of("table = \"rows.csv\";");
  qk_study study = read_text(strstr(error.message, "table = {"));
  qk_point point;
  point_of(&study, 0, &point);
  assert_true(point.value[QK_CHI_1] == 0.7 && point.value[QK_CHI_2] == -0.4 &&
              point.value[QK_INCLINATION] == 0.5);
  qk_study_free(&study);
  write_text("rows.csv", "m1,m2,phi_1,declination\n2,1,0.5,0.5\n");
  const qk_error other = refusal_of(STUDY);
  assert_true(!strstr(other.message, "chi_1") && !strstr(other.message, " inclination"));
}

static void what_is_in_doubt_is_asked(void **state) {
  (void)state;
  static const fault cases[] = {
      {"m1,m2,z", "which frame?"},
      {"m1,m2,z", "mass_2 = \"?\";  # mass of body 2, redshifted; perhaps \"m2\""},
      {"mass1,mass2,redshift", "mass_1 = \"?\";"},
      {"m1,m2_source,z", "which frame?"},
      {"m1,m2,z", "redshift = \"?\";"},
      {"M1,M2,z_merge", "which frame?"},
      {"m1,m2,mergerRedshift", "perhaps \"mergerRedshift\""},
      {"m1,m2,chi1", "chi_1 = \"?\";  # aligned spin of body 1: a component, not a magnitude"},
      {"m1,m2,chi_eff", "chi_2 = \"?\";"},
      {"mchirp,q,w", "mass_ratio = \"?\";  # mass ratio m2/m1; perhaps \"q\""},
      {"m1,MC,w", "chirp_mass = \"?\";"},
      {"m1,m2,e10", "eccentricity = \"?\";"},
      {"m1,m2,eccentricty", "eccentricity = \"?\";"},
      {"m1,mass1,m2", "mass_1 = \"?\";"},
      {"m1,m2,Eccentricity@ZAMS", "eccentricity = \"?\";"},
      {"m1,m2,theta_jn", "inclination = { column = \"?\"; unit = \"?\"; };"},
      {"u,v,w", "mass_1 = \"?\";"},
  };
  for (size_t i = 0; i < COUNT(cases); i++) {
    qk_buffer text = {0};
    qk_buffer_print(&text, "%s,x\n2,1,0.5,0.01\n", cases[i].text);
    write_text("rows.csv", text.data);
    qk_buffer_free(&text);
    const qk_error error = refusal_of("table = \"rows.csv\";");
    assert_contains(error.message, cases[i].message);
    assert_refused(strstr(error.message, "table = {"), "in place of the ?");
  }
}

static void names_that_tell_the_frame_are_offered(void **state) {
  (void)state;
  write_text("rows.csv", "m1,m2,m1_source,m2_source,redshift,x\n3,1.5,2,1,0.5,0.01\n");
  const qk_error error = refusal_of("table = \"rows.csv\";");
  qk_study study = read_text(strstr(error.message, "table = {"));
  qk_point point;
  point_of(&study, 0, &point);
  assert_true(point.value[QK_MASS_1] == 3 && point.value[QK_MASS_2] == 1.5);
  qk_study_free(&study);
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

static void later_parameters_are_read_only_through_columns(void **state) {
  (void)state;
  static const char *const names[] = {"wen_frequency", "lifetime", "e_gw", "lambda_1", "lambda_2"};
  write_text("rows.csv",
             "mass_1,mass_2,x,eccentricity,wen_frequency,lifetime [yr],e_gw,lambda_1,lambda_2\n"
             "2,1,0.01,0.1,10,5,0.2,400,-1\n");
  qk_study study = read_text("table = \"rows.csv\";");
  assert_false(study.plan.space.given & QK_ONLY_THROUGH_COLUMNS);
  for (size_t k = 0; k < COUNT(names); k++) {
    char note[80];
    (void)snprintf(note, sizeof note, "%s is read only through columns", names[k]);
    assert_contains(study.notes, note);
  }
  qk_study_free(&study);

  study = read_text("table = { file = \"rows.csv\"; keep = [\"wen_frequency\", \"lifetime\", "
                    "\"e_gw\", \"lambda_1\", \"lambda_2\"]; };");
  assert_true(study.table.request.kept_count == 5 && !strstr(study.notes, "only through"));
  qk_study_free(&study);

#define COLUMNS "table = { file = \"rows.csv\"; columns = { mass_1 = 1; mass_2 = 2; "
  study = read_text(
      COLUMNS
      "lifetime = \"lifetime\"; e_gw = \"e_gw\"; lambda_1 = \"lambda_1\"; }; }; inspiral = {};");
  qk_point point;
  point_of(&study, 0, &point);
  assert_true(point.value[QK_LIFETIME] == 5 * 31557600 && point.value[QK_E_GW] == 0.2 &&
              point.value[QK_LAMBDA_1] == 400 && point.value[QK_KAPPA_1] > 5 &&
              point.value[QK_KAPPA_2] == 1);
  qk_study_free(&study);
  assert_refused(COLUMNS "x = 3; lambda_1 = 8; }; };", "table: the paper's orbit has no tides");
  assert_refused(COLUMNS "x = 3; lambda_2 = 9; }; }; inspiral = {};", "is never negative");

  write_text("rows.csv", "mass_1,mass_2,wen_frequency [Hz],e_gw\n20,10,10,0.2\n");
  const qk_error error = refusal_of("table = \"rows.csv\";");
  assert_contains(error.message, "is read only through columns, and eccentricity would take");
  study = read_text(strstr(error.message, "table = {"));
  assert_true((study.plan.space.given & (QK_SIZES | QK_SHAPES)) ==
              (QK_BIT(QK_WEN_FREQUENCY) | QK_BIT(QK_E_GW)));
  qk_study_free(&study);
}

static void a_later_parameter_that_does_not_fit_is_refused_with_the_cause(void **state) {
  (void)state;
#define STARS "parameters = { mass_1 = 2; mass_2 = 1; "
  static const fault faults[] = {
      {STARS "peak_frequency = 10; };", "did you mean wen_frequency?"},
      {STARS "lifetime = 10; };", "parameters.lifetime: a fixed orbit has no end"},
      {STARS "x = 0.01; e_gw = 0.1; eccentricity = 0.1; };", "give eccentricity or e_gw"},
      {STARS "x = 0.01; wen_frequency = 10; };", "too many sizes (x, wen_frequency)"},
      {STARS "x = 0.01; lambda_2 = 10; };", "parameters.lambda_2: the paper's orbit has no tides"},
      {STARS "x = 0.01; lambda_1 = 2e5; }; inspiral = {};", "not white dwarfs"},
      {STARS "x = 0.01; }; inspiral = { mark_x = [0.1]; mark_by = \"wen\"; };", "not mark_x"},
      {"parameters = { mass_ratio = 1; wen_frequency = 10; };", "needs a mass"},
  };
  for (size_t k = 0; k < COUNT(faults); k++)
    assert_refused(faults[k].text, faults[k].message);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(names_of_the_kind_are_refused),
      cmocka_unit_test(other_names_are_only_noted),
      cmocka_unit_test(a_parameter_that_is_given_is_not_at_risk),
      cmocka_unit_test(one_refusal_has_all_the_trouble_and_a_block_that_runs),
      cmocka_unit_test(only_an_aligned_spin_is_offered_as_one),
      cmocka_unit_test(an_azimuth_is_no_spin_and_a_declination_no_inclination),
      cmocka_unit_test(what_is_in_doubt_is_asked),
      cmocka_unit_test(names_that_tell_the_frame_are_offered),
      cmocka_unit_test(later_parameters_are_read_only_through_columns),
      cmocka_unit_test(a_later_parameter_that_does_not_fit_is_refused_with_the_cause),
      cmocka_unit_test(masses_beyond_two_must_agree),
      cmocka_unit_test(control_characters_are_not_printed),
  };
  return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
