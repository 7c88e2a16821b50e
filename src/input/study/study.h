/* A study that has been read and checked. */
#ifndef QK_STUDY_H
#define QK_STUDY_H

#include "catalogue/table_readers.h"
#include "pipeline/columns.h"
#include "study/plan.h"
#include "text/buffer.h"

/* A noise file's fingerprint in the identity, and one that 0.3.0 may have given it by ignoring a
 * stated unit. */
typedef struct {
  uint64_t right, wrong;
} qk_misreading;

typedef struct {
  qk_plan plan;
  double *list_values; /* of every list, one after another */
  /* Of each file in turn: pairs of frequency (Hz, rising) and averaged S_n (1/Hz, positive). */
  double *noise_curve;
  /* The strings are UTF-8, and never NULL but for table_path. */
  char *name;
  char *text;     /* as written, with each @include replaced by its file */
  char *resolved; /* a study that runs again, with every default filled in */
  /* A line `key = value` for each setting that the datasets depend on, with fingerprints of the
   * table and the noise curve. Two studies that give the same result file have the same lines. */
  char *identity;
  char *notes; /* lines for the user, such as which columns are ignored; often empty */
  char *output_path;
  char **input_paths; /* every file that is read: the study, its includes, table and noise curve */
  size_t input_count;
  char *table_path;
  qk_table table; /* for qk_rows_open */
  qk_misreading misreadings[2 * (QK_MOST_INSTRUMENTS + 1)];
  size_t misreading_count;
} qk_study;

/* The identity to compare with that of a result file, for the caller to free; NULL on failure.
 * Where the file knows a long table by its fingerprint, as 0.1.0's do, this reads it again. */
char *qk_study_identity_like(const qk_study *study, const char *in_file, qk_error *error);

/* Gives `identity` those wrong fingerprints that the file's has, so that such a file resumes. */
void qk_study_take_misreadings(const qk_study *study, const char *in_file, char *identity);

/* Whether a result file with this identity was begun with a noise file's stated unit ignored. */
bool qk_study_noise_was_misread(const qk_study *study, const char *in_file);

/* Lines for the user, on what these parameters leave out or may be mistaken for. */
void qk_add_parameter_notes(qk_parameter_set given, bool precession, qk_buffer *notes);

void qk_study_free(qk_study *study);

#endif
