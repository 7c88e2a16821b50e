/* Resumes the result file of an earlier run. Only the root rank calls these functions. */
#ifndef QK_RESUME_H
#define QK_RESUME_H

#include "kernel/kernel.h"
#include "result/marks.h"
#include "study/study.h"

#include <limits.h>

/* What every rank has to know of the result file. */
typedef struct {
  char path[PATH_MAX]; /* absolute, with links followed */
  qk_work work;        /* the points that are still to be computed */
  qk_simd simd;        /* the instruction set of the kernel to use */
  bool nearest_fit;    /* keeps 0.1.0's Galactic foreground; see qk_noise */
} qk_output;

/* Checks that the file is this study's, and sets the output's work, kernel and `nearest_fit`.
 * `simd_forced` is whether the user chose the kernel. It prints warnings, but does not change the
 * file. */
bool qk_resume_inspect(const qk_study *study, bool simd_forced, qk_output *output, qk_error *error);

/* Prepares a file that has work left: reserves its space, records this build, and clears damaged
 * statuses. The lock must be held. */
bool qk_resume_prepare(const qk_study *study, int ranks, const qk_output *output, qk_error *error);

#endif
