/* A signal's lines at a few nodes of one stretch of the track. Their amplitudes change slowly, so
 * every series and forecast interpolates them between these nodes. G = c = M = 1. */
#ifndef QK_LINE_TABLE_H
#define QK_LINE_TABLE_H

#include "base/fit.h"
#include "source/signal.h"

typedef struct {
  qk_fit fit; /* the nodes' Lagrange polynomials, in a position that runs from −1 to 1 */
  double middle, scale; /* the position is (log_x − middle) × scale */
  qk_lines lines[QK_LINE_NODES];
  /* The rest is space for the caller's own values, such as the lines of each polarisation. `all`
   * has the range of j that any node keeps, for each m. Each such line has `width` rows of
   * QK_LINE_NODES values. */
  qk_harmonics all[QK_MAX_L + 1];
  size_t width, line_count;
  double *values, *values_of[QK_MAX_L + 1];
} qk_line_table;

/* Chooses nodes that cover `part`, an interval within the stretch, and finds the lines there. On a
 * fixed orbit both are ignored, and there is one node. `tolerance` is as for qk_signal_lines. The
 * table is valid until the signal is next asked for lines. Returns false when out of memory. */
bool qk_line_table_of(qk_signal *signal, qk_workspace *work, int stretch, qk_interval part,
                      double tolerance, qk_line_table *table);

/* Gives each line `width` rows of zeros, in the workspace's memory. Returns false when out of
 * memory. */
bool qk_line_table_clear(qk_line_table *table, qk_workspace *work, size_t width);

/* The first of the rows of line (m, j). */
static inline double *qk_line_values(const qk_line_table *table, int m, int j) {
  return table->values_of[m] + (size_t)(j - table->all[m].first) * table->width * QK_LINE_NODES;
}

/* Loops over the table's lines, in the order in which their values are stored. */
#define QK_EACH_LINE(table, m, j)                                                                  \
  for (int(m) = 0; (m) <= QK_MAX_L; (m)++)                                                         \
    for (int(j) = (table)->all[m].first; (j) < (table)->all[m].first + (table)->all[m].count; (j)++)

/* The weights that interpolate from the nodes to `log_x`. If the table has fewer than QK_LINE_NODES
 * nodes, the remaining weights are 0. */
void qk_line_weights(const qk_line_table *table, double log_x, double weights[QK_LINE_NODES]);

static inline double qk_interpolated(const double *values, const double weights[QK_LINE_NODES]) {
  double sum = 0;
  for (int node = 0; node < QK_LINE_NODES; node++)
    sum += weights[node] * values[node];
  return sum;
}

/* What can be said of the lines without finding them. */
typedef struct {
  double highest_omega; /* an upper bound on ω of any line above the tolerance, in 1/M */
  bool too_eccentric;   /* e_t is over QK_MOST_LINED_E */
} qk_line_bounds;

/* The bounds over an interval of the track, judged from its two ends. */
qk_line_bounds qk_line_bounds_of(const qk_track *track, qk_interval part, double tolerance);

/* For a binary that existed long before t = 0, finds a `log_x` before which none of its lines above
 * the tolerance reaches ω = `lowest`, which must be positive. The track is extended back to there.
 * The search also stops where the model does, or where so few periastron bursts remain that they do
 * not matter. Returns false when out of memory. */
bool qk_earliest_start(qk_signal *signal, double lowest, double tolerance, double *log_x);

#endif
