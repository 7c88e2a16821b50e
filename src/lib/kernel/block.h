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
} sample_block;

#endif
