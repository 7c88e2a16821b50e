/* Evaluates modes from their polynomials (physics/modes.h): h_lm = exp(−imφ) × Σ coefficient × z^a
 * ṙ^b w^c, with z = 1/r and w = r φ̇. */
#ifndef QK_MODE_SUM_H
#define QK_MODE_SUM_H

#include "kernel/block.h"
#include "kernel/lanes.h"

enum { MAX_WEIGHT = 6, VECTORS = GROUP / QK_LANES };

/* What all modes share at one group of states. */
typedef struct {
  real monomial[QK_MONOMIAL_COUNT][VECTORS];
  real cos_m[QK_MAX_L + 1][VECTORS], sin_m[QK_MAX_L + 1][VECTORS]; /* of mφ, times the scale */
} basis;

/* Evaluates every monomial, and cos mφ and sin mφ, at up to GROUP states from index `start` on. */
static void find_basis(const qk_states *states, size_t start, size_t count, double scale,
                       basis *restrict out) {
  double at[5][GROUP];
  load(at[0], states->inverse_r + start, count);
  load(at[1], states->r_dot + start, count);
  load(at[2], states->r_phi_dot + start, count);
  load(at[3], states->phi + start, count);
  for (int j = 0; j < GROUP; j++) {
    const sine_cosine turn = sine_and_cosine(at[3][j]);
    at[3][j] = turn.cos;
    at[4][j] = turn.sin;
  }
  for (size_t v = 0; v < VECTORS; v++) {
    const real cosine = lanes_at(at[3] + v * QK_LANES);
    const real sine = lanes_at(at[4] + v * QK_LANES);
    real power[MAX_WEIGHT + 1][3] = {{ZERO + 1, ZERO + 1, ZERO + 1}}; /* of z, ṙ and w */
    out->cos_m[0][v] = ZERO + scale;
    out->sin_m[0][v] = ZERO;
#pragma GCC unroll 6
    for (int k = 1; k <= MAX_WEIGHT; k++) {
      for (int of = 0; of < 3; of++)
        power[k][of] = power[k - 1][of] * lanes_at(at[of] + v * QK_LANES);
      out->cos_m[k][v] = out->cos_m[k - 1][v] * cosine - out->sin_m[k - 1][v] * sine;
      out->sin_m[k][v] = out->sin_m[k - 1][v] * cosine + out->cos_m[k - 1][v] * sine;
    }
#pragma GCC unroll 5
    for (int weight = 2; weight <= MAX_WEIGHT; weight++)
#pragma GCC unroll 4
      for (int a = 0; a <= weight / 2; a++)
#pragma GCC unroll 7
        for (int b = 0; b <= weight - 2 * a; b++)
          out->monomial[qk_monomial_index(weight, a, b)][v] =
              power[a][0] * power[b][1] * power[weight - 2 * a - b][2];
  }
}

/* Adds the real or the imaginary part of one mode's polynomial to `sum`. */
QK_INLINE void add_part(const qk_mode_part *part, const basis *in, real sum[VECTORS]) {
  for (int t = 0; t < part->count; t++)
#pragma GCC unroll 8
    for (int v = 0; v < VECTORS; v++)
      sum[v] += part->coefficient[t] * in->monomial[part->monomial[t]][v];
}

/* The kernel's `modes`. */
static void find_modes(const qk_modes *modes, int rows, double scale, const qk_states *states,
                       double complex *const *out) {
  for (size_t start = 0; start < states->count; start += GROUP) {
    const size_t count = states->count - start < GROUP ? states->count - start : GROUP;
    basis in;
    find_basis(states, start, count, scale, &in);
    for (int mode = 0; mode < rows; mode++) {
      if (!out[mode])
        continue;
      real re[VECTORS] = {0};
      real im[VECTORS] = {0};
      add_part(&modes->rows[mode].parts[0], &in, re);
      add_part(&modes->rows[mode].parts[1], &in, im);
      const real *c = in.cos_m[modes->rows[mode].m];
      const real *s = in.sin_m[modes->rows[mode].m];
      double last[2 * GROUP];
      double *pairs = count < GROUP ? last : (double *)(out[mode] + start);
#pragma GCC unroll 8
      for (size_t v = 0; v < VECTORS; v++)
        put_pairs(pairs + 2 * v * QK_LANES, re[v] * c[v] + im[v] * s[v],
                  im[v] * c[v] - re[v] * s[v]);
      if (count < GROUP)
        memcpy(out[mode] + start, last, count * sizeof **out);
    }
  }
}

#endif
