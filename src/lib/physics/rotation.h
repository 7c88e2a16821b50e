/* How the modes of a turning frame reach an observer. Wigner's matrix of a unit spinor (a, b) is
 *
 *   D^l_nm = √[(l+n)! (l−n)! / ((l+m)! (l−m)!)] × the term in y^(l−n) of
 *            (a + b y)^(l+m) (a* y − b*)^(l−m),
 *
 * and the inertial modes are h_ln = Σ_m D^l_nm h_lm. The polarisations need only the observer's
 * harmonics in the turning frame: for an observer in the direction of the spinor (c, d),
 *
 *   Y_lm = √[(2l + 1)/4π] conj D^l_m2(u, v),   u = a* c + b* d,   v = a d − b c,
 *   h₊ − i h× = −Σ h_lm Y_lm. */
#ifndef QK_ROTATION_H
#define QK_ROTATION_H

#include "physics/modes.h"

#include <stddef.h>

typedef struct {
  double re[2], im[2]; /* of a and b */
} qk_spinor;

typedef struct {
  qk_spinor direction;
  /* Y_lm is a product of powers of u, v and their conjugates that depends on m alone, times this
   * polynomial in |v|². They are by qk_mode_index. */
  double polynomials[QK_SIGNED_MODE_COUNT][QK_MAX_L - 1];
} qk_line_of_sight;

/* To a binary at this inclination, after the whole binary is turned about z by `turn`. */
void qk_line_of_sight_at(double inclination, double turn, qk_line_of_sight *sight);

/* √[(l + m)! (l − m)!] */
double qk_mode_factorials(int l, int m);

#endif
