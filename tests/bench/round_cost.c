/* Measures what a round costs beyond its points: the scatter, one write to each dataset of a
 * waveform study, and the reductions. Usage: mpirun -n N qkep_round_cost STUDY FILE */
#include "result/create.h"
#include "result/writer.h"
#include "run/scheduler.h"
#include "run/stop.h"
#include "study/read.h"

#include <stdio.h>
#include <stdlib.h>

enum { ROUNDS = 2000 };

static bool measure(const qk_ranks *ranks, const char *path, const qk_study *study,
                    qk_error *error) {
  qk_layout layout;
  qk_layout_of(&study->plan, &layout);
  const qk_run_facts facts = {"portable", ranks->size, 0};
  if (!qk_ranks_agree(ranks, ranks->rank != 0 || qk_result_create(path, study, &facts, error),
                      error))
    return false;
  qk_writer *writer = qk_writer_open(ranks, path, "", &layout, 1, error);
  qk_worker *worker = qk_worker_new(study, &layout, qk_kernel_for(QK_PORTABLE), error);
  const qk_work work = {.gaps = {{0, layout.points}}, .count = 1, .points = layout.points};
  qk_rank_report *reports = calloc((size_t)ranks->size, sizeof *reports);
  qk_scheduler *scheduler = qk_scheduler_new(study, &layout, ranks->size, &work, error);
  bool ok = writer && worker && scheduler && reports;
  const double started = qk_seconds_now();
  for (int round = 0; ok && round < ROUNDS; round++) {
    const qk_schedule *schedule = NULL;
    qk_assignment mine;
    ok = qk_scheduler_next(scheduler, &schedule, error);
    qk_ranks_scatter(schedule->assignments, &mine, sizeof mine);
    const qk_batch *batch =
        ok ? qk_worker_compute(worker, mine.shares[0], NULL,
                               &(qk_allowance){&qk_stop_signal, INFINITY, 0}, error)
           : NULL;
    ok = qk_ranks_agree(ranks, batch && qk_writer_put(writer, batch, error), error) &&
         qk_ranks_sum(1) > 0;
    const qk_rank_report slow = {{1, 0}, 1e3, 0}; /* so that a share stays one point */
    qk_ranks_gather(&slow, reports, sizeof slow);
    for (int rank = 0; ok && rank < ranks->size; rank++)
      reports[rank] = slow;
    if (ok)
      qk_scheduler_adapt(scheduler, reports);
  }
  if (ok && ranks->rank == 0)
    (void)printf("a round's own cost on %d rank(s), with %zu datasets: %.0f µs\n", ranks->size,
                 layout.count, (qk_seconds_now() - started) / ROUNDS * 1e6);
  free(reports);
  qk_scheduler_free(scheduler);
  qk_worker_free(worker);
  return ok && qk_writer_close(writer, error);
}

int main(int argc, char **argv) {
  const qk_ranks ranks = qk_ranks_start();
  qk_study study;
  qk_error error = {"usage: qkep_round_cost STUDY FILE"};
  if (argc != 3 || !qk_study_read(argv[1], &study, &error) ||
      !measure(&ranks, argv[2], &study, &error)) {
    (void)fprintf(stderr, "%s\n", error.message);
    qk_ranks_abort();
  }
  qk_study_free(&study);
  qk_ranks_finish();
  return 0;
}
