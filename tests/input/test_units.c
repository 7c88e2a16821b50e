/* Units, wherever they are stated. The right values are astropy's. */
#include "fixture.h"

#include "study/read.h"
#include "text/units.h"

static void spellings_have_their_sizes(void **state) {
  (void)state;
  static const struct {
    qk_parameter parameter;
    const char *unit;
    double factor;
  } cases[] = {
      {QK_MASS_1, "Msun", 1},
      {QK_MASS_1, "Msol", 1},
      {QK_MASS_1, "solMass", 1},
      {QK_MASS_1, "M☉", 1},
      {QK_MASS_1, "$M_{\\odot}$", 1},
      {QK_MASS_1, "1e6 Msun", 1e6},
      {QK_MASS_1, "kg", 1 / 1.988409870698051e30},
      {QK_MASS_1, "g", 1 / 1.988409870698051e33},
      {QK_MASS_1, "jupiterMass", 9.545942339693249e-4},
      {QK_RADIAL_PERIOD, "d", 86400},
      {QK_RADIAL_PERIOD, "[days]", 86400},
      {QK_RADIAL_PERIOD, "h", 3600},
      {QK_RADIAL_PERIOD, "min", 60},
      {QK_RADIAL_PERIOD, "ms", 1e-3},
      {QK_RADIAL_PERIOD, "Myr", 3.15576e13},
      {QK_GW_FREQUENCY, "mHz", 1e-3},
      {QK_GW_FREQUENCY, "MHz", 1e6},
      {QK_GW_FREQUENCY, "µHz", 1e-6},
      {QK_GW_FREQUENCY, "1 / s", 1},
      {QK_ORBITAL_FREQUENCY, "d^-1", 1 / 86400.0},
      {QK_LUMINOSITY_DISTANCE, "pc", 1e-6},
      {QK_LUMINOSITY_DISTANCE, "Gpc", 1e3},
      {QK_LUMINOSITY_DISTANCE, "lyr", 3.0660139378555057e-7},
      {QK_LUMINOSITY_DISTANCE, "cm", 3.240779289444365e-25},
      {QK_PERIASTRON, "M", 1},
      {QK_PERIASTRON, "m", 1e-3},
      {QK_PERIASTRON, "Rsol", 695700},
      {QK_PERIASTRON, "au", 149597870.7},
      {QK_INCLINATION, "deg", 0.017453292519943295},
      {QK_TILT_1, "°", 0.017453292519943295},
      {QK_ECCENTRICITY, "-", 1},
  };
  for (size_t i = 0; i < COUNT(cases); i++) {
    qk_conversion conversion;
    qk_error error;
    if (!qk_conversion_of(cases[i].parameter, qk_span_of(cases[i].unit), &conversion, &error))
      fail_msg("%s", error.message);
    assert_near(conversion.factor, cases[i].factor, 1e-14);
  }
}

/* 45 AU is 2.171e8 GM/c² of 21 Msun. */
static void every_place_states_a_unit(void **state) {
  (void)state;
  static const char *const tables[] = {
      "AU,-,Msol,Msol\nsemi_major_axis,eccentricity,Mass_1,Mass_2\n45.0,0.3,12.0,9.0\n",
      "AU - Msol Msol\nINT INT INT INT\nsemi_major_axis eccentricity mass_1 mass_2\n45 0 12 9\n",
      "semi_major_axis,mass_1,mass_2\n[au],,\n45,12,9\n",
      "# semi_major_axis mass_1 mass_2\n# AU Msun Msun\n45 12 9\n",
      "# units: AU, Msun, Msun\nsemi_major_axis,mass_1,mass_2\n45,12,9\n",
      "# masses in Msun\nsemi_major_axis(AU) mass_1 mass_2\n45 12 9\n",
      "semi_major_axis（AU）,mass_1,mass_2\n-,-,-\n45,12,9\n",
      "#1:semi_major_axis[AU] #2:mass_1[MSUN] #3:mass_2[MSUN]\n45 12 9\n",
      "{\"run\": 7}\nsemi_major_axis [AU],mass_1,mass_1_unit,mass_2\n45,12,M_sun,9\n",
      "semi_major_axis_km,mass_1,mass_2\n6731904181.5,12,9\n",
      "# datatype:\n# - {name: semi_major_axis, unit: AU}\nsemi_major_axis mass_1 mass_2\n45 12 9",
  };
  for (size_t i = 0; i < COUNT(tables); i++) {
    write_text("rows.csv", tables[i]);
    qk_study study = read_text("table = \"rows.csv\";");
    qk_point point;
    assert_int_equal(study.plan.space.table_rows, 1);
    assert_int_equal(point_of(&study, 0, &point), QK_OK);
    assert_near(point.value[QK_SEMI_MAJOR_AXIS], 45 * 149597870.7 / (21 * 1.4766250380501247),
                1e-14);
    qk_study_free(&study);
  }
}

#define NUMBERED(size)                                                                             \
  "table = { file = \"rows.csv\"; columns = { mass_1 = 3; mass_2 = 4; semi_major_axis = " size     \
  "; }; };"

static void assert_tenth_of_an_au(const char *text) {
  qk_study study = read_text(text);
  qk_point point;
  point_of(&study, 0, &point);
  assert_near(point.value[QK_SEMI_MAJOR_AXIS], 0.1 * 149597870.7 / (55 * 1.4766250380501247),
              1e-14);
  qk_study_free(&study);
}

static void numbered_headings_state_units(void **state) {
  (void)state;
  write_text("rows.csv",
             "#1:time #2:type #3:m1[MSUN] #4:m2[MSUN] #5:a_final[AU]\n1 single 30 25 0.1\n");
  assert_tenth_of_an_au(NUMBERED("5"));
  assert_tenth_of_an_au(NUMBERED("\"a_final\""));
  write_text("rows.csv", "#1.t #2.k #3.m1 #4.m2 #5.a(AU)\n1 2 30 25 0.1 # a remark\n");
  assert_tenth_of_an_au(NUMBERED("5"));
}

static void a_unit_that_is_only_mentioned_must_be_confirmed(void **state) {
  (void)state;
  static const char *const tables[] = {
      "# t k m1 [Msun] m2 [Msun] a [AU]\n1 2 30 25 0.1\n",
      "#1: t #2: k #3: m1 #4: m2 #5: a(AU)\n1 2 30 25 0.1\n",
      "# 3 m1\n# 4 m2\n# 5 a_AU\n1 2 30 25 0.1\n",
      "# all lengths are in AU.\n1 2 30 25 0.1\n",
      "# a is in AU\nt,k,m1,m2,a\n1,2,30,25,0.1\n",
      "# units: a=AU\nt,k,m1,m2,a\n1,2,30,25,0.1\n",
      "t,k,m1,m2,a\n# Msun Msun AU\n1,2,30,25,0.1\n",
      "t,k,m1,m2,a,a_unit\n1,2,30,25,0.1,AU\n",
  };
  for (size_t i = 0; i < COUNT(tables); i++) {
    write_text("rows.csv", tables[i]);
    assert_refused(NUMBERED("5"), "'AU'");
    assert_tenth_of_an_au(NUMBERED("{ column = 5; unit = \"AU\"; }"));
  }
  write_text("rows.csv", "t,k,m1,m2,a,a_unit\n1,2,30,25,0.1,AU\n1,2,30,25,9,Rsun\n");
  assert_refused(NUMBERED("{ column = 5; unit = \"AU\"; }"), "rows.csv:3: column 5");
  write_text("rows.csv", "# t in Myr, r [pc], m1 [Msun]\nt,r,m1,m2,a\n1,2,30,25,100\n");
  qk_study study = read_text(NUMBERED("5"));
  assert_true(study.plan.space.given & QK_BIT(QK_SEMI_MAJOR_AXIS));
  qk_study_free(&study);
}

static void parameters_of_a_study_take_units(void **state) {
  (void)state;
  qk_study study = read_text(
      "parameters = { mass_1 = 2; mass_2 = 1; inclination = { value = [30, 180]; unit = \"deg\"; };"
      "radial_period = { min = 1; max = 10; count = 10; unit = \"day\"; }; };");
  qk_point point;
  point_of(&study, 12, &point);
  assert_true(point.value[QK_RADIAL_PERIOD] == 3 * 86400);
  assert_near(point.value[QK_INCLINATION], 3.141592653589793, 1e-15);
  write_text("resolved.cfg", study.resolved);
  assert_identity("resolved.cfg", study.identity);
  qk_study_free(&study);
  assert_refused("parameters = { x = 0.1; mass_ratio = { value = 1; unit = \"kg\"; }; };",
                 "'kg', which is a mass, but it is a pure number");
  assert_refused("parameters = { mass_ratio = 1; x = { value = 0.1; max = 0.2; }; };",
                 "cannot go with value");
  assert_refused("parameters = { mass_ratio = 1; x = 0.1; inclination = 30deg; };",
                 "'30deg' is not a number; a unit is written as in {");
}

static void one_point_takes_units(void **state) {
  (void)state;
  qk_point point;
  qk_study study;
  qk_error error;
  char *words[] = {"mass_1=1e1", "mass_2=5 Msun", "periastron=2e-1AU", "inclination=90deg",
                   "cosmology=planck18"};
  assert_true(qk_study_read_point(COUNT(words), words, &point, &study, &error));
  assert_near(point.value[QK_PERIASTRON_KM], 0.2 * 149597870.7, 1e-15);
  assert_near(point.value[QK_INCLINATION], 1.5707963267948966, 1e-15);
  assert_true(point.value[QK_MASS_1] == 10 && study.plan.setup.model.cosmology == QK_PLANCK_18);
  qk_study_free(&study);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(spellings_have_their_sizes),
      cmocka_unit_test(every_place_states_a_unit),
      cmocka_unit_test(numbered_headings_state_units),
      cmocka_unit_test(a_unit_that_is_only_mentioned_must_be_confirmed),
      cmocka_unit_test(parameters_of_a_study_take_units),
      cmocka_unit_test(one_point_takes_units),
  };
  return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
