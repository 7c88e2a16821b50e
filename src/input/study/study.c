#include "study/study.h"

#include "study/builder.h"

#include <stdlib.h>
#include <string.h>

static bool fill_in(qk_builder *builder, qk_error *error) {
  return qk_builder_read_keys(builder, error) && qk_builder_read_model(builder, error) &&
         qk_builder_read_axes(builder, error) && qk_builder_read_time(builder, error) &&
         qk_builder_read_output(builder, error) && qk_builder_read_detector(builder, error) &&
         qk_builder_complete_space(builder, error) && qk_builder_describe(builder, error);
}

bool qk_study_read(const char *path, qk_study *study, qk_error *error) {
  memset(study, 0, sizeof *study); /* padding too, as the plan is sent as bytes */
  qk_builder builder = {.path = path, .study = study};
  qk_document *document = qk_document_read(path, &builder.notes, error);
  if (document)
    builder.root = qk_document_root(document);
  const bool valid = document && fill_in(&builder, error);
  qk_document_free(document);
  qk_buffer_free(&builder.notes);
  free(builder.noise_path);
  if (!valid)
    qk_study_free(study);
  return valid;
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
  free(study->table_path);
  free(study->table_checkpoints);
  memset(study, 0, sizeof *study);
}
