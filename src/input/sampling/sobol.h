/* GSL's Sobol sequence, with the origin in front, in any order and past GSL's 2³⁰ points. */
#ifndef QK_SOBOL_H
#define QK_SOBOL_H

#include "source/parameters.h"

enum { QK_SOBOL_BITS = 64 };

/* Direction numbers, as binary fractions of 64 bits. */
typedef struct {
  uint64_t directions[QK_PARAMETER_COUNT][QK_SOBOL_BITS];
} qk_sobol;

bool qk_sobol_start(qk_sobol *sobol, int dimensions, qk_error *error);

/* One coordinate of point `index`, as a binary fraction. */
uint64_t qk_sobol_at(const qk_sobol *sobol, int dimension, uint64_t index);

/* What to XOR into point index − 1 to get point `index`, which is not 0. */
static inline uint64_t qk_sobol_change(const qk_sobol *sobol, int dimension, uint64_t index) {
  return sobol->directions[dimension][__builtin_ctzll(index)];
}

#endif
