/* The path of a decaying orbit, integrated once over ln x and then read anywhere. A point on it is
 * given by `log_x`, which is ln x less its value at the track's origin. λ is the mean orbital phase
 * and ℓ the mean anomaly, both in radians. G = c = M = 1. */
#ifndef QK_TRACK_H
#define QK_TRACK_H

#include "base/scratch.h"
#include "kernel/kernel.h"

/* The binary at one time: its orbit, t, λ and ℓ. */
typedef struct {
  qk_shape_and_size orbit;
  double t, mean_phase, mean_anomaly;
} qk_moment;

/* A range of log_x. It is held as a start and a length, so that even a tiny length keeps its
 * digits. */
typedef struct {
  double from, length;
} qk_interval;

/* The part of an interval between two values of log_x. Its length is not positive if there is
 * none. */
static inline qk_interval qk_between(qk_interval interval, double from, double to) {
  from = fmax(from, interval.from);
  return (qk_interval){from, fmin(interval.length - (from - interval.from), to - from)};
}

/* The changes in the shape, t, λ and ℓ, indexed by qk_unknown. */
typedef struct {
  double of[QK_UNKNOWNS];
} qk_change;

/* A panel is an interval over which the solution is one Chebyshev series. Its range leads away from
 * the origin, so before the origin its length is negative. */
typedef struct {
  qk_interval range;
  double first_shape; /* the change in ln(e²/w²) from the origin to the range's start */
  qk_change terms[QK_PANEL_NODES + 1]; /* the constant term is not used */
  /* The Chebyshev series of the Taylor coefficients in ln x. Each term's row has the unknowns'
   * first derivatives, then their second over 2!, and so on. */
  qk_series_matrix derivatives;
} qk_panel;

/* Initialise it to zeros. It can be integrated many times, and is released once. */
typedef struct qk_track {
  const qk_kernel *kernel;
  const qk_resummed *orbit;
  const struct qk_track *like; /* NULL, or a track whose panels' lengths this one takes */
  qk_moment origin;
  double first, end; /* the range of log_x that has been integrated */
  qk_end_reason end_reason;
  bool begins;          /* the track cannot be extended to before `first` */
  bool overflow;        /* the integration stopped because of floating point, not of the model */
  qk_scratch panels[2]; /* after the origin, and before it */
  size_t panel_count[2];
  /* From values at a panel's nodes to Chebyshev's coefficients, and to the integral at the nodes.
   */
  qk_series_matrix to_terms, to_integral;
} qk_track;

/* Integrates forwards from the origin, to the model's limit or to the log_x `stop`, which may be
 * infinite. The members up to `origin` must be set. Returns false when out of memory. */
bool qk_track_follow(qk_track *track, double stop);

/* Integrates backwards until the track includes `log_x`, or lasts `duration` up to its end, or
 * reaches the model's limit. Returns false when out of memory. */
bool qk_track_extend(qk_track *track, double log_x, double duration);

void qk_track_release(qk_track *track);

/* These three read the track at a point between `first` and `end`. */
qk_shape_and_size qk_track_orbit(const qk_track *track, double log_x);
void qk_track_elements(const qk_track *track, double log_x, qk_elements *elements);
qk_moment qk_track_moment(const qk_track *track, double log_x);

/* For qk_root_between, with a pointer to this as its context: e_t at `log_x`, less the target. */
typedef struct {
  const qk_track *track;
  double eccentricity;
} qk_eccentricity_search;

double qk_eccentricity_miss(double log_x, void *search);

/* The panel that holds a point, or the nearest one. On an edge, it is the panel that a move with
 * the sign of `direction` enters. */
const qk_panel *qk_track_panel(const qk_track *track, double log_x, double direction);

/* The binary at one ln x, with its periastron advance k and its periastron, in M. */
typedef struct {
  qk_moment moment;
  double periastron_advance, periastron;
} qk_track_reading;

/* At up to QK_MOST_LANES rising values of `log_x`, for less than the cost of two moments. It stops
 * at the end of the first one's panel, and returns how many it has read, which is at least one. */
size_t qk_track_read(const qk_track *track, size_t count, const double *log_x,
                     qk_track_reading *readings);

/* The changes across an interval, whose length may be negative. They keep their relative accuracy
 * however short it is. */
qk_change qk_track_across(const qk_track *track, qk_interval interval);

/* The time from a point to the track's end, in M. */
static inline double qk_track_time_left(const qk_track *track, double log_x) {
  return qk_track_across(track, (qk_interval){log_x, track->end - log_x}).of[QK_TIME];
}

/* The length in ln x, from the point `from`, over which the time or a phase changes by `change`, of
 * either sign. It goes no further than the track has been integrated. */
double qk_track_length_of(const qk_track *track, double from, qk_unknown unknown, double change);

/* The first to the fourth time derivatives of ln x, λ and ℓ. So mean_phase[0] is Ω, and
 * mean_anomaly[0] is n. */
typedef struct {
  double log_x[4], mean_phase[4], mean_anomaly[4];
} qk_motion;

qk_motion qk_track_motion(const qk_track *track, double log_x);

/* A stretch is an interval over which slowly changing things, such as the lines' amplitudes, are
 * interpolated. Stretches are numbered back from the track's end, and stretch k runs from edge
 * k + 1 to edge k. Stretch 0 is shorter than the others, as the orbit changes fastest there. This
 * returns the log_x of edge k. */
double qk_stretch_edge(const qk_track *track, int k);
/* The number of the stretch that holds a point. */
int qk_stretch_at(const qk_track *track, double log_x);

/* The part of an interval that lies in a stretch. Its length is not positive if there is none. */
qk_interval qk_part_in_stretch(const qk_track *track, qk_interval interval, int stretch);

#endif
