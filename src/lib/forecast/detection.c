/* Runs the SNR, the reach and their flags for each detector, and turns their outcomes into
 * statuses. */
#include "forecast/detection.h"

#include "forecast/long_observation.h"
#include "forecast/reach.h"
#include "response/response.h"
#include "source/cosmology.h"

const qk_status_info qk_detection_statuses[QK_DETECTION_STATUS_COUNT] = {
    [QK_DETECTION_NOT_COMPUTED] = {"not_computed", "not computed yet"},
    [QK_DETECTION_OK] = {"ok", "computed"},
    [QK_DETECTION_LOWER_BOUND] = {"lower_bound",
                                  "the signal ends inside the band without a merger, "
                                  "so the snr and any reach are too low"},
    [QK_DETECTION_REACH_LOWER_BOUND] =
        {"reach_lower_bound", "the reach is too low: the source is louder even at z = 100, "
                              "or its signal ends inside the band there"},
    [QK_DETECTION_NO_ORBIT] = {"no_orbit", "the point itself has no orbit"},
    [QK_DETECTION_NOT_CONVERGED] = {"not_converged", "the snr or the reach does not converge"},
    [QK_DETECTION_APPROXIMATE] =
        {"approximate",
         "over 5% of the squared snr is in bursts above e_t = 0.99, in partial periods or in a cut "
         "merger, and was given the direction pattern of the rest; or a probability leaves out "
         "that the orbital plane turns"},
    [QK_DETECTION_NO_LINES] =
        {"no_lines",
         "the snr at a position needs the signal's lines, and they hold too little of it"},
};

static double redshift_of(const qk_model *model, const qk_point *point) {
  return point->given & QK_BIT(QK_REDSHIFT)
             ? point->value[QK_REDSHIFT]
             : qk_redshift_at(model->cosmology, point->value[QK_LUMINOSITY_DISTANCE]);
}

static bool detect_inspiral(const qk_observed_signal *observed, const qk_record *record,
                            double reach_snr, qk_detection *out) {
  const double scale = qk_response_of(record).scale;
  double snr = NAN;
  double z = NAN;
  bool starts_in_band = false;
  bool is_long = false;
  if (!qk_inspiral_snr(observed, record->mass_seconds, scale, &snr) ||
      (reach_snr > 0 && !qk_find_reach(observed, reach_snr, &z)) ||
      !qk_starts_in_band(observed, record->mass_seconds, scale, snr, &starts_in_band) ||
      !qk_observation_is_long(observed, record->mass_seconds, &is_long))
    return false;
  *out = (qk_detection){.snr = isfinite(snr) ? snr : NAN,
                        .reach_redshift = z,
                        .drift_bins = NAN,
                        .status = QK_DETECTION_OK,
                        .snr_status = isfinite(snr) ? QK_PART_OK : QK_PART_NOT_CONVERGED,
                        .snr_is_lower_bound =
                            isfinite(snr) && qk_snr_is_lower_bound(observed, record->mass_seconds),
                        .starts_in_band = starts_in_band,
                        .long_observation = is_long};
  if (isnan(out->snr) || (reach_snr > 0 && isnan(z)))
    out->status = QK_DETECTION_NOT_CONVERGED;
  else if (out->snr_is_lower_bound)
    out->status = QK_DETECTION_LOWER_BOUND;
  else if (reach_snr > 0 && (z == QK_FARTHEST_REACH ||
                             qk_snr_is_lower_bound(observed, observed->least_seconds * (1 + z))))
    out->status = QK_DETECTION_REACH_LOWER_BOUND;
  return true;
}

/* A fixed orbit whose spectrum or SNR does not converge keeps the NaNs that `out` came with. */
static bool detect_fixed_orbit(const qk_observed_signal *observed, const qk_detection_task *task,
                               qk_detection *out) {
  const qk_record *record = &task->binary->record;
  double snr = NAN;
  double drift_bins = NAN;
  if (record->spectrum.status == QK_PART_OK &&
      !qk_fixed_orbit_snr(observed, qk_response_of(record).scale, task->lines, task->strongest,
                          &snr, &drift_bins))
    return false;
  out->status = QK_DETECTION_NOT_CONVERGED;
  out->snr_status = QK_PART_NOT_CONVERGED;
  if (isfinite(snr + drift_bins))
    *out = (qk_detection){.snr = snr,
                          .reach_redshift = NAN,
                          .drift_bins = drift_bins,
                          .status = QK_DETECTION_OK,
                          .snr_status = QK_PART_OK,
                          .drifting = drift_bins > 1};
  return true;
}

/* Of the detectors that are still to do, the one whose band starts lowest; `count` if none is left.
 * The signal's power is found once for that band, and then serves the others too. */
static size_t lowest_left(size_t count, const qk_noise_cells *cells, const qk_detection *out) {
  size_t lowest = count;
  for (size_t k = 0; k < count; k++)
    if (out[k].status == QK_DETECTION_NOT_COMPUTED &&
        (lowest == count || cells[k].band.lowest < cells[lowest].band.lowest))
      lowest = k;
  return lowest;
}

bool qk_detect(const qk_detection_task *task, size_t count, const qk_detector *detectors,
               qk_noise_cells *cells, qk_detection *out, double *network_snr) {
  const qk_record *record = &task->binary->record;
  const bool has_orbit = qk_has_orbit(record->status);
  for (size_t k = 0; k < count; k++)
    out[k] = (qk_detection){NAN, NAN, NAN,
                            .status = has_orbit ? QK_DETECTION_NOT_COMPUTED : QK_DETECTION_NO_ORBIT,
                            .snr_status = QK_PART_NO_ORBIT};
  *network_snr = has_orbit ? 0 : NAN;
  if (!has_orbit)
    return true;
  const qk_model *model = task->binary->signal.source.model;
  const double redshift = task->reach_snr > 0 ? redshift_of(model, &record->point) : 0;
  for (size_t k = lowest_left(count, cells, out); k < count; k = lowest_left(count, cells, out)) {
    const qk_observed_signal observed = {&task->binary->signal,
                                         task->work,
                                         task->powers,
                                         &cells[k],
                                         detectors[k].observation,
                                         record->mass_seconds / (1 + redshift)};
    if (!(model->decay ? detect_inspiral(&observed, record, task->reach_snr, &out[k])
                       : detect_fixed_orbit(&observed, task, &out[k])))
      return false;
    *network_snr = hypot(*network_snr, out[k].snr);
  }
  return true;
}

static uint8_t graver(uint8_t a, uint8_t b) {
  static const int gravity[QK_DETECTION_STATUS_COUNT] = {
      [QK_DETECTION_REACH_LOWER_BOUND] = 1, [QK_DETECTION_LOWER_BOUND] = 2,
      [QK_DETECTION_APPROXIMATE] = 3,       [QK_DETECTION_NO_LINES] = 4,
      [QK_DETECTION_NOT_CONVERGED] = 5,     [QK_DETECTION_NO_ORBIT] = 6};
  return gravity[b] > gravity[a] ? b : a;
}

static bool add_network_reach(const qk_detection_task *task, const qk_detector_list *list,
                              qk_members members, qk_noise_cells *cells,
                              qk_network_detection *out) {
  qk_signal *signal = &task->binary->signal;
  const qk_record *record = &task->binary->record;
  const double seconds =
      record->mass_seconds / (1 + redshift_of(signal->source.model, &record->point));
  qk_observed_signal observed[QK_MOST_INSTRUMENTS];
  size_t count = 0;
  for (size_t k = 0; k < list->instrument_count; k++)
    if (qk_is_member(members, k))
      observed[count++] = (qk_observed_signal){
          signal, task->work, task->powers, &cells[k], qk_instrument(list, k)->observation,
          seconds};
  if (!qk_find_network_reach(observed, count, task->reach_snr, &out->reach_redshift))
    return false;
  if (isnan(out->reach_redshift))
    out->status = graver(out->status, QK_DETECTION_NOT_CONVERGED);
  if (out->reach_redshift == QK_FARTHEST_REACH)
    out->status = graver(out->status, QK_DETECTION_REACH_LOWER_BOUND);
  return true;
}

bool qk_detect_in_networks(const qk_detection_task *task, const qk_detector_list *list,
                           qk_noise_cells *cells, const qk_detection *detections,
                           qk_network_detection *out) {
  const qk_record *record = &task->binary->record;
  const bool has_position = qk_has_position(record->point.given);
  for (const qk_network *network = list->networks; network < list->networks + list->network_count;
       network++, out++) {
    *out = (qk_network_detection){0, has_position ? 0 : NAN, NAN, .status = QK_DETECTION_OK};
    for (size_t k = 0; k < list->instrument_count; k++) {
      if (!qk_is_member(network->members, k))
        continue;
      out->average_snr = hypot(out->average_snr, detections[k].snr);
      out->status = graver(out->status, detections[k].status);
      if (has_position) {
        out->optimal_snr = hypot(out->optimal_snr, detections[k].optimal_snr);
        out->status = graver(out->status, detections[k].optimal_status);
      }
    }
    if (task->reach_snr > 0 && qk_has_orbit(record->status) &&
        !add_network_reach(task, list, network->members, cells, out))
      return false;
  }
  return true;
}
