/* The FFT for lengths that are powers of two, with its tables kept between calls. GSL's is scalar,
 * and several times slower. This one gives the same bits on every processor. */
#ifndef QK_FOURIER_H
#define QK_FOURIER_H

#include <complex.h>
#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stddef.h>

#ifndef CMPLX /* glibc leaves it out for clang */
#define CMPLX(re, im) __builtin_complex((double)(re), (double)(im))
#endif

/* Starts as zeros. */
typedef struct {
  struct qk_fourier_plan *plans[32]; /* by the logarithm of the length */
} qk_fourier;

/* data[j] becomes Σ data[k] exp(sign 2πi jk / count). False when out of memory. */
bool qk_fourier_transform(qk_fourier *fourier, double complex *data, size_t count, int sign);
void qk_fourier_release(qk_fourier *fourier);

/* The slot of a transform that holds harmonic j, for −count ≤ j < count. */
static inline size_t qk_slot_of(int j, size_t count) {
  return (size_t)j & (count - 1);
}

/* C's own product is a call, which looks after infinities. */
static inline double complex qk_product(double complex a, double complex b) {
  return CMPLX(creal(a) * creal(b) - cimag(a) * cimag(b),
               creal(a) * cimag(b) + cimag(a) * creal(b));
}

static inline double qk_norm(double complex value) {
  return creal(value) * creal(value) + cimag(value) * cimag(value);
}

#endif
