/* The `detector` group, whose keys each of `detectors` has too. */
#include "study/builder.h"

#include "detector/noise_file.h"
#include "study/paths.h"
#include "text/fingerprint.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

int qk_built_in_named(const char *name) {
  int index = QK_BUILT_IN_COUNT - 1;
  while (index >= 0 && !qk_span_is(qk_span_trim(qk_span_of(name)), qk_built_in_names[index]))
    index--;
  return index;
}

static bool is_file(const qk_builder *builder, const char *name) {
  struct stat about;
  char *path = qk_path_beside(builder->path, name);
  const bool found = path && stat(path, &about) == 0 && !S_ISDIR(about.st_mode);
  free(path);
  return found;
}

/* A study from before these names could have a file that is called by one. It gave its density. */
static int built_in_meant(const qk_builder *builder, const qk_value *values) {
  const qk_value *noise = &values[QK_KEY_NOISE];
  const int index = qk_built_in_named(noise->text);
  return index != QK_LISA && (qk_is_given(&values[QK_KEY_DENSITY]) ||
                              (qk_is_given(noise) && is_file(builder, noise->text)))
             ? -1
             : index;
}

static bool read_built_in(qk_value *values, qk_detector *detector, qk_error *error) {
  const char *name = values[QK_KEY_NOISE].text = qk_built_in_names[detector->built_in];
  detector->kind = QK_DETECTOR_BUILT_IN;
  if (qk_is_given(&values[QK_KEY_NOISE_COLUMN]))
    return QK_REFUSE(values[QK_KEY_NOISE_COLUMN].node, error,
                     "applies to a noise file, not to \"%s\"", name);
  for (qk_key key = QK_KEY_DENSITY; key <= QK_KEY_RESPONSE; key++) {
    values[key].active = false;
    if (values[key].whole)
      return QK_REFUSE(values[key].node, error,
                       "applies to a noise file: \"%s\" is an averaged power density, with its "
                       "response in it",
                       name);
  }
  return true;
}

void qk_explain_unknown_detector(const char *name, const char *otherwise, qk_error *error) {
  qk_suggestion suggestion = {.word = qk_word_of(qk_span_of(name))};
  for (int k = 0; k < QK_BUILT_IN_COUNT; k++)
    qk_suggestion_offer(&suggestion, qk_built_in_names[k]);
  qk_error_set(error, "\"%s\" is not one of %s; %s%s%s", qk_excerpt_of(qk_span_of(name)).text,
               qk_key_range(&qk_keys[QK_KEY_NOISE]).text, suggestion.name ? "did you mean \"" : "",
               suggestion.name ? suggestion.name : otherwise, suggestion.name ? "\"?" : "");
}

static void add_misreadings(const qk_curve_maker *curve, qk_study *study) {
  const uint64_t right =
      qk_fingerprint_numbers(0, (const void *)curve->rows.data, curve->rows.size / sizeof(double));
  for (int way = 0; way < 2; way++)
    if (curve->without_units[way] != right)
      study->misreadings[study->misreading_count++] =
          (qk_misreading){right, curve->without_units[way]};
}

static bool read_curve(qk_builder *builder, qk_detector_entry *entry, qk_detector *detector,
                       qk_error *error) {
  qk_value *values = entry->values;
  qk_value *noise = &values[QK_KEY_NOISE];
  noise->node = qk_is_given(noise) ? noise->node : entry->group;
  if (!strpbrk(noise->text, "./") && !qk_is_given(&values[QK_KEY_DENSITY]) &&
      !is_file(builder, noise->text)) {
    qk_explain_unknown_detector(noise->text, "nor is it a file", error);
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
  const bool valid =
      qk_builder_find_file(builder, noise, &path, &entry->path, error) &&
      (qk_is_given(&values[QK_KEY_DENSITY]) ||
       QK_REFUSE(entry->group, error,
                 "density is missing: say whether the file has \"power\" (1/Hz) or \"amplitude\" "
                 "(1/sqrt(Hz))%s",
                 qk_built_in_named(noise->text) < 0
                     ? ""
                     : ". For the built-in detector, rename the file that has its name")) &&
      qk_noise_read(path, (qk_noise_column){entry->column.number, entry->column.heading}, &curve,
                    &builder->notes, error);
  free(path);
  if (valid)
    add_misreadings(&curve, builder->study);
  noise->text = entry->path;
  detector->kind = QK_DETECTOR_CURVE;
  detector->curve_start = builder->curves.size / sizeof(double);
  detector->curve_rows = curve.rows.size / (2 * sizeof(double));
  if (valid)
    qk_buffer_add(&builder->curves, curve.rows.data, curve.rows.size);
  qk_buffer_free(&curve.rows);
  return valid && (!builder->curves.failed || QK_OUT_OF_MEMORY(error));
}

bool qk_detector_entry_read(qk_builder *builder, qk_detector_entry *entry, qk_detector *detector,
                            qk_error *error) {
  qk_value *values = entry->values;
  qk_value *confusion = &values[QK_KEY_CONFUSION];
  const int built_in = built_in_meant(builder, values);
  detector->observing_time =
      values[QK_KEY_OBSERVING_TIME].active ? values[QK_KEY_OBSERVING_TIME].real : INFINITY;
  detector->align_end = values[QK_KEY_DETECTOR_ALIGN].whole;
  values[QK_KEY_DETECTOR_ALIGN].active = detector->align_end;
  if (detector->align_end && !builder->study->plan.model.decay)
    return QK_REFUSE(values[QK_KEY_DETECTOR_ALIGN].node, error,
                     "\"end\" needs an inspiral group: a fixed orbit has no end");
  confusion->active = built_in == QK_LISA;
  detector->confusion = confusion->active && confusion->whole;
  if (!confusion->active && qk_is_given(confusion) && confusion->whole)
    return QK_REFUSE(confusion->node, error,
                     "applies only to noise = \"lisa\": any other curve is used as it is");
  detector->built_in = built_in < 0 ? 0 : built_in;
  detector->limits =
      (qk_band){values[QK_KEY_MINIMUM_FREQUENCY].real, values[QK_KEY_MAXIMUM_FREQUENCY].real};
  const char *name = values[QK_KEY_NOISE].text;
  if (built_in < 0 ? !read_curve(builder, entry, detector, error)
                   : !read_built_in(values, detector, error))
    return false;
  const qk_noise noise = qk_detector_noise(detector, (const void *)builder->curves.data);
  if (!qk_noise_check(&noise, error))
    return QK_FAIL_AT(entry->group, error);
  if (noise.curve)
    qk_curve_note_floor(&noise, name, &builder->notes);
  return true;
}

static bool read_detector(qk_builder *builder, qk_error *error) {
  qk_plan *plan = &builder->study->plan;
  qk_value *values = builder->values;
  builder->detector = (qk_detector_entry){builder->groups[QK_KEY_NOISE], .values = values};
  if (!builder->detector.group.setting) {
    values[QK_KEY_CONFUSION].active = values[QK_KEY_RESPONSE].active =
        values[QK_KEY_DETECTOR_ALIGN].active = false;
    return true;
  }
  return qk_builder_require(builder, QK_KEY_NOISE,
                            "give a built-in detector, such as \"lisa\" or \"et\", or a file",
                            error) &&
         (plan->model.decay ||
          qk_builder_require(builder, QK_KEY_OBSERVING_TIME, "give it in seconds", error)) &&
         qk_detector_entry_read(builder, &builder->detector, &plan->detector, error);
}

bool qk_builder_read_detector(qk_builder *builder, qk_error *error) {
  qk_study *study = builder->study;
  const bool valid = read_detector(builder, error) && qk_builder_read_instruments(builder, error);
  study->plan.curve_values = builder->curves.size / sizeof(double);
  study->noise_curve = qk_buffer_take(&builder->curves);
  return valid && (study->noise_curve || QK_OUT_OF_MEMORY(error));
}

bool qk_builder_check_distance(const qk_builder *builder, qk_parameter_set given, qk_error *error) {
  const qk_node detector = builder->detector.group.setting ? builder->detector.group
                                                           : builder->values[QK_KEY_DETECTORS].node;
  return !detector.setting || (given & QK_DISTANCES) ||
         QK_REFUSE(detector, error,
                   "needs %sluminosity_distance among the parameters, or a redshift",
                   given & QK_PHYSICAL_MASSES ? "" : "a mass and ");
}
