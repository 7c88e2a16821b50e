/* The table of what the driver adds to a solved binary, beside its series. */
#include "pipeline/driver.h"

#include "base/nan.h"
#include "forecast/fisher.h"
#include "forecast/mismatch.h"
#include "forecast/optimal_snr.h"

enum { DETECTIONS = QK_NEEDS_DETECTOR | QK_NEEDS_INSTRUMENTS };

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

static bool add_effective_spins(qk_driver *d, const qk_request *request) {
  (void)request;
  qk_find_effective_spins(&d->binary.record, &d->effective_spins);
  return true;
}

/* The track's tilts are due once both they and the track have been asked for, in either order. */
static bool add_tilts(qk_driver *d, const qk_request *request) {
  const qk_model *model = d->binary.signal.source.model;
  const unsigned asked = request->needs | d->done;
  return !model->precession || !(asked & QK_NEEDS_TILTS) ||
         (qk_find_end_spins(&d->binary, &d->end_spins) &&
          (!(asked & QK_NEEDS_TRACK) ||
           qk_find_node_tilts(&d->binary, model->inspiral.nodes, d->nodes.data)));
}

static bool add_stability(qk_driver *d, const qk_request *request) {
  (void)request;
  qk_find_stability(&d->binary, &d->stability);
  return true;
}

/* Finds the spectrum, and leaves all of its lines in `lines`. */
static bool find_spectrum(qk_driver *d, const qk_request *request, qk_lines *lines) {
  qk_strongest strongest = {qk_scratch_for(&d->lines, request->lines, sizeof(qk_line)),
                            request->lines};
  return strongest.lines && qk_binary_find_spectrum(&d->binary, &d->work, &strongest, lines);
}

static bool add_spectrum(qk_driver *d, const qk_request *request) {
  /* A fixed orbit's SNRs need the same lines, so add_detections finds them. */
  return ((request->needs & ~d->done & DETECTIONS) && !d->binary.signal.source.model->decay) ||
         find_spectrum(d, request, &(qk_lines){0});
}

/* Fills the detections of `count` entries of the list from `first` on. */
static bool detect(qk_driver *d, const qk_detection_task *task, size_t first, size_t count,
                   double *network_snr) {
  return qk_detect(task, count, &d->setup->detectors.of[first], &d->noises[first],
                   &d->detections[first], network_snr);
}

static bool add_detections(qk_driver *d, const qk_request *request) {
  const qk_detector_list *list = &d->setup->detectors;
  const unsigned due = request->needs & ~d->done;
  const bool decay = d->binary.signal.source.model->decay;
  qk_lines lines;
  if (!decay && !find_spectrum(d, request, &lines))
    return false;
  qk_detection_task task = {&d->binary,          &d->work, &d->powers,
                            d->setup->reach_snr, &lines,   d->lines.data};
  if ((due & QK_NEEDS_INSTRUMENTS) &&
      !detect(d, &task, qk_first_instrument(list), list->instrument_count, &d->network_snr))
    return false;
  /* The group `detector` needs no reach, and is done already if it is the one instrument. */
  const bool is_done = ((due | d->done) & QK_NEEDS_INSTRUMENTS) && qk_first_instrument(list) == 0;
  task.reach_snr = 0;
  if ((due & QK_NEEDS_DETECTOR) && !is_done && !detect(d, &task, 0, 1, &(double){0}))
    return false;
  /* A fixed orbit's SNR is a column of the spectrum, and shares its status. */
  qk_spectrum *spectrum = &d->binary.record.spectrum;
  if (!decay && (due & QK_NEEDS_DETECTOR) && spectrum->status == QK_PART_OK &&
      d->detections[0].snr_status != QK_PART_OK)
    qk_spectrum_fail(QK_PART_NOT_CONVERGED, &(qk_strongest){d->lines.data, request->lines},
                     spectrum);
  return true;
}

/* It follows the instruments' averaged SNRs. */
static bool add_probabilities(qk_driver *d, const qk_request *request) {
  (void)request;
  const qk_detector_list *list = &d->setup->detectors;
  const size_t first = qk_first_instrument(list);
  const qk_detection_task task = {.binary = &d->binary, .work = &d->work, .powers = &d->powers};
  return qk_find_probabilities(&task, list, &d->noises[first], &d->detections[first],
                               d->setup->detection_snr, &d->probabilities, d->networks);
}

static bool add_energy_spectrum(qk_driver *d, const qk_request *request) {
  (void)request;
  const qk_frequency_bins *bins = &d->setup->energy_bins;
  double *spectrum = qk_scratch_for(&d->energy_spectrum, bins->count, sizeof *spectrum);
  if (spectrum && qk_has_orbit(d->binary.record.status))
    return qk_find_energy_spectrum(&d->binary.signal, &d->work, &d->powers,
                                   qk_response_of(&d->binary.record).scale, bins, spectrum);
  if (spectrum)
    qk_fill_with_nan(spectrum, bins->count * sizeof *spectrum);
  return spectrum;
}

/* The working memory of templates and Fisher matrices, made on first use; NULL when out of memory.
 */
static qk_neighbours *neighbours_of(qk_driver *d) {
  if (!d->neighbours)
    d->neighbours = calloc(1, sizeof *d->neighbours);
  if (d->neighbours) {
    d->neighbours->work = &d->work;
    d->neighbours->detector = &d->setup->detectors.of[0];
    d->neighbours->interrupt = d->interrupt;
  }
  return d->neighbours;
}

static bool add_mismatch(qk_driver *d, const qk_request *request) {
  (void)request;
  if (!neighbours_of(d) ||
      !qk_find_mismatch(d->neighbours, &d->binary, &d->setup->requests.template, &d->template))
    return false;
  d->was_interrupted |= d->template.status == QK_FORECAST_NOT_COMPUTED;
  return true;
}

static bool add_fisher_errors(qk_driver *d, const qk_request *request) {
  (void)request;
  const qk_members members = d->setup->requests.fisher.network.members;
  if (!neighbours_of(d) ||
      (members && qk_has_orbit(d->binary.record.status) &&
       !qk_neighbours_use_network(d->neighbours, &d->setup->detectors, members, &d->binary)) ||
      !qk_find_fisher_errors(d->neighbours, &d->binary, &d->setup->requests.fisher, &d->fisher))
    return false;
  d->was_interrupted |= d->fisher.status == QK_FORECAST_NOT_COMPUTED;
  return true;
}

/* The instruments' SNRs at a position, and the networks. Both follow the instruments' averages. */
static bool add_networks(qk_driver *d, const qk_request *request) {
  const qk_detector_list *list = &d->setup->detectors;
  qk_noise_cells *cells = &d->noises[qk_first_instrument(list)];
  qk_detection *detections = &d->detections[qk_first_instrument(list)];
  if (qk_has_position(d->binary.record.point.given) &&
      !(d->done & (QK_NEEDS_POSITION | QK_NEEDS_NETWORKS)) &&
      !(neighbours_of(d) &&
        qk_find_optimal_snrs(d->neighbours, &d->binary, list, cells, detections)))
    return false;
  const qk_detection_task task = {&d->binary, &d->work, &d->powers,
                                  .reach_snr = d->setup->reach_snr};
  return !(request->needs & QK_NEEDS_NETWORKS) ||
         qk_detect_in_networks(&task, list, cells, detections, d->networks);
}

/* Each row is computed, in this order, when a column that has its need is first asked for. It must
 * fill its values for a binary without an orbit too, and is false only when out of memory. */
static const struct {
  unsigned need;
  bool (*add)(qk_driver *driver, const qk_request *request);
} forecasts[] = {
    {QK_NEEDS_REFERENCE, add_reference},
    {QK_NEEDS_TRACK, add_track},
    {QK_NEEDS_PRECESSION, add_effective_spins},
    {QK_NEEDS_TILTS | QK_NEEDS_TRACK, add_tilts},
    {QK_NEEDS_STABILITY, add_stability},
    {QK_NEEDS_SPECTRUM, add_spectrum},
    {QK_NEEDS_TEMPLATE, add_mismatch},
    {QK_NEEDS_FISHER, add_fisher_errors},
    {DETECTIONS, add_detections},
    {QK_NEEDS_POSITION | QK_NEEDS_NETWORKS, add_networks},
    {QK_NEEDS_PROBABILITY, add_probabilities},
    {QK_NEEDS_ENERGY_SPECTRUM, add_energy_spectrum},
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
