/* The root attributes of a result file: what made it, and when. */
#ifndef QK_PROVENANCE_H
#define QK_PROVENANCE_H

#include "study/study.h"

/* What one run adds to the record. */
typedef struct {
  const char *kernel;
  int ranks;
  double wall_seconds;
} qk_run_facts;

/* Updates the attributes that change from run to run. No rank may have the file open. */
bool qk_result_stamp(const char *path, const qk_run_facts *run, qk_error *error);

/* For create.c: `file` is an HDF5 identifier. */
bool qk_provenance_write(int64_t file, const qk_study *study, const qk_run_facts *run);

#endif
