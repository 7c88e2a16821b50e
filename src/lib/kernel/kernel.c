/* The kernel's table of functions, and those of them that have no header of their own.
 * kernel/kernel.h says what each computes. This file is compiled once for each instruction set,
 * with -DQK_SIMD=name. */
#include "kernel/chirp_fit.h"
#include "kernel/chirp_sum.h"
#include "kernel/line_rows.h"
#include "kernel/line_sum.h"
#include "kernel/mode_sum.h"
#include "kernel/rotation_sums.h"
#include "kernel/spectrum_sum.h"
#include "kernel/stages.h"
#include "kernel/tail_sum.h"

/* NOLINTBEGIN(clang-analyzer-core.UndefinedBinaryOperatorResult): as in stages.h */

/* Sets the block's mean anomalies ℓ₀ + nt, for `count` of the times from index `start` on. */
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
    reduce_anomaly(at_zero + n * b->mean_anomaly[j], j, b);
  }
}

static void sample(const qk_orbit *orbit, const qk_observer *observer, const qk_times *times,
                   const qk_samples *out) {
  const kepler_equation equation = kepler_equation_of(orbit->elements);
  const orbit_shape shape = orbit_shape_of(orbit);
  sample_block b;
  for (size_t start = 0; start < times->count; start += QK_BLOCK) {
    const size_t count = block_size(times->count - start);
    find_mean_anomaly(orbit, times, start, count, &b);
    run_stages(equation, &shape, observer, start, count, &b, out);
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

/* NOLINTBEGIN(clang-analyzer-core.*): as in stages.h */
static void combine(const double *restrict rows, size_t stride, const double *restrict weights,
                    size_t total, double *out) {
  for (size_t j = 0; j < total; j += GROUP) {
    real sums[VECTORS] = {0};
#pragma GCC unroll 16
    for (size_t k = 0; k < QK_TURNS; k++)
#pragma GCC unroll 8
      for (size_t v = 0; v < VECTORS; v++)
        sums[v] += weights[k] * lanes_at(rows + k * stride + j + v * QK_LANES);
    double last[GROUP];
#pragma GCC unroll 8
    for (size_t v = 0; v < VECTORS; v++)
      put_lanes((total - j < GROUP ? last : out + j) + v * QK_LANES, sums[v]);
    if (total - j < GROUP)
      memcpy(out + j, last, (total - j) * sizeof *out);
  }
}

static void turn(const double *angles, const double *growths, size_t count,
                 double *restrict values) {
  alignas(64) double sines[QK_BLOCK];
  alignas(64) double cosines[QK_BLOCK];
  load(sines, angles, count);
  EACH_SAMPLE(j, groups_for(count)) {
    const sine_cosine phasor = sine_and_cosine(sines[j]);
    sines[j] = phasor.sin;
    cosines[j] = phasor.cos;
  }
  for (size_t j = 0; growths && j < count; j += QK_LANES) {
    const real size = exponential(lanes_up_to(growths + j, count - j));
    put_lanes(sines + j, size * lanes_at(sines + j));
    put_lanes(cosines + j, size * lanes_at(cosines + j));
  }
  for (size_t j = 0; j < count; j++) {
    const double re = values[2 * j];
    values[2 * j] = re * cosines[j] + values[2 * j + 1] * sines[j];
    values[2 * j + 1] = values[2 * j + 1] * cosines[j] - re * sines[j];
  }
}

/* NOLINTEND(clang-analyzer-core.*) */

static void exponentials(size_t count, double *values) {
  for (size_t j = 0; j < count; j += QK_LANES)
    put_lanes(values + j, exponential(lanes_up_to(values + j, count - j)));
}

static void logarithms(size_t count, double *values) {
  for (size_t j = 0; j < count; j += QK_LANES)
    put_lanes(values + j, logarithm(lanes_up_to(values + j, count - j)));
}

#define DEFINE_KERNEL(name)                                                                        \
  const qk_kernel qk_kernel_##name = {#name,        sample,                                        \
                                      strain,       SAMPLE_SEGMENT,                                \
                                      find_modes,   transform_row,                                 \
                                      weigh_pairs,  measure_row,                                   \
                                      sum_rows,     add_tails,                                     \
                                      add_lines,    fit_chirps,                                    \
                                      add_chirp,    add_spectrum,                                  \
                                      combine,      turn,                                          \
                                      exponentials, logarithms,                                    \
                                      SOLVE_PAPER,  FIND_RATES,                                    \
                                      READ_PANEL,   APPLY,                                         \
                                      polarise,     rotate_modes,                                  \
                                      weigh_modes,  fit_turning_chirps}
#define DEFINE_KERNEL_FOR(name) DEFINE_KERNEL(name)
DEFINE_KERNEL_FOR(QK_SIMD);
