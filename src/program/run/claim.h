/* The root claims the output before any work: it locks it, then creates it or checks that it can
 * be resumed. A refusal leaves whatever was there as it was. */
#ifndef QK_CLAIM_H
#define QK_CLAIM_H

#include "result/lock.h"
#include "run/options.h"
#include "run/resume.h"
#include "study/study.h"

/* Claims the output, and fills in `output`. On entry, `output->simd` is the best kernel that all
 * ranks can run. A resumed file's own kernel replaces it if possible, unless `simd_forced`. Release
 * the lock, whatever is returned. */
bool qk_output_claim(const qk_run_options *options, const qk_study *study, int ranks,
                     bool simd_forced, qk_output *output, qk_lock *lock, qk_error *error);

#endif
