#include "run/scheduler.h"

#include "sampling/points.h"
#include "table/rows.h"

#include <stdlib.h>
#include <string.h>

/* Long against a round's overhead, and short against mpirun's one second of grace. */
#define ROUND_SECONDS 0.4
enum { ROUND_ROW_BYTES = 64 << 20 };

struct qk_scheduler {
  const qk_space *space;
  const qk_layout *layout;
  int ranks;
  qk_share_limit limit;
  uint64_t next_point, next_sample;
  double *costs;     /* of each rank's share: what it may be, and once assigned, what it was */
  qk_points *points; /* only where cost depends on the point */
  qk_rows *table;
  size_t row_size;
  uint64_t per_row, rows_read;
  char *last_row; /* the last one read, which the next share may start with */
  qk_schedule schedule;
};

size_t qk_share_row_bytes(const qk_space *space, const qk_share *share) {
  const uint64_t per_row = qk_points_per_row(space);
  if (share->points == 0)
    return 0;
  return ((share->first_point + share->points - 1) / per_row - share->first_point / per_row + 1) *
         qk_row_size(space);
}

static bool open_table(qk_scheduler *s, const qk_study *study, qk_error *error) {
  const uint64_t fits = ROUND_ROW_BYTES / s->row_size / (size_t)s->ranks + 1;
  if (s->limit.points / s->per_row >= fits)
    s->limit.points = fits * s->per_row;
  s->schedule.rows = calloc((s->limit.points / s->per_row + 2) * (size_t)s->ranks, s->row_size);
  s->last_row = malloc(s->row_size);
  if (!s->schedule.rows || !s->last_row)
    return QK_OUT_OF_MEMORY(error);
  s->table = qk_rows_open(&study->table, error);
  s->rows_read = s->next_point / s->per_row;
  return s->table && qk_rows_read(s->table, s->rows_read, NULL, error);
}

qk_scheduler *qk_scheduler_new(const qk_study *study, const qk_layout *layout, int ranks,
                               uint64_t first_point, qk_error *error) {
  qk_scheduler *s = malloc(sizeof *s);
  qk_error_set(error, "out of memory");
  if (!s)
    return NULL;
  const qk_space *space = &study->plan.space;
  *s = (qk_scheduler){.space = space,
                      .layout = layout,
                      .ranks = ranks,
                      .limit = qk_share_limit_of(layout),
                      .next_point = first_point,
                      .costs = calloc((size_t)ranks, sizeof(double)),
                      .row_size = qk_row_size(space),
                      .per_row = qk_points_per_row(space),
                      .schedule = {.shares = calloc((size_t)ranks, sizeof(qk_share)),
                                   .row_offsets = calloc((size_t)ranks, sizeof(int)),
                                   .row_sizes = calloc((size_t)ranks, sizeof(int))}};
  if (layout->widths[QK_PER_LINE])
    s->points = qk_points_new(space, study->list_values, error);
  if (s->costs && s->schedule.shares && s->schedule.row_offsets && s->schedule.row_sizes &&
      (!layout->widths[QK_PER_LINE] || s->points) && (!s->row_size || open_table(s, study, error)))
    return s;
  qk_scheduler_free(s);
  return NULL;
}

void qk_scheduler_free(qk_scheduler *s) {
  if (!s)
    return;
  qk_rows_close(s->table);
  qk_points_free(s->points);
  free(s->costs);
  free(s->last_row);
  free(s->schedule.shares);
  free(s->schedule.rows);
  free(s->schedule.row_offsets);
  free(s->schedule.row_sizes);
  free(s);
}

/* Adds `count` points to a share, and the table rows that they bring to its part of the schedule.
 */
static bool extend(qk_scheduler *s, int rank, uint64_t count, qk_error *error) {
  qk_share *share = &s->schedule.shares[rank];
  int *size = &s->schedule.row_sizes[rank];
  share->points += count;
  if (!s->table)
    return true;
  char *rows = s->schedule.rows + s->schedule.row_offsets[rank];
  if (*size == 0 && share->first_point / s->per_row < s->rows_read) {
    memcpy(rows, s->last_row, s->row_size);
    *size = (int)s->row_size;
  }
  const size_t needed = qk_share_row_bytes(s->space, share);
  const size_t missing = (needed - (size_t)*size) / s->row_size;
  if (!qk_rows_read(s->table, missing, rows + *size, error))
    return false;
  s->rows_read += missing;
  *size = (int)needed;
  memcpy(s->last_row, rows + needed - s->row_size, s->row_size);
  return true;
}

/* A spectrum at e = 0.99 costs as much as hundreds at e = 0.1. The unit is the cheapest point. */
static double cost_of_last(qk_scheduler *s, int rank) {
  const qk_share *share = &s->schedule.shares[rank];
  qk_point point;
  qk_points_make(s->points, share->first_point + share->points - 1, s->last_row, &point);
  const double fixed = 8 + (double)share->samples / 4;
  return (fixed + (double)qk_spectrum_samples(point.value[QK_ECCENTRICITY])) /
         (fixed + (double)qk_spectrum_samples(0));
}

static bool fill_share(qk_scheduler *s, int rank, uint64_t most, qk_error *error) {
  const double budget = fmax(1, s->costs[rank]);
  double cost = 0;
  if (s->points) {
    while (cost < budget && s->schedule.shares[rank].points < most) {
      if (!extend(s, rank, 1, error))
        return false;
      cost += cost_of_last(s, rank);
    }
  } else {
    cost = fmin(round(budget), (double)most);
    if (!extend(s, rank, (uint64_t)cost, error))
      return false;
  }
  s->costs[rank] = cost;
  return true;
}

bool qk_scheduler_next(qk_scheduler *s, const qk_schedule **schedule, qk_error *error) {
  const qk_layout *layout = s->layout;
  *schedule = &s->schedule;
  memset(s->schedule.row_sizes, 0, (size_t)s->ranks * sizeof(int));
  for (int rank = 0; rank < s->ranks; rank++) {
    const uint64_t samples_left = layout->samples - s->next_sample;
    qk_share *share = &s->schedule.shares[rank];
    *share = (qk_share){s->next_point, 0, s->next_sample,
                        samples_left < s->limit.samples ? samples_left : s->limit.samples};
    s->schedule.row_offsets[rank] =
        rank ? s->schedule.row_offsets[rank - 1] + s->schedule.row_sizes[rank - 1] : 0;
    if (s->next_point == layout->points)
      continue;
    const uint64_t even = (layout->points - s->next_point - 1) / (uint64_t)(s->ranks - rank) + 1;
    if (!fill_share(s, rank, even < s->limit.points ? even : s->limit.points, error)) {
      memset(s->schedule.shares, 0, (size_t)s->ranks * sizeof(qk_share));
      memset(s->schedule.row_sizes, 0, (size_t)s->ranks * sizeof(int));
      return false;
    }
    const bool ends = qk_share_ends_points(layout, share);
    s->next_point += ends ? share->points : 0;
    s->next_sample = ends ? 0 : s->next_sample + share->samples;
  }
  return true;
}

void qk_scheduler_adapt(qk_scheduler *s, const double *seconds) {
  double length = ROUND_SECONDS; /* or less, if the quickest rank fills its batch sooner */
  for (int rank = 0; rank < s->ranks; rank++)
    if (s->schedule.shares[rank].points > 0)
      length = fmin(length, seconds[rank] * (double)s->limit.points /
                                (double)s->schedule.shares[rank].points);
  for (int rank = 0; rank < s->ranks; rank++)
    s->costs[rank] *= fmin(4, length / seconds[rank]);
}
