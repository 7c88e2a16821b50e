#include "forecast/detection.h"

#include "forecast/long_observation.h"
#include "forecast/reach.h"
#include "response/response.h"
#include "source/cosmology.h"

#include <string.h>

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
};

bool qk_instrument_name_check(const char *name, size_t size, qk_error *error) {
  static const char letters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
  bool valid = size > 0 && size < QK_INSTRUMENT_NAME_SIZE;
  for (size_t k = 0; valid && k < size; k++)
    valid = strchr(letters, name[k]) || (k > 0 && strchr("0123456789_", name[k]));
  return valid ||
         QK_FAIL(error,
                 "a detector's name is a letter, then up to %d letters, digits or underscores",
                 QK_INSTRUMENT_NAME_SIZE - 2);
}

static double redshift_of(const qk_model *model, const qk_point *point) {
  return point->given & QK_BIT(QK_REDSHIFT)
             ? point->value[QK_REDSHIFT]
             : qk_redshift_at(model->cosmology, point->value[QK_LUMINOSITY_DISTANCE]);
}

static bool detect(const qk_observed_signal *observed, const qk_record *record, double reach_snr,
                   qk_detection *out) {
  const qk_noise *noise = &observed->noise->noise;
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
  *out = (qk_detection){isfinite(snr) ? snr : NAN, z, QK_DETECTION_OK, starts_in_band, is_long};
  if (isnan(out->snr) || (reach_snr > 0 && isnan(z)))
    out->status = QK_DETECTION_NOT_CONVERGED;
  else if (qk_snr_is_lower_bound(observed->signal, noise, record->mass_seconds))
    out->status = QK_DETECTION_LOWER_BOUND;
  else if (reach_snr > 0 &&
           (z == QK_FARTHEST_REACH ||
            qk_snr_is_lower_bound(observed->signal, noise, observed->least_seconds * (1 + z))))
    out->status = QK_DETECTION_REACH_LOWER_BOUND;
  return true;
}

/* The power that serves the lowest band serves the others too. */
static size_t lowest_left(const qk_network *network) {
  size_t lowest = network->count;
  for (size_t k = 0; k < network->count; k++)
    if (network->detections[k].status == QK_DETECTION_NOT_COMPUTED &&
        (lowest == network->count ||
         network->noises[k].band.lowest < network->noises[lowest].band.lowest))
      lowest = k;
  return lowest;
}

bool qk_detect(qk_signal *signal, qk_workspace *work, qk_power_store *powers, qk_network *network,
               qk_record *record) {
  const bool has_orbit = qk_has_orbit(record->status);
  for (size_t k = 0; k < network->count; k++)
    network->detections[k] = (qk_detection){
        NAN, NAN, .status = has_orbit ? QK_DETECTION_NOT_COMPUTED : QK_DETECTION_NO_ORBIT};
  record->network_snr = has_orbit ? 0 : NAN;
  if (!has_orbit)
    return true;
  const double redshift =
      network->reach_snr > 0 ? redshift_of(signal->source.model, &record->point) : 0;
  for (size_t k = lowest_left(network); k < network->count; k = lowest_left(network)) {
    const qk_observed_signal observed = {signal, work, powers, &network->noises[k],
                                         record->mass_seconds / (1 + redshift)};
    if (!detect(&observed, record, network->reach_snr, &network->detections[k]))
      return false;
    record->network_snr = hypot(record->network_snr, network->detections[k].snr);
  }
  return true;
}
