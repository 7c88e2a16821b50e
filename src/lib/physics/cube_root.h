/* x^(−1/3) for a normal x > 0, to about one rounding. libm's cbrt, called twice, would be a tenth
 * of the cost of a point. */
#ifndef QK_CUBE_ROOT_H
#define QK_CUBE_ROOT_H

#include <stdint.h>
#include <string.h>

/* A double's bits are nearly its logarithm, so dividing them by 3 gives the root to 4%. Two steps
 * then refine it. */
static inline double qk_inverse_cube_root(double x) {
  uint64_t bits = 0;
  memcpy(&bits, &x, sizeof bits);
  bits = 0x553ef0ff00000000 - bits / 3;
  double root = 0;
  memcpy(&root, &bits, sizeof root);
  for (int step = 0; step < 2; step++) { /* the binomial series of (1 − d)^(−1/3), through d⁴ */
    const double d = 1 - (x * root) * (root * root);
    root += root * d * ((1.0 / 3 + 2.0 / 9 * d) + (14.0 / 81 + 35.0 / 243 * d) * (d * d));
  }
  return root;
}

#endif
