/* The groups `detector` and `detectors`: their names, and their noise files. */
#include "study/builder.h"

#include "detector/noise_file.h"
#include "study/paths.h"
#include "text/fingerprint.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define EXAMPLE "[\"et\", \"ce\"], or { ce = {}; lisa = { observing_time = 1e8; }; }"

/* The index in qk_built_ins of the curve of this name, or -1. */
static int built_in_named(const char *name) {
  return qk_built_in_named(qk_span_trim(qk_span_of(name)));
}

static bool is_file(const qk_builder *builder, const char *name) {
  struct stat about;
  char *path = qk_path_beside(builder->path, name);
  const bool found = path && stat(path, &about) == 0 && !S_ISDIR(about.st_mode);
  free(path);
  return found;
}

/* The built-in curve that the noise means, or -1 for a file. Before curves other than LISA's were
 * built in, a study could have a file with such a name, and that study must still read it. */
static int built_in_meant(const qk_builder *builder, const qk_value *values) {
  const qk_value *noise = &values[QK_KEY_NOISE];
  const int index = built_in_named(noise->text);
  return index != QK_LISA && (qk_is_given(&values[QK_KEY_DENSITY]) ||
                              (qk_is_given(noise) && is_file(builder, noise->text)))
             ? -1
             : index;
}

static bool read_built_in(qk_builder *builder, const char *prefix, qk_detector_entry *entry,
                          int index, qk_error *error) {
  static const qk_key of_files[] = {QK_KEY_DENSITY, QK_KEY_RESPONSE};
  qk_value *values = entry->values;
  const char *name = values[QK_KEY_NOISE].text = qk_built_in_names[index];
  if (qk_is_given(&values[QK_KEY_NOISE_COLUMN]))
    return QK_REFUSE(values[QK_KEY_NOISE_COLUMN].node, error,
                     "applies to a noise file, not to \"%s\"", name);
  for (size_t k = 0; k < sizeof of_files / sizeof of_files[0]; k++) {
    const qk_key key = of_files[k];
    values[key].active = false;
    if (values[key].whole)
      return QK_REFUSE(values[key].node, error,
                       "applies to a noise file: \"%s\" is an averaged power density, with its "
                       "response in it",
                       name);
  }
  return qk_builder_set(builder, prefix, "noise", (qk_given){QK_GIVEN_NUMBER, .number = index},
                        entry->group, error);
}

/* Sets the message for a name that is not built in. It ends with `otherwise` unless one is near. */
static void explain_unknown_name(const char *name, const char *otherwise, qk_error *error) {
  qk_suggestion suggestion = {.word = qk_word_of(qk_span_of(name))};
  for (int k = 0; k < QK_BUILT_IN_COUNT; k++)
    qk_suggestion_offer(&suggestion, qk_built_in_names[k]);
  qk_error_set(error, "\"%s\" is not one of %s; %s%s%s", qk_excerpt_of(qk_span_of(name)).text,
               qk_key_range(&qk_keys[QK_KEY_NOISE]).text, suggestion.name ? "did you mean \"" : "",
               suggestion.name ? suggestion.name : otherwise, suggestion.name ? "\"?" : "");
}

/* Keeps the fingerprints that 0.3.0 would have given the curve, so that its files still resume. */
static void add_misreadings(const qk_curve_maker *curve, qk_study *study) {
  const uint64_t right =
      qk_fingerprint_numbers(0, (const void *)curve->rows.data, curve->rows.size / sizeof(double));
  for (int way = 0; way < 2; way++)
    if (curve->without_units[way] != right)
      study->misreadings[study->misreading_count++] =
          (qk_misreading){right, curve->without_units[way]};
}

static bool read_curve(qk_builder *builder, const char *prefix, qk_detector_entry *entry,
                       qk_error *error) {
  qk_value *values = entry->values;
  qk_value *noise = &values[QK_KEY_NOISE];
  noise->node = qk_is_given(noise) ? noise->node : entry->group;
  if (!strpbrk(noise->text, "./") && !qk_is_given(&values[QK_KEY_DENSITY]) &&
      !is_file(builder, noise->text)) {
    explain_unknown_name(noise->text, "nor is it a file", error);
    return QK_FAIL_AT(noise->node, error);
  }
  if (qk_is_given(&values[QK_KEY_NOISE_COLUMN]) &&
      !qk_choice_read(values[QK_KEY_NOISE_COLUMN].node, &entry->column, error))
    return false;
  if (!qk_is_given(&values[QK_KEY_RESPONSE]))
    qk_node_note(entry->group, &builder->notes,
                 "no response is given, so the curve is taken as averaged over the sky already. "
                 "For one L-shaped detector, such as LIGO, write response = \"right_angle\", which "
                 "lowers the SNR by √5 = 2.24");
  qk_curve_maker curve = {.kind = {values[QK_KEY_DENSITY].whole, values[QK_KEY_RESPONSE].whole}};
  char *path = NULL;
  bool valid =
      qk_builder_find_file(builder, noise, &path, &entry->path, error) &&
      (qk_is_given(&values[QK_KEY_DENSITY]) ||
       QK_REFUSE(entry->group, error,
                 "density is missing: say whether the file has \"power\" (1/Hz) or \"amplitude\" "
                 "(1/sqrt(Hz))%s",
                 built_in_named(noise->text) < 0
                     ? ""
                     : ". For the built-in detector, rename the file that has its name")) &&
      qk_noise_read(path, (qk_noise_column){entry->column.number, entry->column.heading}, &curve,
                    &builder->notes, error);
  free(path);
  if (valid) {
    const double *rows = (const void *)curve.rows.data;
    add_misreadings(&curve, builder->study);
    valid = qk_builder_set(builder, prefix, "noise",
                           (qk_given){QK_GIVEN_CURVE, .count = curve.rows.size / (2 * sizeof *rows),
                                      .values = rows, .densities = rows + 1, .stride = 2},
                           noise->node, error);
  }
  noise->text = entry->path;
  qk_buffer_free(&curve.rows);
  return valid;
}

/* Hands the settings a detector's noise, which is a built-in curve or a file. */
static bool read_noise(qk_builder *builder, const char *prefix, qk_detector_entry *entry,
                       qk_error *error) {
  const int built_in = built_in_meant(builder, entry->values);
  entry->noise = entry->values[QK_KEY_NOISE].text;
  entry->values[QK_KEY_CONFUSION].active = built_in == QK_LISA;
  return built_in < 0 ? read_curve(builder, prefix, entry, error)
                      : read_built_in(builder, prefix, entry, built_in, error);
}

static bool name_in_list(qk_node item, const char **name, qk_error *error) {
  if (qk_node_kind_of(item) != QK_NODE_VALUE)
    return QK_REFUSE(item, error, "expected " EXAMPLE);
  *name = qk_known_detector_name(qk_node_text(item));
  if (*name)
    return true;
  explain_unknown_name(
      qk_node_text(item),
      "nor is it a site, such as \"H1\", and a file needs the form { name = { noise = ...; }; }",
      error);
  return QK_FAIL_AT(item, error);
}

/* Reads one member of `detectors`: a group of keys, or a built-in detector's name in a list. */
static bool read_member(qk_builder *builder, qk_node item, bool is_group, qk_error *error) {
  qk_detector_entry *entry = &builder->instruments[builder->settings.detector_count];
  qk_value *values = calloc(QK_KEY_COUNT, sizeof *values);
  *entry = (qk_detector_entry){item, .values = values};
  if (!values)
    return QK_OUT_OF_MEMORY(error);
  const char *name = is_group ? qk_node_spelling(item) : "";
  if (!is_group && !name_in_list(item, &name, error))
    return false;
  if (!qk_settings_add_detector(&builder->settings, name, strlen(name), error))
    return QK_FAIL_AT(item, error);
  QK_FOR_EACH_KEY(key, "detector") {
    values[key] = qk_value_default(key);
  }
  values[QK_KEY_NOISE] = (qk_value){.active = true, .text = name};
  if (is_group && !qk_read_group(item, "detector", values, error))
    return false;
  char prefix[sizeof "detectors." + QK_INSTRUMENT_NAME_SIZE];
  (void)snprintf(prefix, sizeof prefix, "detectors.%s", name);
  QK_FOR_EACH_KEY(key, "detector") {
    values[key].active &= !qk_value_is_hidden(key, &values[key]);
    if (!qk_builder_set_key(builder, prefix, key, &values[key], error))
      return false;
  }
  if (!qk_builder_read_site(builder, prefix, &values[QK_KEY_SITE], error))
    return false;
  /* A detector that says nothing of its noise has its site's curve, if there is one. */
  const qk_key_values *keys =
      &builder->settings.detectors[builder->settings.detector_count - 1].keys;
  const qk_key of_files[] = {QK_KEY_NOISE, QK_KEY_DENSITY, QK_KEY_RESPONSE, QK_KEY_NOISE_COLUMN};
  bool has_noise = keys->given[QK_KEY_NOISE] ||
                   (!qk_default_site(name, keys, -1) && !qk_is_given(&values[QK_KEY_SITE]));
  for (size_t k = 0; k < sizeof of_files / sizeof of_files[0]; k++)
    has_noise |= qk_is_given(&values[of_files[k]]);
  if (has_noise)
    return read_noise(builder, prefix, entry, error);
  values[QK_KEY_NOISE].active = values[QK_KEY_RESPONSE].active = false;
  values[QK_KEY_CONFUSION].active = qk_site_curve(name, keys) == QK_LISA;
  return true;
}

bool qk_builder_read_detectors(qk_builder *builder, qk_error *error) {
  const qk_node several = builder->values[QK_KEY_DETECTORS].node;
  builder->detector = (qk_detector_entry){builder->groups[QK_KEY_NOISE], .values = builder->values};
  if (qk_is_given(&builder->values[QK_KEY_SITE])) /* so that the settings' check refuses it */
    qk_set(&builder->settings.keys, QK_KEY_SITE, 0);
  if (builder->detector.group.setting &&
      !read_noise(builder, "detector", &builder->detector, error))
    return false;
  if (!several.setting)
    return true;
  if (qk_node_count(several) < 1 || qk_node_count(several) > QK_MOST_INSTRUMENTS)
    return QK_REFUSE(several, error, "expected 1 to %d detectors, as in " EXAMPLE,
                     QK_MOST_INSTRUMENTS);
  for (int i = 0; i < qk_node_count(several); i++)
    if (!read_member(builder, qk_node_child(several, i), qk_node_kind_of(several) == QK_NODE_GROUP,
                     error))
      return false;
  return true;
}

bool qk_builder_keep_curves(qk_builder *builder, qk_error *error) {
  qk_study *study = builder->study;
  qk_detector_list *list = &study->plan.setup.detectors;
  qk_buffer curves = {0};
  for (size_t k = 0; k < list->count; k++) {
    const qk_noise *noise = &list->of[k].noise;
    const qk_detector_entry *entry = list->has_single && k == 0
                                         ? &builder->detector
                                         : &builder->instruments[k - list->has_single];
    if (!noise->curve)
      continue;
    qk_curve_note_floor(noise, entry->noise, &builder->notes);
    qk_buffer_add(&curves, noise->curve, 2 * noise->curve_rows * sizeof(double));
  }
  study->plan.curve_values = curves.size / sizeof(double);
  study->noise_curve = qk_buffer_take(&curves);
  if (!study->noise_curve)
    return QK_OUT_OF_MEMORY(error);
  qk_detectors_link_curves(list, study->noise_curve);
  return true;
}
