/* Hands a study's keys to the library's settings, and says on which line a fault lies. */
#include "study/builder.h"

#include <stdio.h>
#include <string.h>

bool qk_builder_set(qk_builder *builder, const char *prefix, const char *name, qk_given value,
                    qk_node node, qk_error *error) {
  char path[256];
  (void)snprintf(path, sizeof path, "%s%s%s", prefix, *prefix ? "." : "", name);
  return qk_settings_set(&builder->settings, path, &value, error) || QK_FAIL_AT(node, error);
}

static bool set_list(qk_builder *builder, const char *prefix, qk_key key, qk_node node,
                     qk_error *error) {
  double values[QK_MOST_MARKS];
  qk_span unit;
  if (!qk_value_unwrap(key, &node, &unit, error))
    return false;
  const int count = qk_node_count(node);
  if (qk_node_kind_of(node) == QK_NODE_GROUP)
    return QK_REFUSE(node, error, "expected a list in [ ], not a group");
  for (int i = 0; i < count && i < QK_MOST_MARKS; i++) {
    const qk_node item = qk_node_child(node, i);
    qk_value value = {0};
    if (qk_node_kind_of(item) != QK_NODE_VALUE)
      return QK_REFUSE(item, error, "a list holds only numbers");
    if (!qk_value_parse(key, qk_node_text(item), &value, error) ||
        !qk_value_convert(key, unit, &value, error))
      return QK_FAIL_AT(item, error);
    values[i] = value.real;
  }
  return qk_builder_set(builder, prefix, qk_keys[key].name,
                        (qk_given){QK_GIVEN_LIST, .count = (size_t)count, .values = values}, node,
                        error);
}

/* Whether a study's value for the key is one number or word. Its noise can also be a file. */
static bool is_number_or_word(qk_key key) {
  const qk_key_type type = qk_keys[key].type;
  return key != QK_KEY_NOISE && key != QK_KEY_SITE &&
         (type == QK_TYPE_REAL || type == QK_TYPE_HALVES || type == QK_TYPE_WHOLE ||
          type == QK_TYPE_SWITCH || type == QK_TYPE_CHOICE);
}

bool qk_builder_set_key(qk_builder *builder, const char *prefix, qk_key key, const qk_value *value,
                        qk_error *error) {
  if (qk_is_given(value) && qk_keys[key].type == QK_TYPE_REALS)
    return set_list(builder, prefix, key, value->node, error);
  return !qk_is_given(value) || !is_number_or_word(key) ||
         qk_builder_set(builder, prefix, qk_keys[key].name,
                        (qk_given){QK_GIVEN_NUMBER, .number = qk_value_number(key, value)},
                        value->node, error);
}

/* The node to blame for a fault: the key, or else what stands nearest to it. {0} if there is none,
 * as for a key of the model on the command line. */
static qk_node node_of(const qk_builder *builder, const qk_fault *fault) {
  const qk_value *value = &builder->values[fault->key];
  qk_node group = builder->groups[fault->key];
  for (size_t k = 0; k < builder->settings.detector_count; k++)
    if (fault->detector == builder->settings.detectors[k].name) {
      value = &builder->instruments[k].values[fault->key];
      group = builder->instruments[k].group;
    }
  if (qk_is_given(value) && !fault->names_key)
    return value->node;
  if (!fault->parameters)
    return group;
  const qk_node parameter = builder->parameters[qk_first_parameter(fault->parameters)];
  return parameter.setting ? parameter : builder->values[QK_KEY_TABLE].node;
}

bool qk_builder_check(const qk_builder *builder, qk_parameter_set given, qk_error *error) {
  qk_fault fault = {.error = error};
  qk_study *study = builder->study;
  const bool valid = qk_settings_check(&builder->settings, given, &study->plan.setup, &fault);
  if (study->noise_curve)
    qk_detectors_link_curves(&study->plan.setup.detectors, study->noise_curve);
  if (valid)
    return true;
  const qk_node node = node_of(builder, &fault);
  if (node.setting)
    qk_node_locate(node, error);
  else
    qk_fault_name(&fault);
  return false;
}

/* A result file needs the length of its series in advance, even for an inspiral. */
static bool check_series_length(const qk_builder *builder, qk_error *error) {
  const qk_value *values = builder->values;
  const qk_node group = builder->groups[QK_KEY_ORBITS];
  const bool in_seconds = qk_is_given(&values[QK_KEY_SAMPLE_RATE]);
  const qk_key length = in_seconds ? QK_KEY_DURATION : QK_KEY_ORBITS;
  const double samples =
      values[length].real * values[in_seconds ? QK_KEY_SAMPLE_RATE : QK_KEY_SAMPLES_PER_ORBIT].real;
  return !group.setting ||
         (qk_builder_require(builder, length,
                             "give orbits and samples_per_orbit, or duration and sample_rate",
                             error) &&
          (samples <= QK_MOST_SAMPLES ||
           QK_REFUSE(group, error, "%.3g samples in a series are past the limit of %g", samples,
                     QK_MOST_SAMPLES)));
}

/* Whether the resolved study has this group even if the study has not. */
static bool is_always_shown(const char *group) {
  return qk_span_is_any(qk_span_of(group), "|sampling|model|output");
}

/* Makes the resolved study show the defaults that are in force, and no key that would be refused.
 */
static void settle_values(qk_builder *builder) {
  const qk_model *model = &builder->study->plan.setup.model;
  qk_value *values = builder->values;
  for (qk_key key = 0; key < QK_KEY_COUNT; key++) {
    const qk_key_info *info = &qk_keys[key];
    if (info->taken & QK_IN_LIBRARY) {
      values[key].real = qk_setting(&builder->settings.keys, key);
      values[key].whole = info->type == QK_TYPE_REAL ? 0 : (uint64_t)values[key].real;
      values[key].reals = model->inspiral.marks;
    }
    values[key].active &= (builder->groups[key].setting || is_always_shown(info->group)) &&
                          !qk_value_is_hidden(key, &values[key]);
  }
  values[QK_KEY_NODES].active = model->decay;
  values[QK_KEY_ALIGN].active &= model->decay;
  values[QK_KEY_SPIN_ORBIT].active = values[QK_KEY_SPIN1_SPIN2].active =
      values[QK_KEY_SPIN_SQUARED].active = model->orbit == QK_PAPER_ORBIT;
}

bool qk_builder_read_settings(qk_builder *builder, qk_parameter_set given, qk_error *error) {
  /* The group `inspiral` lets the orbit decay even if it is empty. */
  if (builder->groups[QK_KEY_NODES].setting)
    qk_set(&builder->settings.keys, QK_KEY_DECAY, 1);
  for (qk_key key = 0; key < QK_KEY_COUNT; key++) {
    const qk_key_info *info = &qk_keys[key];
    if ((info->required && builder->groups[key].setting &&
         !qk_builder_require(builder, key, info->required, error)) ||
        !qk_builder_set_key(builder, info->group, key, &builder->values[key], error))
      return false;
  }
  if (!qk_builder_read_detectors(builder, error) || !qk_builder_read_networks(builder, error) ||
      !qk_builder_read_neighbour_groups(builder, error) ||
      !qk_builder_check(builder, given, error) || !check_series_length(builder, error))
    return false;
  settle_values(builder);
  return qk_builder_keep_curves(builder, error);
}
