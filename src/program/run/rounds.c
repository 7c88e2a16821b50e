/* Every rank runs this loop. A failure on any rank is shared in the round's one reduction, so no
 * rank is left waiting for another. */
#include "run/rounds.h"

#include "result/writer.h"
#include "run/progress.h"
#include "run/scheduler.h"
#include "run/stop.h"
#include "run/supply.h"
#include "sampling/points.h"

#include <stdlib.h>

typedef struct {
  const qk_ranks *ranks;
  const qk_plan *plan;
  qk_layout layout;

  qk_scheduler *scheduler; /* on the root */
  qk_worker *worker;
  qk_writer *writer;
  size_t row_size; /* as sent */
  char *rows[QK_SHARES_HELD];
  qk_rank_report *reports; /* of the last round, on the root */
  qk_progress progress;
  double last_sync;
} round_state;

/* What a rank reports after a round. The ranks take the largest of each. */
enum { FAILED, STOP_SIGNAL, SYNC_DUE, LAST_SAMPLES, REPORT_SIZE };

/* Allocates this rank's buffers and worker, and the root's scheduler. */
static bool equip(round_state *s, const qk_study *study, const qk_output *output, qk_error *error) {
  const qk_space *space = &s->plan->space;
  const uint64_t most_rows = qk_share_limit_of(&s->layout).points / qk_points_per_row(space) + 2;
  s->row_size = qk_sent_row_size(study);
  for (int k = 0; k < QK_SHARES_HELD; k++)
    s->rows[k] = malloc(most_rows * s->row_size + 1);
  s->reports = calloc((size_t)s->ranks->size, sizeof *s->reports);
  if (!s->rows[0] || !s->rows[1] || !s->reports)
    return QK_OUT_OF_MEMORY(error);
  s->worker = qk_worker_new(study, &s->layout, qk_kernel_for(output->simd), error);
  if (s->worker && s->ranks->rank == 0)
    s->scheduler = qk_scheduler_new(study, &s->layout, s->ranks->size, &output->work, error);
  return s->worker && (s->ranks->rank != 0 || s->scheduler);
}

/* Scatters the round's shares, and the table rows behind them. Even when the root cannot schedule,
 * it scatters empty shares, so that no rank is left waiting. */
static bool receive(round_state *s, qk_assignment *assignment, qk_error *error) {
  const qk_schedule none = {0};
  const qk_schedule *schedule = &none;
  const bool assigned = !s->scheduler || qk_scheduler_next(s->scheduler, &schedule, error);
  qk_ranks_scatter(schedule->assignments, assignment, sizeof *assignment);
  for (int k = 0; s->row_size && k < QK_SHARES_HELD; k++)
    qk_ranks_scatter_parts(schedule->rows, schedule->row_offsets[k], schedule->row_sizes[k],
                           s->rows[k],
                           qk_share_rows(&s->plan->space, &assignment->shares[k]) * s->row_size);
  return assigned;
}

/* Computes and writes this rank's shares, until they are done or the round's time is up. */
static bool work(round_state *s, const qk_assignment *assignment, qk_rank_report *mine,
                 qk_error *error) {
  const double started = qk_seconds_now();
  qk_allowance allowance = {&qk_stop_signal, started + assignment->seconds, 0};
  for (int k = 0; k < QK_SHARES_HELD && assignment->shares[k].points; k++) {
    if (k > 0 && (qk_stop_signal || qk_seconds_now() > allowance.deadline))
      break;
    const qk_batch *batch =
        qk_worker_compute(s->worker, assignment->shares[k], s->rows[k], &allowance, error);
    if (!batch || !qk_writer_put(s->writer, batch, error))
      return false;
    qk_writer_hold(s->writer, batch); /* no checkpoint follows a round in which any rank fails */
    mine->done[k] = batch->share.points;
  }
  mine->seconds = qk_seconds_now() - started + 1e-9;
  mine->slowest = allowance.slowest;
  return true;
}

/* One round, with a checkpoint if one is due. `points` is the number that the whole run has to
 * compute. */
static bool play_round(round_state *s, uint64_t points, qk_outcome *outcome, qk_error *error) {
  qk_assignment assignment;
  qk_rank_report mine = {0};
  const bool ok = receive(s, &assignment, error) && work(s, &assignment, &mine, error);
  const qk_share *share = &assignment.shares[0];
  int64_t report[REPORT_SIZE] = {
      [FAILED] = !ok,
      [STOP_SIGNAL] = qk_stop_signal,
      [SYNC_DUE] = qk_writer_nearly_full(s->writer) ||
                   qk_seconds_now() - s->last_sync >= s->plan->sync_interval,
      [LAST_SAMPLES] = (int64_t)(share->first_sample + share->samples),
  };
  qk_ranks_max(report, REPORT_SIZE);
  if (report[FAILED])
    return qk_ranks_agree(s->ranks, ok, error);
  const uint64_t finished =
      qk_ranks_sum(qk_share_ends_points(&s->layout, share) ? mine.done[0] + mine.done[1] : 0);
  outcome->computed += finished;
  outcome->part =
      finished || !s->layout.samples ? 0 : (double)report[LAST_SAMPLES] / (double)s->layout.samples;
  outcome->stop_signal = (int)report[STOP_SIGNAL];
  qk_ranks_gather(&mine, s->reports, sizeof mine);
  if (s->scheduler)
    qk_scheduler_adapt(s->scheduler, s->reports);
  qk_progress_update(&s->progress, s->progress.first + (double)outcome->computed + outcome->part);
  if (!report[SYNC_DUE] || outcome->stop_signal || outcome->computed == points)
    return true;
  const bool synced = qk_writer_checkpoint(s->writer, error);
  s->last_sync = qk_seconds_now();
  return synced;
}

/* Fills in /grid/row, if the file has it and no point is done yet. The first checkpoint syncs it,
 * so a file with any point done has all of it. */
static bool number_rows(const round_state *s, const qk_work *work, qk_error *error) {
  const qk_space *space = &s->plan->space;
  return space->method != QK_GRID || !space->table_rows || work->points < s->layout.points ||
         qk_writer_number_rows(s->writer, space->table_rows, error);
}

bool qk_run_rounds(const qk_ranks *ranks, const qk_study *study, const qk_output *output,
                   bool quiet, qk_outcome *outcome, qk_error *error) {
  round_state s = {.ranks = ranks, .plan = &study->plan};
  qk_layout_of(s.plan, &s.layout);
  if (qk_ranks_agree(ranks, equip(&s, study, output, error), error))
    s.writer = qk_writer_open(ranks, output->path, s.plan->hints, &s.layout,
                              qk_share_limit_of(&s.layout).points, error);
  s.progress = qk_progress_start(s.layout.points - output->work.points, s.layout.points,
                                 quiet || ranks->rank != 0);
  s.last_sync = qk_seconds_now();
  *outcome = (qk_outcome){0};
  bool ok = s.writer && number_rows(&s, &output->work, error);
  while (ok && outcome->computed < output->work.points && !outcome->stop_signal)
    ok = play_round(&s, output->work.points, outcome, error);
  ok = ok && qk_writer_close(s.writer, error);
  qk_progress_end(&s.progress);
  qk_worker_free(s.worker);
  qk_scheduler_free(s.scheduler);
  for (int k = 0; k < QK_SHARES_HELD; k++)
    free(s.rows[k]);
  free(s.reports);
  return ok;
}
