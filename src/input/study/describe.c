/* The resolved study and its identity. */
#include "study/builder.h"

#include "catalogue/rows.h"
#include "text/fingerprint.h"
#include "text/number.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* In the identity, anything longer is a fingerprint. */
enum { LONGEST_SHOWN_LIST = 6, LONGEST_SHOWN_VALUE = 160, VALUES_IN_A_LINE = 8 };

static void write_range(const qk_axis *axis, qk_buffer *text) {
  const qk_value keys[QK_KEY_COUNT] = {
      [QK_KEY_MIN] = {.active = true, .real = axis->min},
      [QK_KEY_MAX] = {.active = true, .real = axis->max},
      [QK_KEY_RANGE_COUNT] = {.active = axis->count > 0, .whole = axis->count},
      [QK_KEY_SCALE] = {.active = true, .whole = axis->log_scale}};
  qk_buffer_print(text, "{");
  QK_FOR_EACH_KEY(key, QK_RANGE_GROUP)
    if (keys[key].active) {
      qk_buffer_print(text, " %s = ", qk_keys[key].name);
      qk_value_write(key, &keys[key], text);
      qk_buffer_print(text, ";");
    }
  qk_buffer_print(text, " }");
}

static void write_axis(const qk_axis *axis, const double *list_values, qk_buffer *text) {
  if (axis->has_distribution) {
    qk_distribution_write(axis, list_values, false, text);
  } else if (axis->kind == QK_AXIS_RANGE) {
    write_range(axis, text);
  } else if (axis->kind == QK_AXIS_VALUE) {
    qk_buffer_print(text, "%s", qk_digits_of(axis->min).text);
  } else {
    for (uint64_t i = 0; i < axis->count; i++)
      qk_buffer_print(text, "%s%s",
                      !i                     ? "["
                      : i % VALUES_IN_A_LINE ? ", "
                                             : ",\n    ",
                      qk_digits_of(list_values[axis->list_start + i]).text);
    qk_buffer_print(text, "]");
  }
}

static void resolve_parameters(const qk_study *study, qk_buffer *text) {
  const qk_space *space = &study->plan.space;
  qk_buffer_print(text, "{\n");
  for (const qk_axis *axis = space->axes; axis < space->axes + space->axis_count; axis++) {
    qk_buffer_print(text, "  %s = ", qk_parameters[axis->parameter].name);
    write_axis(axis, study->list_values, text);
    qk_buffer_print(text, ";\n");
  }
  /* As comments, since a parameter that is given gets a column in the result. */
  for (qk_parameter_set left = qk_parameter_defaults(space->given); left; left &= left - 1) {
    const qk_parameter_info *info = &qk_parameters[qk_first_parameter(left)];
    qk_buffer_print(text, "  # %s = %g by default\n", info->name, info->fallback);
  }
  qk_buffer_print(text, "}");
}

static void resolve_hints(const char *hints, qk_buffer *text) {
  qk_buffer_print(text, "{ ");
  for (bool in_value = false; *hints; hints++) {
    if (*hints == '\n' || (*hints == '=' && !in_value)) {
      qk_buffer_print(text, "%s", in_value ? "\"; " : " = \"");
      in_value = !in_value;
    } else {
      qk_buffer_print(text, "%s%c", strchr("\"\\", *hints) ? "\\" : "", *hints);
    }
  }
  qk_buffer_print(text, "}");
}

/* Writes the value of `detectors`. A noise that comes from the detector's name is left out,
 * since it could be taken for a file's name if it were written. */
static void resolve_detectors(const qk_builder *builder, qk_buffer *text) {
  const qk_detector_list *list = &builder->study->plan.setup.detectors;
  qk_buffer_print(text, "{\n");
  for (size_t k = 0; k < list->instrument_count; k++) {
    const qk_detector_entry *entry = &builder->instruments[k];
    qk_buffer_print(text, "  %s = {", qk_instrument(list, k)->name);
    QK_FOR_EACH_KEY(key, "detector") {
      const qk_value *value = &entry->values[key];
      if (!value->active || (key == QK_KEY_NOISE && !qk_is_given(value)))
        continue;
      qk_buffer_print(text, " %s = ", qk_keys[key].name);
      if (key == QK_KEY_NOISE_COLUMN)
        qk_choice_write(&entry->column, text);
      else if (key == QK_KEY_SITE)
        qk_site_write(value, &builder->settings.detectors[k].survey, text);
      else
        qk_value_write(key, value, text);
      qk_buffer_print(text, ";");
    }
    qk_buffer_print(text, " };\n");
  }
  qk_buffer_print(text, "}");
}

static void resolve(const qk_builder *builder, qk_buffer *text) {
  const char *group = "";
  for (qk_key key = 0; key < QK_KEY_COUNT; key++) {
    const qk_key_info *info = &qk_keys[key];
    if (!builder->values[key].active && key != QK_KEY_PARAMETERS)
      continue;
    if (strcmp(info->group, group) != 0)
      qk_buffer_print(text, "%s%s%s", *group ? "};\n" : "", info->group,
                      *info->group ? " = {\n" : "");
    group = info->group;
    qk_buffer_print(text, "%s%s = ", *group ? "  " : "", info->name);
    if (key == QK_KEY_PARAMETERS)
      resolve_parameters(builder->study, text);
    else if (key == QK_KEY_TABLE)
      qk_table_write(&builder->study->table, text);
    else if (key == QK_KEY_NOISE_COLUMN)
      qk_choice_write(&builder->detector.column, text);
    else if (key == QK_KEY_DETECTORS)
      resolve_detectors(builder, text);
    else if (key == QK_KEY_NETWORKS)
      qk_networks_write(&builder->study->plan.setup.detectors, text);
    else if (key == QK_KEY_TEMPLATE || key == QK_KEY_FISHER)
      qk_neighbour_group_write(key, &builder->study->plan.setup.requests, text);
    else if (key == QK_KEY_HINTS)
      resolve_hints(builder->study->plan.hints, text);
    else
      qk_value_write(key, &builder->values[key], text);
    qk_buffer_print(text, ";\n");
  }
  qk_buffer_print(text, "};\n");
}

static void identify_numbers(uint64_t count, const char *things, uint64_t fingerprint,
                             qk_buffer *text) {
  qk_buffer_print(text, "%" PRIu64 " %s, fingerprint %016" PRIx64, count, things, fingerprint);
}

/* Writes a line for each parameter. Their order has a line of its own, so that a change in it
 * shows when lines are compared by their keys. */
static void identify_parameters(const qk_study *study, qk_buffer *text) {
  const qk_space *space = &study->plan.space;
  for (int a = 0; a < space->axis_count; a++)
    qk_buffer_print(text, "%s%s%s",
                    a ? "" : "parameters = ", qk_parameters[space->axes[a].parameter].name,
                    a + 1 < space->axis_count ? ", " : "\n");
  for (const qk_axis *axis = space->axes; axis < space->axes + space->axis_count; axis++) {
    qk_buffer_print(text, "parameters.%s = ", qk_parameters[axis->parameter].name);
    if (axis->kind == QK_AXIS_LIST && axis->count > LONGEST_SHOWN_LIST)
      identify_numbers(
          axis->count, "values",
          qk_fingerprint_numbers(0, study->list_values + axis->list_start, axis->count), text);
    else if (axis->has_distribution)
      qk_distribution_write(axis, study->list_values, true, text);
    else
      write_axis(axis, study->list_values, text);
    qk_buffer_print(text, "\n");
  }
}

/* Writes a key's value for the identity. For a detector's key, `detector` is the one that has
 * it. */
static void identify_value(const qk_study *study, qk_key key, const qk_value *value,
                           const qk_detector *detector, qk_buffer *text) {
  const size_t curve_rows = detector->noise.curve_rows;
  const size_t start = text->size;
  if (key == QK_KEY_TABLE && qk_table_is_long(&study->table))
    qk_buffer_print(text, "%" PRIu64 " rows, digest %016" PRIx64, study->table.rows,
                    study->table.digest);
  else if (key == QK_KEY_TABLE)
    identify_numbers(study->plan.space.table_rows, "rows", study->table.fingerprint, text);
  else if (key == QK_KEY_TEMPLATE || key == QK_KEY_FISHER)
    qk_neighbour_group_write(key, &study->plan.setup.requests, text);
  else if (key == QK_KEY_NETWORKS)
    qk_networks_write(&study->plan.setup.detectors, text);
  else if (key == QK_KEY_NOISE && curve_rows)
    identify_numbers(curve_rows, "rows",
                     qk_fingerprint_numbers(0, detector->noise.curve, 2 * curve_rows), text);
  else
    qk_value_write(key, value, text);
  const size_t size = text->size - start;
  if (size > LONGEST_SHOWN_VALUE) {
    const uint64_t fingerprint = qk_fingerprint_text(0, text->data + start, size);
    const qk_excerpt beginning = qk_excerpt_of(qk_span_of(text->data + start));
    text->size = start;
    qk_buffer_print(text, "%s, fingerprint %016" PRIx64, beginning.text, fingerprint);
  }
}

/* A key at its default has no line if older files have none, so that they still resume. */
static bool shapes_the_result(qk_key key, const qk_value *value) {
  const qk_key_info *info = &qk_keys[key];
  return value->active && !info->incidental &&
         !(info->added_later && info->has_default && qk_value_number(key, value) == info->fallback);
}

static void identify_detectors(const qk_builder *builder, qk_buffer *text) {
  const qk_detector_list *list = &builder->study->plan.setup.detectors;
  for (size_t k = 0; k < list->instrument_count; k++)
    qk_buffer_print(text, "%s%s%s", k ? "" : "detectors = ", qk_instrument(list, k)->name,
                    k + 1 < list->instrument_count ? ", " : "\n");
  for (size_t k = 0; k < list->instrument_count; k++)
    QK_FOR_EACH_KEY(key, "detector") {
      const qk_value *value = &builder->instruments[k].values[key];
      if (!shapes_the_result(key, value))
        continue;
      qk_buffer_print(text, "detectors.%s.%s = ", qk_instrument(list, k)->name, qk_keys[key].name);
      if (key == QK_KEY_SITE)
        qk_site_write(value, &builder->settings.detectors[k].survey, text);
      else
        identify_value(builder->study, key, value, qk_instrument(list, k), text);
      qk_buffer_print(text, "\n");
    }
}

static void identify(const qk_builder *builder, qk_buffer *text) {
  for (qk_key key = 0; key < QK_KEY_COUNT; key++) {
    const qk_key_info *info = &qk_keys[key];
    if (key == QK_KEY_PARAMETERS) {
      identify_parameters(builder->study, text);
    } else if (key == QK_KEY_DETECTORS && builder->values[key].active) {
      identify_detectors(builder, text);
    } else if (shapes_the_result(key, &builder->values[key])) {
      qk_buffer_print(text, "%s%s%s = ", info->group, *info->group ? "." : "", info->name);
      identify_value(builder->study, key, &builder->values[key],
                     builder->study->plan.setup.detectors.of, text);
      qk_buffer_print(text, "\n");
    }
  }
}

bool qk_builder_describe(qk_builder *builder, qk_error *error) {
  qk_study *study = builder->study;
  qk_buffer text = {0};
  resolve(builder, &text);
  study->resolved = qk_buffer_take(&text);
  identify(builder, &text);
  study->identity = qk_buffer_take(&text);
  study->notes = qk_buffer_take(&builder->notes);
  study->text = strdup(qk_document_text(builder->root.document));
  return (study->resolved && study->identity && study->notes && study->text) ||
         QK_OUT_OF_MEMORY(error);
}

/* What follows the key in the table's line, or NULL. */
static const char *table_in(const char *identity) {
  static const char key[] = "table = ";
  for (const char *at = strstr(identity, key); at; at = strstr(at + 1, key))
    if (at == identity || at[-1] == '\n')
      return at + strlen(key);
  return NULL;
}

typedef struct {
  char text[sizeof "0123456789abcdef"];
} hexadecimal;

static hexadecimal hexadecimal_of(uint64_t fingerprint) {
  hexadecimal digits;
  (void)snprintf(digits.text, sizeof digits.text, "%016" PRIx64, fingerprint);
  return digits;
}

bool qk_study_noise_was_misread(const qk_study *study, const char *in_file) {
  for (size_t k = 0; k < study->misreading_count; k++)
    if (strstr(in_file, hexadecimal_of(study->misreadings[k].wrong).text))
      return true;
  return false;
}

/* Fingerprints are of one length, so each stands at the same offset in identities that
 * otherwise agree. */
void qk_study_take_misreadings(const qk_study *study, const char *in_file, char *identity) {
  for (size_t k = 0; strlen(in_file) == strlen(identity) && k < study->misreading_count; k++) {
    const hexadecimal right = hexadecimal_of(study->misreadings[k].right);
    const hexadecimal wrong = hexadecimal_of(study->misreadings[k].wrong);
    for (char *at = strstr(identity, right.text); at; at = strstr(at + 1, right.text))
      if (memcmp(in_file + (at - identity), wrong.text, sizeof wrong.text - 1) == 0)
        memcpy(at, wrong.text, sizeof wrong.text - 1);
  }
}

char *qk_study_identity_like(const qk_study *study, const char *in_file, qk_error *error) {
  const qk_table *table = &study->table;
  const char *ours = table_in(study->identity);
  const char *theirs = table_in(in_file);
  const size_t digits = ours ? strcspn(ours, " ") : 0;
  qk_buffer text = {0};
  uint64_t fingerprint;
  if (!ours || !theirs || !qk_table_is_long(table) || strncmp(ours, theirs, digits) != 0 ||
      !qk_span_starts(qk_span_of(theirs + digits), " rows, fingerprint ")) {
    qk_buffer_print(&text, "%s", study->identity);
  } else if (qk_table_fingerprint(table, &fingerprint, error)) {
    qk_buffer_add(&text, study->identity, (size_t)(ours - study->identity));
    identify_numbers(table->rows, "rows", fingerprint, &text);
    qk_buffer_print(&text, "%s", strchr(ours, '\n'));
  } else {
    return NULL;
  }
  if (text.failed)
    (void)QK_OUT_OF_MEMORY(error);
  return qk_buffer_take(&text);
}
