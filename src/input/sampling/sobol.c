/* Recovers the direction numbers of GSL's Sobol sequence, from which any point follows by its Gray
 * code. */
#include "sampling/sobol.h"

#include "text/buffer.h"

#include <gsl/gsl_qrng.h>

/* GSL keeps its direction numbers private, so the first are read off its outputs. That many are
 * enough to identify each dimension's polynomial, whose recurrence gives the others. */
enum { OBSERVED = 15, HIGHEST_DEGREE = 8 };

static bool observe(qk_sobol *sobol, int dimensions, qk_error *error) {
  gsl_qrng *generator = gsl_qrng_alloc(gsl_qrng_sobol, (unsigned)dimensions);
  if (!generator)
    return QK_OUT_OF_MEMORY(error);
  uint64_t previous[QK_PARAMETER_COUNT] = {0};
  double point[QK_PARAMETER_COUNT];
  int status = 0;
  for (unsigned index = 1; index <= 1U << (OBSERVED - 1) && status == 0; index++) {
    status = gsl_qrng_get(generator, point);
    for (int d = 0; d < dimensions && status == 0; d++) {
      const uint64_t fraction = (uint64_t)(point[d] * 0x1p64);
      sobol->directions[d][__builtin_ctz(index)] = fraction ^ previous[d];
      previous[d] = fraction;
    }
  }
  gsl_qrng_free(generator);
  return status == 0 || QK_FAIL(error, "GSL's Sobol generator failed");
}

/* Direction number k, by the recurrence of a primitive polynomial. Bit i − 1 of `inner` is its
 * coefficient of x^(degree − i). Degree 0 stands for the first dimension, whose numbers only
 * halve. */
static uint64_t recur(const uint64_t *directions, int k, int degree, unsigned inner) {
  if (degree == 0)
    return directions[k - 1] >> 1;
  uint64_t next = directions[k - degree] ^ directions[k - degree] >> degree;
  for (int i = 1; i < degree; i++)
    if (inner >> (i - 1) & 1)
      next ^= directions[k - i];
  return next;
}

/* Finds the polynomial that the observed direction numbers obey, and continues them to 64 bits.
 * Returns false if none fits. */
static bool extend(uint64_t *directions) {
  for (int degree = 0; degree <= HIGHEST_DEGREE; degree++)
    for (unsigned inner = 0; 2 * inner < 1U << degree; inner++) {
      int k = degree ? degree : 1;
      while (k < OBSERVED && directions[k] == recur(directions, k, degree, inner))
        k++;
      if (k < OBSERVED)
        continue;
      for (; k < QK_SOBOL_BITS; k++)
        directions[k] = recur(directions, k, degree, inner);
      return true;
    }
  return false;
}

bool qk_sobol_start(qk_sobol *sobol, int dimensions, qk_error *error) {
  if (!observe(sobol, dimensions, error))
    return false;
  for (int d = 0; d < dimensions; d++)
    if (!extend(sobol->directions[d]))
      return QK_FAIL(error, "this GSL's Sobol sequence follows no known recurrence");
  return true;
}

uint64_t qk_sobol_at(const qk_sobol *sobol, int dimension, uint64_t index) {
  uint64_t fraction = 0;
  for (uint64_t gray = index ^ index >> 1; gray; gray &= gray - 1)
    fraction ^= sobol->directions[dimension][__builtin_ctzll(gray)];
  return fraction;
}
