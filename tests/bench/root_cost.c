/* Times all that the root does alone in a run on 1,000 ranks, but for MPI's messages. It plays the
 * other ranks too, off the clock. Usage: qkep_root_cost STUDY NEW_FILE FINISHED_FILE, where the
 * last is a shorter run of the same kind, to be summed up. */
#include "catalogue/section.h"
#include "parallel/ranks.h"
#include "result/create.h"
#include "run/scheduler.h"
#include "run/stop.h"
#include "run/summary.h"
#include "study/read.h"

#include <stdio.h>

enum { RANKS = 1000 };

static qk_catalogue catalogue;
static double others_seconds;

static int open_table_everywhere(void *error, const qk_table *table) {
  return qk_catalogue_open(&catalogue, table->path, &table->request, error) ? RANKS : 0;
}

static const qk_section *read_sections(void *context, const qk_division *division) {
  (void)context;
  static qk_section sections[RANKS];
  others_seconds -= qk_seconds_now();
  for (int rank = 0; rank < RANKS; rank++)
    qk_section_guess(&catalogue, division, rank, &sections[rank]);
  others_seconds += qk_seconds_now();
  return sections;
}

static bool schedule_all(const qk_study *study, qk_error *error) {
  static qk_rank_report reports[RANKS];
  qk_layout layout;
  qk_layout_of(&study->plan, &layout);
  const qk_work work = {.gaps = {{0, layout.points}}, .count = 1, .points = layout.points};
  qk_scheduler *scheduler = qk_scheduler_new(study, &layout, RANKS, &work, error);
  const qk_schedule *schedule = NULL;
  uint64_t assigned = 0;
  while (scheduler && assigned < layout.points && qk_scheduler_next(scheduler, &schedule, error)) {
    for (int rank = 0; rank < RANKS; rank++) {
      const qk_share *shares = schedule->assignments[rank].shares;
      reports[rank] = (qk_rank_report){{shares[0].points, shares[1].points}, 0.01, 0};
      assigned += shares[0].points + shares[1].points;
    }
    qk_scheduler_adapt(scheduler, reports);
  }
  qk_scheduler_free(scheduler);
  return assigned == layout.points;
}

/* Since the last call, in ns a point. */
static double lap(uint64_t points) {
  static double last;
  const double before = last;
  last = qk_seconds_now();
  return (last - before) * 1e9 / (double)points;
}

static bool measure(char **words, qk_study *study, qk_error *error) {
  (void)lap(1);
  if (!qk_study_read_with(
          &(qk_table_readers){error, QK_SECTION_ROWS, open_table_everywhere, read_sections},
          words[1], study, error))
    return false;
  const uint64_t points = study->plan.space.point_count;
  const double others = others_seconds * 1e9 / (double)points;
  const double reading = lap(points) - others;
  if (!qk_result_create(words[2], study, &(qk_run_facts){"portable", RANKS, 0}, error))
    return false;
  const double creating = lap(points);
  if (!schedule_all(study, error))
    return false;
  const double scheduling = lap(points);
  qk_reader reader;
  if (!qk_reader_open(words[3], &reader, error))
    return false;
  const bool ok = qk_print_summary(&reader, error);
  const double summing = lap(reader.points);
  qk_reader_close(&reader);
  (void)printf("%g %g %g %g %g\n", others, reading, creating, scheduling, summing);
  return ok;
}

int main(int argc, char **argv) {
  qk_error error = {"usage: qkep_root_cost STUDY NEW_FILE FINISHED_FILE"};
  qk_study study;
  (void)qk_ranks_start();
  if (argc != 4 || !measure(argv, &study, &error)) {
    (void)fprintf(stderr, "%s\n", error.message);
    qk_ranks_abort();
  }
  qk_catalogue_close(&catalogue);
  qk_study_free(&study);
  qk_ranks_finish();
  return 0;
}
