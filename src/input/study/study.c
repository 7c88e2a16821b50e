#include "study/study.h"

#include <stdlib.h>
#include <string.h>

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
