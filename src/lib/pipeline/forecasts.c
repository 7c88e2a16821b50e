/* The table of what the driver adds to a solved binary, beside its series. */
#include "pipeline/driver.h"

#include "base/nan.h"
#include "forecast/fisher.h"
#include "forecast/long_observation.h"
#include "forecast/mismatch.h"

static bool add_reference(qk_driver *d, const qk_request *request) {
  (void)request;
  qk_record_add_reference(d->binary.signal.source.model, &d->binary.record);
  return true;
}

static bool add_track(qk_driver *d, const qk_request *request) {
  (void)request;
  const size_t count = d->binary.signal.source.model->inspiral.nodes;
  qk_track_node *nodes = qk_scratch_for(&d->nodes, count, sizeof *nodes);
  if (nodes && qk_has_elements(&d->binary.record) && d->binary.signal.start_after_join == 0)
    qk_find_nodes(&d->binary.signal.track, d->binary.signal.start, d->binary.record.mass_seconds,
                  count, nodes);
  else if (nodes)
    qk_fill_with_nan(nodes, count * sizeof *nodes);
  return nodes;
}

static bool add_spectrum(qk_driver *d, const qk_request *request) {
  const size_t count = request->lines;
  const bool has_detector =
      (request->needs & QK_NEEDS_DETECTOR) && !d->binary.signal.source.model->decay;
  qk_record *record = &d->binary.record;
  qk_spectrum *spectrum = &record->spectrum;
  qk_strongest strongest = {qk_scratch_for(&d->lines, count, sizeof(qk_line)), count};
  if (!strongest.lines)
    return false;
  qk_lines lines;
  if (!qk_binary_find_spectrum(&d->binary, &d->work, &strongest, &lines) ||
      (has_detector && spectrum->status == QK_PART_OK &&
       !qk_fixed_orbit_snr(&d->binary.signal, &d->work, &d->noise.noise,
                           qk_response_of(record).scale, &lines, strongest.lines, spectrum)))
    return false;
  if (spectrum->status == QK_PART_OK && !isfinite(spectrum->snr + spectrum->drift_bins))
    qk_spectrum_fail(QK_PART_NOT_CONVERGED, &strongest, spectrum);
  return true;
}

static bool add_lines(qk_driver *d, const qk_request *request) {
  /* A fixed orbit's SNR needs the same lines, and finds them itself. */
  return ((request->needs & ~d->done & QK_NEEDS_DETECTOR) &&
          !d->binary.signal.source.model->decay) ||
         add_spectrum(d, request);
}

static bool add_snr(qk_driver *d, const qk_request *request) {
  if (!d->binary.signal.source.model->decay)
    return add_spectrum(d, request);
  qk_record *record = &d->binary.record;
  double snr = NAN;
  if (!qk_has_orbit(record->status))
    return true;
  const qk_observed_signal observed = {&d->binary.signal, &d->work, &d->powers, &d->noise,
                                       record->mass_seconds};
  const double scale = qk_response_of(record).scale;
  bool starts_in_band = false;
  bool is_long = false;
  if (!qk_inspiral_snr(&observed, record->mass_seconds, scale, &snr) ||
      !qk_starts_in_band(&observed, record->mass_seconds, scale, snr, &starts_in_band) ||
      !qk_observation_is_long(&observed, record->mass_seconds, &is_long))
    return false;
  record->starts_in_band = starts_in_band;
  record->long_observation = is_long;
  record->snr_status = isfinite(snr) ? QK_PART_OK : QK_PART_NOT_CONVERGED;
  record->snr_is_lower_bound =
      isfinite(snr) &&
      qk_snr_is_lower_bound(&d->binary.signal, &d->noise.noise, record->mass_seconds);
  record->inspiral.snr = isfinite(snr) ? snr : NAN;
  return true;
}

static bool add_detections(qk_driver *d, const qk_request *request) {
  (void)request;
  return qk_detect(&d->binary.signal, &d->work, &d->powers, &d->network, &d->binary.record);
}

/* NULL when out of memory. */
static qk_neighbours *neighbours_of(qk_driver *d) {
  if (!d->neighbours)
    d->neighbours = calloc(1, sizeof *d->neighbours);
  if (d->neighbours) {
    d->neighbours->work = &d->work;
    d->neighbours->noise = &d->noise.noise;
    d->neighbours->interrupt = d->interrupt;
  }
  return d->neighbours;
}

static bool add_mismatch(qk_driver *d, const qk_request *request) {
  (void)request;
  if (!neighbours_of(d) ||
      !qk_find_mismatch(d->neighbours, &d->binary, &d->requests->template, &d->template))
    return false;
  d->was_interrupted |= d->template.status == QK_FORECAST_NOT_COMPUTED;
  return true;
}

static bool add_fisher_errors(qk_driver *d, const qk_request *request) {
  (void)request;
  if (!neighbours_of(d) ||
      !qk_find_fisher_errors(d->neighbours, &d->binary, &d->requests->fisher, &d->fisher))
    return false;
  d->was_interrupted |= d->fisher.status == QK_FORECAST_NOT_COMPUTED;
  return true;
}

/* Each row is computed, in this order, when a column that has its need is first asked for. It must
 * fill its values for a binary without an orbit too, and is false only when out of memory. */
static const struct {
  unsigned need;
  bool (*add)(qk_driver *driver, const qk_request *request);
} forecasts[] = {
    {QK_NEEDS_REFERENCE, add_reference},  {QK_NEEDS_TRACK, add_track},
    {QK_NEEDS_SPECTRUM, add_lines},       {QK_NEEDS_TEMPLATE, add_mismatch},
    {QK_NEEDS_FISHER, add_fisher_errors}, {QK_NEEDS_INSTRUMENTS, add_detections},
    {QK_NEEDS_DETECTOR, add_snr},
};

bool qk_driver_finish(qk_driver *d, const qk_request *request) {
  const unsigned due = request->needs & ~d->done;
  d->was_interrupted = false;
  for (size_t k = 0; k < sizeof forecasts / sizeof forecasts[0]; k++)
    if ((due & forecasts[k].need) && !forecasts[k].add(d, request))
      return false;
  d->done |= due;
  return true;
}
