/* Evaluates Σ_j c_j exp(−i (mλ + jℓ)) at a block of times on a decaying orbit, by Horner's rule in
 * z = exp(−iℓ). Each c_j is interpolated along the stretch. */
#ifndef QK_LINE_SUM_H
#define QK_LINE_SUM_H

#include "kernel/block.h"
#include "kernel/lanes.h"

_Static_assert(QK_LANES <= QK_MOST_LANES, "raise QK_MOST_LANES");

/* For each time: its position along the stretch, λ, ℓ and z; the factor exp(−i (mλ + jℓ)) of the
 * sum's first line, called the turn; and the sum so far. */
typedef struct {
  alignas(64) double position[QK_BLOCK + QK_MOST_LANES];
  double mean_phase[QK_BLOCK + QK_MOST_LANES], mean_anomaly[QK_BLOCK + QK_MOST_LANES];
  double z_re[QK_BLOCK], z_im[QK_BLOCK], turn_re[QK_BLOCK], turn_im[QK_BLOCK];
  double re[QK_BLOCK], im[QK_BLOCK];
} line_block;

/* Sets each time's position, phases and z, from the segment that holds it. */
static void start_lines(const qk_line_samples *at, size_t groups, line_block *restrict b) {
  const qk_segment *segment = at->first;
  for (size_t j = 0; j < at->count; segment++) {
    size_t end = segment < at->last ? j : at->count;
    while (end < at->count && at->times[end] < segment->middle + segment->half)
      end++;
    for (size_t k = j; k < end; k += QK_LANES) {
      const real x = (lanes_up_to(at->times + k, end - k) - segment->middle) * (1 / segment->half);
      put_lanes(b->mean_phase + k, polynomial_lanes(segment->mean_phase, 1, QK_PHASE_TERMS, x));
      put_lanes(b->mean_anomaly + k, polynomial_lanes(segment->mean_anomaly, 1, QK_PHASE_TERMS, x));
      put_lanes(b->position + k,
                (polynomial_lanes(segment->slow[QK_SLOW_LOG_X], 1, QK_SLOW_TERMS, x) - at->middle) *
                    at->scale);
    }
    j = end;
  }
  for (size_t j = at->count; j < groups * GROUP; j++)
    b->position[j] = b->mean_phase[j] = b->mean_anomaly[j] = 0;
  EACH_SAMPLE(j, groups) {
    const sine_cosine z = sine_and_cosine(b->mean_anomaly[j]);
    b->z_re[j] = z.cos;
    b->z_im[j] = -z.sin;
  }
}

/* One step of Horner's rule, sum → c_j + z × sum, for the line with these values at the nodes. */
static void add_line(const double *values, const qk_line_samples *at, size_t groups,
                     line_block *restrict b) {
  double c[2][QK_MOST_LANES];
  for (size_t part = 0; part < 2; part++)
    for (size_t term = 0; term < QK_LINE_NODES; term += QK_LANES) {
      real sum = ZERO;
      for (size_t node = 0; node < QK_LINE_NODES; node++)
        sum += values[part * QK_LINE_NODES + node] *
               lanes_at(at->basis + node * at->basis_stride + term);
      put_lanes(c[part] + term, sum);
    }
  EACH_SAMPLE(j, groups) {
    const double re = b->re[j];
    b->re[j] =
        polynomial(c[0], QK_LINE_NODES, b->position[j]) + re * b->z_re[j] - b->im[j] * b->z_im[j];
    b->im[j] =
        polynomial(c[1], QK_LINE_NODES, b->position[j]) + re * b->z_im[j] + b->im[j] * b->z_re[j];
  }
}

static void add_lines(const qk_line_sum *sums, size_t sum_count, const qk_line_samples *at) {
  const size_t groups = groups_for(at->count);
  line_block b;
  start_lines(at, groups, &b);
  for (const qk_line_sum *sum = sums; sum < sums + sum_count; sum++) {
    const double m = sum->m;
    const double first = sum->first;
    if (sum == sums || sum->m != sum[-1].m || sum->first != sum[-1].first)
      EACH_SAMPLE(j, groups) {
        const sine_cosine turn = sine_and_cosine(m * b.mean_phase[j] + first * b.mean_anomaly[j]);
        b.turn_re[j] = turn.cos;
        b.turn_im[j] = -turn.sin;
      }
    EACH_SAMPLE(j, groups) {
      b.re[j] = b.im[j] = 0;
    }
    for (int k = sum->count - 1; k >= 0; k--)
      add_line(sum->values + (size_t)k * sum->stride, at, groups, &b);
    for (size_t j = 0; j < at->count; j += QK_LANES) {
      const real re = lanes_at(b.re + j);
      const real im = lanes_at(b.im + j);
      add_pairs(sum->out + 2 * j, at->count - j,
                re * lanes_at(b.turn_re + j) - im * lanes_at(b.turn_im + j),
                re * lanes_at(b.turn_im + j) + im * lanes_at(b.turn_re + j));
    }
  }
}

/* NOLINTEND(clang-analyzer-core.*) */

#endif
