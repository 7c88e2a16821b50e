/* Runs the stages that take a block from its mean anomalies to its results: Kepler's equation, the
 * trajectory and the strain. */
#ifndef QK_STAGES_H
#define QK_STAGES_H

#include "kernel/entries.h"
#include "kernel/strain.h"
#include "kernel/trajectory.h"

/* The analyser cannot see that each stage fills the samples that the next one reads.
 * NOLINTBEGIN(clang-analyzer-core.UndefinedBinaryOperatorResult) */

/* Stores sample j's mean anomaly as whole turns and a remainder in about [−π, π]. */
QK_INLINE void reduce_anomaly(double anomaly, size_t j, sample_block *restrict b) {
  const double turns = (anomaly * (1 / QK_TWO_PI) + ROUNDER) - ROUNDER;
  b->turns[j] = turns;
  b->mean_anomaly[j] = anomaly - turns * QK_TWO_PI - turns * (2 * PI_REMAINDER);
}

/* Runs the stages that `out` needs, and writes `count` results from index `start` on. A decaying
 * orbit has its elements in the block, and passes zeros for `equation` and `shape`. */
QK_INLINE void run_stages(kepler_equation equation, const orbit_shape *shape,
                          const qk_observer *observer, size_t start, size_t count,
                          sample_block *restrict b, const qk_samples *out) {
  const size_t groups = groups_for(count);
  const bool waveform = out->h_plus || out->h_cross;
  solve_kepler(equation, groups, b);
  if (out->eccentric_anomaly)
    for (size_t j = 0; j < count; j++)
      out->eccentric_anomaly[start + j] = QK_TWO_PI * b->turns[j] + b->u[j];
  if (waveform || out->r || out->r_dot || out->phi || out->phi_dot)
    find_trajectory(*shape, equation, groups, b);
  if (waveform)
    find_strain(observer, observer->amplitude, groups, b);
  store(out->r, start, b->r, count);
  store(out->r_dot, start, b->r_dot, count);
  store(out->phi, start, b->phi, count);
  store(out->phi_dot, start, b->phi_dot, count);
  store(out->h_plus, start, b->h_plus, count);
  store(out->h_cross, start, b->h_cross, count);
}

/* NOLINTEND(clang-analyzer-core.UndefinedBinaryOperatorResult) */

#endif
