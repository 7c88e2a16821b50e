/* What `qkep run` is asked on its command line, and the exit statuses of all commands. */
#ifndef QK_OPTIONS_H
#define QK_OPTIONS_H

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

#endif
