/* Reads a track, by evaluating the Chebyshev series of its panels. track_solver.c integrates it. */
#include "orbit/track.h"

#include "base/fit.h"

/* The lengths in ln x of the stretch at the track's end, and of the others. */
#define LAST_STRETCH 0.22
#define STRETCH 0.38

/* A track has panels after its origin and before it. A jet is a Taylor series with JET terms. */
enum { AFTER, BEFORE, TERMS = QK_PANEL_NODES + 1, JET = 1 + QK_PANEL_NODES / QK_UNKNOWNS };

/* As qk_track_panel. `is_last` is set if no panel follows it in that direction. */
static const qk_panel *panel_at(const qk_track *track, double log_x, double direction,
                                bool *is_last) {
  const int side = track->panel_count[BEFORE] && (log_x < 0 || (log_x == 0 && direction < 0));
  const bool outwards = (direction < 0) == (side == BEFORE);
  const qk_panel *panel = track->panels[side].data;
  const qk_panel *last = panel + track->panel_count[side] - 1;
  while (panel < last && (outwards ? fabs(log_x) >= fabs(panel[1].range.from)
                                   : fabs(log_x) > fabs(panel[1].range.from)))
    panel++;
  *is_last = outwards ? panel == last : log_x <= 0 && side == AFTER;
  return panel;
}

const qk_panel *qk_track_panel(const qk_track *track, double log_x, double direction) {
  return panel_at(track, log_x, direction, &(bool){false});
}

/* Maps a panel's range to [−1, 1]. */
static double position_in(const qk_panel *panel, double log_x) {
  return 2 * (log_x - panel->range.from) / panel->range.length - 1;
}

/* Adds the changes across an interval within one panel. It uses the recurrence for the divided
 * differences (T_k(b) − T_k(a)) / (b − a) of Chebyshev's polynomials, in which nothing cancels. */
static void add_change(const qk_panel *panel, qk_interval interval, qk_change *change) {
  const double width = 2 * interval.length / panel->range.length;
  const double a = position_in(panel, interval.from);
  double value[2] = {1, a + width};
  double difference[2] = {0, 1};
  qk_change sum = panel->terms[1];
  for (int k = 2; k < TERMS; k++) {
    const double next = (2 * value[1] - difference[0]) + 2 * a * difference[1];
    const double next_value = 2 * (a + width) * value[1] - value[0];
    difference[0] = difference[1], difference[1] = next;
    value[0] = value[1], value[1] = next_value;
    for (int unknown = 0; unknown < QK_UNKNOWNS; unknown++)
      sum.of[unknown] += panel->terms[k].of[unknown] * next;
  }
  for (int unknown = 0; unknown < QK_UNKNOWNS; unknown++)
    change->of[unknown] += width * sum.of[unknown];
}

qk_change qk_track_across(const qk_track *track, qk_interval left) {
  qk_change change = {{0}};
  while (left.length != 0) {
    bool is_last = false;
    const qk_panel *panel = panel_at(track, left.from, left.length, &is_last);
    const double edge = panel->range.from +
                        ((left.length < 0) == (panel->range.length < 0) ? panel->range.length : 0);
    const bool arrives = is_last || !(fabs(edge - left.from) < fabs(left.length));
    add_change(panel, (qk_interval){left.from, arrives ? left.length : edge - left.from}, &change);
    left = (qk_interval){edge, arrives ? 0 : left.length - (edge - left.from)};
  }
  return change;
}

qk_shape_and_size qk_track_orbit(const qk_track *track, double log_x) {
  const qk_shape_and_size *origin = &track->origin.orbit;
  if (log_x == 0)
    return *origin;
  const qk_panel *panel = qk_track_panel(track, log_x, -log_x);
  qk_change change = {{panel->first_shape}};
  add_change(panel, (qk_interval){panel->range.from, log_x - panel->range.from}, &change);
  const double ratio = origin->e / sqrt(origin->w2) * exp(change.of[QK_SHAPE] / 2);
  const double w2 = 1 / (1 + ratio * ratio);
  return (qk_shape_and_size){origin->x * exp(log_x), fmin(1, ratio * sqrt(w2)), w2};
}

double qk_eccentricity_miss(double log_x, void *search) {
  const qk_eccentricity_search *s = search;
  return qk_track_orbit(s->track, log_x).e - s->eccentricity;
}

void qk_track_elements(const qk_track *track, double log_x, qk_elements *elements) {
  qk_resummed_elements(track->orbit, qk_track_orbit(track, log_x), elements);
}

qk_moment qk_track_moment(const qk_track *track, double log_x) {
  const qk_change change = qk_track_across(track, (qk_interval){0, log_x});
  return (qk_moment){qk_track_orbit(track, log_x), track->origin.t + change.of[QK_TIME],
                     track->origin.mean_phase + change.of[QK_MEAN_PHASE],
                     track->origin.mean_anomaly + change.of[QK_RADIAL_PHASE]};
}

size_t qk_track_read(const qk_track *track, size_t count, const double *log_x,
                     qk_track_reading *readings) {
  const qk_panel *panel = qk_track_panel(track, log_x[0], 1);
  const qk_interval range = panel->range;
  const qk_moment first = qk_track_moment(track, range.from);
  const double last = range.from + fmax(0, range.length);
  qk_panel_readings r = {.first_ratio = first.orbit.e / sqrt(first.orbit.w2)};
  size_t read = 0;
  for (; read < count && (read == 0 || log_x[read] <= last); read++) {
    r.width[read] = 2 * (log_x[read] - range.from) / range.length;
    r.x[read] = track->origin.orbit.x * exp(log_x[read]);
  }
  for (size_t k = read; k < QK_MOST_LANES; k++)
    r.x[k] = first.orbit.x;
  track->kernel->read_panel(track->orbit, (const double(*)[QK_UNKNOWNS])panel->terms, &r);
  for (size_t k = 0; k < read; k++)
    readings[k] = (qk_track_reading){{{r.x[k], r.e[k], r.w2[k]},
                                      first.t + r.change[QK_TIME][k],
                                      first.mean_phase + r.change[QK_MEAN_PHASE][k],
                                      first.mean_anomaly + r.change[QK_RADIAL_PHASE][k]},
                                     r.advance[k],
                                     r.periastron[k]};
  return read;
}

/* The Taylor series of each unknown in ln x about a point. The constant terms are not set. */
static void find_jets(const qk_track *track, double log_x, double jets[QK_UNKNOWNS][JET]) {
  const qk_panel *panel = qk_track_panel(track, log_x, -log_x);
  double chebyshev[TERMS - 1];
  qk_chebyshev(position_in(panel, log_x), TERMS - 1, chebyshev);
  double sums[JET - 1][QK_UNKNOWNS];
  track->kernel->apply(&panel->derivatives, chebyshev, sums[0]);
  for (int order = 1; order < JET; order++)
    for (int unknown = 0; unknown < QK_UNKNOWNS; unknown++)
      jets[unknown][order] = sums[order - 1][unknown];
}

/* Converts a Taylor series in ln x, which is overwritten, to time derivatives. Each is the previous
 * series, differentiated and divided by that of dt / d ln x. `time` is the series of t. */
static inline void differentiate(double *series, const double *time, double derivatives[JET - 1]) {
  const double inverse = 1 / time[1];
#pragma GCC unroll 4
  for (int done = 0; done < JET - 1; done++) {
#pragma GCC unroll 4
    for (int k = 0; k < JET - 1 - done; k++) {
      series[k] = (k + 1) * series[k + 1];
      for (int lower = 0; lower < k; lower++)
        series[k] -= series[lower] * (k - lower + 1) * time[k - lower + 1];
      series[k] *= inverse;
    }
    derivatives[done] = series[0];
  }
}

qk_motion qk_track_motion(const qk_track *track, double log_x) {
  double jets[QK_UNKNOWNS][JET];
  qk_motion motion;
  find_jets(track, log_x, jets);
  differentiate((double[JET]){0, 1}, jets[QK_TIME], motion.log_x);
  differentiate(jets[QK_MEAN_PHASE], jets[QK_TIME], motion.mean_phase);
  differentiate(jets[QK_RADIAL_PHASE], jets[QK_TIME], motion.mean_anomaly);
  return motion;
}

/* This is Newton's method. Its steps are limited, because going back the time grows so fast that a
 * first step would far overshoot. */
double qk_track_length_of(const qk_track *track, double from, qk_unknown unknown, double change) {
  const double most = (change < 0 ? track->first : track->end) - from;
  if (!(fabs(change) < fabs(qk_track_across(track, (qk_interval){from, most}).of[unknown])))
    return most;
  double length = 0;
  for (int steps = 0; steps < 1000; steps++) {
    double jets[QK_UNKNOWNS][JET];
    find_jets(track, from + length, jets);
    const double miss = change - qk_track_across(track, (qk_interval){from, length}).of[unknown];
    const double next = length + fmax(-0.5, fmin(0.5, miss / jets[unknown][1]));
    length = fmax(fmin(0, most), fmin(fmax(0, most), next));
    if (!(fabs(miss) > 1e-13 * fabs(change)))
      break;
  }
  return length;
}

double qk_stretch_edge(const qk_track *track, int k) {
  return k ? track->end - (LAST_STRETCH + (k - 1) * STRETCH) : track->end;
}

int qk_stretch_at(const qk_track *track, double log_x) {
  int k = 0;
  while (qk_stretch_edge(track, k + 1) > log_x)
    k++;
  return k;
}

qk_interval qk_part_in_stretch(const qk_track *track, qk_interval interval, int stretch) {
  return qk_between(interval, qk_stretch_edge(track, stretch + 1), qk_stretch_edge(track, stretch));
}
