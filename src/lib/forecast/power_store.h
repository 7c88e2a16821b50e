/* The powers that have been found of one signal, so that detectors which observe the same part of
 * it share one, at any redshift. */
#ifndef QK_POWER_STORE_H
#define QK_POWER_STORE_H

#include "forecast/power.h"

enum { QK_KEPT_POWERS = 12 };

/* Starts as zeros. */
typedef struct {
  qk_power_request requests[QK_KEPT_POWERS];
  qk_track_power powers[QK_KEPT_POWERS];
  size_t found;     /* set it to 0 for another signal */
  qk_power passage; /* working memory, for a single one */
} qk_power_store;

void qk_power_store_release(qk_power_store *store);

/* Returns the requested power, from the store if it has one that serves. It is valid until the next
 * call, and NULL when out of memory. */
const qk_track_power *qk_power_of(qk_power_store *store, qk_signal *signal, qk_workspace *work,
                                  const qk_power_request *request);

/* The FFTs of the merger's modes, which any power that has the merger holds. If none does, this
 * finds the power of `request`, which must have it. They last as long as a power. */
const qk_merger_spectra *qk_merger_spectra_of(qk_power_store *store, qk_signal *signal,
                                              qk_workspace *work, const qk_power_request *request);

#endif
