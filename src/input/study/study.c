#include "study/study.h"

#include "study/draft.h"

#include <stdlib.h>
#include <string.h>

static bool fill_in(qk_draft *draft, qk_error *error) {
  if (!qk_draft_read_keys(draft, error))
    return false;
  draft->study->plan.model = qk_model_of(draft->values);
  return qk_draft_read_axes(draft, error) && qk_draft_read_time(draft, error) &&
         qk_draft_read_output(draft, error) && qk_draft_read_detector(draft, error) &&
         qk_draft_complete_space(draft, error) && qk_draft_describe(draft, error);
}

bool qk_study_read(const char *path, qk_study *study, qk_error *error) {
  memset(study, 0, sizeof *study); /* padding too, as the plan is sent as bytes */
  qk_draft draft = {.path = path, .study = study};
  qk_document *document = qk_document_read(path, &draft.notes, error);
  if (document)
    draft.root = qk_document_root(document);
  const bool valid = document && fill_in(&draft, error);
  qk_document_free(document);
  qk_buffer_free(&draft.notes);
  free(draft.noise_path);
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
