/* Which part of a decaying signal a detector observes. */
#ifndef QK_OBSERVATION_H
#define QK_OBSERVATION_H

#include "detector/detector.h"
#include "forecast/power_store.h"

/* A signal, and the noise and observation of one detector. */
typedef struct {
  qk_signal *signal;
  qk_workspace *work;
  qk_power_store *powers; /* of that signal */
  qk_noise_cells *noise;
  qk_observation observation;
  /* The smallest GM/c³, in s, at which the signal will be evaluated. A reach tries many redshifts,
   * and the power that is found for this mass serves them all. */
  double least_seconds;
} qk_observed_signal;

/* The part of a signal that a detector observes. */
typedef struct {
  qk_interval interval; /* of the track */
  bool has_merger;      /* some of the merger, or of the lines' fade before it */
  double from, to;      /* in M since the track's end; `to` can be infinite */
  bool is_whole;        /* the observing time cuts nothing off */
} qk_observed_part;

/* Finds the observed part of an inspiral whose GM/c³ is `seconds`. False when out of memory. */
bool qk_observed_part_of(const qk_observed_signal *observed, double seconds,
                         qk_observed_part *observation);

/* What qk_power_of must find for that part. */
qk_power_request qk_power_request_of(const qk_observed_signal *observed,
                                     const qk_observed_part *observation);

/* The band's lowest ω, in 1/M, at any redshift at which the signal will be observed. */
double qk_least_omega(const qk_observed_signal *observed);

#endif
