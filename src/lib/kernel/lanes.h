/* Operations on `real`, a vector of QK_LANES doubles, which is the instruction set's own width. Its
 * elements are called lanes. Loops use it where they are too short or too wide for a compiler to
 * vectorise well. */
#ifndef QK_LANES_H
#define QK_LANES_H

#ifdef QK_TRIED_LANES /* to try AVX-512's width on a processor without it */
#define QK_LANES QK_TRIED_LANES
#else
#define QK_LANES (__BIGGEST_ALIGNMENT__ > 16 ? __BIGGEST_ALIGNMENT__ / 8 : 2)
#endif

#include "base/real.h"
#include "kernel/elementary.h"

typedef uint64_t lane_bits __attribute__((vector_size(sizeof(real))));

/* `yes` in the lanes where a comparison holds, and `no` in the others. */
#define WHERE(holds, yes, no)                                                                      \
  ((real)(((lane_bits)(holds) & (lane_bits)(yes)) | (~(lane_bits)(holds) & (lane_bits)(no))))

QK_INLINE real lanes_at(const double *values) {
  real lanes;
  memcpy(&lanes, values, sizeof lanes);
  return lanes;
}

QK_INLINE void put_lanes(double *values, real lanes) {
  memcpy(values, &lanes, sizeof lanes);
}

/* Interleaves the first (0) or second (1) half of the lanes of `re` and `im`, as complex
 * numbers. */
QK_INLINE real paired(real re, real im, int half) {
#ifdef __clang__
  real pairs = re;
  for (int k = 0; k < QK_LANES; k++)
    pairs[k] = (k % 2 ? im : re)[(half * QK_LANES + k) / 2];
  return pairs;
#else /* GCC would make that loop go through memory */
  lane_bits sources = {0};
#pragma GCC unroll 8
  for (int k = 0; k < QK_LANES; k++)
    sources[k] = (half * QK_LANES + k) / 2 + k % 2 * QK_LANES;
  return __builtin_shuffle(re, im, sources);
#endif
}

/* The reverse: the real (0) or the imaginary (1) parts of two vectors of complex numbers. */
QK_INLINE real alternate(real first, real second, int part) {
#ifdef __clang__
  real parts = first;
  for (int k = 0; k < QK_LANES; k++)
    parts[k] = (2 * k < QK_LANES ? first : second)[(2 * k + part) % QK_LANES];
  return parts;
#else
  lane_bits indices = {0};
#pragma GCC unroll 8
  for (int k = 0; k < QK_LANES; k++)
    indices[k] = 2 * k + part;
  return __builtin_shuffle(first, second, indices);
#endif
}

/* Stores QK_LANES complex numbers. */
QK_INLINE void put_pairs(double *values, real re, real im) {
  put_lanes(values, paired(re, im, 0));
  put_lanes(values + QK_LANES, paired(re, im, 1));
}

/* Loads a vector from an array that has only `count` values left. Further lanes repeat the last
 * value. */
QK_INLINE real lanes_up_to(const double *values, size_t count) {
  if (count >= QK_LANES)
    return lanes_at(values);
  real lanes = ZERO;
  for (size_t lane = 0; lane < QK_LANES; lane++)
    lanes[lane] = values[lane < count ? lane : count - 1];
  return lanes;
}

/* Adds the lanes to an array of complex numbers that has only `count` left. */
QK_INLINE void add_pairs(double *values, size_t count, real re, real im) {
  if (count >= QK_LANES) {
    put_lanes(values, lanes_at(values) + paired(re, im, 0));
    put_lanes(values + QK_LANES, lanes_at(values + QK_LANES) + paired(re, im, 1));
    return;
  }
#pragma GCC unroll 8
  for (size_t k = 0; k < QK_LANES - 1; k++)
    if (k < count) {
      values[2 * k] += re[k];
      values[2 * k + 1] += im[k];
    }
}

/* 0, 1, 2, … */
QK_INLINE real lane_numbers(void) {
  static const double numbers[] = {0, 1, 2, 3, 4, 5, 6, 7};
  return lanes_at(numbers);
}

/* The absolute value of each lane. */
QK_INLINE real magnitude(real value) {
  return (real)((lane_bits)value & INT64_MAX);
}

/* c₀ + c₁ x + …, with coefficients that lie `stride` doubles apart. */
QK_INLINE real polynomial_lanes(const double *c, size_t stride, int terms, real x) {
  real sum = c[(terms - 1) * stride] - ZERO;
#pragma GCC unroll 16
  for (int k = terms - 2; k >= 0; k--)
    sum = c[k * stride] + sum * x;
  return sum;
}

#ifdef QK_USE_LIBM

QK_INLINE real logarithm(real x) {
  return each(log, x);
}

QK_INLINE real exponential(real x) {
  return each(exp, x);
}

#else

/* For a normal x > 0, by the series of atanh on a mantissa within a factor √2 of 1. */
QK_INLINE real logarithm(real x) {
  const lane_bits shifted = (lane_bits)x + (bits_of(1) - bits_of(M_SQRT1_2));
  const real exponent = (real)(shifted >> 52 | bits_of(0x1p52)) - (0x1p52 + 1023);
  const real mantissa = (real)((shifted << 12 >> 12) + bits_of(M_SQRT1_2));
  const real s = (mantissa - 1) / (mantissa + 1);
  const real a = s * s;
  const real b = a * a;
  const real low = (2.0 / 3 + 2.0 / 5 * a) + (2.0 / 7 + 2.0 / 9 * a) * b;
  const real high = (2.0 / 11 + 2.0 / 13 * a) + (2.0 / 15 + 2.0 / 17 * a + 2.0 / 19 * b) * b;
  return exponent * M_LN2 + (2 * s + s * a * (low + high * (b * b)));
}

/* For x < 700, by Taylor's series within ln 2 / 2 of 0. It goes no lower than exp(−700). */
QK_INLINE real exponential(real x) {
  x = WHERE(x < -700, ZERO - 700, x);
  const real shifted = x * M_LOG2E + ROUNDER;
  const real r = x - (shifted - ROUNDER) * M_LN2;
  const real a = r * r;
  const real b = a * a;
  const real low = (1 + r) + (1.0 / 2 + r * (1.0 / 6)) * a;
  const real middle = (1.0 / 24 + r * (1.0 / 120)) + (1.0 / 720 + r * (1.0 / 5040)) * a;
  const real high = (1.0 / 40320 + r * (1.0 / 362880)) +
                    (1.0 / 3628800 + r * (1.0 / 39916800) + a * (1.0 / 479001600)) * a;
  return (low + (middle + high * b) * b) * (real)(((lane_bits)shifted + 1023) << 52);
}

#endif
#endif
