/* The radial periods in which an observation begins and ends. There the lines interfere, so it
 * matters how much of the periastron passage is observed. */
#ifndef QK_PARTIAL_PERIOD_H
#define QK_PARTIAL_PERIOD_H

#include "forecast/observation.h"

/* At most a period, which leads away from an end of the observation, in either direction. */
typedef struct {
  qk_interval interval;
  double anomaly; /* at that end */
  bool fades;     /* as the merger is observed too */
  bool is_rough;  /* a percent of it does not matter */
} qk_partial_period;

/* From an end of the observation to the next apastron, where the lines' interference sums to
 * nothing. It is no longer than `most`, whose sign gives the direction. */
qk_partial_period qk_period_to_apastron(const qk_track *track, double from, double most);

/* Adds ∫ dt of the whitened modes' square to `sum`, or makes it NaN if that does not converge.
 * False when out of memory. */
bool qk_add_partial_period(const qk_observed_signal *observed, qk_partial_period period,
                           double seconds, double *sum);

#endif
