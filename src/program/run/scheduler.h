/* The root's part of a round: it cuts the next block of points into a share for each rank. A share
 * is a run of point numbers with the table rows behind them, and each rank works out its own
 * parameters, so the root's work does not grow with the points of a grid or a sample. */
#ifndef QK_SCHEDULER_H
#define QK_SCHEDULER_H

#include "run/worker.h"

typedef struct {
  qk_share *shares; /* for each rank */
  char *rows;
  int *row_offsets, *row_sizes; /* each rank's part of `rows`, in bytes */
} qk_schedule;

typedef struct qk_scheduler qk_scheduler;

/* The study and the layout must outlive the result. NULL on failure. */
qk_scheduler *qk_scheduler_new(const qk_study *study, const qk_layout *layout, int ranks,
                               uint64_t first_point, qk_error *error);
void qk_scheduler_free(qk_scheduler *scheduler);

/* The bytes of table rows that a share needs. */
size_t qk_share_row_bytes(const qk_space *space, const qk_share *share);

/* Schedules the next round, which lasts until the next call. On failure all shares are empty. */
bool qk_scheduler_next(qk_scheduler *scheduler, const qk_schedule **schedule, qk_error *error);

/* Given the seconds that each rank computed for, sizes the next shares so that the round is short
 * and all ranks end it together, even on nodes of different speeds. */
void qk_scheduler_adapt(qk_scheduler *scheduler, const double *seconds);

#endif
