#include "run/run.h"

#include "result/provenance.h"
#include "run/progress.h"
#include "run/rounds.h"
#include "run/stop.h"
#include "run/summary.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
  const qk_run_options *options;
  qk_ranks ranks;
  double started;
  qk_study study; /* only the root has its strings */
  qk_output output;
  qk_lock lock;
  qk_error error;
} job;

/* All ranks take the best kernel that each of them can run, so that on a mixed cluster a point's
 * last bits do not depend on the node that got it. */
static bool choose_kernel(job *j, bool *forced) {
  if (!qk_ranks_agree(&j->ranks, qk_simd_choose(&j->output.simd, forced, &j->error), &j->error))
    return false;
  int64_t lowest = -(int64_t)j->output.simd;
  qk_ranks_max(&lowest, 1);
  j->output.simd = (qk_simd)-lowest;
  return true;
}

static bool read_and_claim(job *j, bool simd_forced) {
  if (!qk_study_read(j->options->study_path, &j->study, &j->error)) {
    j->study = (qk_study){0};
    return false;
  }
  qk_print_notes(j->study.notes);
  return qk_output_claim(j->options, &j->study, j->ranks.size, simd_forced, &j->output, &j->lock,
                         &j->error);
}

static bool broadcast_numbers(job *j, double **values, size_t count) {
  if (j->ranks.rank != 0)
    *values = calloc(count + 1, sizeof **values);
  if (!qk_ranks_agree(&j->ranks, *values || count == 0 || QK_OUT_OF_MEMORY(&j->error), &j->error))
    return false;
  qk_ranks_broadcast(*values, count * sizeof **values);
  return true;
}

static bool broadcast_study(job *j) {
  qk_study *study = &j->study;
  qk_ranks_broadcast(&j->output, sizeof j->output);
  qk_ranks_broadcast(&study->plan, sizeof study->plan);
  return broadcast_numbers(j, &study->list_values, study->plan.space.list_value_count) &&
         broadcast_numbers(j, &study->noise_curve, 2 * study->plan.detector.curve_rows);
}

static void announce(const job *j) {
  const uint64_t points = j->study.plan.space.point_count;
  (void)printf("%s: %" PRIu64 " point%s on %d rank%s, %s kernel\n", j->study.name, points,
               points == 1 ? "" : "s", j->ranks.size, j->ranks.size == 1 ? "" : "s",
               qk_kernel_for(j->output.simd)->name);
  if (j->output.first_point > 0)
    (void)printf("Resuming after %" PRIu64 " points.\n", j->output.first_point);
  (void)fflush(stdout);
}

static bool conclude(job *j, const qk_outcome *outcome) {
  const uint64_t points = j->study.plan.space.point_count;
  const qk_run_facts run = {qk_kernel_for(j->output.simd)->name, j->ranks.size,
                            qk_seconds_now() - j->started};
  if (j->output.first_point < points && !qk_result_stamp(j->output.path, &run, &j->error))
    return false;
  if (outcome->done < points) {
    (void)fprintf(stderr,
                  "qkep: stopped by %s with %" PRIu64 " of %" PRIu64
                  " points in %s; --resume continues\n",
                  qk_stop_reason(outcome->stop_signal), outcome->done, points, j->output.path);
    return true;
  }
  if (j->options->quiet)
    return true;
  qk_reader reader;
  if (!qk_reader_open(j->output.path, &reader, &j->error))
    return false;
  const bool ok = qk_print_summary(&reader, &j->error);
  qk_reader_close(&reader);
  (void)printf("Done in %s. The result is in %s\n", qk_format_duration(run.wall_seconds).text,
               j->output.path);
  return ok;
}

static qk_exit run_job(job *j) {
  const bool root = j->ranks.rank == 0;
  bool simd_forced = false;
  if (!choose_kernel(j, &simd_forced) ||
      !qk_ranks_agree(&j->ranks, !root || read_and_claim(j, simd_forced), &j->error))
    return QK_EXIT_BAD_INPUT;
  if (!broadcast_study(j))
    return QK_EXIT_FAILED;
  if (root && !j->options->quiet)
    announce(j);
  const uint64_t points = j->study.plan.space.point_count;
  qk_outcome outcome = {points, 0};
  if (j->output.first_point < points &&
      !qk_run_rounds(&j->ranks, &j->study, &j->output, j->options->quiet, &outcome, &j->error))
    return QK_EXIT_FAILED;
  if (!qk_ranks_agree(&j->ranks, !root || conclude(j, &outcome), &j->error))
    return QK_EXIT_FAILED;
  return outcome.done < points ? QK_EXIT_STOPPED : QK_EXIT_DONE;
}

qk_exit qk_run(const qk_run_options *options) {
  job j = {.options = options, .started = qk_seconds_now(), .lock = {.descriptor = -1}};
  const bool armed = qk_stop_arm(options->max_seconds, &j.error);
  j.ranks = qk_ranks_start();
  const qk_exit status = qk_ranks_agree(&j.ranks, armed, &j.error) ? run_job(&j) : QK_EXIT_FAILED;
  if (j.ranks.rank == 0 && (status == QK_EXIT_FAILED || status == QK_EXIT_BAD_INPUT))
    (void)fprintf(stderr, "qkep: %s\n", j.error.message);
  if (j.ranks.rank == 0 && status == QK_EXIT_FAILED)
    (void)fputs("qkep: the points that were synced are kept; --resume continues from them\n",
                stderr);
  (void)fflush(stdout);
  qk_lock_release(&j.lock);
  qk_study_free(&j.study);
  if (status == QK_EXIT_FAILED) {
    (void)qk_ranks_agree(&j.ranks, true, &j.error); /* lets the root speak first */
    qk_ranks_abort();                               /* MPI_Finalize crashes on a file left open */
  }
  qk_ranks_finish();
  return status;
}
