/* Taking up the file of an earlier run, on the root. */
#ifndef QK_RESUME_H
#define QK_RESUME_H

#include "run/claim.h"

/* Checks that the file is this study's, and sets the output's work and kernel. Writes nothing. */
bool qk_resume_inspect(const qk_study *study, bool simd_forced, qk_output *output, qk_error *error);

/* Readies a file that has work left. Hold the lock. */
bool qk_resume_prepare(const qk_study *study, int ranks, const qk_output *output, qk_error *error);

#endif
