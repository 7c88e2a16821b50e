/* The root claims the output before any work: it locks it, then creates it or checks that it can
 * be resumed. A refusal leaves whatever was there as it was. */
#ifndef QK_CLAIM_H
#define QK_CLAIM_H

#include "kernel/kernel.h"
#include "result/lock.h"
#include "result/marks.h"
#include "run/run.h"
#include "study/study.h"

/* What every rank has to know of it. */
typedef struct {
  char path[PATH_MAX]; /* absolute, with links followed */
  qk_work work;
  qk_simd simd;
  bool nearest_fit; /* for the study's detector */
} qk_output;

/* `output->simd` comes in as the best kernel that all ranks can run. A resumed file's own kernel
 * takes its place if possible, unless `simd_forced`. Release the lock, whatever is returned. */
bool qk_output_claim(const qk_run_options *options, const qk_study *study, int ranks,
                     bool simd_forced, qk_output *output, qk_lock *lock, qk_error *error);

#endif
