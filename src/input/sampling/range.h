/* The values along a range. None leaves [min, max]. */
#ifndef QK_RANGE_H
#define QK_RANGE_H

#include "study/plan.h"

typedef struct {
  double min, max;
  uint64_t steps; /* count − 1 */
  bool log_scale;
  double low, high; /* the ends: their logarithms, or whole multiples of 1 / scale */
  double scale;     /* a power of ten; 0 where the ends are not short decimals */
} qk_range;

qk_range qk_range_of(const qk_axis *axis);

/* Value `index` of a grid. */
double qk_range_step(const qk_range *range, uint64_t index);

/* The value at `fraction` of the way, on the range's scale. */
double qk_range_at(const qk_range *range, double fraction);

#endif
