#include "fixture.h"

#include "sampling/points.h"

#include <math.h>

static double value_of(double min, double max, uint64_t count, bool log_scale, uint64_t index) {
  const qk_axis axis = {QK_KAPPA_1, QK_AXIS_RANGE, count, min, max, .log_scale = log_scale};
  return qk_axis_value(&axis, NULL, index);
}

static void ranges_hit_round_decimals(void **state) {
  (void)state;
  for (int i = 0; i < 19; i++)
    assert_true(value_of(-0.9, 0.9, 19, false, (uint64_t)i) == (i - 9) / 10.0);
  for (int i = 0; i < 46; i++)
    assert_true(value_of(0, 0.9, 46, false, (uint64_t)i) == i / 50.0);
  assert_true(value_of(-M_PI, M_PI, 7, false, 3) == 0);
  assert_true(value_of(30, 3000, 3, true, 1) == 300);
  assert_true(value_of(1e-5, 1e-1, 5, true, 1) == 1e-4);
  assert_true(value_of(0, 1, 5000000001, false, 3000000000) == 0.6);
}

static void ranges_keep_their_ends_and_stay_between_them(void **state) {
  (void)state;
  uint64_t seed = 5;
  for (int trial = 0; trial < 20000; trial++) {
    const double min = exp((double)pick(&seed, 4000) / 100 - 20);
    const double max = min * (1 + ldexp(1, (int)pick(&seed, 70) - 52));
    const uint64_t count = 3 + pick(&seed, (uint64_t)1 << pick(&seed, 49));
    const bool log_scale = trial % 2;
    assert_true(value_of(min, max, count, log_scale, 0) == min);
    assert_true(value_of(min, max, count, log_scale, count - 1) == max);
    const uint64_t index = trial % 3 ? pick(&seed, count) : count - 2;
    const double value = value_of(min, max, count, log_scale, index);
    const double fraction = (double)index / (double)(count - 1);
    const double expected =
        log_scale ? min * pow(max / min, fraction) : min + (max - min) * fraction;
    assert_true(value >= min && value <= max && fabs(value / expected - 1) < 1e-13);
  }
  assert_true(value_of(-1e308, 1e308, 3, false, 1) == 0);
}

static void the_last_parameter_varies_fastest_and_rows_slowest(void **state) {
  (void)state;
  write_text("rows.csv", "chi_2,mass_2\n0.5,7\n-0.5,8\n");
  qk_study study =
      read_text("table = \"rows.csv\"; parameters = { mass_1 = [3, 1, 2]; x = 0.01;"
                "kappa_1 = { min = 0; max = 4999; count = 5000; }; chi_1 = [1, 0]; };");
  const qk_space *space = &study.plan.space;
  static const double rows[2][2] = {{7, 0.5}, {8, -0.5}};
  static const double masses[] = {3, 1, 2};
  assert_int_equal(qk_points_per_row(space), 30000);
  qk_error error;
  qk_points *points = qk_points_new(space, study.list_values, &error);
  uint64_t seed = 6;
  for (uint64_t made = 0; made < 70000; made++) {
    const uint64_t i = made < 60000 ? made : pick(&seed, 60000);
    qk_point point;
    qk_points_make(points, i, rows[i / 30000], &point);
    const double *v = point.value;
    assert_true(v[QK_CHI_1] == (double)(1 - i % 2) && v[QK_KAPPA_1] == (double)(i / 2 % 5000));
    assert_true(v[QK_MASS_1] == masses[i / 10000 % 3] && v[QK_X] == 0.01);
    assert_true(v[QK_MASS_2] == rows[i / 30000][0] && v[QK_CHI_2] == rows[i / 30000][1]);
    assert_true(point.given == space->given && v[QK_KAPPA_2] == 1 && isnan(v[QK_TOTAL_MASS]));
  }
  qk_points_free(points);
  qk_study_free(&study);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(ranges_hit_round_decimals),
      cmocka_unit_test(ranges_keep_their_ends_and_stay_between_them),
      cmocka_unit_test(the_last_parameter_varies_fastest_and_rows_slowest),
  };
  return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
