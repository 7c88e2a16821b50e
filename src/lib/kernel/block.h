/* The working arrays for a block of up to QK_BLOCK samples. Each stage of the kernel is a short
 * loop over the block, so that the processor can overlap the long chains of dependent operations of
 * neighbouring vectors. u is the eccentric anomaly and v the true one. G = c = M = 1. */
#ifndef QK_BLOCK_H
#define QK_BLOCK_H

#include "kernel/elementary.h"
#include "kernel/kernel.h"

#include <stdalign.h>

/* Loops run over whole groups of samples, padded if need be. So no sample is left to a scalar
 * remainder loop, which could round differently. */
enum { GROUP = 16 };
#define EACH_SAMPLE(j, groups) for (size_t j = 0; (j) < (groups)*GROUP; (j)++)

typedef struct {
  /* Anomalies are reduced to about [−π, π]; `turns` counts the whole orbits taken off. */
  alignas(64) double turns[QK_BLOCK];
  double mean_anomaly[QK_BLOCK];
  double u[QK_BLOCK], sin_u[QK_BLOCK];
  double versine_u[QK_BLOCK]; /* 1 − cos u */
  double deficit_u[QK_BLOCK]; /* u − sin u */
  double v_minus_u[QK_BLOCK];
  double step[QK_BLOCK]; /* the first correction to u; segment.c keeps its times here before that */
  double unsettled[QK_BLOCK]; /* 1 where Kepler's equation has not converged, and else 0 */
  double r[QK_BLOCK], inverse_r[QK_BLOCK], r_dot[QK_BLOCK];
  double phi[QK_BLOCK], phi_dot[QK_BLOCK], r_phi_dot[QK_BLOCK];
  double sin_phi[QK_BLOCK], cos_phi[QK_BLOCK];
  double h_plus[QK_BLOCK], h_cross[QK_BLOCK];
#ifdef QK_EVOLVING
  double slow[QK_SLOW_COUNT][QK_BLOCK], periastron_angle[QK_BLOCK];
#endif
} sample_block;

static inline size_t block_size(size_t remaining) {
  return remaining < QK_BLOCK ? remaining : QK_BLOCK;
}

static inline size_t groups_for(size_t count) {
  return (count + GROUP - 1) / GROUP;
}

/* Copies `count` values, and pads the last group with copies of the last value. */
static inline void load(double *lanes, const double *values, size_t count) {
  memcpy(lanes, values, count * sizeof *lanes);
  for (size_t j = count; j % GROUP != 0; j++)
    lanes[j] = values[count - 1];
}

/* Copies `count` values to `out` from index `start` on, unless `out` is NULL. */
static inline void store(double *out, size_t start, const double *lanes, size_t count) {
  if (out)
    memcpy(out + start, lanes, count * sizeof *lanes);
}

/* c₀ + c₁ x + …, for a number of terms that the compiler knows. */
QK_INLINE double polynomial(const double *c, int terms, double x) {
  double sum = c[terms - 1];
#pragma GCC unroll 16
  for (int k = terms - 2; k >= 0; k--)
    sum = c[k] + sum * x;
  return sum;
}

#endif
