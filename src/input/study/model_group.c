/* The `model` and `inspiral` groups, whose keys are the library's. */
#include "study/builder.h"

static bool read_list(qk_node node, qk_key key, qk_settings *settings, qk_error *error) {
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
  return qk_set_list(settings, key, values, (size_t)count, error) || QK_FAIL_AT(node, error);
}

/* So that the resolved study shows the defaults in force, and no key that would be refused. */
static void settle_values(qk_builder *builder) {
  const qk_model *model = &builder->study->plan.model;
  for (qk_key key = QK_KEY_PN_ORDER; key <= QK_KEY_PHASE_ORIGIN; key++) {
    qk_value *value = &builder->values[key];
    value->real = qk_setting(&builder->settings, key);
    value->whole = qk_keys[key].type == QK_TYPE_REAL ? 0 : (uint64_t)value->real;
    value->reals = model->inspiral.marks;
  }
  builder->values[QK_KEY_NODES].active = model->decay;
  builder->values[QK_KEY_MARK_BY].active = model->inspiral.marks_by_wen;
  builder->values[QK_KEY_MARK_FRAME].active = model->inspiral.marks_in_source_frame;
  builder->values[QK_KEY_START].active = model->inspiral.from_earliest;
  for (qk_key key = QK_KEY_SPIN_ORBIT; key <= QK_KEY_SPIN_SQUARED; key++)
    builder->values[key].active = model->orbit == QK_PAPER_ORBIT;
}

bool qk_builder_read_model(qk_builder *builder, qk_error *error) {
  qk_settings *settings = &builder->settings;
  qk_set(settings, QK_KEY_DECAY,
         builder->groups[QK_KEY_NODES].setting || builder->values[QK_KEY_MERGER].whole);
  for (qk_key key = QK_KEY_PN_ORDER; key <= QK_KEY_PHASE_ORIGIN; key++) {
    const qk_value *value = &builder->values[key];
    if (!qk_is_given(value))
      continue;
    if (qk_keys[key].type != QK_TYPE_REALS)
      qk_set(settings, key, qk_value_number(key, value));
    else if (!read_list(value->node, key, settings, error))
      return false;
  }
  builder->study->plan.model = qk_model_of(settings);
  settle_values(builder);
  return qk_builder_check_model(builder, QK_PHYSICAL_MASSES | QK_DISTANCES, error);
}

bool qk_builder_check_model(const qk_builder *builder, qk_parameter_set given, qk_error *error) {
  qk_key culprit = QK_KEY_COUNT;
  if (qk_model_check(&builder->settings, given, &culprit, error))
    return true;
  if (culprit != QK_KEY_DECAY && qk_is_given(&builder->values[culprit]))
    return QK_FAIL_AT(builder->values[culprit].node, error);
  /* A parameter does not fit the key's default. */
  const qk_node parameter =
      builder->parameters[culprit == QK_KEY_DECAY ? QK_LIFETIME
                                                  : qk_first_parameter(given & QK_TIDES)];
  return QK_FAIL_AT(parameter.setting ? parameter : builder->values[QK_KEY_TABLE].node, error);
}
