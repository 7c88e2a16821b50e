/* The library's tables as text, so that a binding needs no copy of them. */
#include "api/call.h"

#include <stdio.h>
#include <string.h>

enum { GROUP, NAME, UNIT, DESCRIPTION, TYPE, ALONG, FIELD_COUNT };

typedef struct {
  const char *of[FIELD_COUNT];
} table_row;

static const char *field_of(table_row row, const char *field) {
  static const char *const fields[FIELD_COUNT] = {"group",       "name", "unit",
                                                  "description", "type", "along"};
  for (int k = 0; k < FIELD_COUNT; k++)
    if (strcmp(field, fields[k]) == 0)
      return row.of[k];
  return NULL;
}

static table_row key_row(const qk_key_info *key) {
  const char *type = key->type == QK_TYPE_WHOLE    ? "whole"
                     : key->type == QK_TYPE_REALS  ? "list"
                     : key->type == QK_TYPE_SWITCH ? "switch"
                     : key->type == QK_TYPE_CHOICE ? "word"
                                                   : "real";
  return (table_row){{key->group, key->name, key->unit ? key->unit : "", key->description, type}};
}

const char *qkep_describe_input(size_t row, const char *field) {
  if (row < QK_PARAMETER_COUNT) {
    const qk_parameter_info *info = &qk_parameters[row];
    return field_of((table_row){{"parameters", info->name, info->unit, info->description, "real"}},
                    field);
  }
  row -= QK_PARAMETER_COUNT;
  for (qk_key key = 0; key < QK_KEY_COUNT; key++)
    if ((qk_keys[key].taken & QK_IN_LIBRARY) && row-- == 0)
      return field_of(key_row(&qk_keys[key]), field);
  return NULL;
}

static const char *const type_names[QK_TEXT + 1] = {[QK_FLOAT64] = "real",
                                                    [QK_COMPLEX128] = "complex",
                                                    [QK_INT64] = "whole",
                                                    [QK_INT32] = "whole",
                                                    [QK_POINT_STATUS] = "status",
                                                    [QK_PART_STATUS] = "part_status",
                                                    [QK_END_REASON] = "end_reason",
                                                    [QK_DETECTION_STATUS] = "detection_status",
                                                    [QK_TEMPLATE_STATUS] = "template_status",
                                                    [QK_FISHER_STATUS] = "fisher_status",
                                                    [QK_FLAG] = "flag"};

size_t qkep_binary_length(const qkep_binary *binary, const char *along) {
  qk_setup setup = {0};
  qk_setup_of(&binary->settings, &setup);
  if (strcmp(along, "strain_channel") == 0)
    return qk_channel_count(&setup.detectors);
  for (qk_shape shape = 0; shape < QK_SHAPE_COUNT; shape++)
    if (shape != QK_PER_POINT && !qk_is_series_shape(shape) &&
        strcmp(along, qk_dimension_names[shape]) == 0)
      return (size_t)qk_length_along(&setup, shape);
  return 0;
}

const char *qkep_describe_column(const qkep_binary *binary, size_t row, const char *field) {
  qk_setup setup = {0};
  qk_column columns[QK_MOST_OUTPUTS];
  qk_setup_of(&binary->settings, &setup);
  if (row >= qk_list_columns(&setup, binary->point.given, columns))
    return NULL;
  const qk_column *c = &columns[row];
  return field_of((table_row){{c->group, c->name, c->unit, c->description, type_names[c->type],
                               qk_dimension_names[c->shape]}},
                  field);
}

const char *qkep_describe_instrument(const qkep_binary *binary, size_t row, const char *field) {
  return field_of((table_row){{[NAME] = qk_instrument_name(&binary->settings, row)}}, field);
}

size_t qkep_binary_label(const qkep_binary *binary, const char *along, size_t index, char *label,
                         size_t size) {
  qk_setup setup = {0};
  qk_setup_of(&binary->settings, &setup);
  const bool is_channel =
      strcmp(along, "strain_channel") == 0 && index < qk_channel_count(&setup.detectors);
  const qk_channel_name channel =
      is_channel ? qk_channel_name_of(&setup.detectors, index) : (qk_channel_name){""};
  const char *name = channel.text;
  for (qk_shape shape = 0; shape < QK_SHAPE_COUNT; shape++)
    if (strcmp(along, qk_dimension_names[shape]) == 0 && index < qk_length_along(&setup, shape) &&
        qk_label_along(&setup, shape, index))
      name = qk_label_along(&setup, shape, index);
  (void)snprintf(label, size, "%s", name);
  return strlen(name);
}

const char *qkep_describe_code(const char *kind, size_t code, const char *field) {
  for (qk_type type = 0; type <= QK_TEXT; type++) {
    int count = 0;
    const qk_status_info *names = qk_names_of_values(type, &count);
    if (code < (size_t)count && type_names[type] && strcmp(kind, type_names[type]) == 0)
      return field_of((table_row){{[NAME] = names[code].name, [DESCRIPTION] = names[code].meaning}},
                      field);
  }
  return NULL;
}
