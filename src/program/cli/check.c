/* `qkep check`: reads a study, and times a few of its points. */
#include "cli/commands.h"
#include "result/disk.h"
#include "run/progress.h"
#include "run/stop.h"
#include "run/summary.h"
#include "run/worker.h"
#include "sampling/points.h"
#include "table/rows.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#define TRIAL_SECONDS 0.5
enum { TRIAL_POINTS = 20000, TRIAL_ROWS = 1000 };

typedef struct {
  uint64_t points, without_orbit;
  double seconds;
} trial;

/* Points spread evenly, by the golden ratio, over the first `reach` of the study. */
static bool try_points(const qk_study *study, const qk_layout *layout, qk_worker *worker,
                       const char *rows, uint64_t reach, trial *t, qk_error *error) {
  const qk_space *space = &study->plan.space;
  const uint64_t piece = qk_share_limit_of(layout).samples;
  const uint64_t pieces = piece ? (layout->samples + piece - 1) / piece : 1;
  const sig_atomic_t never = 0;
  const double started = qk_seconds_now();
  for (;
       t->points < TRIAL_POINTS && t->points < reach && qk_seconds_now() - started < TRIAL_SECONDS;
       t->points++) {
    const uint64_t index =
        (uint64_t)(fmod(0.5 + 0.6180339887498949 * (double)t->points, 1) * (double)reach) % reach;
    const char *row = rows + index / qk_points_per_row(space) * qk_row_size(space);
    const double before = qk_seconds_now();
    /* The last piece of a long series, which brings the point's other results with it. */
    const qk_batch *batch = qk_worker_compute(
        worker, (qk_share){index, 1, layout->samples - piece, piece}, row, &never, error);
    if (!batch)
      return false;
    t->seconds += (qk_seconds_now() - before) * (double)pieces;
    t->without_orbit += !qk_has_orbit(batch->status[0]);
  }
  return true;
}

static bool run_trial(const qk_study *study, const qk_layout *layout, const qk_kernel *kernel,
                      trial *t, qk_error *error) {
  const qk_space *space = &study->plan.space;
  const uint64_t row_count = space->table_rows < TRIAL_ROWS ? space->table_rows : TRIAL_ROWS;
  char *rows = malloc(row_count * qk_row_size(space) + 1);
  bool ok = rows || QK_OUT_OF_MEMORY(error);
  if (ok && row_count) {
    qk_rows *table = qk_rows_open(&study->table, error);
    ok = table && qk_rows_read(table, row_count, rows, error);
    qk_rows_close(table);
  }
  qk_worker *worker = ok ? qk_worker_new(study, layout, kernel, error) : NULL;
  ok = worker && try_points(study, layout, worker, rows,
                            (row_count ? row_count : 1) * qk_points_per_row(space), t, error);
  qk_worker_free(worker);
  free(rows);
  return ok;
}

static bool report(const qk_study *study, const qk_kernel *kernel, qk_error *error) {
  qk_layout layout;
  qk_layout_of(&study->plan, &layout);
  trial t = {0};
  if (!run_trial(study, &layout, kernel, &t, error))
    return false;
  (void)printf("study      %s\npoints     %" PRIu64 "\n", study->name, layout.points);
  if (layout.widths[QK_PER_SAMPLE])
    (void)printf("samples    %" PRIu64 " a point\n", layout.widths[QK_PER_SAMPLE]);
  if (layout.widths[QK_PER_FREQUENCY])
    (void)printf("frequencies %" PRIu64 " a point\n", layout.widths[QK_PER_FREQUENCY]);
  (void)printf("output     %s\nfile size  %s\n", study->output_path,
               qk_format_size(qk_layout_bytes(&layout)).text);
  (void)printf("time       about %s on one core like this (%s kernel), plus the disk's time\n",
               qk_format_duration(t.seconds / (double)t.points * (double)layout.points).text,
               kernel->name);
  if (t.without_orbit)
    (void)printf("no orbit   %" PRIu64 " of %" PRIu64 " points tried\n", t.without_orbit, t.points);
  qk_error warning;
  if (!qk_disk_has_room(study->output_path, qk_layout_bytes(&layout), &warning))
    (void)fprintf(stderr, "qkep: warning: %s\n", warning.message);
  return true;
}

qk_exit qk_command_check(int count, char **words, qk_error *error) {
  qk_study study;
  qk_simd simd = QK_SCALAR;
  bool forced = false;
  if (!qk_one_file(count, words, "qkep check STUDY", error) ||
      !qk_simd_choose(&simd, &forced, error) || !qk_study_read(words[0], &study, error))
    return QK_EXIT_BAD_INPUT;
  qk_print_notes(study.notes);
  const bool ok = report(&study, qk_kernel_for(simd), error);
  qk_study_free(&study);
  return ok ? QK_EXIT_DONE : QK_EXIT_FAILED;
}
