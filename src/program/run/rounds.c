#include "run/rounds.h"

#include "result/writer.h"
#include "run/progress.h"
#include "run/scheduler.h"
#include "run/stop.h"
#include "sampling/points.h"
#include "table/rows.h"

#include <stdlib.h>

typedef struct {
  const qk_ranks *ranks;
  const qk_plan *plan;
  qk_layout layout;
  qk_layout to_gap_end; /* the same, with no points after the gap under way: for the scheduler */
  uint64_t next_point;
  qk_scheduler *scheduler; /* on the root */
  qk_worker *worker;
  qk_writer *writer;
  char *rows;
  double *seconds; /* that each rank computed for in the last round */
  qk_progress progress;
  double last_sync;
} round_state;

/* What a rank reports after a round. The ranks take the largest of each. */
enum { FAILED, STOP_SIGNAL, SYNC_DUE, END, MINUS_FIRST_GAP, LAST_SAMPLES, REPORT_SIZE };

static bool equip(round_state *s, const qk_study *study, const qk_output *output, qk_error *error) {
  const qk_space *space = &s->plan->space;
  const uint64_t most_rows = qk_share_limit_of(&s->layout).points / qk_points_per_row(space) + 2;
  s->rows = malloc(most_rows * qk_row_size(space) + 1);
  s->seconds = calloc((size_t)s->ranks->size, sizeof *s->seconds);
  if (!s->rows || !s->seconds)
    return QK_OUT_OF_MEMORY(error);
  s->worker = qk_worker_new(study, &s->layout, qk_kernel_for(output->simd), error);
  return s->worker;
}

/* Even when the root cannot schedule, it scatters empty shares, so that no rank is left waiting. */
static bool receive_share(round_state *s, qk_share *share, qk_error *error) {
  const qk_schedule none = {0};
  const qk_schedule *schedule = &none;
  const bool assigned = !s->scheduler || qk_scheduler_next(s->scheduler, &schedule, error);
  qk_ranks_scatter(schedule->shares, share, sizeof *share);
  if (s->plan->space.table_rows)
    qk_ranks_scatter_parts(schedule->rows, schedule->row_offsets, schedule->row_sizes, s->rows,
                           qk_share_row_bytes(&s->plan->space, share));
  return assigned;
}

static void report_position(const qk_layout *layout, const qk_share *assigned, const qk_share *done,
                            int64_t report[REPORT_SIZE]) {
  const bool ends = qk_share_ends_points(layout, assigned);
  report[END] = (int64_t)(assigned->first_point + (ends ? assigned->points : 0));
  report[LAST_SAMPLES] = (int64_t)(assigned->first_sample + assigned->samples);
  report[MINUS_FIRST_GAP] =
      done->points < assigned->points ? -(int64_t)(done->first_point + done->points) : -INT64_MAX;
}

static bool play_round(round_state *s, qk_outcome *outcome, qk_error *error) {
  qk_share share;
  const bool assigned = receive_share(s, &share, error);
  const double started = qk_seconds_now();
  const qk_batch *batch =
      assigned ? qk_worker_compute(s->worker, share, s->rows, &qk_stop_signal, error) : NULL;
  const double computed = qk_seconds_now();
  const bool ok = batch && qk_writer_put(s->writer, batch, error);
  int64_t report[REPORT_SIZE] = {
      [FAILED] = !ok,
      [STOP_SIGNAL] = qk_stop_signal,
      [SYNC_DUE] = qk_writer_nearly_full(s->writer) ||
                   qk_seconds_now() - s->last_sync >= s->plan->sync_interval,
  };
  if (ok)
    report_position(&s->layout, &share, &batch->share, report);
  qk_ranks_max(report, REPORT_SIZE);
  if (report[FAILED])
    return qk_ranks_agree(s->ranks, ok, error);
  /* A rank that stopped within its share leaves a gap, and a resume starts from the first gap. */
  const uint64_t reached =
      (uint64_t)(report[END] < -report[MINUS_FIRST_GAP] ? report[END] : -report[MINUS_FIRST_GAP]);
  const uint64_t finished = reached - s->next_point;
  s->next_point = reached;
  outcome->computed += finished;
  outcome->part = finished ? 0 : (double)report[LAST_SAMPLES] / (double)s->layout.samples;
  outcome->stop_signal = (int)report[STOP_SIGNAL];
  qk_writer_hold(s->writer, batch, reached);
  qk_ranks_gather(computed - started + 1e-9, s->seconds);
  if (s->scheduler)
    qk_scheduler_adapt(s->scheduler, s->seconds);
  qk_progress_update(&s->progress, s->progress.first + (double)outcome->computed + outcome->part);
  if (!report[SYNC_DUE] || outcome->stop_signal || reached == s->layout.points)
    return true;
  const bool synced = qk_writer_checkpoint(s->writer, error);
  s->last_sync = qk_seconds_now();
  return synced;
}

static bool fill_gap(round_state *s, const qk_study *study, qk_gap gap, qk_outcome *outcome,
                     qk_error *error) {
  const bool root = s->ranks->rank == 0;
  s->to_gap_end = s->layout;
  s->to_gap_end.points = gap.end;
  s->next_point = gap.first;
  if (root)
    s->scheduler = qk_scheduler_new(study, &s->to_gap_end, s->ranks->size, gap.first, error);
  bool ok = qk_ranks_agree(s->ranks, !root || s->scheduler, error);
  while (ok && s->next_point < gap.end && !outcome->stop_signal)
    ok = play_round(s, outcome, error);
  qk_scheduler_free(s->scheduler);
  return ok;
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
  bool ok = s.writer;
  for (int k = 0; ok && k < output->work.count && !outcome->stop_signal; k++)
    ok = fill_gap(&s, study, output->work.gaps[k], outcome, error);
  ok = ok && qk_writer_close(s.writer, error);
  qk_progress_end(&s.progress);
  qk_worker_free(s.worker);
  free(s.rows);
  free(s.seconds);
  return ok;
}
