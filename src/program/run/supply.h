/* The points that no rank has been given yet, in order, with any table rows to send. */
#ifndef QK_SUPPLY_H
#define QK_SUPPLY_H

#include "catalogue/rows.h"
#include "result/layout.h"
#include "result/marks.h"
#include "study/study.h"

typedef struct {
  const qk_space *space;
  const qk_layout *layout;
  const qk_gap *gap; /* that holds the next point */
  uint64_t next_point, next_sample;
  uint64_t left;   /* points */
  size_t row_size; /* as qk_sent_row_size */
  qk_rows *table;  /* NULL if no rows are sent */
} qk_supply;

/* The arguments must outlive the supply. Close it, whatever is returned. */
bool qk_supply_open(qk_supply *supply, const qk_study *study, const qk_layout *layout,
                    const qk_work *work, qk_error *error);
void qk_supply_close(qk_supply *supply);

/* Takes the next share from a supply that has points left: 1 to `most_points` points, or one piece
 * of a series that is longer than `most_samples`. Any table rows to be sent are copied to
 * `rows`. */
bool qk_supply_take(qk_supply *supply, uint64_t most_points, uint64_t most_samples, qk_share *share,
                    char *rows, qk_error *error);

/* The bytes in a record that the root sends: 0 without a table, or if each rank reads its own. */
static inline size_t qk_sent_row_size(const qk_study *study) {
  return study->table.shared ? 0 : qk_row_size(&study->plan.space);
}

/* The number of table rows that a share's points come from. */
size_t qk_share_rows(const qk_space *space, const qk_share *share);

#endif
