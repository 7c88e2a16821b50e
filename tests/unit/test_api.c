#include "support.h"

#include "api/qkep.h"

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
  assert_true(value_of(binary, "advance_so_lo") == 0 && value_of(binary, "advance_ss") != 0);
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

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(values_and_series_come_by_name),
      cmocka_unit_test(misuse_is_refused_with_a_reason),
      cmocka_unit_test(keys_take_words),
      cmocka_unit_test(source_frame_parameters_are_taken),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
