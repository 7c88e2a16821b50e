/* A fixed orbit's series on a grid with a whole number of samples in a radial period. The radial
 * motion repeats, and each later period only turns each m by a constant angle, so one period's
 * samples serve all. */
#ifndef QK_PERIODS_H
#define QK_PERIODS_H

#include "base/scratch.h"
#include "kernel/kernel.h"
#include "physics/harmonics.h"

/* Starts as zeros. Free `memory.data`. */
typedef struct {
  size_t length; /* samples in a period; 0 until they are found */
  size_t stride;
  double advance;
  qk_scratch memory;
} qk_periods;

/* The length, if the grid has one that is worth it; else 0. */
size_t qk_period_length(const qk_elements *elements, double step, double duration);

/* False when out of memory. */
bool qk_periods_allocate(qk_periods *periods, size_t length, double advance);

/* Where the caller puts the first period's phasing, from a sample on. */
qk_samples qk_first_period(const qk_periods *periods, size_t first);

/* Takes its strain. */
void qk_periods_take(const qk_periods *periods, size_t first, size_t count,
                     double complex *const parts[QK_STRAIN_PARTS]);

void qk_periods_fill(const qk_periods *periods, const qk_kernel *kernel, uint64_t first,
                     size_t count, const qk_samples *out);

#endif
