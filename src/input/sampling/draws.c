/* Random, Latin-hypercube and Sobol draws. Each block of draws has its own seed, so any rank can
 * make any draw. */
#include "sampling/draws.h"

#include "sampling/shuffle.h"
#include "sampling/sobol.h"
#include "text/buffer.h"

#include <gsl/gsl_rng.h>
#include <stdlib.h>

/* Draws are made a block at a time. Changing either number changes every seed's points. */
enum { BLOCK = 256, HALF_KEY_BITS = 30 };
_Static_assert((int)BLOCK <= QK_LONGEST_SHUFFLE_RUN, "a block is shuffled in one run");

struct qk_draws {
  qk_sampling_method method;
  uint64_t count;
  int dimensions;
  gsl_rng *generators[2];
  qk_shuffle block_keys;
  qk_shuffle strata[QK_PARAMETER_COUNT];
  qk_sobol sobol;
  uint64_t shifts[QK_PARAMETER_COUNT];
  uint64_t block; /* the one in `coordinates` */
  double coordinates[BLOCK][QK_PARAMETER_COUNT];
};

/* A GSL seed has only 32 bits, too few to give every block a stream of its own, so two generators
 * are combined. One's seed is odd and the other's even, lest they cancel; neither is 0, which GSL
 * replaces. */
static void seed_block(qk_draws *draws, uint64_t block) {
  uint64_t key;
  qk_shuffle_run(&draws->block_keys, block, 1, &key);
  gsl_rng_set(draws->generators[0], 2 * (key & ((1U << HALF_KEY_BITS) - 1)) + 1);
  gsl_rng_set(draws->generators[1], 2 * (key >> HALF_KEY_BITS) + 2);
}

/* The leading bits depend on both generators, as two blocks may share the seed of one. */
static uint64_t random_bits(qk_draws *draws) {
  const uint64_t first = gsl_rng_get(draws->generators[0]);
  const uint64_t second = gsl_rng_get(draws->generators[1]);
  return (first ^ second) << 32 | first;
}

static double as_fraction(uint64_t bits) {
  return (double)(bits >> 11) * 0x1p-53;
}

static void fill_random(qk_draws *draws, uint64_t first, uint64_t count) {
  seed_block(draws, first / BLOCK);
  for (uint64_t i = 0; i < count; i++)
    for (int d = 0; d < draws->dimensions; d++)
      draws->coordinates[i][d] = as_fraction(random_bits(draws));
}

/* Turns random draws into a Latin hypercube: in each dimension, a permutation gives each draw its
 * own 1/count of the range. */
static void move_into_strata(qk_draws *draws, uint64_t first, uint64_t count) {
  uint64_t strata[BLOCK];
  for (int d = 0; d < draws->dimensions; d++) {
    qk_shuffle_run(&draws->strata[d], first, count, strata);
    for (uint64_t i = 0; i < count; i++)
      draws->coordinates[i][d] =
          ((double)strata[i] + draws->coordinates[i][d]) / (double)draws->count;
  }
}

static void fill_sobol(qk_draws *draws, uint64_t first, uint64_t count) {
  for (int d = 0; d < draws->dimensions; d++) {
    uint64_t bits = qk_sobol_at(&draws->sobol, d, first) ^ draws->shifts[d];
    for (uint64_t i = 0; i < count; i++) {
      draws->coordinates[i][d] = as_fraction(bits);
      bits ^= qk_sobol_change(&draws->sobol, d, first + i + 1);
    }
  }
}

static bool start(qk_draws *draws, const qk_space *space, int dimensions, qk_error *error) {
  draws->method = space->method;
  draws->count = space->draws;
  draws->dimensions = dimensions;
  draws->block = UINT64_MAX;
  draws->generators[0] = gsl_rng_alloc(gsl_rng_mt19937);
  draws->generators[1] = gsl_rng_alloc(gsl_rng_mt19937);
  if (!draws->generators[0] || !draws->generators[1])
    return QK_OUT_OF_MEMORY(error);
  draws->block_keys = qk_shuffle_of((uint64_t)1 << 2 * HALF_KEY_BITS, space->seed, 0);
  seed_block(draws, 0);
  for (int d = 0; d < dimensions; d++) {
    draws->strata[d] = qk_shuffle_of(space->draws, space->seed, (uint64_t)d + 1);
    draws->shifts[d] = random_bits(draws);
  }
  return space->method != QK_SOBOL || qk_sobol_start(&draws->sobol, dimensions, error);
}

qk_draws *qk_draws_new(const qk_space *space, int dimensions, qk_error *error) {
  qk_draws *draws = calloc(1, sizeof *draws);
  if (draws ? start(draws, space, dimensions, error) : QK_OUT_OF_MEMORY(error))
    return draws;
  qk_draws_free(draws);
  return NULL;
}

void qk_draws_free(qk_draws *draws) {
  if (!draws)
    return;
  gsl_rng_free(draws->generators[0]);
  gsl_rng_free(draws->generators[1]);
  free(draws);
}

const double *qk_draws_at(qk_draws *draws, uint64_t index) {
  if (index / BLOCK != draws->block) {
    draws->block = index / BLOCK;
    const uint64_t first = draws->block * BLOCK;
    const uint64_t count = draws->count - first < BLOCK ? draws->count - first : BLOCK;
    if (draws->method == QK_SOBOL)
      fill_sobol(draws, first, count);
    else
      fill_random(draws, first, count);
    if (draws->method == QK_LATIN_HYPERCUBE)
      move_into_strata(draws, first, count);
  }
  return draws->coordinates[index % BLOCK];
}
