/* Integrates the shape ln(e²/w²), t, λ and ℓ over ln x, one panel at a time, by Picard's iteration
 * on Chebyshev's nodes. Unlike GSL's steppers, that leaves a solution which is as good between the
 * nodes as on them, and it works on all of a panel's nodes in vectors. w² = 1 − e². */
#include "orbit/track.h"

#include "base/fit.h"
#include "base/root.h"

/* The iteration ends when the shape changes by less than SETTLED. A panel is accepted if the last
 * Chebyshev terms of each rate are under TOLERANCE times its first. Whole tracks are then accurate
 * to better than 1e-10. */
#define SETTLED 1e-10
#define TOLERANCE 1e-10
/* The limits on a panel's length, in ln x. */
#define LONGEST_PANEL 0.85
#define SHORTEST_PANEL 1e-9

enum { AFTER, BEFORE, NODES = QK_PANEL_NODES, MOST_ITERATIONS = 24, MOST_PANELS = 2000 };

/* Term k ≥ 1 of the integral of the Chebyshev series `c`. */
static double integral_term(const double *c, int k) {
  return ((k == 1 ? 2 : 1) * c[k - 1] - (k + 1 < NODES ? c[k + 1] : 0)) / (2 * k);
}

/* The polynomial T_k at one of a panel's nodes, which rise from −1 to 1. */
static double chebyshev(int k, int node) {
  return cos(M_PI * (k * (NODES - 1 - node) % (2 * NODES - 2)) / (NODES - 1));
}

/* Fills in the track's `to_terms` and `to_integral`. */
static void make_matrices(qk_track *track) {
  for (int node = 0; node < NODES; node++)
    for (int k = 0; k < NODES; k++)
      track->to_terms.rows[node][k] = chebyshev(k, node) * (node % (NODES - 1) ? 2 : 1) *
                                      (k % (NODES - 1) ? 1 : 0.5) / (NODES - 1);
  for (int to = 0; to < NODES; to++)
    for (int k = 1; k <= NODES; k++) {
      const double rise = chebyshev(k, to) - chebyshev(k, 0);
      for (int node = 0; node < NODES; node++)
        track->to_integral.rows[node][to] += integral_term(track->to_terms.rows[node], k) * rise;
    }
}

/* Fills in a solved panel's `derivatives`. Each order is found from the previous one. */
static void differentiate(qk_panel *panel) {
  double(*rows)[NODES] = panel->derivatives.rows;
  for (int column = 0; column < NODES; column++) {
    const int order = 1 + column / QK_UNKNOWNS;
    const double scale = 4 / (order * panel->range.length);
    double sums[2] = {0};
    for (int k = NODES; k > 0; k--) {
      sums[k % 2] += k * (order == 1  ? panel->terms[k].of[column]
                          : k < NODES ? rows[k][column - QK_UNKNOWNS]
                                      : 0);
      rows[k - 1][column] = (k > 1 ? scale : scale / 2) * sums[k % 2];
    }
  }
}

/* Solves a panel whose range and first shape are set, and returns its error as a multiple of the
 * tolerance. Only the shape needs iteration, as the rates do not depend on the time or the
 * phases. */
static double solve_panel(const qk_track *track, qk_panel *panel) {
  const qk_shape_and_size *origin = &track->origin.orbit;
  const double half = panel->range.length / 2;
  const double first_ratio = origin->e * origin->e / origin->w2 * exp(panel->first_shape);
  /* Peters' slope, to within a few percent, is the first guess. */
  const double slope = -1 - 13.0 / 6 / (1 + 3.4 * first_ratio);
  qk_panel_nodes nodes;
  nodes.first_ratio = first_ratio;
  double *shape = nodes.shape;
#pragma GCC unroll 16 /* so that the nodes become constants */
  for (int k = 0; k < NODES; k++) {
    const double offset = half * (1 + qk_lobatto_node(k, NODES));
    nodes.x[k] = origin->x * exp(panel->range.from + offset);
    shape[k] = slope * offset;
  }
  double change = INFINITY;
  for (int iteration = 0;; iteration++) {
    const bool is_last = !(change > SETTLED) || iteration == MOST_ITERATIONS;
    track->kernel->rates(track->orbit, !is_last, &nodes);
    if (is_last)
      break;
    double integral[NODES];
    track->kernel->apply(&track->to_integral, nodes.rates[QK_SHAPE], integral);
    change = 0;
    for (int k = 0; k < NODES; k++) { /* an error in the shape changes the rates by e² times it */
      const double felt =
          fabs(half * integral[k] - shape[k]) * nodes.e2_over_w2[k] / (1 + nodes.e2_over_w2[k]);
      change = felt > change ? felt : change;
      shape[k] = half * integral[k];
    }
  }
  double error = change / SETTLED / 100;
  for (int unknown = 0; unknown < QK_UNKNOWNS; unknown++) {
    double c[NODES];
    track->kernel->apply(&track->to_terms, nodes.rates[unknown], c);
    for (int k = 1; k <= NODES; k++)
      panel->terms[k].of[unknown] = half * integral_term(c, k);
    const double last = (fabs(c[NODES - 1]) + fabs(c[NODES - 2]) / 4) / fabs(c[0]) / TOLERANCE;
    error = isfinite(last) ? fmax(error, last) : INFINITY;
  }
  return error;
}

typedef struct {
  const qk_track *track;
  qk_end_reason nearest;
} limit_search;

static double margin_at(double log_x, void *context) {
  limit_search *s = context;
  return qk_resummed_margin(s->track->orbit, qk_track_orbit(s->track, log_x), &s->nearest);
}

/* Returns whether the orbit reaches a limit of the model within the interval. If so, it sets
 * `log_x` to that point, to within `tolerance`, and `reason` to the limit. */
static bool find_limit(const qk_track *track, qk_interval range, double tolerance, double *log_x,
                       qk_end_reason *reason) {
  limit_search s = {track, QK_END_NONE};
  for (int half = 0; half < 2; half++) {
    const double near = range.from + half * range.length / 2;
    const qk_trial far = {near + range.length / 2, margin_at(near + range.length / 2, &s)};
    if (far.value >= 0)
      continue;
    const qk_trial inside = {near, margin_at(near, &s)};
    *log_x = inside.value > 0 ? qk_root_between(margin_at, &s, inside, far, tolerance) : near;
    *reason = s.nearest;
    return true;
  }
  return false;
}

/* The length to try first for the next panel. A track that is built like another copies that one's
 * lengths. Otherwise panels shorten towards the end, since n has a branch point a little beyond
 * it. */
static double first_length(const qk_track *track, int side, double from) {
  const size_t k = track->panel_count[side];
  if (track->like && k < track->like->panel_count[side])
    return fabs(((const qk_panel *)track->like->panels[side].data)[k].range.length);
  const qk_shape_and_size at = qk_track_orbit(track, from);
  return fmin(LONGEST_PANEL, fmax(0.3, 0.55 * log(at.w2 / at.x / 5)));
}

/* Adds a panel on one side of the origin, shortening it until it is accurate. `edge` moves to its
 * far end or, if it holds a limit of the model, to that limit, which is then named in `limit`. If
 * no length works, `overflow` is set. Returns false when out of memory. */
static bool add_panel(qk_track *track, int side, double *edge, qk_end_reason *limit) {
  const size_t count = track->panel_count[side];
  qk_panel *panels = qk_scratch_for(&track->panels[side], count + 1, sizeof *panels);
  if (!panels)
    return false;
  qk_panel *panel = &panels[count];
  const double from = *edge;
  double length = first_length(track, side, from);
  panel->first_shape =
      count ? panel[-1].first_shape + qk_track_across(track, panel[-1].range).of[QK_SHAPE] : 0;
  track->panel_count[side]++;
  while (length > SHORTEST_PANEL && count < MOST_PANELS) {
    panel->range = (qk_interval){from, side == AFTER ? length : -length};
    const double error = solve_panel(track, panel);
    double end = from + panel->range.length;
    qk_end_reason reason = QK_END_NONE;
    if (isfinite(error))
      (void)find_limit(track, panel->range, error <= 1 ? 1e-12 : 1e-3, &end, &reason);
    if (error <= 1) {
      differentiate(panel);
      *edge = end;
      *limit = reason;
      return true;
    }
    length = fmin(fabs(end - from) + length / 50, length * (error < 30 ? 0.75 : 0.5));
  }
  track->panel_count[side]--;
  track->overflow = true;
  return true;
}

bool qk_track_follow(qk_track *track, double stop) {
  if (track->to_terms.rows[0][0] == 0)
    make_matrices(track);
  track->panel_count[AFTER] = track->panel_count[BEFORE] = 0;
  track->first = track->end = 0;
  track->end_reason = QK_END_NONE;
  track->begins = track->overflow = false;
  while (track->end <= stop && !track->end_reason && !track->overflow)
    if (!add_panel(track, AFTER, &track->end, &track->end_reason))
      return false;
  if (track->end > stop) {
    track->end = stop;
    track->end_reason = QK_END_STOP_FREQUENCY;
  }
  return true;
}

bool qk_track_extend(qk_track *track, double log_x, double duration) {
  while (!track->begins && track->first > log_x &&
         !(duration < INFINITY && qk_track_time_left(track, track->first) >= duration)) {
    qk_end_reason limit = QK_END_NONE;
    if (!add_panel(track, BEFORE, &track->first, &limit))
      return false;
    track->begins = limit || track->overflow;
  }
  return true;
}

void qk_track_release(qk_track *track) {
  free(track->panels[AFTER].data);
  free(track->panels[BEFORE].data);
}
