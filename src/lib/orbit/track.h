/* The path of a decaying orbit, integrated once over ln x and then read anywhere. G = c = M = 1.
 * A place on it is `log_x`, the change of ln x since its origin. */
#ifndef QK_TRACK_H
#define QK_TRACK_H

#include "base/scratch.h"
#include "kernel/kernel.h"

/* The binary at one time. */
typedef struct {
  qk_shape_and_size orbit;
  double t, mean_phase, mean_anomaly;
} qk_moment;

/* Its length is kept apart from its start, so that even a tiny one keeps its digits. */
typedef struct {
  double from, length;
} qk_interval;

/* The part of an interval between two places. Its length is not positive if there is none. */
static inline qk_interval qk_between(qk_interval interval, double from, double to) {
  from = fmax(from, interval.from);
  return (qk_interval){from, fmin(interval.length - (from - interval.from), to - from)};
}

typedef struct {
  double of[QK_UNKNOWNS];
} qk_change;

/* The solution over an interval that leads away from the origin, as Chebyshev series. */
typedef struct {
  qk_interval range;
  double first_shape;
  qk_change terms[QK_PANEL_NODES + 1];
  /* A row for each term: the unknowns' first derivatives in ln x, their second over 2!, and so on.
   */
  qk_series_matrix derivatives;
} qk_panel;

/* Starts as zeros, and can be followed again. */
typedef struct qk_track {
  const qk_kernel *kernel;
  const qk_resummed *orbit;
  const struct qk_track *like; /* NULL, or a track whose panels' lengths this one takes */
  qk_moment origin;
  double first, end; /* the places that are known */
  qk_end_reason end_reason;
  bool begins;          /* nothing comes before `first`: the model has a limit there */
  bool overflow;        /* or floating point has */
  qk_scratch panels[2]; /* after the origin, and before it */
  size_t panel_count[2];
  /* From values at a panel's nodes to Chebyshev's coefficients, and to the integral at the nodes.
   */
  qk_series_matrix to_terms, to_integral;
} qk_track;

/* For a track whose members are set up to `origin`: runs it to the model's end, or to `stop`, which
 * may be infinite. Both are false when out of memory. */
bool qk_track_follow(qk_track *track, double stop);

/* Runs it back until it holds `log_x` or lasts `duration`, if it can. */
bool qk_track_extend(qk_track *track, double log_x, double duration);

void qk_track_release(qk_track *track);

qk_shape_and_size qk_track_orbit(const qk_track *track, double log_x);
void qk_track_elements(const qk_track *track, double log_x, qk_elements *elements);
qk_moment qk_track_moment(const qk_track *track, double log_x);

/* The binary at one ln x, with its periastron advance k and its periastron, in M. */
typedef struct {
  qk_moment moment;
  double periastron_advance, periastron;
} qk_track_reading;

/* At up to QK_MOST_LANES rising values of `log_x`, for less than the cost of two moments. It stops
 * at the end of the first one's panel, and returns how many it has read, which is at least one. */
size_t qk_track_read(const qk_track *track, size_t count, const double *log_x,
                     qk_track_reading *readings);

/* The length may be negative. */
qk_change qk_track_across(const qk_track *track, qk_interval interval);

/* The length over which the time or a phase changes by `change`, of either sign; no further than
 * the track is known. */
double qk_track_length_of(const qk_track *track, double from, qk_unknown unknown, double change);

/* The first to the fourth time derivatives. */
typedef struct {
  double log_x[4], mean_phase[4], mean_anomaly[4];
} qk_motion;

qk_motion qk_track_motion(const qk_track *track, double log_x);

/* What changes slowly along a track is interpolated over stretches. They count back from its end,
 * and number k runs from edge k + 1 to edge k. The last is short, as the orbit changes most there.
 */
double qk_stretch_edge(const qk_track *track, int k);
int qk_stretch_at(const qk_track *track, double log_x);

/* Its length is not positive if they do not meet. */
qk_interval qk_part_in_stretch(const qk_track *track, qk_interval interval, int stretch);

#endif
