/* `qkep run`, from the study file to the summary. */
#ifndef QK_RUN_H
#define QK_RUN_H

#include <stdbool.h>

typedef enum {
  QK_EXIT_DONE = 0,
  QK_EXIT_FAILED = 1,
  QK_EXIT_BAD_INPUT = 2,
  QK_EXIT_STOPPED = 75, /* EX_TEMPFAIL of sysexits.h */
} qk_exit;

typedef struct {
  const char *study_path;
  const char *output_path; /* NULL: the study's */
  bool resume, overwrite, quiet;
  double max_seconds;
} qk_run_options;

/* Starts and ends MPI. */
qk_exit qk_run(const qk_run_options *options);

#endif
