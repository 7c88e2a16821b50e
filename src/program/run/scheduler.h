/* The root's part of a round. A share is a run of point numbers, and each rank works out its own
 * parameters, so the root's work does not grow with the points. It sends table rows only where the
 * table is short, or the ranks cannot read it.
 *
 * Points can differ in cost by thousands, so a round is a length of time. Each rank holds two
 * shares, which are more than it can do, and keeps what is left for the next round. One that runs
 * short takes half of another's. */
#ifndef QK_SCHEDULER_H
#define QK_SCHEDULER_H

#include "result/marks.h"
#include "run/worker.h"

enum { QK_SHARES_HELD = 2 };

typedef struct {
  qk_share shares[QK_SHARES_HELD]; /* in the order to do them; an empty one comes last */
  double seconds;                  /* after which the rank begins no other point */
} qk_assignment;

typedef struct {
  uint64_t done[QK_SHARES_HELD]; /* points, from the start of each share */
  double seconds;                /* that it spent at work */
  double slowest;                /* about the seconds that its slowest point took */
} qk_rank_report;

typedef struct {
  qk_assignment *assignments; /* for each rank */
  char *rows;
  int *row_offsets[QK_SHARES_HELD], *row_sizes[QK_SHARES_HELD]; /* each rank's, in bytes */
} qk_schedule;

typedef struct qk_scheduler qk_scheduler;

/* The study, the layout and the work must outlive the result. NULL on failure. */
qk_scheduler *qk_scheduler_new(const qk_study *study, const qk_layout *layout, int ranks,
                               const qk_work *work, qk_error *error);
void qk_scheduler_free(qk_scheduler *scheduler);

/* Schedules the next round, which lasts until the next call. On failure all shares are empty. */
bool qk_scheduler_next(qk_scheduler *scheduler, const qk_schedule **schedule, qk_error *error);

/* Takes in each rank's report of the round, and adapts the shares' sizes and the next round's
 * length. */
void qk_scheduler_adapt(qk_scheduler *scheduler, const qk_rank_report *reports);

#endif
