/* The stages of a run: choose a kernel, read the study and claim the output on the root, broadcast
 * the study, run the rounds, and report. */
#include "run/run.h"

#include "result/create.h"
#include "run/plain.h"
#include "run/progress.h"
#include "run/readers.h"
#include "run/rounds.h"
#include "run/stop.h"
#include "run/summary.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  const qk_run_options *options;
  qk_ranks ranks;
  double started;
  qk_study study; /* only the root has its strings, but for a shared table's path */
  qk_output output;
  qk_lock lock;
  qk_outcome outcome;
  double computing_seconds;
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
  if (j->ranks.rank != 0) {
    qk_readers_serve(&j->ranks);
    return true;
  }
  qk_stop_at_once(true); /* a long catalogue can take minutes to check */
  const bool is_read = qk_readers_lead(&j->ranks, j->options->study_path, &j->study, &j->error);
  qk_stop_at_once(false);
  if (!is_read)
    return false;
  qk_print_notes(j->study.notes);
  return qk_output_claim(j->options, &j->study, j->ranks.size, simd_forced, &j->output, &j->lock,
                         &j->error);
}

/* Ends a job in which all ranks have failed together; only the root says why. It aborts because
 * they may have a file open, on which MPI_Finalize crashes. */
static _Noreturn void abort_job(job *j) {
  if (j->ranks.rank == 0)
    qk_print_plain(stderr,
                   "qkep: %s\nqkep: --resume continues from the points that the file holds\n",
                   j->error.message);
  (void)fflush(stdout);
  qk_lock_release(&j->lock);
  (void)qk_ranks_agree(&j->ranks, true, &j->error); /* lets the root speak first */
  qk_ranks_abort();
}

/* Broadcasts `size` bytes. Returns `data` itself on the root, and a new copy on the other ranks. */
static void *broadcast_copy(job *j, void *data, size_t size) {
  void *copy = j->ranks.rank == 0 ? data : malloc(size + 1);
  if (!qk_ranks_agree(&j->ranks, copy || size == 0 || QK_OUT_OF_MEMORY(&j->error), &j->error))
    abort_job(j);
  qk_ranks_broadcast(copy, size);
  return copy;
}

static void broadcast_table(job *j) {
  qk_table table = j->study.table;
  size_t path_size = table.path ? strlen(table.path) + 1 : 0;
  qk_ranks_broadcast(&table, sizeof table);
  if (!table.shared)
    return;
  qk_ranks_broadcast(&path_size, sizeof path_size);
  table.path = j->study.table_path = broadcast_copy(j, j->study.table_path, path_size);
  table.parts = broadcast_copy(j, j->study.table.parts, table.part_count * sizeof(qk_part));
  j->study.table = table;
}

static void broadcast_study(job *j) {
  qk_study *study = &j->study;
  const qk_plan *plan = &study->plan;
  qk_ranks_broadcast(&j->output, sizeof j->output);
  qk_ranks_broadcast(&study->plan, sizeof study->plan);
  study->plan.setup.detectors.of[0].noise.nearest_fit = j->output.nearest_fit;
  study->list_values =
      broadcast_copy(j, study->list_values, plan->space.list_value_count * sizeof(double));
  study->noise_curve = broadcast_copy(j, study->noise_curve, plan->curve_values * sizeof(double));
  qk_detectors_link_curves(&study->plan.setup.detectors, study->noise_curve);
  broadcast_table(j);
}

static void announce(const job *j) {
  const uint64_t points = j->study.plan.space.point_count;
  qk_print_plain(stdout, "%s: %" PRIu64 " point%s on %d rank%s, %s kernel\n", j->study.name, points,
                 points == 1 ? "" : "s", j->ranks.size, j->ranks.size == 1 ? "" : "s",
                 qk_kernel_for(j->output.simd)->name);
  if (j->output.work.points < points)
    (void)printf("Resuming after %" PRIu64 " points.\n", points - j->output.work.points);
  (void)fflush(stdout);
}

static void report_stop(const job *j) {
  const qk_outcome *outcome = &j->outcome;
  const uint64_t points = j->study.plan.space.point_count;
  qk_print_plain(stderr, "qkep: stopped by %s with %" PRIu64 " of %" PRIu64 " points in %s; %s\n",
                 qk_stop_reason(outcome->stop_signal),
                 points - j->output.work.points + outcome->computed, points, j->output.path,
                 outcome->computed ? "--resume continues" : "this run finished no point");
  if (!outcome->computed && !(outcome->part > 0 && outcome->part < 1))
    (void)fprintf(stderr, "qkep: a point's template or Fisher matrix was under way, and starts "
                          "again in each run: give --resume more time\n");
  else if (!outcome->computed)
    (void)fprintf(stderr,
                  "qkep: one series of %" PRIu64 " samples takes about %s on these ranks, and "
                  "starts again in each run: give --resume more time or more ranks, or shorten "
                  "the series\n",
                  j->study.plan.setup.time.samples > j->study.plan.setup.frequencies.count
                      ? j->study.plan.setup.time.samples
                      : j->study.plan.setup.frequencies.count,
                  qk_format_duration(j->computing_seconds / outcome->part).text);
}

/* On the root, records the run in the file, and prints the summary or why the run stopped. */
static bool conclude(job *j) {
  const qk_run_facts run = {qk_kernel_for(j->output.simd)->name, j->ranks.size,
                            qk_seconds_now() - j->started};
  if (j->output.work.points > 0 && !qk_result_stamp(j->output.path, &run, &j->error))
    return false;
  if (j->outcome.computed < j->output.work.points) {
    report_stop(j);
    return true;
  }
  if (j->options->quiet)
    return true;
  qk_reader reader;
  if (!qk_reader_open(j->output.path, &reader, &j->error))
    return false;
  const bool ok = qk_print_summary(&reader, &j->error);
  qk_reader_close(&reader);
  qk_print_plain(stdout, "Done in %s. The result is in %s\n",
                 qk_format_duration(run.wall_seconds).text, j->output.path);
  return ok;
}

static qk_exit run_job(job *j) {
  const bool root = j->ranks.rank == 0;
  bool simd_forced = false;
  if (!choose_kernel(j, &simd_forced) ||
      !qk_ranks_agree(&j->ranks, read_and_claim(j, simd_forced), &j->error))
    return QK_EXIT_BAD_INPUT;
  broadcast_study(j);
  if (root && !j->options->quiet)
    announce(j);
  const double started = qk_seconds_now();
  if (j->output.work.points > 0 &&
      !qk_run_rounds(&j->ranks, &j->study, &j->output, j->options->quiet, &j->outcome, &j->error))
    abort_job(j);
  j->computing_seconds = qk_seconds_now() - started;
  if (!qk_ranks_agree(&j->ranks, !root || conclude(j), &j->error))
    abort_job(j);
  if (j->outcome.computed == j->output.work.points)
    return QK_EXIT_DONE;
  /* A job script would repeat for ever a run whose time is too short for one point. */
  return j->outcome.computed == 0 && qk_stop_is_time_limit(j->outcome.stop_signal)
             ? QK_EXIT_FAILED
             : QK_EXIT_STOPPED;
}

qk_exit qk_run(const qk_run_options *options) {
  job j = {.options = options, .started = qk_seconds_now(), .lock = QK_NO_LOCK};
  const bool ready = qk_stop_arm(options->max_seconds, &j.error) && qk_result_start(&j.error);
  j.ranks = qk_ranks_start();
  if (!qk_ranks_agree(&j.ranks, ready, &j.error))
    abort_job(&j);
  const qk_exit status = run_job(&j);
  if (j.ranks.rank == 0 && status == QK_EXIT_BAD_INPUT)
    qk_print_plain(stderr, "qkep: %s\n", j.error.message);
  (void)fflush(stdout);
  qk_lock_release(&j.lock);
  qk_study_free(&j.study);
  qk_ranks_finish();
  return status;
}
