/* Which part of a decaying signal a detector observes. */
#ifndef QK_OBSERVATION_H
#define QK_OBSERVATION_H

#include "forecast/power_store.h"

/* A detector, and the decaying signal that it observes. */
typedef struct {
  qk_signal *signal;
  qk_workspace *work;
  qk_power_store *powers; /* of that signal */
  qk_noise_cells *noise;
  double
      least_seconds; /* the least GM/c³ at which it will be heard, so that one power serves all */
} qk_observed_signal;

/* An observation of a given length from the start begins at t = 0, whatever came before. */
static inline bool qk_observes_the_past(const qk_noise *noise) {
  return noise->align_end || isinf(noise->observing_time);
}

/* The part of a signal that a detector observes. */
typedef struct {
  qk_interval interval; /* of the track */
  bool has_merger;      /* some of the merger, or of the lines' fade before it */
  double from, to;      /* in M since the track's end; `to` can be infinite */
  bool is_whole;        /* the observing time cuts nothing off */
} qk_observation;

/* For a binary whose GM/c³ is `seconds`. False when out of memory. */
bool qk_observation_of(const qk_observed_signal *observed, double seconds,
                       qk_observation *observation);

/* What qk_power_of must find for that part. */
qk_power_request qk_power_request_of(const qk_observed_signal *observed,
                                     const qk_observation *observation);

/* The band's lowest ω, in 1/M, at any redshift at which the signal will be observed. */
double qk_least_omega(const qk_observed_signal *observed);

#endif
