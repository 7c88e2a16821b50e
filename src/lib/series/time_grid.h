/* The evenly spaced times of a time series, and where they lie relative to the signal. Times are in
 * M unless their names end in `_seconds`. */
#ifndef QK_TIME_GRID_H
#define QK_TIME_GRID_H

#include "series/sampler.h"

/* The sampling that the user asked for. */
typedef struct {
  uint64_t samples;         /* in each series; 0 for as many as the signal takes */
  double samples_per_orbit; /* 0 when the step comes from sample_rate */
  double sample_rate;       /* Hz */
  bool align_end;           /* the series ends where the signal does */
  /* With both flags, it ends `after_peak` seconds after the merger's peak or the inspiral's end. */
  bool align_peak;
  double after_peak;
} qk_time;

/* How long after a decaying signal's end the series ends, in M. It can be negative. */
double qk_end_shift(const qk_signal *signal, const qk_time *time);

/* The highest angular frequency of the (2,2) mode around a time of the sampler, in 1/M: 2φ̇ at
 * periastron for the elements of that time or, after the join, the ringdown's. */
double qk_peak_frequency(const qk_sampler *sampler, double time);

/* The grid of one binary. `start` is the time of sample 0. */
typedef struct {
  double samples, step, step_seconds, start, start_seconds;
  double start_since_epoch; /* the first sample's time since `geocent_time`, in seconds */
  int64_t first, count;     /* the samples inside the signal */
  /* Whether the series ends before the signal does, and whether the (2,2) mode's peak frequency
   * exceeds the Nyquist frequency at its first or last sample inside the signal. */
  uint8_t cut_short, above_nyquist;
} qk_time_grid;

/* Sets the number of samples and the step. */
void qk_time_grid_size(const qk_signal *signal, const qk_time *time, qk_time_grid *grid);

/* Opens the sampler for the `duration` after a signal's start, or before its end. `status` is set
 * only if there can be no such series. False when out of memory. */
bool qk_time_grid_open(qk_sampler *sampler, qk_signal *signal, qk_workspace *work, double duration,
                       bool align_end, qk_response view, const qk_wanted *wanted,
                       qk_status *status);

/* For a decaying orbit, sets the members that qk_time_grid_size does not. The sampler must be
 * open. */
void qk_time_grid_describe(const qk_sampler *sampler, bool align_end, qk_time_grid *grid);

#endif
