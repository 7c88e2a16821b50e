/* Measures what a round costs beyond its points: the scatter, one write to each dataset of a
 * waveform study, and the reduction. Usage: mpirun -n N qkep_round_cost STUDY FILE */
#include "result/create.h"
#include "result/writer.h"
#include "run/dealer.h"
#include "run/stop.h"

#include <stdio.h>

enum { ROUNDS = 2000 };

static bool measure(const qk_team *team, const char *path, const qk_study *study, qk_error *error) {
  qk_layout layout;
  qk_layout_of(&study->plan, &layout);
  const qk_run_facts facts = {"portable", team->size, 0};
  if (!qk_team_agree(team, team->rank != 0 || qk_result_create(path, study, &facts, error), error))
    return false;
  qk_writer *writer = qk_writer_open(team, path, "", &layout, 1, error);
  qk_worker *worker = qk_worker_new(study, &layout, qk_kernel_for(QK_PORTABLE), error);
  qk_dealer *dealer = qk_dealer_new(study, &layout, team->size, 0, error);
  bool ok = writer && worker && dealer;
  const double started = qk_seconds_now();
  for (int round = 0; ok && round < ROUNDS; round++) {
    const qk_deal *deal = NULL;
    qk_share share;
    ok = qk_dealer_next(dealer, &deal, error); /* never adapted, so a share is one point */
    qk_team_scatter(deal->shares, &share, sizeof share);
    const qk_batch *batch =
        ok ? qk_worker_compute(worker, share, NULL, &qk_stop_signal, error) : NULL;
    ok = qk_team_agree(team, batch && qk_writer_put(writer, batch, error), error);
  }
  if (ok && team->rank == 0)
    (void)printf("a round's own cost on %d rank(s), with %zu datasets: %.0f µs\n", team->size,
                 layout.count, (qk_seconds_now() - started) / ROUNDS * 1e6);
  qk_dealer_free(dealer);
  qk_worker_free(worker);
  return ok && qk_writer_close(writer, error);
}

int main(int argc, char **argv) {
  const qk_team team = qk_team_start();
  qk_study study;
  qk_error error = {"usage: qkep_round_cost STUDY FILE"};
  if (argc != 3 || !qk_study_read(argv[1], &study, &error) ||
      !measure(&team, argv[2], &study, &error)) {
    (void)fprintf(stderr, "%s\n", error.message);
    qk_team_abort();
  }
  qk_study_free(&study);
  qk_team_finish();
  return 0;
}
