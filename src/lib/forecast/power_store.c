/* A small cache of a signal's powers, in which the oldest is replaced first. */
#include "forecast/power_store.h"

void qk_power_store_release(qk_power_store *store) {
  for (int k = 0; k < QK_KEPT_POWERS; k++)
    qk_track_power_release(&store->powers[k]);
  qk_power_release(&store->passage);
}

/* Whether the power that was found for one request can be used for another. */
static bool serves(const qk_power_request *kept, const qk_power_request *r) {
  return kept->interval.from == r->interval.from && kept->interval.length == r->interval.length &&
         kept->has_merger == r->has_merger && kept->tolerance == r->tolerance &&
         kept->prefers_passages == r->prefers_passages && kept->lowest <= r->lowest;
}

const qk_track_power *qk_power_of(qk_power_store *store, qk_signal *signal, qk_workspace *work,
                                  const qk_power_request *request) {
  for (size_t k = 0; k < store->found && k < QK_KEPT_POWERS; k++)
    if (serves(&store->requests[k], request))
      return &store->powers[k];
  const size_t oldest = store->found++ % QK_KEPT_POWERS;
  store->requests[oldest].tolerance = NAN;
  if (!qk_find_power(signal, work, request, &store->powers[oldest]))
    return NULL;
  store->requests[oldest] = *request;
  return &store->powers[oldest];
}

const qk_merger_spectra *qk_merger_spectra_of(qk_power_store *store, qk_signal *signal,
                                              qk_workspace *work, const qk_power_request *request) {
  for (size_t k = 0; k < store->found && k < QK_KEPT_POWERS; k++)
    if (store->requests[k].has_merger && !isnan(store->requests[k].tolerance))
      return &store->powers[k].merger_ffts;
  const qk_track_power *power = qk_power_of(store, signal, work, request);
  return power ? &power->merger_ffts : NULL;
}
