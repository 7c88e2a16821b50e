/* One binary's signal: its track, lines and merger. Each is found once, and none depends on the
 * inclination, the distance or the detector. Every series and forecast reads a signal, and several
 * signals can exist at once. A point on the track is given by its `log_x` (see orbit/track.h). G =
 * c = M = 1. */
#ifndef QK_SIGNAL_H
#define QK_SIGNAL_H

#include "orbit/inspiral.h"
#include "orbit/spin_track.h"
#include "source/lines.h"
#include "source/plunge_clock.h"

/* The binary that a signal comes from. Everything that it points to must outlive the signal. */
typedef struct {
  const qk_model *model;
  const qk_bodies *bodies;
  const qk_resummed *resummed; /* set only if the model has the resummed orbit */
  qk_orbit orbit;              /* at t = 0 */
  double mass_seconds;         /* GM/c³; NaN in units of M */
  /* A circular binary may be given at an x that it reaches only after the join. This is that x, and
   * the orbit's elements are then those at the join. Otherwise it is 0. */
  double x_after_join;
  double mark_mass_seconds; /* GM/c³ in the frame in which the marks' frequencies are given */
} qk_source;

/* Initialise it to zeros. It can be built many times, and is released once. */
typedef struct qk_signal {
  qk_source source;
  const struct qk_signal *like;
  qk_track track;      /* only if the model has decay */
  double start;        /* the log_x at which the signal begins */
  double series_start; /* the log_x at which a frequency series begins: the same, or earlier */
  bool merges;
  qk_merger merger; /* the caller fills this in with qk_merger_of before building the signal */
  double start_after_join; /* the time from the join to a start that comes after it; else 0 */
  /* The fade is the interval in which a Fourier transform passes from stationary phase to an
   * FFT. */
  qk_interval fade;
  double fade_time; /* its duration */
  /* With tilted spins, all else here is of the aligned binary in the co-precessing frame. The next
   * two members hold only then, and the clock only with a merger. */
  bool is_tilted;
  qk_spin_track spins;
  qk_plunge_clock plunge_clock;
  bool has_modes;
  qk_modes modes;
  /* A cache of the lines at each log_x that has been asked for. It is emptied when it grows too
   * large. */
  qk_scratch nodes, rows;
  size_t node_count, rows_used;
} qk_signal;

/* Builds the signal from its `source`. With decay, this integrates the track, and `status` is
 * changed if that fails. `like` is NULL, or the signal of a nearly equal binary, which must outlive
 * this one. This one then uses the same nodes and the same ranges of lines, so that the difference
 * between the two is smooth. Returns false when out of memory. */
bool qk_signal_build(qk_signal *signal, const qk_kernel *kernel, const qk_signal *like,
                     qk_status *status);
void qk_signal_release(qk_signal *signal);

/* The fade ends this long before the join. */
#define QK_FADE_LEAD 200.0

/* G: the share of a merging signal that is transformed by FFT, at a time since the join. */
static inline double qk_fft_share(const qk_signal *signal, double time) {
  return qk_smooth_step(1 + (time + QK_FADE_LEAD) / signal->fade_time);
}

/* The time from the track's end to the signal's. */
static inline double qk_time_after_track(const qk_signal *signal) {
  return signal->merges ? signal->merger.duration : 0;
}

/* The time from the signal's start to its end, with the merger and ringdown. The orbit must
 * decay. */
double qk_signal_duration(const qk_signal *signal);

/* The time from the track's end to the merger's peak; 0 without a merger. */
static inline double qk_time_to_peak(const qk_signal *signal) {
  return signal->merges ? signal->merger.to_peak : 0;
}

/* The times that are observed, if an observation begins or ends within a merger or its fade. */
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

/* The part of the signal in an observation that lasts `duration`, which may be infinite. It starts
 * with the signal or, with `from_end`, ends with it. The merger and its fade are included whole or
 * not at all; `cut` says if the observation covers only some of them. */
qk_observed qk_observe(const qk_signal *signal, double duration, bool from_end);

static inline qk_tail_choice qk_signal_tails(const qk_signal *signal) {
  return signal->source.model->tails ? QK_WITH_TAILS : QK_WITHOUT_TAILS;
}

/* The modes' polynomials, which are found on the first call. Returns NULL when out of memory. */
const qk_modes *qk_signal_modes(qk_signal *signal, qk_workspace *work);

/* The same, with the merger's calibration terms for an orbit with these elements. */
const qk_modes *qk_signal_modes_at(qk_signal *signal, qk_workspace *work,
                                   const qk_elements *elements);

/* The `tolerance` for qk_signal_lines that most series and forecasts use. */
#define QK_LINE_TOLERANCE 1e-6

/* Finds the lines at `count` values of `log_x`, which must be 0 on a fixed orbit. The lines left
 * out sum to about `tolerance` of the (2,2) mode. The results are valid until the next call.
 * Returns false when out of memory. */
bool qk_signal_lines(qk_signal *signal, qk_workspace *work, double tolerance, int count,
                     const double *log_x, qk_lines *lines);

/* Finds lines for the `elements` and the `count` that the caller has set, dropping only round-off.
 * They are stored in the workspace, and are not cached. Returns false when out of memory. */
bool qk_signal_own_lines(qk_signal *signal, qk_workspace *work, qk_lines *lines);

#endif
