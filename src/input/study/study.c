#include "study/study.h"

#include "study/builder.h"

#include <stdlib.h>
#include <string.h>

static bool add_input(qk_study *study, const char *path) {
  if (!path)
    return true;
  char **paths = realloc(study->input_paths, (study->input_count + 1) * sizeof *paths);
  if (!paths)
    return false;
  study->input_paths = paths;
  paths[study->input_count] = strdup(path);
  return paths[study->input_count++] != NULL;
}

static bool list_inputs(const qk_builder *builder, qk_error *error) {
  qk_study *study = builder->study;
  const qk_span paths = qk_document_paths(builder->root.document);
  bool listed = true;
  for (const char *path = paths.start; listed && path < paths.end; path += strlen(path) + 1)
    listed = add_input(study, path);
  for (size_t k = 0; listed && k < study->plan.instrument_count; k++)
    listed = add_input(study, builder->instruments[k].path);
  return (listed && add_input(study, study->table_path) &&
          add_input(study, builder->detector.path)) ||
         QK_OUT_OF_MEMORY(error);
}

static bool has_points(const qk_builder *builder, qk_error *error) {
  return qk_is_given(&builder->values[QK_KEY_PARAMETERS]) ||
         qk_is_given(&builder->values[QK_KEY_TABLE]) ||
         QK_REFUSE(builder->root, error, "the study has neither parameters nor a table");
}

static bool fill_in(qk_builder *builder, qk_error *error) {
  return qk_builder_read_keys(builder, error) && has_points(builder, error) &&
         qk_builder_read_axes(builder, error) && qk_builder_read_model(builder, error) &&
         qk_builder_read_table(builder, error) && qk_builder_read_time(builder, error) &&
         qk_builder_read_frequencies(builder, error) && qk_builder_read_output(builder, error) &&
         qk_builder_read_detector(builder, error) && qk_builder_read_questions(builder, error) &&
         qk_builder_complete_space(builder, error) && qk_builder_describe(builder, error) &&
         list_inputs(builder, error);
}

bool qk_study_read(const char *path, qk_study *study, qk_error *error) {
  return qk_study_read_with(NULL, path, study, error);
}

bool qk_study_read_with(const qk_table_readers *readers, const char *path, qk_study *study,
                        qk_error *error) {
  memset(study, 0, sizeof *study); /* padding too, as the plan is sent as bytes */
  qk_builder builder = {.path = path, .study = study, .readers = readers};
  qk_document *document = qk_document_read(path, &builder.notes, error);
  if (document)
    builder.root = qk_document_root(document);
  const bool valid = document && fill_in(&builder, error);
  qk_document_free(document);
  qk_builder_release(&builder);
  qk_make_printable(valid ? study->notes : error->message);
  if (!valid)
    qk_study_free(study);
  return valid;
}

qk_noise qk_detector_noise(const qk_detector *detector, const double *curves) {
  return (qk_noise){detector->observing_time,
                    detector->kind == QK_DETECTOR_CURVE ? curves + detector->curve_start : NULL,
                    detector->curve_rows,
                    detector->confusion,
                    detector->nearest_fit,
                    detector->built_in,
                    detector->align_end,
                    detector->limits};
}

qk_noise qk_study_noise(const qk_study *study, const qk_detector *detector) {
  return qk_detector_noise(detector, study->noise_curve);
}

unsigned qk_needs_met_by_detectors(const qk_plan *plan) {
  return (plan->detector.kind != QK_NO_DETECTOR ? QK_NEEDS_DETECTOR : 0) |
         (plan->instrument_count ? QK_NEEDS_INSTRUMENTS : 0) |
         (plan->reach_snr > 0 ? QK_NEEDS_REACH : 0);
}

void qk_study_set_detectors(const qk_study *study, qk_driver *driver) {
  const qk_plan *plan = &study->plan;
  const qk_noise noise = qk_study_noise(study, &plan->detector);
  qk_driver_set_noise(driver, &noise);
  driver->questions = &plan->questions;
  driver->network.count = plan->instrument_count;
  driver->network.reach_snr = plan->reach_snr;
  for (size_t k = 0; k < plan->instrument_count; k++) {
    const qk_noise own = qk_study_noise(study, &plan->instruments[k]);
    qk_noise_cells_set(&driver->network.noises[k], &own);
  }
}

void qk_study_free(qk_study *study) {
  free(study->list_values);
  free(study->noise_curve);
  free(study->name);
  free(study->text);
  free(study->resolved);
  free(study->identity);
  free(study->notes);
  free(study->output_path);
  for (size_t i = 0; i < study->input_count; i++)
    free(study->input_paths[i]);
  free(study->input_paths);
  free(study->table_path);
  free(study->table.parts);
  memset(study, 0, sizeof *study);
}
