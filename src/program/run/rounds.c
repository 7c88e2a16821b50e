#include "run/rounds.h"

#include "result/writer.h"
#include "run/dealer.h"
#include "run/progress.h"
#include "run/stop.h"
#include "sampling/points.h"
#include "table/rows.h"

#include <stdlib.h>

typedef struct {
  const qk_team *team;
  const qk_plan *plan;
  qk_layout layout;
  qk_dealer *dealer; /* on the root */
  qk_worker *worker;
  qk_writer *writer;
  char *rows;
  double *seconds; /* that each rank computed for in the last round */
  qk_progress progress;
  double last_sync;
} crew;

/* What a rank reports after a round. The team takes the largest of each. */
enum { FAILED, STOP_SIGNAL, SYNC_DUE, END, MINUS_FIRST_GAP, REPORT_SIZE };

static bool equip(crew *c, const qk_study *study, const qk_output *output, qk_error *error) {
  const qk_space *space = &c->plan->space;
  const uint64_t most_rows = qk_share_limit_of(&c->layout).points / qk_points_per_row(space) + 2;
  c->rows = malloc(most_rows * qk_row_size(space) + 1);
  c->seconds = calloc((size_t)c->team->size, sizeof *c->seconds);
  if (!c->rows || !c->seconds)
    return QK_OUT_OF_MEMORY(error);
  c->worker = qk_worker_new(study, &c->layout, qk_kernel_for(output->simd), error);
  if (c->worker && c->team->rank == 0)
    c->dealer = qk_dealer_new(study, &c->layout, c->team->size, output->first_point, error);
  return c->worker && (c->team->rank != 0 || c->dealer);
}

/* Even when the root cannot deal, it scatters empty shares, so that no rank is left waiting. */
static bool receive_share(crew *c, qk_share *share, qk_error *error) {
  const qk_deal none = {0};
  const qk_deal *deal = &none;
  const bool dealt = !c->dealer || qk_dealer_next(c->dealer, &deal, error);
  qk_team_scatter(deal->shares, share, sizeof *share);
  if (c->plan->space.table_rows)
    qk_team_scatter_parts(deal->rows, deal->row_offsets, deal->row_sizes, c->rows,
                          qk_share_row_bytes(&c->plan->space, share));
  return dealt;
}

static void report_position(const qk_layout *layout, const qk_share *dealt, const qk_share *done,
                            int64_t report[REPORT_SIZE]) {
  const bool ends = qk_share_ends_points(layout, dealt);
  report[END] = (int64_t)(dealt->first_point + (ends ? dealt->points : 0));
  report[MINUS_FIRST_GAP] =
      done->points < dealt->points ? -(int64_t)(done->first_point + done->points) : -INT64_MAX;
}

static bool play_round(crew *c, qk_outcome *outcome, qk_error *error) {
  qk_share share;
  const bool dealt = receive_share(c, &share, error);
  const double started = qk_seconds_now();
  const qk_batch *batch =
      dealt ? qk_worker_compute(c->worker, share, c->rows, &qk_stop_signal, error) : NULL;
  const double computed = qk_seconds_now();
  const bool ok = batch && qk_writer_put(c->writer, batch, error);
  int64_t report[REPORT_SIZE] = {
      [FAILED] = !ok,
      [STOP_SIGNAL] = qk_stop_signal,
      [SYNC_DUE] = qk_writer_nearly_full(c->writer) ||
                   qk_seconds_now() - c->last_sync >= c->plan->sync_interval,
  };
  if (ok)
    report_position(&c->layout, &share, &batch->share, report);
  qk_team_max(report, REPORT_SIZE);
  if (report[FAILED])
    return qk_team_agree(c->team, ok, error);
  /* A rank that stopped within its share leaves a gap, and a resume starts from the first gap. */
  outcome->done =
      (uint64_t)(report[END] < -report[MINUS_FIRST_GAP] ? report[END] : -report[MINUS_FIRST_GAP]);
  outcome->stop_signal = (int)report[STOP_SIGNAL];
  qk_writer_hold(c->writer, batch, outcome->done);
  qk_team_gather(computed - started + 1e-9, c->seconds);
  if (c->dealer)
    qk_dealer_adapt(c->dealer, c->seconds);
  const double piece =
      share.first_sample ? (double)share.first_sample / (double)c->layout.samples : 0;
  qk_progress_update(&c->progress, fmax((double)outcome->done, (double)share.first_point + piece));
  if (!report[SYNC_DUE] || outcome->stop_signal || outcome->done == c->layout.points)
    return true;
  const bool synced = qk_writer_checkpoint(c->writer, error);
  c->last_sync = qk_seconds_now();
  return synced;
}

bool qk_run_rounds(const qk_team *team, const qk_study *study, const qk_output *output, bool quiet,
                   qk_outcome *outcome, qk_error *error) {
  crew c = {.team = team, .plan = &study->plan};
  qk_layout_of(c.plan, &c.layout);
  if (qk_team_agree(team, equip(&c, study, output, error), error))
    c.writer = qk_writer_open(team, output->path, c.plan->hints, &c.layout,
                              qk_share_limit_of(&c.layout).points, error);
  c.progress = qk_progress_start(output->first_point, c.layout.points, quiet || team->rank != 0);
  c.last_sync = qk_seconds_now();
  *outcome = (qk_outcome){output->first_point, 0};
  bool ok = c.writer;
  while (ok && outcome->done < c.layout.points && !outcome->stop_signal)
    ok = play_round(&c, outcome, error);
  ok = ok && qk_writer_close(c.writer, error);
  qk_progress_end(&c.progress);
  qk_dealer_free(c.dealer);
  qk_worker_free(c.worker);
  free(c.rows);
  free(c.seconds);
  return ok;
}
