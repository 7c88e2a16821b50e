#include "pipeline/keys.h"

#include "physics/resummed.h"

#include <string.h>

#define INFO(identifier, taker, ...) {QK_IN_##taker, __VA_ARGS__},
const qk_key_info qk_keys[QK_KEY_COUNT] = {QK_KEYS(INFO)};

qk_key qk_key_for(unsigned taker, const char *name) {
  for (qk_key key = 0; key <= QK_KEY_DECAY; key++)
    if ((qk_keys[key].taken & taker) && qk_key_is_called(&qk_keys[key], name))
      return key;
  return QK_KEY_COUNT;
}

bool qk_set_list(qk_settings *settings, qk_key key, const double *values, size_t count,
                 qk_error *error) {
  if (count < 1 || count > QK_MOST_MARKS)
    return QK_FAIL(error, "a list of marks has 1 to %d values, not %zu", QK_MOST_MARKS, count);
  for (size_t k = 0; k < count; k++)
    if (!qk_key_check(&qk_keys[key], values[k], error))
      return false;
  memcpy(settings->marks, values, count * sizeof *values);
  qk_set(settings, key, (double)count);
  return true;
}

/* The first of the keys from `first` to `last` that is given, or QK_KEY_COUNT. */
static qk_key first_given(const qk_settings *settings, qk_key first, qk_key last) {
  for (qk_key key = first; key <= last; key++)
    if (settings->given[key])
      return key;
  return QK_KEY_COUNT;
}

static bool has_inspiral_key(const qk_settings *settings) {
  return first_given(settings, QK_KEY_START_FREQUENCY, QK_KEY_NODES) != QK_KEY_COUNT;
}

static double given_or(const qk_settings *settings, qk_key key, double otherwise) {
  return settings->given[key] ? settings->value[key] : otherwise;
}

double qk_setting(const qk_settings *settings, qk_key key) {
  const bool decay =
      given_or(settings, QK_KEY_DECAY,
               has_inspiral_key(settings) || settings->value[QK_KEY_MERGER] != 0) != 0;
  if (key == QK_KEY_DECAY || key == QK_KEY_TAILS)
    return given_or(settings, key, decay);
  const double orbit = given_or(settings, QK_KEY_ORBIT, decay ? QK_RESUMMED_ORBIT : QK_PAPER_ORBIT);
  if (key == QK_KEY_ORBIT)
    return orbit;
  return given_or(settings, key,
                  key == QK_KEY_PN_ORDER && orbit == QK_RESUMMED_ORBIT ? QK_RESUMMED_ORDER
                                                                       : qk_keys[key].fallback);
}

#define REFUSE(key, ...) (*culprit = (key), QK_FAIL(error, __VA_ARGS__))

static bool check_orbit(const qk_settings *settings, const qk_model *model, qk_key *culprit,
                        qk_error *error) {
  const qk_key spin_switch = first_given(settings, QK_KEY_SPIN_ORBIT, QK_KEY_SPIN_SQUARED);
  if (model->orbit == QK_RESUMMED_ORBIT)
    return spin_switch == QK_KEY_COUNT ||
           REFUSE(spin_switch,
                  "applies only to orbit = \"paper\": the resummed orbit has all its spin terms");
  if (model->decay)
    return REFUSE(QK_KEY_ORBIT, "the paper's orbit cannot decay: an inspiral needs \"resummed\"");
  return model->pn_order <= qk_keys[QK_KEY_PN_ORDER].fallback ||
         REFUSE(
             QK_KEY_PN_ORDER,
             "%g is out of range [0, 2.5] of the paper's orbit; orbit = \"resummed\" goes to 4.5",
             model->pn_order);
}

static bool check_merger(const qk_settings *settings, qk_key *culprit, qk_error *error) {
  static const struct {
    qk_key key;
    double value;
  } needed[] = {{QK_KEY_DECAY, 1},
                {QK_KEY_ORBIT, QK_RESUMMED_ORBIT},
                {QK_KEY_PN_ORDER, QK_RESUMMED_ORDER},
                {QK_KEY_AMPLITUDE_ORDER, 2},
                {QK_KEY_AMPLITUDE_TERMS, 1},
                {QK_KEY_TAILS, 1}};
  if (settings->value[QK_KEY_MERGER] == 0)
    return settings->value[QK_KEY_PHASE_ORIGIN] != QK_PHASE_OF_PEAK ||
           REFUSE(QK_KEY_PHASE_ORIGIN, "\"peak\" needs merger = true");
  for (size_t k = 0; k < sizeof needed / sizeof needed[0]; k++) {
    const qk_key_info *info = &qk_keys[needed[k].key];
    const double value = qk_setting(settings, needed[k].key);
    if (value != needed[k].value)
      return REFUSE(QK_KEY_MERGER,
                    "cannot go with %s = %s, as it was fitted to the whole model: take that out",
                    info->name, qk_key_shown(info, value).text);
  }
  return true;
}

/* Each key in Hz is followed by its twin in x. */
static bool check_inspiral(const qk_settings *settings, qk_parameter_set given, qk_key *culprit,
                           qk_error *error) {
  for (qk_key key = QK_KEY_START_FREQUENCY; key <= QK_KEY_MARK_FREQUENCIES; key += 2) {
    if (settings->given[key] && settings->given[key + 1])
      return REFUSE(key + 1, "cannot go with %s: give one of them", qk_keys[key].name);
    if (settings->given[key] && !(given & QK_PHYSICAL_MASSES))
      return REFUSE(key, "is in Hz, which needs a mass: add one, or give %s",
                    qk_keys[key + 1].name);
  }
  if (given_or(settings, QK_KEY_MARK_BY, 0) != 0 && settings->given[QK_KEY_MARK_X])
    return REFUSE(QK_KEY_MARK_BY, "Wen's marks are frequencies: give mark_frequencies, not mark_x");
  if (given_or(settings, QK_KEY_MARK_FRAME, 0) != 0 && settings->given[QK_KEY_MARK_FREQUENCIES] &&
      !(given & QK_DISTANCES))
    return REFUSE(QK_KEY_MARK_FRAME,
                  "\"source\" needs a redshift or a luminosity_distance: add one, or take "
                  "mark_frame out if the masses are not redshifted");
  const qk_key own_start = first_given(settings, QK_KEY_START_FREQUENCY, QK_KEY_START_X);
  if (given_or(settings, QK_KEY_START, 0) != 0 && own_start != QK_KEY_COUNT)
    return REFUSE(own_start, "cannot go with start = \"earliest\": give one of them");
  for (qk_key start = QK_KEY_START_FREQUENCY; start <= QK_KEY_START_X; start++)
    if (given_or(settings, start, 0) >= given_or(settings, start + 2, INFINITY))
      return REFUSE(start + 2, "%.15g is not above %s, %.15g", settings->value[start + 2],
                    qk_keys[start].name, settings->value[start]);
  return true;
}

static bool check_parameters(const qk_model *model, qk_parameter_set given, qk_key *culprit,
                             qk_error *error) {
  if ((given & QK_TIDES) && model->orbit == QK_PAPER_ORBIT)
    return REFUSE(QK_KEY_ORBIT,
                  "the paper's orbit has no tides: %s needs orbit = \"resummed\", or an inspiral",
                  qk_parameters[qk_first_parameter(given & QK_TIDES)].name);
  return model->decay || !(given & QK_BIT(QK_LIFETIME)) ||
         REFUSE(QK_KEY_DECAY, "a fixed orbit has no end, so lifetime needs inspiral = {} in a "
                              "study, and inspiral=true elsewhere");
}

bool qk_model_check(const qk_settings *settings, qk_parameter_set given, qk_key *culprit,
                    qk_error *error) {
  const qk_model model = qk_model_of(settings);
  if (!model.decay && has_inspiral_key(settings))
    return REFUSE(first_given(settings, QK_KEY_START_FREQUENCY, QK_KEY_NODES),
                  "cannot go with inspiral = false");
  return check_merger(settings, culprit, error) && check_orbit(settings, &model, culprit, error) &&
         check_parameters(&model, given, culprit, error) &&
         check_inspiral(settings, given, culprit, error);
}

qk_model qk_model_of(const qk_settings *settings) {
#define OF(key) qk_setting(settings, QK_KEY_##key)
  qk_model model = {
      .pn_order = OF(PN_ORDER),
      .amplitude_order = OF(AMPLITUDE_ORDER),
      .reference_order = OF(REFERENCE_ORDER),
      .spin_orbit = OF(SPIN_ORBIT),
      .spin1_spin2 = OF(SPIN1_SPIN2),
      .spin_squared = OF(SPIN_SQUARED),
      .complete_amplitude = OF(AMPLITUDE_TERMS),
      .cosmology = (qk_cosmology)OF(COSMOLOGY),
      .orbit = (qk_orbit_kind)OF(ORBIT),
      .tails = OF(TAILS),
      .decay = OF(DECAY),
      .merger = OF(MERGER),
      .inspiral = {OF(START_FREQUENCY), OF(START_X), OF(STOP_FREQUENCY), OF(STOP_X),
                   (size_t)OF(MARK_FREQUENCIES), (size_t)OF(MARK_X), .nodes = (size_t)OF(NODES),
                   .fills_data = settings->given[QK_KEY_DATA_DURATION],
                   .data_duration = OF(DATA_DURATION), .marks_by_wen = OF(MARK_BY),
                   .marks_in_source_frame = OF(MARK_FRAME), .from_earliest = OF(START)},
      .power_loss = OF(POWER_LOSS),
      .phase_origin = (qk_phase_origin)OF(PHASE_ORIGIN)};
  memcpy(model.inspiral.marks, settings->marks, sizeof settings->marks);
  return model;
}

qk_time qk_time_of(const qk_settings *settings) {
  const double asked =
      OF(SAMPLES) + OF(DURATION) * OF(SAMPLE_RATE) + OF(ORBITS) * OF(SAMPLES_PER_ORBIT);
  const bool has_length = OF(SAMPLES) + OF(DURATION) + OF(ORBITS) > 0;
  /* 1.1 × 100 is a little over 110 in binary, but means 110. */
  const double samples =
      fabs(asked - rint(asked)) <= 4 * DBL_EPSILON * asked ? rint(asked) : ceil(asked);
  return (qk_time){has_length ? (uint64_t)fmax(1, fmin(samples, 0x1p63)) : 0, OF(SAMPLES_PER_ORBIT),
                   OF(SAMPLE_RATE), OF(ALIGN)};
}
