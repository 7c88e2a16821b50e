#include "source/plunge_clock.h"

#include "base/fit.h"

enum { NODES = QK_PANEL_NODES };

/* Ω changes fastest around the peak, so the panels are shortest there. */
static void lay_edges(const qk_merger *merger, double edges[QK_PLUNGE_PANELS + 1]) {
  static const double to_peak[] = {0, 0.45, 0.72, 0.88, 0.96, 1};
  const double ringdown = fmax(merger->duration - merger->plunge_time, 8 * merger->damping_time);
  enum { PEAK = sizeof to_peak / sizeof to_peak[0] - 1 };
  _Static_assert(PEAK + 3 == QK_PLUNGE_PANELS, "three panels follow the peak");
  for (int k = 0; k <= PEAK; k++)
    edges[k] = to_peak[k] * merger->plunge_time;
  edges[PEAK + 1] = merger->plunge_time + 0.12 * ringdown;
  edges[PEAK + 2] = merger->plunge_time + 0.4 * ringdown;
  edges[PEAK + 3] = merger->plunge_time + ringdown;
}

void qk_plunge_clock_of(const qk_merger *merger, const qk_track *track, qk_plunge_clock *clock) {
  double at_join = 0;
  double so_far = 0;
  lay_edges(merger, clock->edges);
  for (int panel = 0; panel < QK_PLUNGE_PANELS; panel++) {
    const double half = (clock->edges[panel + 1] - clock->edges[panel]) / 2;
    double values[NODES];
    double c[NODES + 2] = {0};
    for (int k = 0; k < NODES; k++)
      values[k] = clock->edges[panel] + half * (1 + qk_lobatto_node(k, NODES));
    qk_merger_frequencies(merger, NODES, values);
    at_join = panel ? at_join : values[0];
    for (int k = 0; k < NODES; k++)
      values[k] = pow(fabs(values[k] / at_join), 5.0 / 3);
    track->kernel->apply(&track->to_terms, values, c);
    double *terms = clock->terms[panel];
    terms[0] = so_far;
    for (int k = 1; k <= NODES; k++) {
      terms[k] = half * ((k == 1 ? 2 : 1) * c[k - 1] - c[k + 1]) / (2 * k);
      terms[0] += k % 2 ? terms[k] : -terms[k];
      so_far += k % 2 ? 2 * terms[k] : 0;
    }
  }
}

double qk_plunge_clock_at(const qk_plunge_clock *clock, double time) {
  int panel = 0;
  while (panel + 1 < QK_PLUNGE_PANELS && time > clock->edges[panel + 1])
    panel++;
  const double *edges = clock->edges + panel;
  double chebyshev[NODES + 1];
  qk_chebyshev(2 * (time - edges[0]) / (edges[1] - edges[0]) - 1, NODES + 1, chebyshev);
  double sum = 0;
  for (int k = 0; k <= NODES; k++)
    sum += clock->terms[panel][k] * chebyshev[k];
  return time > 0 ? sum : 0;
}
