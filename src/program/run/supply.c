/* Walks through the ranges of points that are still to be computed. */
#include "run/supply.h"

#include "sampling/points.h"

size_t qk_share_rows(const qk_space *space, const qk_share *share) {
  const uint64_t per_row = qk_points_per_row(space);
  if (share->points == 0)
    return 0;
  return (share->first_point + share->points - 1) / per_row - share->first_point / per_row + 1;
}

bool qk_supply_open(qk_supply *s, const qk_study *study, const qk_layout *layout,
                    const qk_work *work, qk_error *error) {
  *s = (qk_supply){&study->plan.space,   layout,
                   work->gaps,           work->gaps[0].first,
                   .left = work->points, .row_size = qk_sent_row_size(study)};
  if (!s->row_size)
    return true;
  s->table = qk_rows_open(&study->table, error);
  return s->table;
}

void qk_supply_close(qk_supply *s) {
  qk_rows_close(s->table);
}

static uint64_t smaller(uint64_t a, uint64_t b) {
  return a < b ? a : b;
}

bool qk_supply_take(qk_supply *s, uint64_t most_points, uint64_t most_samples, qk_share *share,
                    char *rows, qk_error *error) {
  if (s->next_point == s->gap->end)
    s->next_point = (++s->gap)->first;
  *share = (qk_share){s->next_point, smaller(most_points, s->gap->end - s->next_point),
                      s->next_sample, smaller(most_samples, s->layout->samples - s->next_sample)};
  const uint64_t finished = qk_share_ends_points(s->layout, share) ? share->points : 0;
  s->next_point += finished;
  s->left -= finished;
  s->next_sample = finished ? 0 : s->next_sample + share->samples;
  return !s->table || qk_rows_copy(s->table, share->first_point / qk_points_per_row(s->space),
                                   qk_share_rows(s->space, share), rows, error);
}
