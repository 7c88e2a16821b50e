#include "harness.h"

#include "catalogue/rows.h"
#include "sampling/points.h"
#include "source/completion.h"
#include "study/read.h"
#include "text/span.h"

#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void require(bool holds, const char *property) {
  if (holds)
    return;
  (void)fprintf(stderr, "broken: %s\n", property);
  abort();
}

void write_bytes(const char *path, const void *bytes, size_t size) {
  const int file = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
  require(file >= 0 && write(file, bytes, size) == (ssize_t)size &&
              ftruncate(file, (off_t)size) == 0 && close(file) == 0,
          "the working directory can be written");
}

void write_text(const char *path, const char *text) {
  write_bytes(path, text, strlen(text));
}

bool read_study(const char *path, qk_study *study) {
  qk_error error = {""};
  if (qk_study_read(path, study, &error))
    return true;
  const bool cut = strlen(error.message) + 1 == sizeof error.message;
  require(cut || qk_is_utf8(qk_span_of(error.message)), "a message is UTF-8");
  require(cut || strchr(error.message, ':'), "a message has a place");
  return false;
}

void require_same_study(const qk_study *study, const char *text) {
  qk_study again;
  qk_error error;
  write_text("again.cfg", text);
  require(qk_study_read("again.cfg", &again, &error), error.message);
  require(strcmp(again.identity, study->identity) == 0, "the identity is kept");
  qk_study_free(&again);
}

void require_valid_points(const qk_study *study) {
  const qk_space *space = &study->plan.space;
  qk_error error;
  double row[QK_PARAMETER_COUNT + 32 * (1 + QK_MOST_KEPT)];
  require(qk_row_size(space) <= sizeof row, "a record is of bounded size");
  qk_points *points = qk_points_new(space, study->list_values, &error);
  qk_rows *rows = space->table_rows ? qk_rows_open(&study->table, &error) : NULL;
  require(points && (rows || !space->table_rows), error.message);
  for (uint64_t i = 0; i < space->point_count && i < 32; i++) {
    qk_point point;
    if (rows)
      require(qk_rows_copy(rows, i / qk_points_per_row(space), 1, row, &error), error.message);
    qk_points_make(points, i, rows ? row : NULL, &point);
    for (qk_parameter p = 0; p < QK_PARAMETER_COUNT; p++)
      if ((point.given & QK_BIT(p)) &&
          !(isnan(point.value[p]) &&
            (study->table.request.skip_missing || study->table.request.skip_invalid)))
        require(qk_parameter_check(p, point.value[p], &error), error.message);
    qk_draw_weights weights;
    qk_points_weigh(points, &point, &weights);
    require(weights.sampling_pdf >= 0 && weights.merger_rate >= 0, "a draw's weights are numbers");
    (void)qk_complete_point(&study->plan.setup.model, &point);
  }
  qk_rows_close(rows);
  qk_points_free(points);
}
