/* A block of samples on its way through the kernel. Each stage is a short loop over the block, so
 * that the processor can overlap the long chains of dependent operations of neighbouring vectors.
 */
#ifndef QK_BLOCK_H
#define QK_BLOCK_H

#include "kernel/elementary.h"
#include "kernel/kernel.h"

#include <stdalign.h>

/* Loops run over whole groups, so no sample falls to a scalar remainder loop with other rounding.
 */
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
  double step[QK_BLOCK]; /* the first correction to u */
  double unsettled[QK_BLOCK];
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

/* Fills the last group up with copies of the last value. */
static inline void load(double *lanes, const double *values, size_t count) {
  memcpy(lanes, values, count * sizeof *lanes);
  for (size_t j = count; j % GROUP != 0; j++)
    lanes[j] = values[count - 1];
}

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
