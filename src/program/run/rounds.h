/* The loop of a run. In each round the root assigns shares, every rank computes and writes its
 * share, and all agree on how far they got, whether any failed, and whether to sync or stop. */
#ifndef QK_ROUNDS_H
#define QK_ROUNDS_H

#include "parallel/ranks.h"
#include "run/claim.h"

typedef struct {
  uint64_t computed; /* points that this run finished and marked in the file */
  double part;       /* of the next point's series, which a stop discards */
  int stop_signal;   /* what ended the run early, or 0 */
} qk_outcome;

/* Collective, with the same result on every rank. After a failure, end with qk_ranks_abort. */
bool qk_run_rounds(const qk_ranks *ranks, const qk_study *study, const qk_output *output,
                   bool quiet, qk_outcome *outcome, qk_error *error);

#endif
