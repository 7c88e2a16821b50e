/* Sums tails, by Horner's rule in z = exp(−iu). */
#ifndef QK_TAIL_SUM_H
#define QK_TAIL_SUM_H

#include "kernel/block.h"

/* Over so short a range of positions, a straight line meets a coefficient to about 1e-6. */
#define STRAIGHT_RANGE 4e-3

typedef struct {
  alignas(64) double u[QK_BLOCK];
  double phi[QK_BLOCK], position[QK_BLOCK];
  double z_re[QK_BLOCK], z_im[QK_BLOCK];
  double re[QK_BLOCK], im[QK_BLOCK];
} tail_block;

/* Two steps at a time, which halves the loads and stores. */
QK_INLINE void horner_steps(const double (*restrict d)[2][QK_TAIL_TERMS], int terms, size_t groups,
                            tail_block *restrict b) {
  EACH_SAMPLE(j, groups) {
    double re = b->re[j];
    double im = b->im[j];
#pragma GCC unroll 2
    for (int k = 1; k >= 0; k--) {
      const double next =
          polynomial(d[k][0], terms, b->position[j]) + re * b->z_re[j] - im * b->z_im[j];
      im = polynomial(d[k][1], terms, b->position[j]) + re * b->z_im[j] + im * b->z_re[j];
      re = next;
    }
    b->re[j] = re;
    b->im[j] = im;
  }
}

static void sum_tail(const qk_tail *tail, double least, double most, size_t groups,
                     tail_block *restrict b) {
  const double inverse_range = most > least ? 1 / (most - least) : 0;
  EACH_SAMPLE(j, groups) {
    b->re[j] = b->im[j] = 0;
  }
  for (int k = tail->count - 2; k >= 0; k -= 2) {
    if (most - least > STRAIGHT_RANGE) {
      horner_steps(tail->d + k, QK_TAIL_TERMS, groups, b);
      continue;
    }
    double lines[2][2][QK_TAIL_TERMS];
    for (int part = 0; part < 4; part++) {
      const double *curve = tail->d[k + part / 2][part % 2];
      double *line = lines[part / 2][part % 2];
      const double at_least = polynomial(curve, QK_TAIL_TERMS, least);
      line[1] = (polynomial(curve, QK_TAIL_TERMS, most) - at_least) * inverse_range;
      line[0] = at_least - line[1] * least;
    }
    horner_steps((const double(*)[2][QK_TAIL_TERMS])lines, 2, groups, b);
  }
  const double m = tail->m;
  const double lowest_k = tail->lowest_k;
  EACH_SAMPLE(j, groups) {
    const sine_cosine turn = sine_and_cosine(m * b->phi[j] + lowest_k * b->u[j]);
    const double re = b->re[j];
    b->re[j] = re * turn.cos + b->im[j] * turn.sin;
    b->im[j] = b->im[j] * turn.cos - re * turn.sin;
  }
}

/* NOLINTBEGIN(clang-analyzer-core.UndefinedBinaryOperatorResult) */
static void add_tails(const qk_tail *tails, size_t tail_count, const qk_tail_samples *at,
                      bool is_complex, double *const *outputs) {
  const size_t count = at->count;
  const size_t groups = groups_for(count);
  const double middle = at->middle;
  const double scale = at->log_x ? at->scale : 0;
  tail_block b;
  load(b.u, at->eccentric_anomaly, count);
  load(b.phi, at->phi, count);
  load(b.position, at->log_x ? at->log_x : at->phi, count);
  EACH_SAMPLE(j, groups) {
    const sine_cosine u = sine_and_cosine(b.u[j]);
    b.z_re[j] = u.cos;
    b.z_im[j] = -u.sin;
    b.position[j] = (b.position[j] - middle) * scale;
  }
  double least = b.position[0];
  double most = least;
  for (size_t j = 1; j < count; j++) {
    least = b.position[j] < least ? b.position[j] : least;
    most = b.position[j] > most ? b.position[j] : most;
  }
  for (const qk_tail *tail = tails; tail < tails + tail_count; tail++) {
    double *restrict out = outputs[tail->output];
    if (!out)
      continue;
    sum_tail(tail, least, most, groups, &b);
    for (size_t j = 0; !is_complex && j < count; j++)
      out[j] += b.re[j];
    for (size_t j = 0; is_complex && j < count; j++) {
      out[2 * j] += b.re[j];
      out[2 * j + 1] += b.im[j];
    }
  }
}

/* NOLINTEND(clang-analyzer-core.UndefinedBinaryOperatorResult) */

#endif
