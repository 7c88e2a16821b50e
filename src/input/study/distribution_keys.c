/* The keys that give a sampled range its distribution. */
#include "study/builder.h"

#include "physics/constants.h"
#include "text/fingerprint.h"
#include "text/number.h"

#include <inttypes.h>
#include <string.h>

enum { MOST_TABLE_ROWS = 100000, LONGEST_SHOWN_TABLE = 6 };

/* The keys that each distribution needs. It takes no others. */
static const struct {
  qk_distribution_kind kind;
  qk_key key;
  size_t offset; /* of its number in qk_distribution; 0 for a list */
} shape_keys[] = {
    {QK_POWER_LAW, QK_KEY_INDEX, offsetof(qk_distribution, index)},
    {QK_NORMAL, QK_KEY_MEAN, offsetof(qk_distribution, mean)},
    {QK_NORMAL, QK_KEY_WIDTH, offsetof(qk_distribution, width)},
    {QK_LOG_NORMAL, QK_KEY_MEAN, offsetof(qk_distribution, mean)},
    {QK_LOG_NORMAL, QK_KEY_WIDTH, offsetof(qk_distribution, width)},
    {QK_BETA, QK_KEY_ALPHA, offsetof(qk_distribution, alpha)},
    {QK_BETA, QK_KEY_BETA, offsetof(qk_distribution, beta)},
    {QK_TABULATED, QK_KEY_VALUES, 0},
    {QK_TABULATED, QK_KEY_DENSITIES, 0},
};
enum { SHAPE_KEY_COUNT = sizeof shape_keys / sizeof shape_keys[0] };

static const char *name_of(qk_distribution_kind kind) {
  return qk_keys[QK_KEY_DISTRIBUTION].choices[kind];
}

static bool is_angle(qk_parameter parameter) {
  return strcmp(qk_parameters[parameter].unit, "rad") == 0;
}

/* An angle from a pole runs from 0 to π, and a latitude from −π/2 to π/2. */
static bool is_polar(qk_parameter parameter) {
  const qk_parameter_info *info = &qk_parameters[parameter];
  return is_angle(parameter) && fabs(info->max - info->min - QK_PI) < 1e-6;
}

static bool is_cosine(qk_parameter parameter) {
  const qk_span name = qk_span_of(qk_parameters[parameter].name);
  return qk_span_starts(name, "cos_") || qk_span_starts(name, "sin_");
}

static bool check_is_sampled(const qk_builder *builder, qk_node node, qk_error *error) {
  return builder->study->plan.space.method != QK_GRID ||
         QK_REFUSE(node, error,
                   "a distribution needs draws, as in sampling = { method = \"sobol\"; points = "
                   "1024; };");
}

bool qk_names_distribution(qk_node node) {
  return qk_node_kind_of(node) == QK_NODE_VALUE &&
         qk_span_is_any(qk_span_of(qk_node_text(node)), "isotropic|uniform");
}

bool qk_builder_read_whole_angle(const qk_builder *builder, qk_node node, qk_axis *axis,
                                 qk_error *error) {
  const qk_parameter parameter = axis->parameter;
  const bool is_isotropic = qk_span_is(qk_span_of(qk_node_text(node)), "isotropic");
  *axis = (qk_axis){parameter, QK_AXIS_RANGE, .has_distribution = true};
  if (is_cosine(parameter)) {
    axis->min = -1;
    axis->max = 1;
  } else if (!is_angle(parameter)) {
    return QK_REFUSE(node, error,
                     "is not an angle, so it needs a range: { min = ...; max = ...; }");
  } else if (is_polar(parameter) != is_isotropic) {
    return QK_REFUSE(node, error,
                     is_isotropic ? "is an azimuth, so write \"uniform\""
                                  : "is a polar angle, so write \"isotropic\", or give a range");
  } else if (is_isotropic) {
    axis->distribution.kind = QK_ISOTROPIC;
    axis->distribution.is_latitude = qk_parameters[parameter].min < 0;
    axis->min = axis->distribution.is_latitude ? -QK_PI / 2 : 0;
    axis->max = axis->min + QK_PI;
  } else {
    axis->max = QK_TWO_PI;
  }
  return check_is_sampled(builder, node, error);
}

static bool read_shape(const qk_value *keys, qk_distribution *distribution, qk_error *error) {
  const qk_value *named = &keys[QK_KEY_DISTRIBUTION];
  bool takes[QK_KEY_COUNT] = {false};
  for (int k = 0; qk_is_given(named) && k < SHAPE_KEY_COUNT; k++) {
    const qk_key key = shape_keys[k].key;
    if (shape_keys[k].kind != distribution->kind)
      continue;
    if (!qk_is_given(&keys[key]))
      return QK_REFUSE(named->node, error, "\"%s\" needs %s beside it", name_of(distribution->kind),
                       qk_keys[key].name);
    takes[key] = true;
    if (shape_keys[k].offset)
      memcpy((char *)distribution + shape_keys[k].offset, &keys[key].real, sizeof(double));
  }
  for (int k = 0; k < SHAPE_KEY_COUNT; k++)
    if (qk_is_given(&keys[shape_keys[k].key]) && !takes[shape_keys[k].key])
      return QK_REFUSE(keys[shape_keys[k].key].node, error, "belongs to distribution = \"%s\"",
                       name_of(shape_keys[k].kind));
  return true;
}

static bool read_column(qk_key key, qk_node list, double factor, qk_buffer *numbers,
                        qk_error *error) {
  double last = -INFINITY;
  for (int i = 0; i < qk_node_count(list); i++) {
    const qk_node item = qk_node_child(list, i);
    qk_value value = {0};
    if (qk_node_kind_of(item) != QK_NODE_VALUE)
      return QK_REFUSE(item, error, "a list holds only numbers");
    if (!qk_value_parse(key, qk_node_text(item), &value, error))
      return QK_FAIL_AT(item, error);
    if (key == QK_KEY_DENSITIES && value.real < 0)
      return QK_REFUSE(item, error, "a density cannot be negative, as %.15g is", value.real);
    if (key == QK_KEY_VALUES && !(value.real * factor > last))
      return QK_REFUSE(item, error, "the values must rise, and %.15g does not", value.real);
    last = value.real * factor;
    qk_buffer_add(numbers, &last, sizeof last);
  }
  return true;
}

/* Its first and last values are the range's ends by default. */
static bool read_table(qk_value *keys, double factor, qk_distribution *distribution,
                       qk_buffer *numbers, qk_error *error) {
  const qk_node values = keys[QK_KEY_VALUES].node;
  const qk_node densities = keys[QK_KEY_DENSITIES].node;
  const int rows = qk_node_count(values);
  if (qk_node_kind_of(values) != QK_NODE_LIST || rows < 2 || rows > MOST_TABLE_ROWS)
    return QK_REFUSE(values, error, "expected a list of 2 to %d numbers", MOST_TABLE_ROWS);
  if (qk_node_kind_of(densities) != QK_NODE_LIST || qk_node_count(densities) != rows)
    return QK_REFUSE(densities, error, "expected a list of %d numbers, one for each of values",
                     rows);
  distribution->table_start = numbers->size / sizeof(double);
  distribution->table_rows = (size_t)rows;
  if (!read_column(QK_KEY_VALUES, values, factor, numbers, error) ||
      !read_column(QK_KEY_DENSITIES, densities, 1, numbers, error))
    return false;
  double integral = 0;
  for (int k = 0; k < rows && !numbers->failed; k++) {
    const double *x = (const double *)numbers->data + distribution->table_start;
    integral += k ? (x[k] - x[k - 1]) * (x[rows + k] + x[rows + k - 1]) / 2 : 0;
    qk_buffer_add(numbers, &integral, sizeof integral);
  }
  for (int side = 0; side < 2; side++) {
    const qk_key end = side ? QK_KEY_MAX : QK_KEY_MIN;
    const qk_node item = qk_node_child(values, side ? rows - 1 : 0);
    if (!qk_is_given(&keys[end]) && !qk_value_read(end, item, &keys[end], error))
      return false;
  }
  return !numbers->failed || QK_OUT_OF_MEMORY(error);
}

bool qk_builder_read_distribution(const qk_builder *builder, qk_value *keys, double factor,
                                  qk_axis *axis, qk_buffer *numbers, qk_error *error) {
  const qk_value *named = &keys[QK_KEY_DISTRIBUTION];
  qk_distribution *distribution = &axis->distribution;
  axis->has_distribution = qk_is_given(named);
  distribution->kind = axis->has_distribution     ? (qk_distribution_kind)named->whole
                       : keys[QK_KEY_SCALE].whole ? QK_LOG_UNIFORM
                                                  : QK_UNIFORM;
  if (!read_shape(keys, distribution, error))
    return false;
  if (!axis->has_distribution)
    return true;
  if (qk_is_given(&keys[QK_KEY_SCALE]))
    return QK_REFUSE(keys[QK_KEY_SCALE].node, error,
                     "cannot go with distribution; a log scale is distribution = \"log_uniform\"");
  if (distribution->kind == QK_NORMAL) {
    distribution->mean *= factor;
    distribution->width *= factor;
  } else if (distribution->kind == QK_LOG_NORMAL) {
    distribution->mean += log(factor);
  }
  distribution->is_latitude = qk_parameters[axis->parameter].min < 0;
  return check_is_sampled(builder, named->node, error) &&
         (distribution->kind != QK_TABULATED ||
          read_table(keys, factor, distribution, numbers, error));
}

/* Why the distribution is not defined on the axis's range; NULL if it is. */
static const char *domain_fault(const qk_axis *axis) {
  const qk_distribution *d = &axis->distribution;
  if (axis->min == axis->max)
    return "needs a max above min";
  switch (d->kind) {
  case QK_LOG_UNIFORM:
    return axis->min > 0 ? NULL : "cannot be normalised unless min is positive";
  case QK_POWER_LAW:
    if (axis->min == 0 && d->index <= -1)
      return "cannot be normalised from min = 0 unless index is above -1";
    return axis->min >= 0 ? NULL : "has no negative values, so min must be 0 or more";
  case QK_LOG_NORMAL:
    return axis->min >= 0 ? NULL : "has no negative values, so min must be 0 or more";
  case QK_BETA:
    return axis->min >= 0 && axis->max <= 1 ? NULL : "runs from 0 to 1, so min and max must too";
  case QK_COMOVING:
    return axis->parameter == QK_REDSHIFT ? NULL : "is only for redshift";
  case QK_ISOTROPIC:
    return is_polar(axis->parameter) ? NULL : "is only for a polar angle, such as inclination";
  default:
    return NULL;
  }
}

bool qk_distribution_check(const qk_value *keys, const qk_axis *axis, const double *numbers,
                           qk_error *error) {
  if (!axis->has_distribution)
    return true;
  const qk_node node = keys[QK_KEY_DISTRIBUTION].node;
  const char *name = name_of(axis->distribution.kind);
  const char *fault = domain_fault(axis);
  if (fault)
    return QK_REFUSE(node, error, "\"%s\" %s", name, fault);
  const qk_density density = qk_density_of(&axis->distribution, axis->min, axis->max, numbers);
  return qk_density_is_normalised(&density) ||
         QK_REFUSE(node, error,
                   "\"%s\" cannot be normalised: its integral from %.15g to %.15g is %s", name,
                   axis->min, axis->max,
                   isfinite(density.mass) ? "zero, or too small to resolve" : "not finite");
}

void qk_distribution_write(const qk_axis *axis, const double *numbers, bool in_brief,
                           qk_buffer *text) {
  const qk_distribution *d = &axis->distribution;
  qk_buffer_print(text, "{ min = %s; max = %s; distribution = \"%s\";",
                  qk_digits_of(axis->min).text, qk_digits_of(axis->max).text, name_of(d->kind));
  for (int k = 0; k < SHAPE_KEY_COUNT; k++) {
    if (shape_keys[k].kind != d->kind)
      continue;
    const qk_key key = shape_keys[k].key;
    qk_value value = {.whole = d->table_rows};
    if (shape_keys[k].offset)
      memcpy(&value.real, (const char *)d + shape_keys[k].offset, sizeof(double));
    else
      value.reals = numbers + d->table_start + (key == QK_KEY_DENSITIES ? d->table_rows : 0);
    qk_buffer_print(text, " %s = ", qk_keys[key].name);
    if (in_brief && value.reals && d->table_rows > LONGEST_SHOWN_TABLE)
      qk_buffer_print(text, "%zu values, fingerprint %016" PRIx64, d->table_rows,
                      qk_fingerprint_numbers(0, value.reals, d->table_rows));
    else
      qk_value_write(key, &value, text);
    qk_buffer_print(text, ";");
  }
  qk_buffer_print(text, " }");
}
