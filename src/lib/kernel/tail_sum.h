/* Evaluates tails, unit × Σ_k d_k exp(−i (mφ + ku)), by Horner's rule in z = exp(−iu). Each d_k is
 * a polynomial in the position along a stretch. Single precision is enough, as tails are a
 * correction that is kept to 1e-6, and it doubles the speed. */
#ifndef QK_TAIL_SUM_H
#define QK_TAIL_SUM_H

#include "kernel/block.h"

enum { SQUARINGS = 12 }; /* powers up to z^2048, which make any harmonic */
enum { PAIRS_AT_ONCE = 16 };

typedef struct {
  alignas(64) float re[QK_BLOCK];
  float im[QK_BLOCK];
} complex_lanes;

typedef struct {
  complex_lanes sum, phasor, phasor_to_m; /* the phasor is exp(−iφ) */
  complex_lanes z_to[SQUARINGS];          /* z, z², z⁴, … */
  float from_middle[QK_BLOCK];
  int m, squarings;    /* the powers of `phasor` and of z that have been found so far */
  float middle, reach; /* the middle of the positions, and half of their range */
} tail_block;

/* Multiplies each a by its factor or, if `sign` is −1, by that factor's conjugate. */
static void multiply(complex_lanes *restrict a, const complex_lanes *restrict factor, float sign,
                     size_t groups) {
  EACH_SAMPLE(j, groups) {
    const float re = a->re[j];
    a->re[j] = re * factor->re[j] - a->im[j] * (sign * factor->im[j]);
    a->im[j] = a->im[j] * factor->re[j] + re * (sign * factor->im[j]);
  }
}

/* Writes exp(−i angle) for each angle. */
static void set_phasor(complex_lanes *restrict out, const double *angles, size_t count) {
  alignas(64) double angle[QK_BLOCK];
  load(angle, angles, count);
  EACH_SAMPLE(j, groups_for(count)) {
    const sine_cosine turn = sine_and_cosine(angle[j]);
    out->re[j] = (float)turn.cos;
    out->im[j] = (float)-turn.sin;
  }
}

/* One of a pair's four polynomials, cut to `terms` terms, at a position. */
QK_INLINE float part_at(const qk_harmonic_pair *pair, int part, int terms, float position) {
  float sum = pair->terms[terms - 1][part];
#pragma GCC unroll 8
  for (int k = terms - 2; k >= 0; k--)
    sum = pair->terms[k][part] + sum * position;
  return sum;
}

/* Two steps of Horner's rule, sum → d_k + z (d_{k+1} + z × sum). Taking two at once halves the
 * loads and stores. */
QK_INLINE void horner_steps(const qk_harmonic_pair *restrict pair, int terms, size_t groups,
                            tail_block *restrict b) {
  EACH_SAMPLE(j, groups) {
    const float z_re = b->z_to[0].re[j];
    const float z_im = b->z_to[0].im[j];
    float re = b->sum.re[j];
    float im = b->sum.im[j];
#pragma GCC unroll 2
    for (int part = 2; part >= 0; part -= 2) {
      const float next = part_at(pair, part, terms, b->from_middle[j]) + re * z_re - im * z_im;
      im = part_at(pair, part + 1, terms, b->from_middle[j]) + re * z_im + im * z_re;
      re = next;
    }
    b->sum.re[j] = re;
    b->sum.im[j] = im;
  }
}

/* Expands the pair's polynomials about the block's middle, by synthetic division. Returns how many
 * terms the block needs. A weak pair needs few, and most pairs are weak. */
QK_INLINE int recentre(const qk_harmonic_pair *restrict pair, const tail_block *restrict b,
                       float negligible, qk_harmonic_pair *restrict out) {
  int needed[4];
#pragma GCC unroll 1 /* so that the four parts make one vector */
  for (int part = 0; part < 4; part++) {
    float c[QK_LINE_NODES];
#pragma GCC unroll 8
    for (int k = 0; k < QK_LINE_NODES; k++)
      c[k] = pair->terms[k][part];
    float power = 1;
    int count = 1;
#pragma GCC unroll 8
    for (int term = 0; term < QK_LINE_NODES; term++) {
#pragma GCC unroll 8
      for (int k = QK_LINE_NODES - 2; k >= term; k--)
        c[k] += c[k + 1] * b->middle;
      out->terms[term][part] = c[term];
      count = fabsf(c[term]) * power > negligible ? term + 1 : count;
      power *= b->reach;
    }
    needed[part] = count;
  }
  int most = needed[0];
  for (int part = 1; part < 4; part++)
    most = needed[part] > most ? needed[part] : most;
  return most;
}

/* Sets the block's sum to Σ d_k z^(k − lowest_k). Several pairs are recentred together, so that the
 * steps need not wait for each. */
static void sum_harmonics(const qk_tail *tail, size_t groups, tail_block *restrict b) {
  qk_harmonic_pair near[PAIRS_AT_ONCE];
  int terms[PAIRS_AT_ONCE];
  memset(&b->sum, 0, sizeof b->sum);
  for (int end = tail->pair_count; end > 0; end -= PAIRS_AT_ONCE) {
    const int count = end < PAIRS_AT_ONCE ? end : PAIRS_AT_ONCE;
    for (int k = 0; k < count; k++)
      terms[k] = recentre(&tail->pairs[end - 1 - k], b, tail->negligible, &near[k]);
    for (int k = 0; k < count; k++)
      if (terms[k] == 1) /* each branch is compiled for its own number of terms */
        horner_steps(&near[k], 1, groups, b);
      else if (terms[k] == 2)
        horner_steps(&near[k], 2, groups, b);
      else if (terms[k] == 3)
        horner_steps(&near[k], 3, groups, b);
      else
        horner_steps(&near[k], QK_LINE_NODES, groups, b);
  }
}

/* Multiplies the sum by z^lowest_k exp(−imφ). */
static void turn_sum(const qk_tail *tail, size_t groups, tail_block *restrict b) {
  const int power = tail->lowest_k < 0 ? -tail->lowest_k : tail->lowest_k;
  for (int bit = 0; power >> bit; bit++) {
    if (bit > b->squarings) {
      b->z_to[bit] = b->z_to[b->squarings++];
      multiply(&b->z_to[bit], &b->z_to[bit - 1], 1, groups);
    }
    if (power >> bit & 1)
      multiply(&b->sum, &b->z_to[bit], tail->lowest_k < 0 ? -1 : 1, groups);
  }
  for (; b->m < tail->m; b->m++)
    multiply(&b->phasor_to_m, &b->phasor, 1, groups);
  if (tail->m > 0)
    multiply(&b->sum, &b->phasor_to_m, 1, groups);
}

/* NOLINTBEGIN(clang-analyzer-core.*): as in stages.h */
/* Finds what all tails share at these samples: z, exp(−iφ) and the positions. */
static void start_tails(const qk_tail_samples *at, tail_block *restrict b) {
  set_phasor(&b->z_to[0], at->eccentric_anomaly, at->count);
  set_phasor(&b->phasor, at->phi, at->count);
  b->phasor_to_m = b->phasor;
  b->m = 1;
  b->squarings = 0;
  float position[QK_BLOCK] = {0};
  for (size_t j = 0; at->log_x && j < at->count; j++)
    position[j] = (float)((at->log_x[j] - at->middle) * at->scale);
  float least = position[0];
  float most = least;
  for (size_t j = 1; at->log_x && j < at->count; j++) {
    least = position[j] < least ? position[j] : least;
    most = position[j] > most ? position[j] : most;
  }
  b->middle = (least + most) / 2;
  b->reach = (most - least) / 2;
  for (size_t j = 0; j < QK_BLOCK; j++)
    b->from_middle[j] = position[j] - b->middle;
}

static void add_tails(const qk_tail *tails, size_t tail_count, const qk_tail_samples *at,
                      bool is_complex, double *const *outputs) {
  const size_t count = at->count;
  tail_block b;
  start_tails(at, &b);
  for (const qk_tail *tail = tails; tail < tails + tail_count; tail++) {
    double *restrict out = outputs[tail->output];
    const double unit = tail->unit;
    if (!out)
      continue;
    sum_harmonics(tail, groups_for(count), &b);
    turn_sum(tail, groups_for(count), &b);
    for (size_t j = 0; !is_complex && j < count; j++)
      out[j] += unit * b.sum.re[j];
    for (size_t j = 0; is_complex && j < count; j++) {
      out[2 * j] += unit * b.sum.re[j];
      out[2 * j + 1] += unit * b.sum.im[j];
    }
  }
}

/* NOLINTEND(clang-analyzer-core.*) */

#endif
