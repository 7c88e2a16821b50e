/* A shortcut for the time series of an orbit that does not decay, when a radial period holds a
 * whole number of samples. The radial motion then repeats exactly, and each later period is the
 * first one rotated by a multiple of 2πk, where k is the periastron advance. So the first period is
 * stored, with the strain split by m, and every sample follows from it. */
#ifndef QK_PERIODS_H
#define QK_PERIODS_H

#include "base/scratch.h"
#include "kernel/kernel.h"
#include "physics/harmonics.h"

/* Initialise it to zeros, and free `memory.data` afterwards. */
typedef struct {
  size_t length;  /* samples in a period; 0 until they are found */
  size_t stride;  /* doubles from one stored quantity to the next */
  double advance; /* k */
  qk_scratch memory;
} qk_periods;

/* Returns the number of samples in a radial period, or 0 if that is not whole or the shortcut would
 * not pay. The step and the series' duration are in M. */
size_t qk_period_length(const qk_elements *elements, double step, double duration);

/* Makes room for a period of `length` samples. Returns false when out of memory. */
bool qk_periods_allocate(qk_periods *periods, size_t length, double advance);

/* The arrays into which the caller writes r, ṙ, φ and φ̇ of the first period, from sample `first`
 * on. */
qk_samples qk_first_period(const qk_periods *periods, size_t first);

/* Stores the strain of `count` samples of the first period, from sample `first` on. parts[2m] and
 * parts[2m + 1] are the complex sums whose real parts are that m's terms of h₊ and h×. */
void qk_periods_take(const qk_periods *periods, size_t first, size_t count,
                     double complex *const parts[QK_STRAIN_PARTS]);

/* Writes `count` samples of the whole series, from sample `first` on, to those arrays of `out` that
 * are not NULL. */
void qk_periods_fill(const qk_periods *periods, const qk_kernel *kernel, uint64_t first,
                     size_t count, const qk_samples *out);

#endif
