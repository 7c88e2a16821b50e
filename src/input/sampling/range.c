/* Interpolates along a range so that short decimals come out exactly as a user would type them. */
#include "sampling/range.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define EXACT_INTEGERS 0x1p53
enum { MOST_ROUNDED_STEPS = 1000 };

/* With the ends as whole numbers over a power of ten, a value takes one rounding, in the division,
 * so that it is the double a user would get by typing it. */
static void find_decimal_scale(qk_range *range) {
  const double largest = fmax(1, fmax(fabs(range->min), fabs(range->max)));
  for (uint64_t power = 1; power < (uint64_t)EXACT_INTEGERS; power *= 10) {
    const double scale = (double)power;
    if (largest * scale * (double)range->steps >= EXACT_INTEGERS)
      return;
    range->low = rint(range->min * scale);
    range->high = rint(range->max * scale);
    if (range->low / scale == range->min && range->high / scale == range->max) {
      range->scale = scale;
      return;
    }
  }
}

qk_range qk_range_of(const qk_axis *axis) {
  qk_range range = {.min = axis->min,
                    .max = axis->max,
                    .steps = axis->count ? axis->count - 1 : 0,
                    .log_scale = axis->log_scale};
  if (range.log_scale) {
    range.low = log(range.min);
    range.high = log(range.max);
  } else if (range.steps) {
    find_decimal_scale(&range);
  }
  return range;
}

static double clamp(const qk_range *range, double value) {
  return value < range->min ? range->min : value > range->max ? range->max : value;
}

/* The value with these weights on the two ends, on the range's scale. Separate statements keep a
 * compiler from fusing the products, which would spoil the zero in a symmetric range. */
static double weighted_mean(const qk_range *range, double of_min, double of_max) {
  const double lower = of_min * (range->log_scale ? range->low : range->min);
  const double upper = of_max * (range->log_scale ? range->high : range->max);
  return clamp(range, range->log_scale ? exp(lower + upper) : lower + upper);
}

/* Rounds to a short decimal if one lies within the logarithms' round-off, so that
 * 299.99999999999994 becomes 300. */
static double round_if_near(const qk_range *range, double value) {
  char digits[32];
  (void)snprintf(digits, sizeof digits, "%.5e", value);
  const double rounded = strtod(digits, NULL);
  const double round_off = 2 * DBL_EPSILON * (1 + fabs(range->low) + fabs(range->high));
  return fabs(rounded - value) <= round_off * value ? clamp(range, rounded) : value;
}

double qk_range_step(const qk_range *range, uint64_t index) {
  if (index == 0 || index >= range->steps)
    return index ? range->max : range->min;
  const double steps = (double)range->steps;
  const double taken = (double)index;
  if (range->scale > 0)
    return (range->low * (steps - taken) + range->high * taken) / (range->scale * steps);
  const double value = weighted_mean(range, (steps - taken) / steps, taken / steps);
  return range->log_scale && range->steps <= MOST_ROUNDED_STEPS ? round_if_near(range, value)
                                                                : value;
}

double qk_range_at(const qk_range *range, double fraction) {
  return weighted_mean(range, 1 - fraction, fraction);
}
