/* Whole time series, for the tests of inspirals and tails. */
#ifndef QK_TEST_SERIES_H
#define QK_TEST_SERIES_H

#include "support.h"

typedef struct {
  qk_record record; /* as the sampler left it */
  qk_time_grid grid;
  size_t count;
  qk_samples of;
  double complex *modes[QK_MODE_COUNT]; /* all of them, or none */
} series;

/* At `times`, or else on the grid, made `piece` samples at a time. */
series series_of(const qk_kernel *kernel, const qk_model *model, const qk_record *record,
                 qk_time grid, const double *times, bool modes, size_t piece);
void series_free(series *s);

/* On the best kernel, in one piece. */
static inline series sampled(const qk_model *model, const qk_record *record, qk_time grid,
                             bool modes) {
  return series_of(best_kernel(), model, record, grid, NULL, modes, grid.samples);
}

/* Of values that are not NaN. */
double peak_of(const double *values, size_t count);
double largest_difference(const double *a, const double *b, size_t count);

void *zeros(size_t count, size_t size);

/* The modes are sampled from well before the observation to well after it, whitened by an FFT, and
 * only then cut to the observation. `margin` is in seconds. */
double snr_of_series(const qk_model *model, const qk_record *r, const qk_detector *detector,
                     double margin, size_t count);

#endif
