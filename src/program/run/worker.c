/* Solves each point of a share with the driver, and copies the values that the layout names into a
 * batch. */
#include "run/worker.h"

#include "base/nan.h"
#include "catalogue/rows.h"
#include "run/batch_series.h"
#include "run/stop.h"
#include "sampling/points.h"

#include <stdlib.h>
#include <string.h>

#define GRACE_SECONDS 3.0

enum { BATCH_BYTES = 16 << 20, LONGEST_PIECE = 1 << 18 };

struct qk_worker {
  const qk_plan *plan;
  const qk_layout *layout;
  qk_points *points;
  qk_rows *table; /* NULL unless it is shared */
  qk_driver driver;
  qk_request request;
  qk_series_maker series;
  uint64_t solved; /* the driver's point, which the next piece of a long series may use again */
  char *memory;    /* of the batch */
  qk_batch batch;
  const qk_allowance *allowance;
  bool has_finished_one;
  double warned_at;
};

qk_share_limit qk_share_limit_of(const qk_layout *layout) {
  const uint64_t fits = BATCH_BYTES / (layout->bytes_per_sample + 1) / QK_BLOCK * QK_BLOCK;
  const uint64_t piece = fits < LONGEST_PIECE ? fits : LONGEST_PIECE;
  if (layout->samples > piece)
    return (qk_share_limit){1, piece};
  const uint64_t points = (uint64_t)(BATCH_BYTES / qk_point_bytes(layout));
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
    const size_t width =
        qk_is_series(field) && limit.samples < field->width ? limit.samples : field->width;
    offsets[k] = total;
    /* An odd number of cache lines, so that columns filled side by side do not evict each other. */
    total += ((limit.points * field->channels * width * field->size / 64 + 1) | 1) * 64;
  }
  w->memory = aligned_alloc(64, total + (limit.points / 64 + 1) * 64);
  if (!w->memory)
    return false;
  for (size_t k = 0; k < w->layout->count; k++)
    w->batch.data[k] = w->memory + offsets[k];
  w->batch.status = (uint8_t *)w->memory + total;
  return true;
}

static qk_request request_of(const qk_plan *plan, const qk_layout *layout) {
  const qk_frequency_grid *frequencies = &plan->setup.frequencies;
  qk_request request = {.time = plan->setup.time,
                        .lowest = qk_frequency_at(frequencies, frequencies->min == 0),
                        .highest = qk_frequency_at(frequencies, frequencies->count - 1),
                        .lines = plan->setup.lines};
  for (size_t k = 0; k < layout->count; k++)
    qk_request_column(&request, &layout->fields[k].column);
  return request;
}

/* Whether to abandon a template or a Fisher matrix because of a request to stop. So that a run
 * gains something, a rank's first point goes on past --max-time, and for GRACE_SECONDS past a
 * scheduler's warning. */
static bool must_give_up(void *context) {
  qk_worker *w = context;
  const int stop = *w->allowance->stop;
  if (!stop || w->has_finished_one || !qk_stop_is_time_limit(stop))
    return stop;
  if (w->warned_at == 0)
    w->warned_at = qk_seconds_now();
  return stop != SIGALRM && qk_seconds_now() > w->warned_at + GRACE_SECONDS;
}

qk_worker *qk_worker_new(const qk_study *study, const qk_layout *layout, const qk_kernel *kernel,
                         qk_error *error) {
  qk_worker *w = calloc(1, sizeof *w);
  qk_error_set(error, "out of memory");
  if (!w)
    return NULL;

  w->plan = &study->plan;
  w->layout = layout;
  w->solved = UINT64_MAX;
  w->request = request_of(w->plan, layout);
  w->driver.work.kernel = kernel;
  w->driver.interrupt = (qk_interrupt){must_give_up, w};
  w->series = (qk_series_maker){w->plan, layout, &w->request, .driver = &w->driver};
  qk_driver_use(&w->driver, &study->plan.setup);
  w->points = qk_points_new(&study->plan.space, study->list_values, error);
  const bool allocated = w->points && allocate_batch(w);
  if (allocated && study->table.shared)
    w->table = qk_rows_open(&study->table, error);
  if (allocated && (w->table || !study->table.shared))
    return w;
  qk_worker_free(w);
  return NULL;
}

void qk_worker_free(qk_worker *w) {
  if (!w)
    return;
  qk_points_free(w->points);
  qk_rows_close(w->table);
  qk_series_maker_release(&w->series);
  qk_driver_release(&w->driver);
  free(w->memory);
  free(w);
}

/* Copies a column's value from each item of one of the driver's arrays, such as its lines or
 * marks. */
static void gather(char *out, const qk_field *field, const qk_driver *driver) {
  size_t stride = 0;
  const char *items = qk_driver_items(driver, &field->column, &stride) + field->column.offset;
  for (size_t k = 0; field->size == sizeof(double) && k < field->width; k++)
    memcpy(out + k * sizeof(double), items + k * stride, sizeof(double));
  for (size_t k = 0; field->size != sizeof(double) && k < field->width; k++)
    memcpy(out + k * field->size, items + k * stride, field->size);
}

static void store_point(qk_worker *w, size_t slot, const void *row) {
  const qk_record *record = &w->driver.binary.record;
  w->batch.status[slot] = (uint8_t)record->status;
  qk_draw_weights weights;
  if (w->plan->space.stores_densities)
    qk_points_weigh(w->points, &record->point, &weights);
  for (size_t k = 0; k < w->layout->count; k++) {
    const qk_field *field = &w->layout->fields[k];
    char *data = w->batch.data[k];
    const size_t offset = field->column.offset;
    if (field->origin == QK_FROM_DRIVER && field->size * field->width == sizeof(double) &&
        field->column.shape == QK_PER_POINT)
      memcpy(data + slot * sizeof(double), (const char *)record + offset, sizeof(double));
    else if (field->origin == QK_FROM_DRIVER && !qk_is_series(field))
      gather(data + slot * field->width * field->size, field, &w->driver);
    else if (field->origin == QK_FROM_DRAW)
      memcpy(data + slot * sizeof(double), (const char *)&weights + offset, sizeof(double));
    else if (field->origin == QK_FROM_INDEX)
      ((uint64_t *)w->batch.data[k])[slot] = w->batch.share.first_point + slot;
    else if (field->origin == QK_FROM_ROW && row)
      memcpy(data + slot * field->size, (const char *)row + offset, field->size);
  }
}

/* Computes point number `slot` of the batch. If it is interrupted, the batch is cut short before
 * it. Returns false when out of memory. */
static bool compute_point(qk_worker *w, size_t slot, const void *row) {
  const uint64_t index = w->batch.share.first_point + slot;
  if (index != w->solved) {
    w->solved = index;
    qk_points_make(w->points, index, row, &w->driver.binary.record.point);
    if (!qk_driver_solve(&w->driver, &w->plan->setup.model) ||
        !qk_driver_prepare(&w->driver, &w->request))
      return false;
  }
  if (w->layout->samples && !qk_series_make(&w->series, &w->batch, slot))
    return false;
  if (!qk_share_ends_points(w->layout, &w->batch.share))
    return true;
  if (!qk_driver_finish(&w->driver, &w->request))
    return false;
  if (w->driver.was_interrupted) {
    w->solved = UINT64_MAX;
    w->batch.share.points = slot;
    return true;
  }
  w->has_finished_one = true;
  store_point(w, slot, row);
  return true;
}

/* Reading the clock costs a twentieth of the cheapest point, so it is skipped while they are quick.
 */
typedef struct {
  double last;
  int stride, left;
} watch;

static bool is_past_deadline(watch *clock, qk_allowance *allowance) {
  if (--clock->left > 0)
    return false;
  const double now = qk_seconds_now();
  allowance->slowest = fmax(allowance->slowest, now - clock->last);
  clock->stride = now - clock->last > 2e-5 ? 1 : clock->stride < 16 ? 2 * clock->stride : 16;
  clock->left = clock->stride;
  clock->last = now;
  return now > allowance->deadline;
}

const qk_batch *qk_worker_compute(qk_worker *w, qk_share share, const void *rows,
                                  qk_allowance *allowance, qk_error *error) {
  const uint64_t per_row = qk_points_per_row(&w->plan->space);
  const size_t row_size = qk_row_size(&w->plan->space);
  const uint64_t first_row = share.first_point / per_row;
  uint64_t rows_done = 0;
  uint64_t left_in_row = per_row - share.first_point % per_row;
  w->batch.share = share;
  w->allowance = allowance;
  watch clock = {qk_seconds_now(), 1, 1};
  for (size_t slot = 0; slot < w->batch.share.points; slot++) {
    if (slot > 0 && (*allowance->stop || is_past_deadline(&clock, allowance))) {
      w->batch.share.points = slot;
      break;
    }
    const char *row = w->table   ? qk_rows_at(w->table, first_row + rows_done, error)
                      : row_size ? (const char *)rows + rows_done * row_size
                                 : NULL;
    if (w->table && !row)
      return NULL;
    if (!compute_point(w, slot, row)) {
      qk_error_set(error, "out of memory");
      return NULL;
    }
    if (row && --left_in_row == 0) {
      rows_done++;
      left_in_row = per_row;
    }
  }
  clock.left = 1;
  (void)is_past_deadline(&clock, allowance);
  return &w->batch;
}
