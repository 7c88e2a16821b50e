/* A signal's lines at the nodes of one stretch, between which every output interpolates. */
#ifndef QK_LINE_TABLE_H
#define QK_LINE_TABLE_H

#include "base/fit.h"
#include "source/signal.h"

typedef struct {
  qk_fit fit;           /* over the position, which runs from −1 to 1 */
  double middle, scale; /* the position is (log_x − middle) × scale */
  qk_lines lines[QK_LINE_NODES];
  /* What an output makes of them: for each line that any node has, `width` rows of nodes. */
  qk_harmonics all[QK_MAX_L + 1];
  size_t width, line_count;
  double *values, *values_of[QK_MAX_L + 1];
} qk_line_table;

/* For a part of a stretch; on a fixed orbit both are ignored. It lasts until the signal is next
 * asked for lines. Both are false when out of memory. */
bool qk_line_table_of(qk_signal *signal, qk_workspace *work, int stretch, qk_interval part,
                      double tolerance, qk_line_table *table);

/* Gives it values, which are all 0. */
bool qk_line_table_clear(qk_line_table *table, qk_workspace *work, size_t width);

static inline double *qk_line_values(const qk_line_table *table, int m, int j) {
  return table->values_of[m] + (size_t)(j - table->all[m].first) * table->width * QK_LINE_NODES;
}

#define QK_EACH_LINE(table, m, j)                                                                  \
  for (int(m) = 0; (m) <= QK_MAX_L; (m)++)                                                         \
    for (int(j) = (table)->all[m].first; (j) < (table)->all[m].first + (table)->all[m].count; (j)++)

/* What each node counts for at a place; 0 for those that the table lacks. */
void qk_line_weights(const qk_line_table *table, double log_x, double weights[QK_LINE_NODES]);

static inline double qk_interpolated(const double *values, const double weights[QK_LINE_NODES]) {
  double sum = 0;
  for (int node = 0; node < QK_LINE_NODES; node++)
    sum += weights[node] * values[node];
  return sum;
}

/* Bounds over a part of a stretch, which cost no lines. */
typedef struct {
  double highest_omega; /* of any line that would be found */
  bool too_eccentric;
} qk_line_bounds;

qk_line_bounds qk_line_bounds_of(const qk_track *track, qk_interval part, double tolerance);

/* Where a binary that has always existed is first seen above ω = `lowest`, which must be positive,
 * in lines of this tolerance. The track is run back to there. False when out of memory. */
bool qk_earliest_start(qk_signal *signal, double lowest, double tolerance, double *log_x);

#endif
