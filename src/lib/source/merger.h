/* The merger and ringdown of two black holes. The track ends at the join, where y = √(x / (1 −
 * e_t²)) reaches a fitted value. From there the signal is that of a circular merger, evaluated at a
 * distorted time τ. The distortion, or wobble, continues the eccentric orbit's speeding up and
 * slowing down. The model is fitted; docs/merger.md has the formulas and the symbols, and says what
 * it was fitted to. G = c = M = 1. */
#ifndef QK_MERGER_H
#define QK_MERGER_H

#include "orbit/track.h"

enum { QK_MERGER_MODES = 7, QK_MERGER_TERMS = 16 };
_Static_assert(QK_MODE_COUNT + QK_MERGER_MODES <= QK_MOST_MODE_ROWS, "raise QK_MOST_MODE_ROWS");

/* The signal passes from the inspiral's modes to the merger's over this time before the join. */
#define QK_CROSS_FADE_TIME 100.0
/* The largest e_t at the join for which a merger is computed, and the largest for which it is
 * accurate. */
#define QK_MOST_JOIN_ECCENTRICITY 0.3
#define QK_ECCENTRIC_PLUNGE 0.08

typedef struct {
  /* The mode's inspiral gets the calibration term η (r φ̇)^l ρ^P [c₀ + c₁ (1 − ρ)], with ρ = y /
   * y_join, P = `calibration_power` and c = `calibration`. */
  int l, m, calibration_power;
  double calibration[2];
  double complex ringing;                /* σ: the ringdown goes as exp(−iστ) */
  double complex terms[QK_MERGER_TERMS]; /* the Chebyshev coefficients of its amplitude */
} qk_merger_mode;

typedef struct {
  qk_calibration calibration;
  double plunge_time; /* −τ_j: from the join to the peak of a circular binary */
  double final_mass, final_spin, damping_time;
  double wobble_loss;            /* the share of the clock's wobble that is gone at the peak */
  double phase[QK_MERGER_TERMS]; /* the Chebyshev coefficients of the orbital phase Φ */
  qk_merger_mode modes[QK_MERGER_MODES]; /* (2,2) first */
  /* qk_merger_join sets the rest: the orbit at the join, and the times from there to the peak and
   * to the signal's end. */
  qk_elements elements;
  double mean_phase, mean_anomaly;
  double to_peak, duration;
} qk_merger;

/* Evaluates the fit for these bodies. Returns QK_PART_OK, or why they can have no merger. */
qk_part_status qk_merger_of(const qk_bodies *bodies, qk_merger *merger);

/* Attaches the merger to a track that ends at the join. */
void qk_merger_join(qk_merger *merger, const qk_kernel *kernel, const qk_track *track);

/* 0 below 0 and 1 above 1, with two continuous derivatives. */
static inline double qk_smooth_step(double c) {
  return c <= 0 ? 0 : c >= 1 ? 1 : c * c * c * (10 + c * (6 * c - 15));
}

/* B: the merger's share of the signal, at a time since the join. */
static inline double qk_merger_share(double time) {
  return qk_smooth_step(1 + time / QK_CROSS_FADE_TIME);
}

/* Appends to `modes` a row for the calibration term of each of the merger's modes, on an orbit with
 * these elements. Earlier such rows are replaced. */
void qk_merger_calibration_terms(const qk_merger *merger, const qk_elements *elements,
                                 qk_modes *modes);

/* Writes the merger's modes times the cross-fade's B, in units of Σ ξ, at up to QK_BLOCK times
 * since the join. */
void qk_merger_modes(const qk_merger *merger, const qk_kernel *kernel, size_t count,
                     const double *times, double complex modes[QK_MERGER_MODES][QK_BLOCK]);

/* The time since the join at which a circular binary has this x. It is 0 for an x before the join,
 * and NaN for one past the peak. */
double qk_merger_time_of(const qk_merger *merger, double x);
/* The orbital phase, in radians, that a circular binary gains from the join to a time since the
 * join. */
double qk_merger_phase(const qk_merger *merger, double time);

/* Replaces times since the join by the circular merger's orbital angular frequencies. */
void qk_merger_frequencies(const qk_merger *merger, size_t count, double *values);

#endif
