/* The polynomial through values at a few fixed nodes, as a matrix that serves any values. */
#ifndef QK_FIT_H
#define QK_FIT_H

#include <math.h>

enum { QK_MOST_FIT_NODES = 7 };

typedef struct {
  int count;
  /* The polynomial, from its constant term up, that is 1 at one node and 0 at the others. */
  double basis[QK_MOST_FIT_NODES][QK_MOST_FIT_NODES];
} qk_fit;

/* Finds Lagrange's polynomials for `count` distinct nodes, which should lie in about [−1, 1]. */
void qk_fit_of(const double *nodes, int count, qk_fit *fit);

/* The weight of each node's value in the interpolated value at `position`. */
void qk_fit_weights(const qk_fit *fit, double position, double *weights);

/* Node k of the `count` Chebyshev-Lobatto nodes, which rise from exactly −1 to 1. A single node is
 * 0. */
static inline double qk_lobatto_node(int k, int count) {
  return count == 1 ? 0 : sin(M_PI / 2 * (2 * k - (count - 1)) / (count - 1));
}

/* Writes Chebyshev's polynomials T_0(z) to T_(count−1)(z), for count ≥ 2. Each comes from two of
 * half its degree, so that few steps wait for each other. */
static inline void qk_chebyshev(double z, int count, double *values) {
  values[0] = 1;
  values[1] = z;
#pragma GCC unroll 16
  for (int k = 2; k < count; k++)
    values[k] = 2 * values[k / 2] * values[k - k / 2] - values[k % 2];
}

enum { QK_STENCIL = 8 };

/* Lagrange's weights for interpolating among QK_STENCIL evenly spaced points, at a `fraction` of
 * the way between the two middle ones. */
void qk_stencil_weights(double fraction, double weight[QK_STENCIL]);

#endif
