/* Taking up the file of an earlier run, on the root. */
#ifndef QK_RESUME_H
#define QK_RESUME_H

#include "kernel/kernel.h"
#include "result/marks.h"
#include "study/study.h"

#include <limits.h>

/* What every rank has to know of the result file. */
typedef struct {
  char path[PATH_MAX]; /* absolute, with links followed */
  qk_work work;
  qk_simd simd;
  bool nearest_fit; /* for the study's detector */
} qk_output;

/* Checks that the file is this study's, and sets the output's work and kernel. Writes nothing. */
bool qk_resume_inspect(const qk_study *study, bool simd_forced, qk_output *output, qk_error *error);

/* Prepares a file that has work left: reserves its space, records this build, and clears damaged
 * statuses. The lock must be held. */
bool qk_resume_prepare(const qk_study *study, int ranks, const qk_output *output, qk_error *error);

#endif
