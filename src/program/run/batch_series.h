/* Fills a batch's series: phasing, waveform and modes in time, and the polarisations in frequency.
 */
#ifndef QK_BATCH_SERIES_H
#define QK_BATCH_SERIES_H

#include "pipeline/driver.h"
#include "result/layout.h"

/* Series in double precision are computed straight into the batch. Those in single precision are
 * computed in `exact`, and then rounded. */
typedef struct {
  const qk_plan *plan;
  const qk_layout *layout;
  const qk_request *request;
  qk_driver *driver;
  qk_scratch exact, frequencies;
} qk_series_maker;

void qk_series_maker_release(qk_series_maker *maker);

/* Computes the series of the driver's binary, for the batch's share of the samples, as point number
 * `slot` of the batch. Returns false when out of memory. */
bool qk_series_make(qk_series_maker *maker, const qk_batch *batch, size_t slot);

#endif
