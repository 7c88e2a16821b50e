/* Elementary functions for the kernel. With QK_USE_LIBM they are libm's. Otherwise they are inline
 * polynomials with no branches, which compilers vectorise: the arguments have known ranges, and the
 * Kepler equation needs y − sin y and 1 − cos y, which no vector library offers. The coefficients
 * are Chebyshev fits (mpmath.chebyfit) to the function of y² named beside them. */
#ifndef QK_ELEMENTARY_H
#define QK_ELEMENTARY_H

#include "physics/constants.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

#ifdef __FAST_MATH__
#error "-ffast-math removes the rounding and the NaN checks that qkep relies on"
#endif

#define QK_INLINE static inline __attribute__((always_inline))

#define PI_REMAINDER 1.2246467991473532e-16 /* π less the double nearest to it */

/* Added to a value under 2^51, this leaves no bits for a fraction, and so rounds it. */
#define ROUNDER 0x1.8p52

QK_INLINE uint64_t bits_of(double value) {
  uint64_t bits = 0;
  memcpy(&bits, &value, sizeof bits);
  return bits;
}

QK_INLINE double from_bits(uint64_t bits) {
  double value = 0;
  memcpy(&value, &bits, sizeof value);
  return value;
}

/* y − sin y for |y| ≤ 1.6, to full relative precision; the fit is to (y − sin y) / y³. */
QK_INLINE double sine_deficit(double y) {
  const double a = y * y;
  const double b = a * a;
  const double low = (0.16666666666666666 - 0.00833333333333331 * a) +
                     (0.00019841269841251003 - 2.7557319218112503e-06 * a) * b;
  const double high = (2.5052107485885176e-08 - 1.6058968982311192e-10 * a) +
                      (7.643709637264542e-13 - 2.728258980834901e-15 * a) * b;
  return y * a * (low + high * (b * b));
}

typedef struct {
  double sin, cos;
} sine_cosine;

#ifdef QK_USE_LIBM

/* 1 − cos y, in a form that keeps its digits at small y. */
QK_INLINE double versine(double y) {
  const double s = sin(y / 2);
  return 2 * s * s;
}

QK_INLINE sine_cosine sine_and_cosine(double angle) {
  return (sine_cosine){sin(angle), cos(angle)};
}

QK_INLINE double arctangent(double y, double x) {
  return atan2(y, x);
}

QK_INLINE float two_thirds_power(float x) {
  return x / cbrtf(x);
}

#else

/* 1 − cos y for |y| ≤ 1.6; the fit is to (1 − cos y) / y². */
QK_INLINE double versine(double y) {
  const double a = y * y;
  const double b = a * a;
  const double low =
      (0.5 - 0.04166666666666623 * a) + (0.0013888888888853189 - 2.480158729045569e-05 * a) * b;
  const double high = (2.755731751894638e-07 - 2.0876615087202926e-09 * a) +
                      (1.1464196112342106e-11 - 4.621641148112785e-14 * a) * b;
  return a * (low + high * (b * b));
}

QK_INLINE sine_cosine sine_and_cosine(double angle) {
  const double shifted = angle * (1 / QK_PI) + ROUNDER;
  const double half_turns = shifted - ROUNDER;
  const double y = angle - half_turns * QK_PI - half_turns * PI_REMAINDER;
  const uint64_t sign = bits_of(shifted) << 63; /* the last bit says whether half_turns is odd */
  return (sine_cosine){from_bits(bits_of(y - sine_deficit(y)) ^ sign),
                       from_bits(bits_of(1 - versine(y)) ^ sign)};
}

/* atan(y/x) for x > 0, measured from the nearest of 0, π/4 and π/2, so that |t| ≤ tan(π/8).
 * The fit is to (t − atan t) / t³. */
QK_INLINE double arctangent(double y, double x) {
  const double tan_pi_8 = 0.41421356237309503;
  const double height = fabs(y);
  const double up = height > tan_pi_8 * x ? 1 : 0;     /* the direction measured from */
  const double across = x > tan_pi_8 * height ? 1 : 0; /* is (across, up) */
  const double t = (across * height - up * x) / (across * x + up * height);
  const double a = t * t;
  const double b = a * a;
  const double c = b * b;
  const double low = (0.3333333333333333 - 0.1999999999999548 * a) +
                     (0.14285714284657894 - 0.11111111014561013 * a) * b;
  const double middle = (0.09090904549884611 - 0.07692182535116648 * a) +
                        (0.06664502215671447 - 0.058580687568615106 * a) * b;
  const double high = (0.05085030492810941 - 0.03921955253255129 * a) + 0.019162068915902577 * b;
  const double offset = t - t * a * (low + (middle + high * c) * c);
  return copysign((1 + up - across) * (QK_PI / 4) + offset, y);
}

/* For x > 0, to 2e-5. A float's bits are nearly its logarithm, which gives x^(−1/3) to 4%. */
QK_INLINE float two_thirds_power(float x) {
  int32_t bits = 0;
  memcpy(&bits, &x, sizeof bits);
  bits = 0x54a21d2a - (int32_t)((float)bits * (1.0F / 3));
  float root = 0;
  memcpy(&root, &bits, sizeof root);
  const float third = x * (1.0F / 3);
  root *= 4.0F / 3 - third * root * (root * root);
  root *= 4.0F / 3 - third * root * (root * root);
  return x * root;
}

#endif
#endif
