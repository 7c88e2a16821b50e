#include "study/read.h"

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
  for (size_t k = 0; listed && k < builder->settings.detector_count; k++)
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

/* Until the table is opened, the settings are checked as if it gave a mass and a distance.
 * `ra` alone meets the rules that need a position, and brings in none of those that follow from
 * one. */
static bool fill_in(qk_builder *builder, qk_error *error) {
  return qk_builder_read_keys(builder, error) && has_points(builder, error) &&
         qk_builder_read_axes(builder, error) &&
         qk_builder_read_settings(builder, QK_PHYSICAL_MASSES | QK_DISTANCES | QK_BIT(QK_RA),
                                  error) &&
         qk_builder_read_population(builder, error) && qk_builder_read_table(builder, error) &&
         qk_builder_read_output(builder, error) && qk_builder_complete_space(builder, error) &&
         qk_builder_check_kept_names(builder, error) && qk_builder_describe(builder, error) &&
         list_inputs(builder, error);
}

bool qk_study_read(const char *path, qk_study *study, qk_error *error) {
  return qk_study_read_with(NULL, path, study, error);
}

bool qk_study_read_with(const qk_table_readers *readers, const char *path, qk_study *study,
                        qk_error *error) {
  memset(study, 0, sizeof *study); /* padding too, as the plan is sent as bytes */
  qk_builder builder = {
      .path = path, .study = study, .readers = readers, .settings.taker = QK_IN_STUDY};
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
