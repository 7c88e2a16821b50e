/* The merger and ringdown of two black holes. The track runs to a fixed y, the join. From there the
 * signal is a circular merger, read from a clock that still wobbles as the last orbit did. It is
 * fitted: docs/merger.md has the formulas, and says to what. G = c = M = 1. */
#ifndef QK_MERGER_H
#define QK_MERGER_H

#include "orbit/track.h"

enum { QK_MERGER_MODES = 7, QK_MERGER_TERMS = 16 };
_Static_assert(QK_MODE_COUNT + QK_MERGER_MODES <= QK_MOST_MODE_ROWS, "raise QK_MOST_MODE_ROWS");

/* The merger takes over from the inspiral in this time before the join. */
#define QK_CROSS_FADE_TIME 100.0
/* e_t at the join: the most that the model takes, and the most at which it is accurate. */
#define QK_MOST_JOIN_ECCENTRICITY 0.3
#define QK_ECCENTRIC_PLUNGE 0.08

typedef struct {
  int l, m, calibration_power;
  double gain[2];
  double complex ringing; /* σ */
  double complex terms[QK_MERGER_TERMS];
} qk_merger_mode;

typedef struct {
  qk_calibration calibration;
  double plunge_time; /* −τ_j: from the join to the peak of a circular binary */
  double final_mass, final_spin, damping_time;
  double wobble_loss; /* the share of the clock's wobble that is gone at the peak */
  double phase[QK_MERGER_TERMS];
  qk_merger_mode modes[QK_MERGER_MODES]; /* (2,2) first */
  /* qk_merger_join sets the rest: the orbit at the join, and the times from there to the peak and
   * to the signal's end. */
  qk_elements elements;
  double mean_phase, mean_anomaly;
  double to_peak, duration;
} qk_merger;

/* QK_PART_OK, or why these bodies can have no merger. */
qk_part_status qk_merger_of(const qk_bodies *bodies, qk_merger *merger);

void qk_merger_join(qk_merger *merger, const qk_kernel *kernel, const qk_track *track);

/* 0 below 0 and 1 above 1, with two continuous derivatives. */
static inline double qk_smooth_step(double c) {
  return c <= 0 ? 0 : c >= 1 ? 1 : c * c * c * (10 + c * (6 * c - 15));
}

/* B: the merger's share of the signal, at a time since the join. */
static inline double qk_merger_share(double time) {
  return qk_smooth_step(1 + time / QK_CROSS_FADE_TIME);
}

/* Sets the rows of what an orbit's modes gain: a term in (r φ̇)^l, for each of the merger's. */
void qk_merger_calibration_terms(const qk_merger *merger, const qk_elements *elements,
                                 qk_modes *modes);

/* B × the merger's modes, as parts of Σ ξ, at up to QK_BLOCK times since the join. */
void qk_merger_modes(const qk_merger *merger, const qk_kernel *kernel, size_t count,
                     const double *times, double complex modes[QK_MERGER_MODES][QK_BLOCK]);

/* For a circular binary: the time since the join at which it has this x, or NaN past the peak; and
 * the orbital phase gained by a time. */
double qk_merger_time_of(const qk_merger *merger, double x);
double qk_merger_phase(const qk_merger *merger, double time);

#endif
