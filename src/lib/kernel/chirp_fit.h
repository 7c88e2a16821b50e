/* Fits the stationary-phase terms of several lines at once, one in each lane of a vector. A line
 * Re[A exp(−iθ)], with θ = mλ + jℓ and θ̇ = ω > 0, adds to the Fourier transform at that frequency
 *
 *   conj(A)/2 × √(2π/|ω̇|) × exp(i (θ − ωt ± π/4)),   with the sign of ω̇.
 *
 * This is evaluated at the nodes of a piece of the track. Its amplitude and its phase are then
 * interpolated by polynomials in ω. The phase's slope, −t, is known too, so its polynomial has
 * twice as many terms. G = c = M = 1. */
#ifndef QK_CHIRP_FIT_H
#define QK_CHIRP_FIT_H

#include "kernel/kernel.h"
#include "kernel/lanes.h"

#include <float.h>

/* Where a line's frequency turns back, ω̇ vanishes and the formula diverges. The true integral is
 * then Airy's, whose peak equals the formula's value for |ω̇| = AIRY_RATE × |ω̈|^(2/3). */
#define AIRY_RATE 0.8

enum { CHIRP_NODES = QK_CHIRP_NODES, LAST_NODE = CHIRP_NODES - 1 };

typedef struct {
  real m, j, sign;
  real values[QK_LINE_PARTS][QK_LINE_NODES];
} chirp_lines;

/* θ's derivative of order 1 to 4, at a node. */
QK_INLINE real derivative(const qk_chirp_piece *piece, int k, const chirp_lines *lines, int order) {
  return lines->m * piece->nodes[k].mean_phase[order - 1] +
         lines->j * piece->nodes[k].mean_anomaly[order - 1];
}

/* mλ + jℓ, from an array that is indexed by qk_unknown. */
QK_INLINE real phase_of(const double *change, const chirp_lines *lines) {
  return lines->m * change[QK_MEAN_PHASE] + lines->j * change[QK_RADIAL_PHASE];
}

QK_INLINE real size_of(const real parts[QK_LINE_PARTS]) {
  return (magnitude(parts[0]) + magnitude(parts[1])) + (magnitude(parts[2]) + magnitude(parts[3]));
}

/* With α = ω̇ and primes for time derivatives, the next order of the expansion adds
 *
 *   i (A″ − A′ α′/α) / 2α + i A (5α′² / 24α³ − α″ / 8α²)
 *
 * to A. It is damped where it would not be a small correction. */
typedef struct {
  real factor;  /* scale / √|ω̇|, capped near a turning point */
  real next[3]; /* the coefficients of A, A′ and A″ in the next order, without the i */
} node_factors;

QK_INLINE void find_factors(const qk_chirp_piece *piece, const chirp_lines *lines,
                            node_factors f[CHIRP_NODES]) {
  /* cap = 1 + (Airy's ω̇ / ω̇)⁶. Its power −1/12 is 1 far from a turning point, and near one it
   * replaces ω̇ in the factor by Airy's. */
  real cap[CHIRP_NODES];
  for (int k = 0; k < CHIRP_NODES; k++) {
    const real inverse = 1 / derivative(piece, k, lines, 2);
    const real change = derivative(piece, k, lines, 3) * inverse;
    const real size = (change * change / 4 + piece->by_fade) * inverse;
    const real damped = piece->next_order ? inverse / (1 + size * size) : ZERO;
    const real nearness = AIRY_RATE * AIRY_RATE * AIRY_RATE * change * change * inverse;
    f[k] = (node_factors){
        piece->scale * each(sqrt, magnitude(inverse)),
        {damped * (5.0 / 24 * change * change - derivative(piece, k, lines, 4) * inverse / 8),
         damped * change / -2, damped / 2}};
    cap[k] = 1 + nearness * nearness;
  }
  for (int k = 0; k < CHIRP_NODES; k++)
    cap[k] = logarithm(cap[k]);
  for (int k = 0; k < CHIRP_NODES; k++)
    f[k].factor *= exponential(cap[k] * (-1.0 / 12));
}

/* The Fourier amplitude of both polarisations at a node: the factor times conj(A), or times A for a
 * mirror image, with the next order. */
QK_INLINE void find_amplitude(const double weights[3][QK_LINE_NODES], const node_factors *f,
                              const chirp_lines *lines, real amplitude[QK_LINE_PARTS]) {
  real plain[QK_LINE_PARTS] = {0};
  real next[QK_LINE_PARTS] = {0};
#pragma GCC unroll 8
  for (int node = 0; node < QK_LINE_NODES; node++) {
    const real in_next = f->next[0] * weights[0][node] + f->next[1] * weights[1][node] +
                         f->next[2] * weights[2][node];
    for (int part = 0; part < QK_LINE_PARTS; part++) {
      plain[part] += weights[0][node] * lines->values[part][node];
      next[part] += in_next * lines->values[part][node];
    }
  }
  for (int re = 0; re < QK_LINE_PARTS; re += 2) {
    amplitude[re] = f->factor * (plain[re] + lines->sign * next[re + 1]);
    amplitude[re + 1] = f->factor * (next[re] - lines->sign * plain[re + 1]);
  }
}

/* Replaces values at the nodes by Newton's divided differences in ω. inverse[k][l] is
 * 1 / (ω_k − ω_l). With `repeats` = 2, each node is listed twice, for Hermite's interpolation of
 * the phase with the slopes −t. */
QK_INLINE void divide_differences(const qk_chirp_piece *piece,
                                  real inverse[CHIRP_NODES][CHIRP_NODES], int repeats, real *c) {
#pragma GCC unroll 16
  for (int order = 1; order < repeats * CHIRP_NODES; order++)
#pragma GCC unroll 16
    for (int k = repeats * CHIRP_NODES - 1; k >= order; k--)
      c[k] = k / repeats == (k - order) / repeats
                 ? ZERO - piece->nodes[k / repeats].change[QK_TIME]
                 : (c[k] - c[k - 1]) * inverse[k / repeats][(k - order) / repeats];
}

/* Converts a polynomial from Newton's form to powers of ω − ω_middle, where ω_middle is the middle
 * node's. Successive coefficients are written QK_MOST_LANES doubles apart. */
QK_INLINE void put_powers(const real *nodes, int repeats, real *c, double *powers) {
#pragma GCC unroll 16
  for (int node = repeats * CHIRP_NODES - 2; node >= 0; node--)
#pragma GCC unroll 16
    for (int k = node; k < repeats * CHIRP_NODES - 1; k++)
      c[k] += c[k + 1] * (nodes[CHIRP_NODES / 2] - nodes[node / repeats]);
#pragma GCC unroll 16
  for (int k = 0; k < repeats * CHIRP_NODES; k++)
    put_lanes(powers + (size_t)k * QK_MOST_LANES, c[k]);
}

/* Fits one vector of lines, and writes the polynomials and their errors to `out` from lane `at`
 * on. */
static void fit_lanes(const qk_chirp_piece *restrict piece, const chirp_lines *restrict lines,
                      qk_chirps *restrict out, size_t at) {
  real omega[CHIRP_NODES];
  real phase[2 * CHIRP_NODES];
  real amplitude[QK_LINE_PARTS][CHIRP_NODES];
  real inverse[CHIRP_NODES][CHIRP_NODES];
  real largest = ZERO + DBL_MIN;
  node_factors factors[CHIRP_NODES];
  find_factors(piece, lines, factors);
#pragma GCC unroll 1
  for (int k = 0; k < CHIRP_NODES; k++) {
    real parts[QK_LINE_PARTS];
    omega[k] = derivative(piece, k, lines, 1);
    phase[k + k] = phase[k + k + 1] =
        phase_of(piece->nodes[k].change, lines) - omega[k] * piece->nodes[k].change[QK_TIME];
    find_amplitude(piece->nodes[k].weights, &factors[k], lines, parts);
    largest = WHERE(size_of(parts) > largest, size_of(parts), largest);
    for (int part = 0; part < QK_LINE_PARTS; part++)
      amplitude[part][k] = parts[part];
    for (int lower = 0; lower < k; lower++)
      inverse[k][lower] = 1 / (omega[k] - omega[lower]);
  }
  /* On Chebyshev's nodes, Newton's basis polynomial of degree k is at most 2 × quarter^k. */
  const real quarter = magnitude(omega[LAST_NODE] - omega[0]) / 4;
  const real fourth = (quarter * quarter) * (quarter * quarter);
  real last_terms = ZERO;
  for (int part = 0; part < QK_LINE_PARTS; part++) {
    divide_differences(piece, inverse, 1, amplitude[part]);
    last_terms += magnitude(amplitude[part][LAST_NODE]);
    put_powers(omega, 1, amplitude[part], out->amplitude[part][0] + at);
  }
  put_lanes(out->amplitude_error + at, 2 * last_terms * fourth / largest);
  divide_differences(piece, inverse, 2, phase);
  put_lanes(out->phase_error + at,
            2 * magnitude(phase[2 * CHIRP_NODES - 1] * fourth * fourth * quarter));
  phase[0] += phase_of(piece->first, lines) +
              WHERE(omega[1] > omega[0], ZERO + QK_PI / 4, ZERO - QK_PI / 4) -
              omega[0] * piece->first[QK_TIME];
  phase[1] -= piece->first[QK_TIME];
  put_powers(omega, 2, phase, out->phase[0] + at);
  put_lanes(out->middle + at, omega[CHIRP_NODES / 2]);
}

/* The kernel's `fit_chirps`: gathers the lines into vectors, and fits each. */
static void fit_chirps(const qk_chirp_piece *piece, qk_chirps *chirps) {
  for (size_t at = 0; at < chirps->count; at += QK_LANES) {
    chirp_lines lines;
    lines.m = lanes_at(chirps->m + at);
    lines.j = lanes_at(chirps->j + at);
    lines.sign = lanes_at(chirps->sign + at);
#pragma GCC unroll 32
    for (int k = 0; k < QK_LINE_PARTS * QK_LINE_NODES; k++) {
      real value = ZERO;
      for (int lane = 0; lane < QK_LANES; lane++)
        value[lane] = chirps->values[at + lane][k];
      lines.values[k / QK_LINE_NODES][k % QK_LINE_NODES] = value;
    }
    fit_lanes(piece, &lines, chirps, at);
  }
}

#endif
