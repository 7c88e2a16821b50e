#include "pipeline/keys.h"

#include "physics/resummed.h"

#include <string.h>

#define INFO(identifier, taker, ...) {QK_IN_##taker, __VA_ARGS__},
const qk_key_info qk_keys[QK_KEY_COUNT] = {QK_KEYS(INFO)};

qk_key qk_key_for(unsigned taker, const char *name) {
  for (qk_key key = 0; key < QK_KEY_COUNT; key++) {
    const qk_key_info *info = &qk_keys[key];
    if ((info->taken & taker) && qk_key_is_called(info, name) &&
        !(info->needs_group && strcmp(name, info->name) == 0))
      return key;
  }
  return QK_KEY_COUNT;
}

qk_key qk_next_key(const char *group, qk_key key) {
  while (key < QK_KEY_COUNT && strcmp(qk_keys[key].group, group) != 0)
    key++;
  return key;
}

void qk_set(qk_key_values *keys, qk_key key, double value) {
  keys->given[key] = true;
  keys->value[key] = value;
  keys->has_inspiral_key |= strcmp(qk_keys[key].group, "inspiral") == 0;
}

bool qk_set_list(qk_key_values *keys, qk_key key, const double *values, size_t count,
                 qk_error *error) {
  if (count < 1 || count > QK_MOST_MARKS)
    return QK_FAIL(error, "a list of marks has 1 to %d values, not %zu", QK_MOST_MARKS, count);
  for (size_t k = 0; k < count; k++)
    if (!qk_key_check(&qk_keys[key], values[k], error))
      return false;
  memcpy(keys->marks, values, count * sizeof *values);
  qk_set(keys, key, (double)count);
  return true;
}

qk_key qk_first_given(const qk_key_values *keys, const char *group) {
  qk_key key = 0;
  while (key < QK_KEY_COUNT && !(keys->given[key] && strcmp(qk_keys[key].group, group) == 0))
    key++;
  return key;
}

static double given_or(const qk_key_values *keys, qk_key key, double otherwise) {
  return keys->given[key] ? keys->value[key] : otherwise;
}

double qk_setting(const qk_key_values *keys, qk_key key) {
  const bool decay =
      given_or(keys, QK_KEY_DECAY, keys->has_inspiral_key || keys->value[QK_KEY_MERGER] != 0) != 0;
  if (key == QK_KEY_DECAY || key == QK_KEY_TAILS)
    return given_or(keys, key, decay);
  const double orbit =
      given_or(keys, QK_KEY_ORBIT,
               decay || keys->value[QK_KEY_PRECESSION] != 0 ? QK_RESUMMED_ORBIT : QK_PAPER_ORBIT);
  if (key == QK_KEY_ORBIT)
    return orbit;
  return given_or(keys, key,
                  key == QK_KEY_PN_ORDER && orbit == QK_RESUMMED_ORBIT ? QK_RESUMMED_ORDER
                                                                       : qk_keys[key].fallback);
}

void qk_fault_name(const qk_fault *fault) {
  const qk_key_info *info = &qk_keys[fault->key];
  if (fault->key == QK_KEY_REACH_SNR || (info->needs_group && !fault->detector))
    qk_error_prefix(fault->error, "%s_%s: ", info->group, info->name);
  else if (!fault->names_key)
    qk_error_prefix(fault->error, "%s: ", info->name);
  if (fault->detector)
    qk_error_prefix(fault->error, "detectors.%s.", fault->detector);
}

static bool check_orbit(const qk_key_values *keys, const qk_model *model, qk_fault *fault) {
  static const qk_key spin_switches[] = {QK_KEY_SPIN_ORBIT, QK_KEY_SPIN1_SPIN2,
                                         QK_KEY_SPIN_SQUARED};
  if (model->orbit == QK_RESUMMED_ORBIT) {
    for (size_t k = 0; k < sizeof spin_switches / sizeof spin_switches[0]; k++)
      if (keys->given[spin_switches[k]])
        return QK_FAULT(
            fault, spin_switches[k],
            "applies only to orbit = \"paper\": the resummed orbit has all its spin terms");
    return true;
  }
  if (model->decay)
    return QK_FAULT(fault, QK_KEY_ORBIT,
                    "the paper's orbit cannot decay: an inspiral needs \"resummed\"");
  return model->pn_order <= qk_keys[QK_KEY_PN_ORDER].fallback ||
         QK_FAULT(
             fault, QK_KEY_PN_ORDER,
             "%g is out of range [0, 2.5] of the paper's orbit; orbit = \"resummed\" goes to 4.5",
             model->pn_order);
}

static bool check_merger(const qk_key_values *keys, qk_fault *fault) {
  static const struct {
    qk_key key;
    double value;
  } needed[] = {{QK_KEY_DECAY, 1},
                {QK_KEY_ORBIT, QK_RESUMMED_ORBIT},
                {QK_KEY_PN_ORDER, QK_RESUMMED_ORDER},
                {QK_KEY_AMPLITUDE_ORDER, 2},
                {QK_KEY_AMPLITUDE_TERMS, 1},
                {QK_KEY_TAILS, 1}};
  if (keys->value[QK_KEY_MERGER] == 0)
    return keys->value[QK_KEY_PHASE_ORIGIN] != QK_PHASE_OF_PEAK ||
           QK_FAULT(fault, QK_KEY_PHASE_ORIGIN, "\"peak\" needs merger = true");
  for (size_t k = 0; k < sizeof needed / sizeof needed[0]; k++) {
    const qk_key_info *info = &qk_keys[needed[k].key];
    const double value = qk_setting(keys, needed[k].key);
    if (value != needed[k].value)
      return QK_FAULT(fault, QK_KEY_MERGER,
                      "cannot go with %s = %s, as it was fitted to the whole model: take that out",
                      info->name, qk_key_shown(info, value).text);
  }
  return true;
}

/* A moment of an inspiral is given either in Hz or as x. */
typedef enum { IN_HERTZ, AS_X, MEASURE_COUNT } measure;
static const qk_key starts[MEASURE_COUNT] = {QK_KEY_START_FREQUENCY, QK_KEY_START_X};
static const qk_key stops[MEASURE_COUNT] = {QK_KEY_STOP_FREQUENCY, QK_KEY_STOP_X};
static const qk_key marks[MEASURE_COUNT] = {QK_KEY_MARK_FREQUENCIES, QK_KEY_MARK_X};

static bool check_measure(const qk_key_values *keys, const qk_key pair[MEASURE_COUNT],
                          qk_parameter_set given, qk_fault *fault) {
  if (!keys->given[pair[IN_HERTZ]])
    return true;
  if (keys->given[pair[AS_X]])
    return QK_FAULT(fault, pair[AS_X], "cannot go with %s: give one of them",
                    qk_keys[pair[IN_HERTZ]].name);
  return (given & QK_PHYSICAL_MASSES) ||
         QK_FAULT(fault, pair[IN_HERTZ], "is in Hz, which needs a mass: add one, or give %s",
                  qk_keys[pair[AS_X]].name);
}

static bool check_inspiral(const qk_key_values *keys, qk_parameter_set given, qk_fault *fault) {
  if (!check_measure(keys, starts, given, fault) || !check_measure(keys, stops, given, fault) ||
      !check_measure(keys, marks, given, fault))
    return false;
  if (given_or(keys, QK_KEY_MARK_BY, 0) != 0 && keys->given[QK_KEY_MARK_X])
    return QK_FAULT(fault, QK_KEY_MARK_BY,
                    "Wen's marks are frequencies: give mark_frequencies, not mark_x");
  if (given_or(keys, QK_KEY_MARK_FRAME, 0) != 0 && keys->given[QK_KEY_MARK_FREQUENCIES] &&
      !(given & QK_DISTANCES))
    return QK_FAULT(fault, QK_KEY_MARK_FRAME,
                    "\"source\" needs a redshift or a luminosity_distance: add one, or take "
                    "mark_frame out if the masses are not redshifted");
  for (measure in = 0; in < MEASURE_COUNT; in++) {
    if (keys->given[starts[in]] && given_or(keys, QK_KEY_START, 0) != 0)
      return QK_FAULT(fault, starts[in], "cannot go with start = \"earliest\": give one of them");
    if (given_or(keys, starts[in], 0) >= given_or(keys, stops[in], INFINITY))
      return QK_FAULT(fault, stops[in], "%.15g is not above %s, %.15g", keys->value[stops[in]],
                      qk_keys[starts[in]].name, keys->value[starts[in]]);
  }
  return true;
}

static bool check_parameters(const qk_model *model, qk_parameter_set given, qk_fault *fault) {
  if ((given & QK_TIDES) && model->orbit == QK_PAPER_ORBIT) {
    fault->parameters = given & QK_TIDES;
    return QK_FAULT(fault, QK_KEY_ORBIT,
                    "the paper's orbit has no tides: %s needs orbit = \"resummed\", or an inspiral",
                    qk_parameters[qk_first_parameter(given & QK_TIDES)].name);
  }
  if ((given & QK_BIT(QK_LIFETIME)) && !model->decay) {
    fault->parameters = QK_BIT(QK_LIFETIME);
    return QK_FAULT(fault, QK_KEY_DECAY,
                    "a fixed orbit has no end, so lifetime needs inspiral = {} in a "
                    "study, and inspiral=true elsewhere");
  }
  return true;
}

/* With precession = false written out, in-plane spins are dropped, so that a study can be run both
 * ways. Without the key they are more likely an oversight. */
static bool check_precession(const qk_key_values *keys, const qk_model *model,
                             qk_parameter_set given, qk_fault *fault) {
  const bool is_stated = keys->given[QK_KEY_PRECESSION];
  const qk_parameter_set needing = given & (is_stated ? QK_BIT(QK_THETA_JN) : QK_FOR_PRECESSION);
  if (!model->precession && needing) {
    fault->parameters = needing;
    return QK_FAULT(fault, QK_KEY_PRECESSION, "%s needs precession = true%s",
                    qk_parameters[qk_first_parameter(needing)].name,
                    needing & QK_BIT(QK_THETA_JN) ? "; for aligned spins, give inclination" : "");
  }
  if (model->precession && model->orbit == QK_PAPER_ORBIT)
    return QK_FAULT(fault, QK_KEY_PRECESSION,
                    "cannot go with orbit = \"paper\", whose spins are aligned: take that out");
  if (!keys->given[QK_KEY_SPINS_AT])
    return true;
  if (!is_stated)
    return QK_FAULT(fault, QK_KEY_SPINS_AT, "needs precession = true");
  if (!model->decay)
    return QK_FAULT(fault, QK_KEY_SPINS_AT,
                    "needs an inspiral, as a fixed orbit has only one frequency");
  return (given & QK_PHYSICAL_MASSES) ||
         QK_FAULT(fault, QK_KEY_SPINS_AT, "is in Hz, which needs a mass: add one");
}

bool qk_model_check(const qk_key_values *keys, qk_parameter_set given, qk_fault *fault) {
  const qk_model model = qk_model_of(keys);
  if (!model.decay && keys->has_inspiral_key)
    return QK_FAULT(fault, qk_first_given(keys, "inspiral"), "cannot go with inspiral = false");
  return check_merger(keys, fault) && check_precession(keys, &model, given, fault) &&
         check_orbit(keys, &model, fault) && check_parameters(&model, given, fault) &&
         check_inspiral(keys, given, fault);
}

qk_model qk_model_of(const qk_key_values *keys) {
#define OF(key) qk_setting(keys, QK_KEY_##key)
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
      .precession = OF(PRECESSION),
      .spins_at = OF(SPINS_AT),
      .inspiral = {OF(START_FREQUENCY), OF(START_X), OF(STOP_FREQUENCY), OF(STOP_X),
                   (size_t)OF(MARK_FREQUENCIES), (size_t)OF(MARK_X), .nodes = (size_t)OF(NODES),
                   .fills_data = keys->given[QK_KEY_DATA_DURATION],
                   .data_duration = OF(DATA_DURATION), .marks_by_wen = OF(MARK_BY),
                   .marks_in_source_frame = OF(MARK_FRAME), .from_earliest = OF(START)},
      .epoch_at_start = OF(TIME_ORIGIN),
      .angle_is_mean_phase = OF(ANGLE_IS_MEAN_PHASE),
      .power_loss = OF(POWER_LOSS),
      .phase_origin = (qk_phase_origin)OF(PHASE_ORIGIN)};
  memcpy(model.inspiral.marks, keys->marks, sizeof keys->marks);
  return model;
}
