/* Runs the stages over a series, a block at a time. Compiled with -DQK_SIMD=name for each kernel.
 */
#include "kernel/strain.h"
#include "kernel/trajectory.h"

static size_t block_size(size_t remaining) {
  return remaining < QK_BLOCK ? remaining : QK_BLOCK;
}

static size_t groups_for(size_t count) {
  return (count + GROUP - 1) / GROUP;
}

/* Fills the last group up with copies of the last value. */
static void load(double *lanes, const double *values, size_t count) {
  memcpy(lanes, values, count * sizeof *lanes);
  for (size_t j = count; j % GROUP != 0; j++)
    lanes[j] = values[count - 1];
}

static void store(double *out, size_t start, const double *lanes, size_t count) {
  if (out)
    memcpy(out + start, lanes, count * sizeof *lanes);
}

/* The analyser cannot see that each stage fills the samples that the next one reads.
 * NOLINTBEGIN(clang-analyzer-core.UndefinedBinaryOperatorResult) */
static void find_mean_anomaly(const qk_orbit *orbit, const qk_times *times, size_t start,
                              size_t count, sample_block *restrict b) {
  const size_t groups = groups_for(count);
  if (times->values) {
    load(b->mean_anomaly, times->values + start, count);
  } else {
    const double first = (double)(times->first + start);
    const double step = times->step;
    EACH_SAMPLE(j, groups) {
      b->mean_anomaly[j] = (first + (int)j) * step; /* only ints convert in vectors */
    }
  }
  const double at_zero = orbit->mean_anomaly;
  const double n = orbit->elements->n;
  EACH_SAMPLE(j, groups) {
    const double anomaly = at_zero + n * b->mean_anomaly[j];
    const double turns = (anomaly * (1 / QK_TWO_PI) + ROUNDER) - ROUNDER;
    b->turns[j] = turns;
    b->mean_anomaly[j] = anomaly - turns * QK_TWO_PI - turns * (2 * PI_REMAINDER);
  }
}

static void sample(const qk_orbit *orbit, const qk_observer *observer, const qk_times *times,
                   const qk_samples *out) {
  const kepler_equation equation = kepler_equation_of(orbit->elements);
  const bool waveform = out->h_plus || out->h_cross;
  const bool trajectory = waveform || out->r || out->r_dot || out->phi || out->phi_dot;
  sample_block b;
  for (size_t start = 0; start < times->count; start += QK_BLOCK) {
    const size_t count = block_size(times->count - start);
    const size_t groups = groups_for(count);
    find_mean_anomaly(orbit, times, start, count, &b);
    solve_kepler(equation, groups, &b);
    if (out->eccentric_anomaly)
      for (size_t j = 0; j < count; j++)
        out->eccentric_anomaly[start + j] = QK_TWO_PI * b.turns[j] + b.u[j];
    if (trajectory)
      find_trajectory(orbit, equation, groups, &b);
    if (waveform)
      find_strain(observer, observer->amplitude, groups, &b);
    store(out->r, start, b.r, count);
    store(out->r_dot, start, b.r_dot, count);
    store(out->phi, start, b.phi, count);
    store(out->phi_dot, start, b.phi_dot, count);
    store(out->h_plus, start, b.h_plus, count);
    store(out->h_cross, start, b.h_cross, count);
  }
}

/* NOLINTEND(clang-analyzer-core.UndefinedBinaryOperatorResult) */

static void strain(const qk_observer *observer, const qk_states *states, double *h_plus,
                   double *h_cross) {
  sample_block b;
  for (size_t start = 0; start < states->count; start += QK_BLOCK) {
    const size_t count = block_size(states->count - start);
    load(b.inverse_r, states->inverse_r + start, count);
    load(b.r_dot, states->r_dot + start, count);
    load(b.r_phi_dot, states->r_phi_dot + start, count);
    load(b.phi, states->phi + start, count);
    find_strain(observer, observer->amplitude, groups_for(count), &b);
    store(h_plus, start, b.h_plus, count);
    store(h_cross, start, b.h_cross, count);
  }
}

#define DEFINE_KERNEL(name) const qk_kernel qk_kernel_##name = {#name, sample, strain}
#define DEFINE_KERNEL_FOR(name) DEFINE_KERNEL(name)
DEFINE_KERNEL_FOR(QK_SIMD);
