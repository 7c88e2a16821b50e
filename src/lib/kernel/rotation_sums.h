/* Turns co-precessing modes into polarisations, inertial modes and chirps. physics/rotation.h has
 * the formulas. */
#ifndef QK_ROTATION_SUMS_H
#define QK_ROTATION_SUMS_H

#include "kernel/chirp_fit.h"

#include <stdlib.h>

typedef struct {
  real re, im;
} complex_vector;

QK_INLINE complex_vector product_of(complex_vector a, complex_vector b) {
  return (complex_vector){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

QK_INLINE complex_vector plus_product(complex_vector sum, complex_vector a, complex_vector b) {
  return (complex_vector){sum.re + a.re * b.re - a.im * b.im, sum.im + a.re * b.im + a.im * b.re};
}

QK_INLINE complex_vector conjugate_of(complex_vector a) {
  return (complex_vector){a.re, -a.im};
}

QK_INLINE complex_vector scaled_by(real factor, complex_vector a) {
  return (complex_vector){factor * a.re, factor * a.im};
}

/* Lanes from `count` on repeat the last value, here and below. */
QK_INLINE complex_vector complex_up_to(const double complex *values, size_t count) {
  double parts[2 * QK_LANES];
  if (count >= QK_LANES)
    memcpy(parts, values, sizeof parts);
  for (size_t lane = 0; count < QK_LANES && lane < QK_LANES; lane++)
    memcpy(parts + 2 * lane, values + (lane < count ? lane : count - 1), sizeof *values);
  return (complex_vector){alternate(lanes_at(parts), lanes_at(parts + QK_LANES), 0),
                          alternate(lanes_at(parts), lanes_at(parts + QK_LANES), 1)};
}

QK_INLINE void spinors_up_to(const qk_spinor *spinors, size_t count, complex_vector halves[2]) {
  for (int half = 0; half < 2; half++) {
    real re = ZERO;
    real im = ZERO;
    for (int lane = 0; lane < QK_LANES; lane++) {
      const qk_spinor *own = &spinors[(size_t)lane < count ? (size_t)lane : count - 1];
      re[lane] = own->re[half];
      im[lane] = own->im[half];
    }
    halves[half] = (complex_vector){re, im};
  }
}

/* Y_lm is `factor[QK_MAX_L + m]` times its polynomial in `v_squared`. */
typedef struct {
  complex_vector factor[2 * QK_MAX_L + 1];
  real v_squared;
} turned_observer;

QK_INLINE void turn_observer(const qk_line_of_sight *sight, const qk_spinor *rotations,
                             size_t count, turned_observer *o) {
  const complex_vector c = {ZERO + sight->direction.re[0], ZERO + sight->direction.im[0]};
  const complex_vector d = {ZERO + sight->direction.re[1], ZERO + sight->direction.im[1]};
  complex_vector r[2];
  spinors_up_to(rotations, count, r);
  const complex_vector u = plus_product(product_of(conjugate_of(r[0]), c), conjugate_of(r[1]), d);
  const complex_vector v = plus_product(product_of(r[0], d), scaled_by(ZERO - 1, r[1]), c);
  const complex_vector uu = conjugate_of(product_of(u, u));
  const complex_vector uv = conjugate_of(product_of(u, v));
  const complex_vector vv = conjugate_of(product_of(v, v));
  const complex_vector step = product_of(conjugate_of(u), v);
  complex_vector *factor = o->factor + QK_MAX_L;
  o->v_squared = v.re * v.re + v.im * v.im;
  factor[2] = product_of(uu, uu);
  factor[1] = product_of(uu, uv);
  factor[0] = product_of(uv, uv);
  factor[-1] = product_of(uv, vv);
  factor[-2] = product_of(vv, vv);
#pragma GCC unroll 4
  for (int m = 3; m <= QK_MAX_L; m++) {
    factor[m] = product_of(factor[m - 1], step);
    factor[-m] = product_of(factor[1 - m], conjugate_of(step));
  }
}

QK_INLINE real harmonic_polynomial(const qk_line_of_sight *sight, const turned_observer *o, int l,
                                   int m) {
  return polynomial_lanes(sight->polynomials[qk_mode_index(l, m)], 1, l + 1 - qk_lowest_l(m),
                          o->v_squared);
}

/* NOLINTBEGIN(clang-analyzer-core.*): as in stages.h */
static void polarise(const qk_line_of_sight *sight, size_t count, const qk_spinor *rotations,
                     double complex *const *modes, double *h_plus, double *h_cross) {
  for (size_t j = 0; j < count; j += QK_LANES) {
    turned_observer o;
    complex_vector sum = {ZERO, ZERO};
    turn_observer(sight, rotations + j, count - j, &o);
#pragma GCC unroll 7
    for (int m = 0; m <= QK_MAX_L; m++) {
      complex_vector own = {ZERO, ZERO};
      complex_vector mirror = {ZERO, ZERO};
#pragma GCC unroll 5
      for (int l = qk_lowest_l(m); l <= QK_MAX_L; l++) {
        if (!modes[qk_mode_index(l, m)])
          continue;
        const complex_vector h = complex_up_to(modes[qk_mode_index(l, m)] + j, count - j);
        const real of_own = harmonic_polynomial(sight, &o, l, m);
        const real of_mirror = (l % 2 ? -1 : 1) * harmonic_polynomial(sight, &o, l, -m);
        own = (complex_vector){own.re + of_own * h.re, own.im + of_own * h.im};
        mirror = (complex_vector){mirror.re + of_mirror * h.re, mirror.im - of_mirror * h.im};
      }
      sum = plus_product(sum, own, o.factor[QK_MAX_L + m]);
      if (m > 0)
        sum = plus_product(sum, mirror, o.factor[QK_MAX_L - m]);
    }
    for (size_t lane = 0; lane < QK_LANES && j + lane < count; lane++) {
      h_plus[j + lane] = -sum.re[lane];
      h_cross[j + lane] = sum.im[lane];
    }
  }
}

/* Multiplies a polynomial in y of this degree by first + second × y. */
QK_INLINE void raise_degree(complex_vector *terms, int degree, complex_vector first,
                            complex_vector second) {
  terms[degree + 1] = product_of(terms[degree], second);
  for (int k = degree; k > 0; k--)
    terms[k] = plus_product(product_of(terms[k], first), terms[k - 1], second);
  terms[0] = product_of(terms[0], first);
}

/* The sum over m is a polynomial in y, which Horner's rule builds. */
static void rotate_modes(int l, size_t count, const qk_spinor *rotations,
                         double complex *const *modes, double complex *const *inertial) {
  double norms[QK_MAX_L + 1];
  for (int m = 0; m <= l; m++)
    norms[m] = qk_mode_factorials(l, m);
  for (size_t j = 0; j < count; j += QK_LANES) {
    complex_vector r[2];
    complex_vector sum[2 * QK_MAX_L + 1] = {0};
    complex_vector power[2 * QK_MAX_L + 1] = {{ZERO + 1, ZERO}};
    spinors_up_to(rotations + j, count - j, r);
    for (int m = l; m >= -l; m--) {
      const complex_vector h = complex_up_to(modes[qk_mode_index(l, abs(m))] + j, count - j);
      const complex_vector term =
          scaled_by(ZERO + (m < 0 && l % 2 ? -1 : 1) / norms[abs(m)], m < 0 ? conjugate_of(h) : h);
      if (m < l) {
        raise_degree(sum, l - m - 1, r[0], r[1]);
        raise_degree(power, l - m - 1, (complex_vector){-r[1].re, r[1].im}, conjugate_of(r[0]));
      }
      for (int k = 0; k <= l - m; k++)
        sum[k] = plus_product(sum[k], term, power[k]);
    }
    for (int n = -l; n <= l; n++) {
      double complex *out = inertial[qk_mode_index(l, n)];
      double pairs[2 * QK_LANES];
      put_pairs(pairs, norms[abs(n)] * sum[l - n].re, norms[abs(n)] * sum[l - n].im);
      if (out)
        memcpy(out + j, pairs, (count - j < QK_LANES ? count - j : QK_LANES) * sizeof *out);
    }
  }
}

/* P₊ = −[Y_lm + (−1)^l conj Y_l,−m] and P× = −i [Y_lm − (−1)^l conj Y_l,−m]. */
QK_INLINE void find_mode_weights(const qk_line_of_sight *sight, const turned_observer *o, int l,
                                 int m, real parts[QK_LINE_PARTS]) {
  const complex_vector own =
      scaled_by(harmonic_polynomial(sight, o, l, m), o->factor[QK_MAX_L + m]);
  const complex_vector mirror = scaled_by((l % 2 ? -1 : 1) * harmonic_polynomial(sight, o, l, -m),
                                          conjugate_of(o->factor[QK_MAX_L - m]));
  parts[0] = -own.re - mirror.re;
  parts[1] = -own.im - mirror.im;
  parts[2] = own.im - mirror.im;
  parts[3] = mirror.re - own.re;
}

static void weigh_modes(const qk_line_of_sight *sight, qk_turning_frame *frame) {
  for (size_t k = 0; k < CHIRP_NODES; k += QK_LANES) {
    turned_observer o[3];
#pragma GCC unroll 1
    for (int point = 0; point < 3; point++)
      turn_observer(sight, frame->rotations[point] + k, CHIRP_NODES - k, &o[point]);
    const real speed = lanes_up_to(frame->speed + k, CHIRP_NODES - k);
    const real acceleration = lanes_up_to(frame->acceleration + k, CHIRP_NODES - k);
    for (int m = 0; m <= QK_MAX_L; m++)
      for (int l = qk_lowest_l(m); l <= QK_MAX_L; l++) {
        real p[3][QK_LINE_PARTS];
        for (int point = 0; point < 3; point++)
          find_mode_weights(sight, &o[point], l, m, p[point]);
        for (int part = 0; part < QK_LINE_PARTS; part++) {
          const real slope = (p[2][part] - p[0][part]) / 2;
          const real curvature = (p[2][part] - p[1][part]) + (p[0][part] - p[1][part]);
          double(*out)[QK_MOST_LANES] = frame->weights[qk_mode_index(l, m)][part];
          put_lanes(out[0] + k, p[1][part]);
          put_lanes(out[1] + k, slope * speed);
          put_lanes(out[2] + k, curvature * (speed * speed) + slope * acceleration);
        }
      }
  }
}

/* Let F be a line's amplitude in one mode, F₂ that with the next order, P the mode's weight, α = ω̇
 * and ν the rate of precession. With F and P conjugated, the line's amplitude is
 *
 *   F₂ P + i [2F′P′ + F (P″ − P′ α′/α)] / (2α + iν²/2).
 *
 * The denominator is Padé's, and keeps the term bounded where the plane turns faster than the line
 * sweeps. This sets a line's values at the piece's node k to that, conjugated back. */
QK_INLINE void turn_lines_at(const qk_chirp_piece *piece, const qk_turning_frame *frame, int m,
                             int k, real modes[QK_MODE_PARTS][QK_LINE_NODES], chirp_lines *lines) {
  const double(*weights)[QK_LINE_NODES] = piece->nodes[k].weights;
  const real alpha = derivative(piece, k, lines, 2);
  const real inverse = 1 / alpha;
  const real change = derivative(piece, k, lines, 3) * inverse;
  const real size = (change * change / 4 + piece->by_fade) * inverse;
  const real damping = 1 / (1 + size * size); /* as in find_factors */
  const real by_next = -lines->sign * damping * inverse;
  const real by_value = 5.0 / 24 * change * change - derivative(piece, k, lines, 4) * inverse / 8;
  const double half_nu2 = frame->rate_squared[k] / 2;
  const complex_vector lag = scaled_by(damping / (4 * alpha * alpha + half_nu2 * half_nu2),
                                       (complex_vector){ZERO + half_nu2, -2 * lines->sign * alpha});
  complex_vector sums[2] = {0};
  for (int l = qk_lowest_l(m); l <= QK_MAX_L; l++) {
    complex_vector f[3] = {0};
#pragma GCC unroll 3
    for (int order = 0; order < 3; order++)
#pragma GCC unroll 8
      for (int node = 0; node < QK_LINE_NODES; node++) {
        f[order].re += weights[order][node] * modes[qk_mode_part_of(l)][node];
        f[order].im += weights[order][node] * modes[qk_mode_part_of(l) + 1][node];
      }
    const complex_vector next = {by_value * f[0].re + (f[2].re - change * f[1].re) / 2,
                                 by_value * f[0].im + (f[2].im - change * f[1].im) / 2};
    const complex_vector by_order[] = {
        {f[0].re - by_next * next.im, f[0].im + by_next * next.re},
        product_of(
            lag, (complex_vector){2 * f[1].re - change * f[0].re, 2 * f[1].im - change * f[0].im}),
        product_of(lag, f[0])};
    const double(*p)[3][QK_MOST_LANES] = frame->weights[qk_mode_index(l, m)];
#pragma GCC unroll 2
    for (size_t which = 0; which < 2; which++)
#pragma GCC unroll 3
      for (int order = 0; order < 3; order++)
        sums[which] = plus_product(
            sums[which], by_order[order],
            (complex_vector){p[2 * which][order][k] - ZERO, p[2 * which + 1][order][k] - ZERO});
  }
  for (size_t which = 0; which < 2; which++) {
    lines->values[2 * which][k] = sums[which].re;
    lines->values[2 * which + 1][k] = sums[which].im;
  }
}

static void fit_turning_chirps(const qk_chirp_piece *piece, const qk_turning_frame *frame,
                               qk_chirps *chirps) {
  _Static_assert((int)CHIRP_NODES <= (int)QK_LINE_NODES,
                 "a line's values are at the chirp's nodes");
  const int m = (int)fabs(chirps->m[0]);
  qk_chirp_piece plain = *piece;
  plain.next_order = false;
  for (int k = 0; k < CHIRP_NODES; k++) {
    memset(plain.nodes[k].weights, 0, sizeof plain.nodes[k].weights);
    plain.nodes[k].weights[0][k] = 1;
  }
  for (size_t at = 0; at < chirps->count; at += QK_LANES) {
    chirp_lines lines = {lanes_at(chirps->m + at), lanes_at(chirps->j + at),
                         .sign = lanes_at(chirps->sign + at)};
    real modes[QK_MODE_PARTS][QK_LINE_NODES];
    for (size_t part = qk_mode_part_of(qk_lowest_l(m)); part < QK_MODE_PARTS; part++) {
#pragma GCC unroll 8
      for (size_t node = 0; node < QK_LINE_NODES; node++) {
        real value = ZERO;
        for (int lane = 0; lane < QK_LANES; lane++)
          value[lane] = chirps->values[at + lane][part * QK_LINE_NODES + node];
        modes[part][node] = value;
      }
    }
#pragma GCC unroll 1
    for (int k = 0; k < CHIRP_NODES; k++)
      turn_lines_at(piece, frame, m, k, modes, &lines);
    fit_lanes(&plain, &lines, chirps, at);
  }
}

/* NOLINTEND(clang-analyzer-core.*) */

#endif
