/* Prints what the reader makes of a study: its identity and first points, with notes on stderr. */
#include "catalogue/rows.h"
#include "sampling/points.h"
#include "study/read.h"
#include "study/study.h"
#include "text/buffer.h"
#include "text/number.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static void print_point(const qk_space *space, const qk_point *point, const void *row) {
  if (space->row.name_width)
    printf("\"%.*s\" ", (int)space->row.name_width, (const char *)row + space->row.name_offset);
  for (int p = 0; p < QK_PARAMETER_COUNT; p++)
    if (point->given & QK_BIT(p))
      printf("%s=%s ", qk_parameters[p].name, qk_digits_of(point->value[p]).text);
  printf("\n");
}

static bool print_points(const qk_study *study, uint64_t count, qk_error *error) {
  const qk_space *space = &study->plan.space;
  qk_points *points = qk_points_new(space, study->list_values, error);
  qk_rows *rows = space->table_rows ? qk_rows_open(&study->table, error) : NULL;
  bool valid = points && (!space->table_rows || rows);
  for (uint64_t i = 0; valid && i < count && i < space->point_count; i++) {
    qk_point point;
    const char *row = rows ? qk_rows_at(rows, i / qk_points_per_row(space), error) : NULL;
    if (rows && !row) {
      valid = false;
      break;
    }
    qk_points_make(points, i, row, &point);
    print_point(space, &point, row);
  }

  qk_rows_close(rows);
  qk_points_free(points);
  return valid;
}

int main(int count, char **words) {
  qk_study study = {0};
  qk_error error = {"usage: qkep_dump_study STUDY [POINTS]"};
  uint64_t shown = 10;
  bool valid =
      (count == 2 || (count == 3 && qk_read_whole(qk_span_of(words[2]), &shown, &error))) &&
      qk_study_read(words[1], &study, &error);
  if (valid) {
    (void)fputs(study.notes, stderr);
    printf("%s%" PRIu64 " points\n", study.identity, study.plan.space.point_count);
    valid = print_points(&study, shown, &error);
  }
  if (!valid)
    (void)fprintf(stderr, "%s\n", error.message);
  qk_study_free(&study);
  return valid ? 0 : 2;
}
