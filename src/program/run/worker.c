#include "run/worker.h"

#include "run/time_series.h"
#include "sampling/points.h"

#include <stdlib.h>
#include <string.h>

enum { BATCH_BYTES = 16 << 20, LONGEST_PIECE = 1 << 18 };

struct qk_worker {
  const qk_plan *plan;
  const qk_layout *layout;
  qk_points *points;
  qk_projection *projection; /* for modes and spectra */
  qk_series_maker *series;
  qk_noise noise;
  qk_analyser *analyser;
  qk_line *lines;
  char *memory; /* of the batch */
  qk_batch batch;
};

qk_share_limit qk_share_limit_of(const qk_layout *layout) {
  const uint64_t fits = BATCH_BYTES / (layout->bytes_per_sample + 1) / QK_BLOCK * QK_BLOCK;
  const uint64_t piece = fits < LONGEST_PIECE ? fits : LONGEST_PIECE;
  if (layout->samples > piece)
    return (qk_share_limit){1, piece};
  const uint64_t points =
      BATCH_BYTES / (layout->bytes_per_point + layout->samples * layout->bytes_per_sample);
  return (qk_share_limit){points < 1                ? 1
                          : points < layout->points ? points
                                                    : layout->points,
                          layout->samples};
}

static bool allocate_batch(qk_worker *w) {
  const qk_share_limit limit = qk_share_limit_of(w->layout);
  size_t offsets[QK_MAX_FIELDS];
  size_t total = 0;
  for (size_t k = 0; k < w->layout->count; k++) {
    const qk_field *field = &w->layout->fields[k];
    const size_t width = field->column.shape == QK_PER_SAMPLE ? limit.samples : field->width;
    offsets[k] = total;
    /* An odd number of cache lines, so that columns filled side by side do not evict each other. */
    total += ((limit.points * width * field->size / 64 + 1) | 1) * 64;
  }
  w->memory = aligned_alloc(64, total + (limit.points / 64 + 1) * 64);
  if (!w->memory)
    return false;
  for (size_t k = 0; k < w->layout->count; k++)
    w->batch.data[k] = w->memory + offsets[k];
  w->batch.status = (uint8_t *)w->memory + total;
  return true;
}

static bool allocate_tools(qk_worker *w, const qk_kernel *kernel) {
  const qk_plan *plan = w->plan;
  if (plan->store & (QK_STORE_MODES | QK_STORE_SPECTRUM)) {
    w->projection = qk_projection_new(&plan->model, kernel);
    if (!w->projection)
      return false;
  }
  if (plan->store & QK_STORE_SPECTRUM) {
    w->analyser = qk_analyser_new(kernel, plan->detector.kind == QK_NO_DETECTOR ? NULL : &w->noise);
    w->lines = calloc(plan->lines, sizeof *w->lines);
    if (!w->analyser || !w->lines)
      return false;
  }
  w->series = qk_series_maker_new(plan, w->layout, kernel, w->projection);
  return w->series;
}

qk_worker *qk_worker_new(const qk_study *study, const qk_layout *layout, const qk_kernel *kernel,
                         qk_error *error) {
  qk_worker *w = calloc(1, sizeof *w);
  qk_error_set(error, "out of memory");
  if (!w)
    return NULL;
  const qk_detector *detector = &study->plan.detector;
  w->plan = &study->plan;
  w->layout = layout;
  w->noise = (qk_noise){detector->observing_time,
                        detector->kind == QK_DETECTOR_CURVE ? study->noise_curve : NULL,
                        detector->curve_rows, detector->confusion};
  w->points = qk_points_new(&study->plan.space, study->list_values, error);
  if (w->points && allocate_batch(w) && allocate_tools(w, kernel))
    return w;
  qk_worker_free(w);
  return NULL;
}

void qk_worker_free(qk_worker *w) {
  if (!w)
    return;
  qk_points_free(w->points);
  qk_series_maker_free(w->series);
  qk_projection_free(w->projection);
  qk_analyser_free(w->analyser);
  free(w->lines);
  free(w->memory);
  free(w);
}

static bool add_spectrum(qk_worker *w, qk_record *record) {
  if (!qk_has_orbit(record->status)) {
    qk_spectrum_fail(QK_PART_NO_ORBIT, &record->spectrum, w->lines, w->plan->lines);
    return true;
  }
  const qk_source source = qk_record_source(record, qk_project(w->projection, &record->bodies));
  return qk_analyse(w->analyser, &source, &record->spectrum, w->lines, w->plan->lines);
}

static void store_point(qk_worker *w, size_t slot, const qk_record *record, const void *row) {
  w->batch.status[slot] = (uint8_t)record->status;
  for (size_t k = 0; k < w->layout->count; k++) {
    const qk_field *field = &w->layout->fields[k];
    char *data = w->batch.data[k];
    const size_t offset = field->column.offset;
    if (field->origin == QK_FROM_RECORD && field->size == sizeof(double))
      memcpy(data + slot * sizeof(double), (const char *)record + offset, sizeof(double));
    else if (field->origin == QK_FROM_RECORD)
      data[slot] = ((const char *)record)[offset];
    else if (field->origin == QK_FROM_INDEX)
      ((uint64_t *)w->batch.data[k])[slot] = w->batch.share.first_point + slot;
    else if (field->origin == QK_FROM_ROW)
      memcpy(data + slot * field->size, (const char *)row + offset, field->size);
    else if (field->origin == QK_FROM_LINE)
      for (size_t line = 0; line < field->width; line++)
        memcpy(data + (slot * field->width + line) * field->size,
               (const char *)&w->lines[line] + offset, field->size);
  }
}

static bool compute_point(qk_worker *w, size_t slot, const void *row) {
  const qk_plan *plan = w->plan;
  qk_record record;
  qk_points_make(w->points, w->batch.share.first_point + slot, row, &record.point);
  qk_record_solve(&plan->model, &record);
  if (plan->time.samples)
    qk_series_make(w->series, &record, &w->batch, slot);
  if (!qk_share_ends_points(w->layout, &w->batch.share))
    return true;
  if (plan->store & QK_STORE_REFERENCE)
    qk_record_add_reference(&plan->model, &record);
  if (w->analyser && !add_spectrum(w, &record))
    return false;
  store_point(w, slot, &record, row);
  return true;
}

const qk_batch *qk_worker_compute(qk_worker *w, qk_share share, const void *rows,
                                  const volatile sig_atomic_t *stop, qk_error *error) {
  const uint64_t per_row = qk_points_per_row(&w->plan->space);
  const size_t row_size = qk_row_size(&w->plan->space);
  const char *row = row_size ? rows : NULL;
  uint64_t left_in_row = per_row - share.first_point % per_row;
  w->batch.share = share;
  for (size_t slot = 0; slot < share.points; slot++) {
    if (slot > 0 && *stop) {
      w->batch.share.points = slot;
      break;
    }
    if (!compute_point(w, slot, row)) {
      qk_error_set(error, "out of memory");
      return NULL;
    }
    if (row && --left_in_row == 0) {
      row += row_size;
      left_in_row = per_row;
    }
  }
  return &w->batch;
}
