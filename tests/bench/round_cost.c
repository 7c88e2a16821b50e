/* Measures what a round costs beyond its points: the scatter, one write to each dataset of a
 * waveform study, and the reduction. Usage: mpirun -n N qkep_round_cost STUDY FILE */
#include "result/create.h"
#include "result/writer.h"
#include "run/scheduler.h"
#include "run/stop.h"

#include <stdio.h>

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
  qk_scheduler *scheduler = qk_scheduler_new(study, &layout, ranks->size, 0, error);
  bool ok = writer && worker && scheduler;
  const double started = qk_seconds_now();
  for (int round = 0; ok && round < ROUNDS; round++) {
    const qk_schedule *schedule = NULL;
    qk_share share;
    ok =
        qk_scheduler_next(scheduler, &schedule, error); /* never adapted, so a share is one point */
    qk_ranks_scatter(schedule->shares, &share, sizeof share);
    const qk_batch *batch =
        ok ? qk_worker_compute(worker, share, NULL, &qk_stop_signal, error) : NULL;
    ok = qk_ranks_agree(ranks, batch && qk_writer_put(writer, batch, error), error);
  }
  if (ok && ranks->rank == 0)
    (void)printf("a round's own cost on %d rank(s), with %zu datasets: %.0f µs\n", ranks->size,
                 layout.count, (qk_seconds_now() - started) / ROUNDS * 1e6);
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
