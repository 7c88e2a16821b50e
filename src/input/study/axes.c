/* The `parameters` and `sampling` groups. */
#include "study/builder.h"

#include <string.h>

enum { MOST_LIST_VALUES = 1000000 };

static bool ends_in_a_unit(const char *text) {
  const size_t digits = strspn(text, "+-.0123456789");
  qk_unit unit;
  return digits && text[digits] && qk_unit_named(qk_span_trim(qk_span_of(text + digits)), &unit);
}

static bool read_number(qk_node node, qk_conversion conversion, double *value, qk_error *error) {
  if (qk_node_kind_of(node) != QK_NODE_VALUE)
    return QK_REFUSE(node, error, "a list holds only numbers");
  if (qk_parameter_parse(conversion, qk_node_text(node), value, error))
    return true;
  const qk_error cause = *error;
  if (ends_in_a_unit(qk_node_text(node)))
    qk_error_set(error, "%s; a unit is written as in { value = 30; unit = \"deg\"; }",
                 cause.message);
  return QK_FAIL_AT(node, error);
}

static bool read_list(qk_node node, qk_conversion conversion, qk_axis *axis, qk_buffer *values,
                      qk_error *error) {
  axis->kind = QK_AXIS_LIST;
  axis->count = (uint64_t)qk_node_count(node);
  axis->list_start = values->size / sizeof(double);
  if (!axis->count)
    return QK_REFUSE(node, error, "the list is empty");
  if (axis->list_start + axis->count > MOST_LIST_VALUES)
    return QK_REFUSE(node, error, "the study is past the limit of a million values: use a table");
  for (int i = 0; i < qk_node_count(node); i++) {
    double value;
    if (!read_number(qk_node_child(node, i), conversion, &value, error))
      return false;
    qk_buffer_add(values, &value, sizeof value);
  }
  return true;
}

static bool read_count(qk_builder *builder, qk_node node, const qk_value *count, qk_axis *axis,
                       qk_error *error) {
  if (builder->study->plan.space.method != QK_GRID) {
    axis->count = 0;
    if (qk_is_given(count))
      qk_node_note(count->node, &builder->notes, "ignored, as every range is sampled");
    return true;
  }
  if (!qk_is_given(count))
    return QK_REFUSE(node, error, "count is missing: a range needs one, unless it is sampled");
  axis->count = count->whole;
  if (axis->count == 1 && axis->min != axis->max)
    return QK_REFUSE(count->node, error, "one value cannot include both min and max");
  return axis->count == 1 || axis->min != axis->max ||
         QK_REFUSE(count->node, error, "min equals max, so every value would be the same");
}

static bool read_range(qk_builder *builder, qk_node node, qk_value *keys, qk_conversion conversion,
                       qk_axis *axis, qk_buffer *numbers, qk_error *error) {
  if (!qk_builder_read_distribution(builder, keys, conversion.factor, axis, numbers, error))
    return false;
  for (int side = 0; side < 2; side++) {
    const qk_key end = side ? QK_KEY_MAX : QK_KEY_MIN;
    if (!qk_is_given(&keys[end]))
      return QK_REFUSE(node, error, "%s is missing from the range", qk_keys[end].name);
    keys[end].real *= conversion.factor;
    if (!qk_parameter_check(axis->parameter, keys[end].real, error))
      return QK_FAIL_AT(keys[end].node, error);
  }
  axis->kind = QK_AXIS_RANGE;
  axis->min = keys[QK_KEY_MIN].real;
  axis->max = keys[QK_KEY_MAX].real;
  axis->log_scale = keys[QK_KEY_SCALE].whole;
  if (axis->min > axis->max)
    return QK_REFUSE(node, error, "min (%.15g) is above max (%.15g)", axis->min, axis->max);
  if (axis->log_scale && axis->min <= 0)
    return QK_REFUSE(keys[QK_KEY_MIN].node, error, "must be positive on a log scale");
  return qk_distribution_check(keys, axis, (const double *)numbers->data, error) &&
         read_count(builder, node, &keys[QK_KEY_RANGE_COUNT], axis, error);
}

/* A value or a list. */
static bool read_values(qk_node node, qk_conversion conversion, qk_axis *axis,
                        qk_buffer *list_values, qk_error *error) {
  if (qk_node_kind_of(node) == QK_NODE_LIST)
    return read_list(node, conversion, axis, list_values, error);
  axis->kind = QK_AXIS_VALUE;
  axis->count = 1;
  const bool valid = read_number(node, conversion, &axis->min, error);
  axis->max = axis->min;
  return valid;
}

/* A range, or `value`; either may have a unit. */
static bool read_axis_group(qk_builder *builder, qk_node node, qk_axis *axis,
                            qk_buffer *list_values, qk_error *error) {
  qk_value keys[QK_KEY_COUNT] = {[QK_KEY_SCALE] = qk_value_default(QK_KEY_SCALE)};
  const qk_value *unit = &keys[QK_KEY_UNIT];
  qk_conversion conversion;
  if (!qk_read_group(node, QK_RANGE_GROUP, keys, error))
    return false;
  if (!qk_conversion_of(axis->parameter, qk_span_of(qk_is_given(unit) ? unit->text : ""),
                        &conversion, error))
    return QK_FAIL_AT(unit->node, error);
  axis->parameter = conversion.parameter;
  if (!qk_is_given(&keys[QK_KEY_VALUE]))
    return read_range(builder, node, keys, conversion, axis, list_values, error);
  QK_FOR_EACH_KEY(key, QK_RANGE_GROUP)
    if (qk_key_makes_range(key) && qk_is_given(&keys[key]))
      return QK_REFUSE(keys[key].node, error, "belongs to a range, and cannot go with value");
  return read_values(keys[QK_KEY_VALUE].node, conversion, axis, list_values, error);
}

static bool read_axis(qk_builder *builder, qk_node node, qk_buffer *list_values, qk_error *error) {
  qk_space *space = &builder->study->plan.space;
  const qk_word name = qk_node_key(node);
  if (qk_is_cosmology(node))
    return qk_builder_read_cosmology(builder, node, error);
  qk_axis axis = {.parameter = qk_parameter_named(name.text)};
  if (axis.parameter == QK_PARAMETER_COUNT) {
    qk_explain_unknown_key(qk_keys[QK_KEY_PARAMETERS].name, NULL, &name, error);
    return QK_FAIL_AT(node, error);
  }
  if (qk_node_kind_of(node) == QK_NODE_GROUP
          ? !read_axis_group(builder, node, &axis, list_values, error)
      : qk_names_distribution(node)
          ? !qk_builder_read_whole_angle(builder, node, &axis, error)
          : !read_values(node, (qk_conversion){axis.parameter, 1}, &axis, list_values, error))
    return false;
  if (space->given & QK_BIT(axis.parameter))
    return QK_REFUSE(node, error, "given twice, as %s", qk_parameters[axis.parameter].name);
  builder->parameters[axis.parameter] = node;
  space->given |= QK_BIT(axis.parameter);
  space->axes[space->axis_count++] = axis;
  return true;
}

static bool read_sampling(qk_builder *builder, qk_error *error) {
  qk_space *space = &builder->study->plan.space;
  const qk_value *points = &builder->values[QK_KEY_POINTS];
  space->method = (qk_sampling_method)builder->values[QK_KEY_METHOD].whole;
  if (space->method != QK_GRID) {
    space->draws = points->whole;
    space->seed = builder->values[QK_KEY_SEED].whole;
    return qk_builder_require(builder, QK_KEY_POINTS, "say how many to draw", error);
  }
  space->draws = 1;
  qk_builder_ignore(builder, QK_KEY_POINTS, "ignored in a grid");
  qk_builder_ignore(builder, QK_KEY_SEED, "ignored in a grid");
  return !qk_is_given(points) ||
         qk_builder_require(builder, QK_KEY_METHOD,
                            "points needs \"random\", \"sobol\" or \"latin_hypercube\"", error);
}

static bool has_range(const qk_space *space) {
  for (int a = 0; a < space->axis_count; a++)
    if (space->axes[a].kind == QK_AXIS_RANGE)
      return true;
  return false;
}

bool qk_builder_read_axes(qk_builder *builder, qk_error *error) {
  qk_space *space = &builder->study->plan.space;
  const qk_node group = builder->values[QK_KEY_PARAMETERS].node;
  qk_buffer list_values = {0};
  bool valid = read_sampling(builder, error);
  for (int i = 0; valid && group.setting && i < qk_node_count(group); i++)
    valid = read_axis(builder, qk_node_child(group, i), &list_values, error);
  space->list_value_count = list_values.size / sizeof(double);
  builder->study->list_values = qk_buffer_take(&list_values);
  if (!valid)
    return false;
  if (!builder->study->list_values)
    return QK_OUT_OF_MEMORY(error);
  return space->method == QK_GRID || has_range(space) ||
         QK_REFUSE(builder->values[QK_KEY_METHOD].node, error,
                   "there is nothing to sample: no parameter is a range { min; max; }");
}
