/* Turns a share of the points into a batch of results. No MPI, and no I/O but to read a shared
 * table. */
#ifndef QK_WORKER_H
#define QK_WORKER_H

#include "result/layout.h"
#include "study/study.h"

#include <signal.h>

/* The largest share, chosen so that a batch's memory is bounded. */
typedef struct {
  uint64_t points;
  uint64_t samples; /* less than a whole series only where `points` is 1 */
} qk_share_limit;

qk_share_limit qk_share_limit_of(const qk_layout *layout);

typedef struct qk_worker qk_worker;

/* Uses the study's plan, lists, noise curve and any shared table, which must outlive the result, as
 * must the layout. NULL on failure. */
qk_worker *qk_worker_new(const qk_study *study, const qk_layout *layout, const qk_kernel *kernel,
                         qk_error *error);
void qk_worker_free(qk_worker *worker);

/* How long a worker may go on. */
typedef struct {
  const volatile sig_atomic_t *stop;
  double deadline; /* on the clock of qk_seconds_now */
  double slowest;  /* raised to the longest that a point takes, or a few quick ones together */
} qk_allowance;

/* `rows` are the table's records from that of the share's first point on, unless it is shared. Once
 * `*stop` is set or the deadline has passed, it returns early: with at least one point, unless
 * it gives up a template or a Fisher matrix that is under way. The batch
 * lasts until the next call; NULL on failure. */
const qk_batch *qk_worker_compute(qk_worker *worker, qk_share share, const void *rows,
                                  qk_allowance *allowance, qk_error *error);

#endif
