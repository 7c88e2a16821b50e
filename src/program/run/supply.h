/* The points that no rank has been given yet, in order, with their table rows. */
#ifndef QK_SUPPLY_H
#define QK_SUPPLY_H

#include "result/layout.h"
#include "result/marks.h"
#include "study/study.h"
#include "table/rows.h"

typedef struct {
  const qk_space *space;
  const qk_layout *layout;
  const qk_gap *gap; /* that holds the next point */
  uint64_t next_point, next_sample;
  uint64_t left; /* points */
  qk_rows *table;
  uint64_t rows_read;
  char *last_row; /* the last one read, which the next share may start with */
} qk_supply;

/* The arguments must outlive the supply. Close it, whatever is returned. */
bool qk_supply_open(qk_supply *supply, const qk_study *study, const qk_layout *layout,
                    const qk_work *work, qk_error *error);
void qk_supply_close(qk_supply *supply);

/* From a supply with points left: 1 to `most_points` of them, or one piece of a series that is
 * longer than `most_samples`. Their records go to `rows`. */
bool qk_supply_take(qk_supply *supply, uint64_t most_points, uint64_t most_samples, qk_share *share,
                    char *rows, qk_error *error);

/* The bytes of table rows that a share needs. */
size_t qk_share_row_bytes(const qk_space *space, const qk_share *share);

#endif
