/* Fills a batch's time series: phasing, waveform and modes. */
#ifndef QK_TIME_SERIES_H
#define QK_TIME_SERIES_H

#include "result/layout.h"
#include "spectrum/projection.h"

typedef struct qk_series_maker qk_series_maker;

/* The arguments must outlive the result; `projection` is used for modes only. NULL when out of
 * memory. */
qk_series_maker *qk_series_maker_new(const qk_plan *plan, const qk_layout *layout,
                                     const qk_kernel *kernel, qk_projection *projection);
void qk_series_maker_free(qk_series_maker *maker);

/* Sets the record's time step and fills its slot. A series too long for its phase to be resolved
 * fails the record. */
void qk_series_make(qk_series_maker *maker, qk_record *record, const qk_batch *batch, size_t slot);

#endif
