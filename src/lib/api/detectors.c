#include "api/detectors.h"

#include <string.h>
#include <strings.h>

void qk_detectors_release(qk_detectors *detectors) {
  free(detectors->curve.values.data);
  for (size_t k = 0; k < QK_MOST_INSTRUMENTS; k++)
    free(detectors->instruments[k].curve.values.data);
}

qk_instrument *qk_instrument_named(qk_detectors *detectors, const char *name, size_t size,
                                   qk_error *error) {
  if (!qk_instrument_name_check(name, size, error))
    return NULL;
  qk_instrument *instrument = detectors->instruments;
  for (; instrument < detectors->instruments + detectors->count; instrument++)
    if (strncasecmp(instrument->name, name, size) == 0 && !instrument->name[size])
      return instrument;
  if (detectors->count == QK_MOST_INSTRUMENTS) {
    qk_error_set(error, "the most detectors is %d", QK_MOST_INSTRUMENTS);
    return NULL;
  }
  detectors->count++;
  memcpy(instrument->name, name, size);
  instrument->name[size] = '\0';
  instrument->settings = (qk_settings){0};
  instrument->curve.is_noise = false;
  double built_in = 0;
  if (qk_key_word(&qk_keys[QK_KEY_NOISE], instrument->name, &built_in, &(qk_error){0}))
    qk_set(&instrument->settings, QK_KEY_NOISE, built_in);
  return instrument;
}

size_t qk_instrument_count(const qk_detectors *detectors, const qk_settings *settings) {
  return detectors->count ? detectors->count
                          : settings->given[QK_KEY_REACH_SNR] && settings->given[QK_KEY_NOISE];
}

const char *qk_instrument_name(const qk_detectors *detectors, const qk_settings *settings,
                               size_t index) {
  if (index >= qk_instrument_count(detectors, settings))
    return NULL;
  return detectors->count            ? detectors->instruments[index].name
         : detectors->curve.is_noise ? qk_keys[QK_KEY_NOISE].group
                                     : qk_built_in_names[(int)settings->value[QK_KEY_NOISE]];
}

static bool take_noise(const qk_settings *keys, const qk_curve *curve, qk_noise_cells *cells,
                       qk_error *error) {
  const int built_in = curve->is_noise ? 0 : (int)keys->value[QK_KEY_NOISE];
  const bool is_lisa = !curve->is_noise && built_in == QK_LISA;
  if (!keys->given[QK_KEY_NOISE])
    return QK_FAIL(error, "noise: needs a curve, or one of %s",
                   qk_key_range(&qk_keys[QK_KEY_NOISE]).text);
  if (!is_lisa && keys->value[QK_KEY_CONFUSION] != 0)
    return QK_FAIL(error,
                   "confusion: applies only to noise = \"lisa\": any other curve is used as it is");
  const qk_noise noise = {
      keys->given[QK_KEY_OBSERVING_TIME] ? keys->value[QK_KEY_OBSERVING_TIME] : INFINITY,
      curve->is_noise ? curve->values.data : NULL,
      curve->is_noise ? curve->rows : 0,
      is_lisa && qk_setting(keys, QK_KEY_CONFUSION) != 0,
      .built_in = built_in,
      .align_end = keys->value[QK_KEY_DETECTOR_ALIGN] != 0,
      .limits = {keys->value[QK_KEY_MINIMUM_FREQUENCY], keys->value[QK_KEY_MAXIMUM_FREQUENCY]}};
  if (!qk_noise_check(&noise, error))
    return false;
  qk_noise_cells_set(cells, &noise);
  return true;
}

static bool check_binary(const qk_detectors *detectors, const qk_settings *settings,
                         qk_parameter_set parameters, qk_error *error) {
  const bool *given = settings->given;
  const char *key = detectors->count ? "detectors" : given[QK_KEY_NOISE] ? "noise" : NULL;
  for (qk_key own = QK_KEY_NOISE; !given[QK_KEY_NOISE] && own <= QK_KEY_CONFUSION; own++)
    if (given[own])
      return QK_FAIL(error, "%s: needs noise: give a name or a curve%s", qk_keys[own].name,
                     detectors->count ? ". Each of detectors has its own" : "");
  if (!key)
    return !given[QK_KEY_REACH_SNR] || QK_FAIL(error, "reach_snr: needs noise or detectors");
  if (!(parameters & QK_DISTANCES))
    return QK_FAIL(error, "%s: a detector needs a mass, and luminosity_distance or redshift", key);
  if (qk_setting(settings, QK_KEY_DECAY) != 0)
    return true;
  if (qk_instrument_count(detectors, settings) || settings->value[QK_KEY_DETECTOR_ALIGN] != 0)
    return QK_FAIL(error, "%s: needs an inspiral",
                   detectors->count          ? key
                   : given[QK_KEY_REACH_SNR] ? "reach_snr"
                                             : "align");
  return given[QK_KEY_OBSERVING_TIME] ||
         QK_FAIL(error, "noise: an orbit that does not decay needs observing_time, in seconds");
}

bool qk_detectors_take(const qk_detectors *detectors, const qk_settings *settings,
                       qk_parameter_set given, qk_driver *driver, qk_error *error) {
  qk_network *network = &driver->network;
  if (!check_binary(detectors, settings, given, error) ||
      (settings->given[QK_KEY_NOISE] &&
       !take_noise(settings, &detectors->curve, &driver->noise, error)))
    return false;
  network->count = qk_instrument_count(detectors, settings);
  network->reach_snr = settings->value[QK_KEY_REACH_SNR];
  if (network->count > detectors->count)
    qk_noise_cells_set(&network->noises[0], &driver->noise.noise);
  for (size_t k = 0; k < detectors->count; k++) {
    const qk_instrument *instrument = &detectors->instruments[k];
    if (!take_noise(&instrument->settings, &instrument->curve, &network->noises[k], error))
      return QK_FAIL_WITHIN(error, "detectors.%s.", instrument->name);
  }
  return true;
}
