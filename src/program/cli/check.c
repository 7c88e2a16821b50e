/* `qkep check`: reads a study, and times a few of its points. */
#include "catalogue/rows.h"
#include "cli/commands.h"
#include "result/disk.h"
#include "run/progress.h"
#include "run/stop.h"
#include "run/summary.h"
#include "run/worker.h"
#include "sampling/points.h"
#include "study/read.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* The trial goes on past its least time until the mean cost is known to about this share. */
#define LEAST_SECONDS 0.5
/* Points that take this long on average, as with a fit, need only be few. */
#define DEAR_SECONDS 0.2
#define WANTED_ERROR 0.2
enum {
  MOST_SECONDS = 5,
  LEAST_DEAR_POINTS = 6,
  LEAST_POINTS = 100,
  MOST_POINTS = 20000,
  TRIAL_ROWS = 1000
};

typedef struct {
  uint64_t points, without_orbit; /* of those that were finished */
  double seconds, squares;        /* sums over the points, with one that was given up */
} trial;

/* SIGTERM once the trial's time is up: unlike a time limit, that makes a worker give up even its
 * first point. */
static volatile sig_atomic_t out_of_time;

static void on_alarm(int number) {
  (void)number;
  out_of_time = SIGTERM;
}

static bool is_enough(const trial *t, double elapsed) {
  const double variance = t->squares - t->seconds * t->seconds / (double)t->points; /* of the sum */
  const bool are_dear = elapsed > DEAR_SECONDS * (double)t->points;
  return t->points == MOST_POINTS ||
         (elapsed > LEAST_SECONDS && t->points >= (are_dear ? LEAST_DEAR_POINTS : LEAST_POINTS) &&
          sqrt(fmax(0, variance)) < WANTED_ERROR * t->seconds);
}

/* Number k of a sequence that spreads evenly over 0 to count − 1, for an irrational `turn`. */
static uint64_t spread(uint64_t k, double turn, uint64_t count) {
  return (uint64_t)(fmod(0.5 + turn * (double)k, 1) * (double)count) % count;
}

/* A long series is timed by two pieces: the last, which brings the point's other results with it,
 * and one that stands for the rest. */
static bool try_point(const qk_layout *layout, qk_worker *worker, uint64_t index, const char *row,
                      trial *t, qk_error *error) {
  const uint64_t piece = qk_share_limit_of(layout).samples;
  const uint64_t others = piece ? (layout->samples - 1) / piece : 0;
  double seconds = 0;
  for (int is_last = others == 0; is_last < 2; is_last++) {
    const uint64_t first = piece * (is_last ? others : spread(t->points, M_SQRT2, others));
    const double before = qk_seconds_now();
    const qk_batch *batch = qk_worker_compute(
        worker, (qk_share){index, 1, first, is_last ? layout->samples - first : piece}, row,
        &(qk_allowance){&out_of_time, INFINITY, 0}, error);
    if (!batch)
      return false;
    seconds += (qk_seconds_now() - before) * (is_last ? 1 : (double)others);
    if (batch->share.points == 0) {
      t->seconds += seconds;
      return true;
    }
    t->without_orbit += is_last && !qk_has_orbit(batch->status[0]);
  }
  t->points++;
  t->seconds += seconds;
  t->squares += seconds * seconds;
  return true;
}

/* Every `stride`-th row, as a catalogue is often sorted by something that its cost follows. */
static bool pick_rows(const qk_study *study, uint64_t count, uint64_t stride, char *rows,
                      qk_error *error) {
  qk_rows *table = qk_rows_open(&study->table, error);
  bool ok = table;
  for (uint64_t k = 0; ok && k < count; k++)
    ok = qk_rows_copy(table, k * stride, 1, rows + k * qk_row_size(&study->plan.space), error);
  qk_rows_close(table);
  return ok;
}

static bool run_trial(const qk_study *study, const qk_layout *layout, const qk_kernel *kernel,
                      trial *t, qk_error *error) {
  const qk_space *space = &study->plan.space;
  const uint64_t per_row = qk_points_per_row(space);
  const uint64_t stride = space->table_rows / TRIAL_ROWS + 1;
  const uint64_t row_count = space->table_rows ? (space->table_rows - 1) / stride + 1 : 1;
  const uint64_t reach = row_count * per_row;
  char *rows = malloc(row_count * qk_row_size(space) + 1);
  const bool ready = rows ? !space->table_rows || pick_rows(study, row_count, stride, rows, error)
                          : QK_OUT_OF_MEMORY(error);
  qk_worker *worker = ready ? qk_worker_new(study, layout, kernel, error) : NULL;
  const struct sigaction action = {.sa_handler = on_alarm, .sa_flags = SA_RESTART};
  bool ok =
      worker && (sigaction(SIGALRM, &action, NULL) == 0 || QK_FAIL(error, "cannot set up a timer"));
  (void)alarm(MOST_SECONDS);
  const double started = qk_seconds_now();
  while (ok && !out_of_time && t->points < reach &&
         (t->points == 0 || !is_enough(t, qk_seconds_now() - started))) {
    const uint64_t index = spread(t->points, 0.6180339887498949, reach);
    ok = try_point(layout, worker, index, rows + index / per_row * qk_row_size(space), t, error);
  }
  qk_worker_free(worker);
  free(rows);
  return ok;
}

static void print_trial(const trial *t, uint64_t points, double reading_seconds,
                        const qk_kernel *kernel) {
  const double whole = reading_seconds + t->seconds / fmax(1, (double)t->points) * (double)points;
  if (t->points == 0)
    (void)printf("time       over %s on one core like this (%s kernel), if all points are like the "
                 "one tried, which was not done after %d s\n",
                 qk_format_duration(whole).text, kernel->name, MOST_SECONDS);
  else
    (void)printf("time       about %s on one core like this (%s kernel), plus the disk's time\n",
                 qk_format_duration(whole).text, kernel->name);
  if (out_of_time && t->points > 0 && t->points < points)
    (void)printf("timed      only %" PRIu64 " of the points in %d s, so that is a rough figure\n",
                 t->points, MOST_SECONDS);
  if (t->without_orbit)
    (void)printf("no orbit   %" PRIu64 " of %" PRIu64 " points tried\n", t->without_orbit,
                 t->points);
}

/* A run reads a catalogue twice, which takes as long as the cheapest points do. */
static bool report(const qk_study *study, double reading_seconds, const qk_kernel *kernel,
                   qk_error *error) {
  qk_layout layout;
  qk_layout_of(&study->plan, &layout);
  (void)printf("study      %s\npoints     %" PRIu64 "\n", study->name, layout.points);
  if (layout.widths[QK_PER_SAMPLE])
    (void)printf("samples    %" PRIu64 " a point\n", layout.widths[QK_PER_SAMPLE]);
  if (layout.widths[QK_PER_FREQUENCY])
    (void)printf("frequencies %" PRIu64 " a point\n", layout.widths[QK_PER_FREQUENCY]);
  (void)printf("output     %s\nfile size  %s\n", study->output_path,
               qk_format_size(qk_layout_bytes(&layout)).text);
  (void)fflush(stdout); /* the trial can take seconds */
  trial t = {0};
  if (!run_trial(study, &layout, kernel, &t, error))
    return false;
  print_trial(&t, layout.points, study->table.rows ? 2 * reading_seconds : 0, kernel);
  qk_error warning;
  if (!qk_disk_has_room(study->output_path, qk_layout_bytes(&layout), &warning))
    (void)fprintf(stderr, "qkep: warning: %s\n", warning.message);
  return true;
}

qk_exit qk_command_check(int count, char **words, qk_error *error) {
  qk_study study;
  qk_simd simd = QK_SCALAR;
  bool forced = false;
  const double started = qk_seconds_now();
  if (!qk_one_file(count, words, "qkep check STUDY", error) ||
      !qk_simd_choose(&simd, &forced, error) || !qk_study_read(words[0], &study, error))
    return QK_EXIT_BAD_INPUT;
  qk_print_notes(study.notes);
  const bool ok = report(&study, qk_seconds_now() - started, qk_kernel_for(simd), error);
  qk_study_free(&study);
  return ok ? QK_EXIT_DONE : QK_EXIT_FAILED;
}
