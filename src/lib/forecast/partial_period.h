/* The SNR of the radial periods in which an observation begins and ends. Over whole periods the
 * lines add in power. Over a part of one they interfere, so it matters how much of the periastron
 * passage is observed. G = c = M = 1. */
#ifndef QK_PARTIAL_PERIOD_H
#define QK_PARTIAL_PERIOD_H

#include "forecast/observation.h"

/* An interval of at most one radial period, which leads forwards or backwards from an end of the
 * observation. */
typedef struct {
  qk_interval interval;
  double anomaly; /* the mean anomaly at that end, in [−π, π] */
  bool fades;     /* the merger is observed too, so the lines carry only their share of the power */
  bool is_rough;  /* an error of a percent does not matter */
} qk_partial_period;

/* The interval from the log_x `from` to the next apastron, where the lines' interference sums to
 * zero. It is no longer in ln x than `most`, whose sign gives the direction. */
qk_partial_period qk_period_to_apastron(const qk_track *track, double from, double most);

/* Adds ∫ Σ_lm |h_lm / √S_n|² dt over the period to `sum`, in the units of qk_noise_weighted_power,
 * or makes it NaN if that does not converge. On entry, `sum` holds the rest of the observation,
 * which sets the accuracy that is needed. `seconds` is the redshifted GM/c³. Returns false when out
 * of memory. */
bool qk_add_partial_period(const qk_observed_signal *observed, qk_partial_period period,
                           double seconds, double *sum);

#endif
