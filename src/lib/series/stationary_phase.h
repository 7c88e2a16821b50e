/* A signal's Fourier transform, h̃(f) = ∫ h(t) exp(−2πift) dt, for h₊ and h×. The signal is a
 * sum of lines: harmonics whose phase is mλ + jℓ, with λ the mean orbital phase and ℓ the mean
 * anomaly. Each line adds its stationary-phase term at the frequencies that it sweeps as the orbit
 * decays. If the binary merges, those terms fade out before the inspiral joins the merger, and an
 * FFT of the rest of the signal takes over. Angular frequencies ω are in 1/M. */
#ifndef QK_STATIONARY_PHASE_H
#define QK_STATIONARY_PHASE_H

#include "response/response.h"
#include "series/frequency_series.h"
#include "source/binary.h"
#include "source/line_table.h"

/* What to transform. All zeros asks for every mode over the whole signal. */
typedef struct {
  qk_chirp_mesh *mesh; /* to record or replay; may be NULL */
  const bool *modes;   /* which modes to include, by qk_mode_index; NULL for all */
  bool split;          /* split by m, so that h₊ and h× hold QK_SPLIT_PARTS series each */
  double duration;     /* of the observation, in M; 0 for the whole signal */
  bool from_end;       /* the observation ends with the signal; otherwise it starts with it */
  qk_channel_sum *channel_sum; /* as in a qk_frequency_series; qk_binary_channels sets it */
} qk_transform_request;

/* The part of the signal that a series holds. */
qk_observed qk_transformed_part(const qk_signal *signal, const qk_transform_request *request);

/* Moves the signal's `series_start` back until all of its lines are below ω = `lowest`, so that the
 * series is complete from there up. `lowest` must be positive. Returns false when out of memory. */
bool qk_start_series_earliest(qk_signal *signal, double lowest);

/* Returns QK_OK if a series can be made between these two ω. Otherwise the orbit is too
 * eccentric for lines, its plane precesses too fast or for too long, or a Fourier phase is too
 * large for a double to resolve. */
qk_status qk_frequency_status(const qk_signal *signal, const qk_transform_request *request,
                              double lowest, double highest);

/* Writes h₊ and h× in strain/Hz, at frequencies in Hz that are sorted upwards. They are NaN if the
 * binary has no orbit. `request` may be NULL. At each time, the lines left out hold at most the
 * model's `power_loss` of the mean square strain, and of the flux. No value depends on which other
 * frequencies are asked for. Returns false when out of memory. */
bool qk_binary_frequencies(qk_binary *binary, qk_workspace *work, size_t count,
                           const double *frequencies, const qk_transform_request *request,
                           double complex *h_plus, double complex *h_cross);

#endif
