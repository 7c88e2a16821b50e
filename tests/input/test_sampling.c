#include "fixture.h"

#include "sampling/points.h"
#include "sampling/shuffle.h"
#include "sampling/sobol.h"

#include <gsl/gsl_qrng.h>
#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

enum { DRAWS = 4096 };

typedef struct {
  double u[DRAWS], v[DRAWS];
} square;

/* A run of draws from the unit square. */
static void draw(qk_sampling_method method, uint64_t seed, uint64_t total, uint64_t first,
                 size_t count, square *out) {
  const qk_space space = {
      .point_count = total,
      .axis_count = 2,
      .method = method,
      .draws = total,
      .seed = seed,
      .axes = {{QK_CHI_1, QK_AXIS_RANGE, .max = 1}, {QK_CHI_2, QK_AXIS_RANGE, .max = 1}}};
  qk_error error;
  qk_points *points = qk_points_new(&space, NULL, &error);
  assert_non_null(points);
  for (size_t i = 0; i < count; i++) {
    qk_point point;
    qk_points_make(points, first + i, NULL, &point);
    out->u[i] = point.value[QK_CHI_1];
    out->v[i] = point.value[QK_CHI_2];
  }
  qk_points_free(points);
}

static void assert_one_in_each_stratum(double *values, size_t count) {
  gsl_sort(values, 1, count);
  for (size_t i = 0; i < count; i++)
    assert_int_equal((size_t)(values[i] * (double)count), i);
}

/* Five standard deviations. */
static void assert_uncorrelated(const double *a, const double *b, size_t count) {
  assert_true(fabs(gsl_stats_correlation(a, 1, b, 1, count)) < 5 / sqrt((double)count));
}

static void a_draw_does_not_depend_on_where_the_run_starts(void **state) {
  (void)state;
  static square whole, part;
  for (qk_sampling_method method = QK_RANDOM; method <= QK_LATIN_HYPERCUBE; method++) {
    draw(method, 7, 5000000000, 3000000000, 1000, &whole);
    draw(method, 7, 5000000000, 3000000333, 667, &part);
    assert_memory_equal(whole.v + 333, part.v, 667 * sizeof(double));
    draw(method, 7 + ((uint64_t)1 << 32), 5000000000, 3000000000, 1, &part);
    assert_true(fabs(part.u[0] - whole.u[0]) > 0);
  }
}

static void random_draws_are_uniform_and_independent(void **state) {
  (void)state;
  static square drawn;
  for (qk_sampling_method method = QK_RANDOM; method <= QK_LATIN_HYPERCUBE; method += 2) {
    draw(method, 0, DRAWS, 0, DRAWS, &drawn);
    assert_uncorrelated(drawn.u, drawn.v, DRAWS);
    assert_uncorrelated(drawn.u, drawn.u + 1, DRAWS - 1);
    assert_uncorrelated(drawn.u, drawn.u + 256, DRAWS - 256);
    gsl_sort(drawn.u, 1, DRAWS);
    for (int i = 0; i < DRAWS; i++) /* Kolmogorov's test, at 0.1% */
      assert_true(fabs(drawn.u[i] - (i + 0.5) / DRAWS) < 1.95 / sqrt(DRAWS));
  }
}

static void nearby_seeds_and_distant_blocks_share_no_value(void **state) {
  (void)state;
  static square drawn;
  static double all[4 * DRAWS];
  int odd = 0;
  for (int run = 0; run < 4; run++) {
    draw(QK_RANDOM, (uint64_t)run % 2, (uint64_t)1 << 42, (uint64_t)(run / 2) << 40, DRAWS, &drawn);
    for (int i = 0; i < DRAWS; i++) {
      all[run * DRAWS + i] = drawn.u[i];
      odd += (int)((uint64_t)ldexp(drawn.u[i], 53) % 2);
    }
  }
  gsl_sort(all, 1, COUNT(all));
  for (size_t i = 1; i < COUNT(all); i++)
    assert_true(all[i] > all[i - 1]);
  assert_in_range(odd, 2 * DRAWS - 320, 2 * DRAWS + 320); /* all 53 bits are random */
}

static void a_latin_hypercube_fills_every_stratum(void **state) {
  (void)state;
  static const size_t counts[] = {1, 2, 3, 64, 65, 1000, DRAWS};
  static square drawn;
  for (size_t i = 0; i < COUNT(counts); i++) {
    draw(QK_LATIN_HYPERCUBE, i, counts[i], 0, counts[i], &drawn);
    assert_one_in_each_stratum(drawn.u, counts[i]);
    assert_one_in_each_stratum(drawn.v, counts[i]);
  }
}

static void short_shuffles_favour_no_order(void **state) {
  (void)state;
  int seen[4][4] = {{0}};
  for (uint64_t seed = 0; seed < 12000; seed++) {
    const qk_shuffle shuffle = qk_shuffle_of(4, seed, 1);
    uint64_t order[2];
    qk_shuffle_run(&shuffle, 0, 2, order);
    seen[order[0]][order[1]]++;
  }
  for (int i = 0; i < 4; i++)
    for (int j = 1; j < 4; j++)
      assert_in_range(seen[i][(i + j) % 4], 850, 1150);
}

static void sobol_is_the_sequence_of_gsl(void **state) {
  (void)state;
  enum { DIMENSIONS = 40 }; /* all that GSL has, and twice what one binary can be given */
  static qk_sobol sobol;
  qk_error error;
  assert_true(qk_sobol_start(&sobol, DIMENSIONS, &error));
  gsl_qrng *generator = gsl_qrng_alloc(gsl_qrng_sobol, DIMENSIONS);
  for (uint64_t index = 1; index <= 1 << 20; index++) {
    double expected[DIMENSIONS];
    assert_int_equal(gsl_qrng_get(generator, expected), 0);
    for (int d = 0; d < DIMENSIONS && (index % 1024 == 0 || index < 1024); d++)
      assert_true(ldexp((double)qk_sobol_at(&sobol, d, index), -64) == expected[d]);
  }
  gsl_qrng_free(generator);
}

static void sobol_points_are_balanced_at_any_depth(void **state) {
  (void)state;
  static square drawn;
  for (int depth = 0; depth <= 48; depth += 16) {
    draw(QK_SOBOL, 3, (uint64_t)1 << 49, depth ? (uint64_t)1 << depth : 0, DRAWS, &drawn);
    for (int i = 0; i < DRAWS; i++) /* the cell of a 64 × 64 grid */
      drawn.v[i] = (floor(64 * drawn.v[i]) + drawn.u[i]) / 64;
    assert_one_in_each_stratum(drawn.u, DRAWS);
    assert_one_in_each_stratum(drawn.v, DRAWS);
  }
}

static void every_list_value_gets_the_same_draws(void **state) {
  (void)state;
  qk_study study = read_text(
      "parameters = { x = { min = 1e-4; max = 1e-2; scale = \"log\"; }; mass_ratio = [1, 2]; };"
      "sampling = { method = \"latin_hypercube\"; points = 300; };");
  qk_error error;
  qk_points *points = qk_points_new(&study.plan.space, study.list_values, &error);
  double fractions[2][300];
  for (uint64_t i = 0; i < 600; i++) {
    qk_point point;
    qk_points_make(points, i, NULL, &point);
    assert_true(point.value[QK_MASS_RATIO] == (i < 300 ? 1 : 2));
    fractions[i / 300][i % 300] = log10(point.value[QK_X] / 1e-4) / 2;
  }
  assert_memory_equal(fractions[0], fractions[1], sizeof *fractions);
  assert_one_in_each_stratum(fractions[0], 300);
  qk_points_free(points);
  qk_study_free(&study);
}

/* Published seeds must keep their points, and a resumed run its first half. */
static void seeds_keep_their_points(void **state) {
  (void)state;
  static const double expected[] = {0.09599639368588908, 0.4675738508214201, 0.33109599639368587};
  static square drawn;
  for (qk_sampling_method method = QK_RANDOM; method <= QK_LATIN_HYPERCUBE; method++) {
    draw(method, 1, 1000, 999, 1, &drawn);
    assert_true(drawn.v[0] == expected[method - QK_RANDOM]);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_draw_does_not_depend_on_where_the_run_starts),
      cmocka_unit_test(random_draws_are_uniform_and_independent),
      cmocka_unit_test(nearby_seeds_and_distant_blocks_share_no_value),
      cmocka_unit_test(a_latin_hypercube_fills_every_stratum),
      cmocka_unit_test(short_shuffles_favour_no_order),
      cmocka_unit_test(sobol_is_the_sequence_of_gsl),
      cmocka_unit_test(sobol_points_are_balanced_at_any_depth),
      cmocka_unit_test(every_list_value_gets_the_same_draws),
      cmocka_unit_test(seeds_keep_their_points),
  };
  return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
