/* Chooses the nodes of a stretch, and bounds the frequencies of its lines. */
#include "source/line_table.h"

#include <float.h>

/* An interval that is shorter than this in ln x gets nodes of its own, and fewer of them. Longer
 * ones use the nodes of the whole stretch, whose lines the signal keeps for all its outputs. */
#define SHORT_PART 0.05

/* Going back in time, e nears 1 and the periastron bursts never leave the band. But the number of
 * earlier bursts is finite, and proportional to 1 − e². The search stops once that has fallen by
 * this factor. */
#define LAST_BURSTS 1e-6

bool qk_line_table_of(qk_signal *signal, qk_workspace *work, int stretch, qk_interval part,
                      double tolerance, qk_line_table *table) {
  double to = part.from + part.length;
  if (!signal->source.model->decay) {
    part = (qk_interval){0, to = 0};
  } else if (part.length >= SHORT_PART) {
    to = qk_stretch_edge(&signal->track, stretch);
    const double first =
        fmax(signal->merges ? fmin(signal->start, signal->fade.from) : signal->start,
             qk_stretch_edge(&signal->track, stretch + 1));
    part.from = fmin(part.from, first);
  }
  const double length = to - part.from;
  const int count = length < 1e-7 ? 1 : length < 1e-3 ? 2 : length < SHORT_PART ? 4 : QK_LINE_NODES;
  double positions[QK_LINE_NODES];
  double log_x[QK_LINE_NODES];
  for (int k = 0; k < count; k++) {
    positions[k] = qk_lobatto_node(k, count);
    log_x[k] = k && k == count - 1 ? to : part.from + length * (1 + positions[k]) / 2;
  }
  table->middle = part.from + length / 2;
  table->scale = count > 1 ? 2 / length : 0;
  qk_fit_of(positions, count, &table->fit);
  return qk_signal_lines(signal, work, tolerance, count, log_x, table->lines);
}

bool qk_line_table_clear(qk_line_table *table, qk_workspace *work, size_t width) {
  table->width = width;
  table->line_count = 0;
  for (int m = 0; m <= QK_MAX_L; m++) {
    int first = 0;
    int end = 0;
    for (int node = 0; node < table->fit.count; node++) {
      const qk_harmonics kept = table->lines[node].kept[m];
      first = kept.first < first ? kept.first : first;
      end = kept.first + kept.count > end ? kept.first + kept.count : end;
    }
    first = m ? first : 1; /* at m = 0, line −j is the mirror of line j */
    table->all[m] = (qk_harmonics){first, end > first ? end - first : 0};
    table->line_count += (size_t)table->all[m].count;
  }
  const size_t size = width * QK_LINE_NODES * sizeof(double);
  table->values = qk_scratch_for(&work->scratch[QK_FOR_VALUES], table->line_count, size);
  if (!table->values)
    return false;
  table->values_of[0] = memset(table->values, 0, table->line_count * size);
  for (int m = 0; m < QK_MAX_L; m++)
    table->values_of[m + 1] = qk_line_values(table, m, table->all[m].first + table->all[m].count);
  return true;
}

void qk_line_weights(const qk_line_table *table, double log_x, double weights[QK_LINE_NODES]) {
  memset(weights, 0, QK_LINE_NODES * sizeof *weights);
  qk_fit_weights(&table->fit, (log_x - table->middle) * table->scale, weights);
}

qk_line_bounds qk_line_bounds_of(const qk_track *track, qk_interval part, double tolerance) {
  qk_line_bounds bounds = {0};
  for (int end = 0; end < 2; end++) {
    qk_elements el;
    qk_track_elements(track, part.from + end * part.length, &el);
    /* Lines fall as exp(−j × decay). The factor 2 and the 16 are margins, since they rise at
     * first. */
    const double harmonics = 16 - 2 * log(tolerance) / qk_line_decay(fmin(el.e_r, 1 - DBL_EPSILON));
    bounds.highest_omega =
        fmax(bounds.highest_omega, el.n * (QK_MAX_L * (1 + el.advance) + harmonics));
    bounds.too_eccentric |= qk_is_too_eccentric(el.e_t);
  }
  return bounds;
}

bool qk_earliest_start(qk_signal *signal, double lowest, double tolerance, double *log_x) {
  qk_track *track = &signal->track;
  const double least_w2 = LAST_BURSTS * qk_track_orbit(track, signal->start).w2;
  *log_x = signal->merges ? fmin(signal->start, signal->fade.from) : signal->start;
  for (int stretch = qk_stretch_at(track, *log_x);
       qk_line_bounds_of(track, (qk_interval){*log_x, 0}, tolerance).highest_omega > lowest &&
       qk_track_orbit(track, *log_x).w2 > least_w2 && !(track->begins && *log_x <= track->first);
       stretch++) {
    const double edge = qk_stretch_edge(track, stretch + 1);
    if (!qk_track_extend(track, edge, INFINITY))
      return false;
    *log_x = fmax(edge, track->first);
  }
  return true;
}
