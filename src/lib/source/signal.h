/* One binary's signal: its track, lines and merger, each found once, whatever the inclination, the
 * distance and the detector. Every output reads it, and several can exist at once. G = c = M = 1.
 */
#ifndef QK_SIGNAL_H
#define QK_SIGNAL_H

#include "orbit/inspiral.h"
#include "source/lines.h"
#include "source/merger.h"

/* What a signal is of. All of it must outlive the signal. */
typedef struct {
  const qk_model *model;
  const qk_bodies *bodies;
  const qk_resummed *resummed; /* only with that orbit */
  qk_orbit orbit;              /* at t = 0 */
  double mass_seconds;         /* GM/c³; NaN in units of M */
  /* Of a circular binary that is given after the join with its merger, whose elements are then the
   * join's; else 0. */
  double x_after_join;
  double mark_mass_seconds; /* GM/c³ in the frame in which the marks' frequencies are given */
} qk_source;

/* Starts as zeros, and can be built again. */
typedef struct qk_signal {
  qk_source source;
  const struct qk_signal *like;
  qk_track track;      /* with decay */
  double start;        /* the place on it where the signal begins */
  double series_start; /* where a frequency series does: the same, or earlier */
  bool merges;
  qk_merger merger; /* which the caller finds, before it builds a signal on a calibrated orbit */
  double start_after_join; /* the time from the join to a start that comes after it; else 0 */
  qk_interval fade;        /* where the lines give way to the merger's transform */
  double fade_time;        /* how long that takes */
  bool has_modes;
  qk_modes modes;
  /* The lines of the places that have been asked for, until they take too much memory. */
  qk_scratch nodes, rows;
  size_t node_count, rows_used;
} qk_signal;

/* From its `source`. With decay, it follows the track, which can give a status without an orbit.
 * `like` is NULL, or a signal of nearly the same binary, which must outlive this one. This then
 * takes its nodes and lines, so that their difference holds no change of mesh. False when out of
 * memory. */
bool qk_signal_build(qk_signal *signal, const qk_kernel *kernel, const qk_signal *like,
                     qk_status *status);
void qk_signal_release(qk_signal *signal);

/* The lines have faded out this long before the join. */
#define QK_FADE_LEAD 200.0

/* G: the share of a merging signal that is transformed by FFT, at a time since the join. */
static inline double qk_fft_share(const qk_signal *signal, double time) {
  return qk_smooth_step(1 + (time + QK_FADE_LEAD) / signal->fade_time);
}

/* The time from the track's end to the signal's. */
static inline double qk_time_after_track(const qk_signal *signal) {
  return signal->merges ? signal->merger.duration : 0;
}

/* From its start to its end. */
double qk_signal_duration(const qk_signal *signal);

/* Of an observation that begins or ends within a merger or its fade. */
typedef struct {
  bool is_cut;
  double from, to; /* in M since the join; one of them is infinite */
} qk_merger_cut;

/* The part of a signal that a frequency series or a detector takes. */
typedef struct {
  qk_interval interval; /* of the track; with the merger, it starts no later than the fade */
  bool has_merger;
  qk_merger_cut cut;
} qk_observed;

/* For a `duration`, which may be infinite, from the signal's start or up to its end. A merger is
 * taken whole, with its fade, or not at all. */
qk_observed qk_observe(const qk_signal *signal, double duration, bool from_end);

static inline qk_tail_choice qk_signal_tails(const qk_signal *signal) {
  return signal->source.model->tails ? QK_WITH_TAILS : QK_WITHOUT_TAILS;
}

/* NULL when out of memory. */
const qk_modes *qk_signal_modes(qk_signal *signal, qk_workspace *work);

/* The same with a merger's gains, which depend on the orbit. */
const qk_modes *qk_signal_modes_at(qk_signal *signal, qk_workspace *work,
                                   const qk_elements *elements);

/* What most outputs need of the lines. */
#define QK_LINE_TOLERANCE 1e-6

/* The lines at some places, which are all 0 on a fixed orbit. Those left out sum to about
 * `tolerance` of the (2,2) mode. They last until the next call. False when out of memory. */
bool qk_signal_lines(qk_signal *signal, qk_workspace *work, double tolerance, int count,
                     const double *log_x, qk_lines *lines);

/* All of those that have their elements and count set, in the workspace's own memory. */
bool qk_signal_own_lines(qk_signal *signal, qk_workspace *work, qk_lines *lines);

#endif
