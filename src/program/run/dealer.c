#include "run/dealer.h"

#include "sampling/points.h"
#include "table/rows.h"

#include <stdlib.h>
#include <string.h>

/* Long against a round's overhead, and short against mpirun's one second of grace. */
#define ROUND_SECONDS 0.4
enum { ROUND_ROW_BYTES = 64 << 20 };

struct qk_dealer {
  const qk_space *space;
  const qk_layout *layout;
  int ranks;
  qk_share_limit limit;
  uint64_t next_point, next_sample;
  double *costs;     /* of each rank's share: what it may be, and once dealt, what it was */
  qk_points *points; /* only where cost depends on the point */
  qk_rows *table;
  size_t row_size;
  uint64_t per_row, rows_read;
  char *last_row; /* the last one read, which the next share may start with */
  qk_deal deal;
};

size_t qk_share_row_bytes(const qk_space *space, const qk_share *share) {
  const uint64_t per_row = qk_points_per_row(space);
  if (share->points == 0)
    return 0;
  return ((share->first_point + share->points - 1) / per_row - share->first_point / per_row + 1) *
         qk_row_size(space);
}

static bool open_table(qk_dealer *d, const qk_study *study, qk_error *error) {
  const uint64_t fits = ROUND_ROW_BYTES / d->row_size / (size_t)d->ranks + 1;
  if (d->limit.points / d->per_row >= fits)
    d->limit.points = fits * d->per_row;
  d->deal.rows = calloc((d->limit.points / d->per_row + 2) * (size_t)d->ranks, d->row_size);
  d->last_row = malloc(d->row_size);
  if (!d->deal.rows || !d->last_row)
    return QK_OUT_OF_MEMORY(error);
  d->table = qk_rows_open(study, error);
  d->rows_read = d->next_point / d->per_row;
  return d->table && qk_rows_read(d->table, d->rows_read, NULL, error);
}

qk_dealer *qk_dealer_new(const qk_study *study, const qk_layout *layout, int ranks,
                         uint64_t first_point, qk_error *error) {
  qk_dealer *d = malloc(sizeof *d);
  qk_error_set(error, "out of memory");
  if (!d)
    return NULL;
  const qk_space *space = &study->plan.space;
  *d = (qk_dealer){.space = space,
                   .layout = layout,
                   .ranks = ranks,
                   .limit = qk_share_limit_of(layout),
                   .next_point = first_point,
                   .costs = calloc((size_t)ranks, sizeof(double)),
                   .row_size = qk_row_size(space),
                   .per_row = qk_points_per_row(space),
                   .deal = {.shares = calloc((size_t)ranks, sizeof(qk_share)),
                            .row_offsets = calloc((size_t)ranks, sizeof(int)),
                            .row_sizes = calloc((size_t)ranks, sizeof(int))}};
  if (layout->lines)
    d->points = qk_points_new(space, study->list_values, error);
  if (d->costs && d->deal.shares && d->deal.row_offsets && d->deal.row_sizes &&
      (!layout->lines || d->points) && (!d->row_size || open_table(d, study, error)))
    return d;
  qk_dealer_free(d);
  return NULL;
}

void qk_dealer_free(qk_dealer *d) {
  if (!d)
    return;
  qk_rows_close(d->table);
  qk_points_free(d->points);
  free(d->costs);
  free(d->last_row);
  free(d->deal.shares);
  free(d->deal.rows);
  free(d->deal.row_offsets);
  free(d->deal.row_sizes);
  free(d);
}

/* Adds `count` points to a share, and the table rows that they bring to its part of the deal. */
static bool extend(qk_dealer *d, int rank, uint64_t count, qk_error *error) {
  qk_share *share = &d->deal.shares[rank];
  int *size = &d->deal.row_sizes[rank];
  share->points += count;
  if (!d->table)
    return true;
  char *rows = d->deal.rows + d->deal.row_offsets[rank];
  if (*size == 0 && share->first_point / d->per_row < d->rows_read) {
    memcpy(rows, d->last_row, d->row_size);
    *size = (int)d->row_size;
  }
  const size_t needed = qk_share_row_bytes(d->space, share);
  const size_t missing = (needed - (size_t)*size) / d->row_size;
  if (!qk_rows_read(d->table, missing, rows + *size, error))
    return false;
  d->rows_read += missing;
  *size = (int)needed;
  memcpy(d->last_row, rows + needed - d->row_size, d->row_size);
  return true;
}

/* A spectrum at e = 0.99 costs as much as hundreds at e = 0.1. The unit is the cheapest point. */
static double cost_of_last(qk_dealer *d, int rank) {
  const qk_share *share = &d->deal.shares[rank];
  qk_point point;
  qk_points_make(d->points, share->first_point + share->points - 1, d->last_row, &point);
  const double fixed = 8 + (double)share->samples / 4;
  return (fixed + (double)qk_spectrum_samples(point.value[QK_ECCENTRICITY])) /
         (fixed + (double)qk_spectrum_samples(0));
}

static bool fill_share(qk_dealer *d, int rank, uint64_t most, qk_error *error) {
  const double budget = fmax(1, d->costs[rank]);
  double cost = 0;
  if (d->points) {
    while (cost < budget && d->deal.shares[rank].points < most) {
      if (!extend(d, rank, 1, error))
        return false;
      cost += cost_of_last(d, rank);
    }
  } else {
    cost = fmin(round(budget), (double)most);
    if (!extend(d, rank, (uint64_t)cost, error))
      return false;
  }
  d->costs[rank] = cost;
  return true;
}

bool qk_dealer_next(qk_dealer *d, const qk_deal **deal, qk_error *error) {
  const qk_layout *layout = d->layout;
  *deal = &d->deal;
  memset(d->deal.row_sizes, 0, (size_t)d->ranks * sizeof(int));
  for (int rank = 0; rank < d->ranks; rank++) {
    const uint64_t samples_left = layout->samples - d->next_sample;
    qk_share *share = &d->deal.shares[rank];
    *share = (qk_share){d->next_point, 0, d->next_sample,
                        samples_left < d->limit.samples ? samples_left : d->limit.samples};
    d->deal.row_offsets[rank] =
        rank ? d->deal.row_offsets[rank - 1] + d->deal.row_sizes[rank - 1] : 0;
    if (d->next_point == layout->points)
      continue;
    const uint64_t even = (layout->points - d->next_point - 1) / (uint64_t)(d->ranks - rank) + 1;
    if (!fill_share(d, rank, even < d->limit.points ? even : d->limit.points, error)) {
      memset(d->deal.shares, 0, (size_t)d->ranks * sizeof(qk_share));
      memset(d->deal.row_sizes, 0, (size_t)d->ranks * sizeof(int));
      return false;
    }
    const bool ends = qk_share_ends_points(layout, share);
    d->next_point += ends ? share->points : 0;
    d->next_sample = ends ? 0 : d->next_sample + share->samples;
  }
  return true;
}

void qk_dealer_adapt(qk_dealer *d, const double *seconds) {
  double length = ROUND_SECONDS; /* or less, if the quickest rank fills its batch sooner */
  for (int rank = 0; rank < d->ranks; rank++)
    if (d->deal.shares[rank].points > 0)
      length = fmin(length,
                    seconds[rank] * (double)d->limit.points / (double)d->deal.shares[rank].points);
  for (int rank = 0; rank < d->ranks; rank++)
    d->costs[rank] *= fmin(4, length / seconds[rank]);
}
