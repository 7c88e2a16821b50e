/* h₊ and h× over frequency, h̃(f) = ∫ h(t) exp(−2πift) dt, as the sum over the lines of a track of
 * their stationary-phase terms. With a merger, those fade out, and an FFT takes over. */
#ifndef QK_STATIONARY_PHASE_H
#define QK_STATIONARY_PHASE_H

#include "waveform/sampler.h"

typedef struct {
  size_t count;
  const double *omega;              /* 2πf in 1/M, not negative and never falling */
  double complex *h_plus, *h_cross; /* in strain/Hz */
  size_t split_stride; /* 0, or the values in each part of a series that is split by m */
} qk_frequency_series;

/* A split series has a part for each m from −QK_MAX_L up, which `periastron_angle` turns by
 * exp(imφ). A negative m is that of lines that run against the orbit. */
enum { QK_SPLIT_PARTS = 2 * QK_MAX_L + 1 };

static inline size_t qk_split_offset(const qk_frequency_series *series, int m) {
  return (size_t)(QK_MAX_L + m) * series->split_stride;
}

/* The index of the first that is not under `omega`. */
size_t qk_first_frequency_from(const qk_frequency_series *series, double omega);

/* Which lines made a series, over which pieces of the track, and at which of its frequencies. A
 * signal that is built like the first can make its own from the same, so that nothing begins or
 * ends between the two. Starts as zeros; free `chirps.data`. */
typedef struct {
  qk_scratch chirps;
  size_t count;
  bool is_complete; /* false: a series records it. True: a series follows it */
} qk_chirp_mesh;

/* Starts as zeros, which is the whole of every mode. */
typedef struct {
  qk_chirp_mesh *mesh;
  const bool *modes; /* by qk_mode_index: those that are taken */
  bool split;        /* h₊ and h× then hold QK_SPLIT_PARTS series each */
  double duration;   /* in M, of the part that is observed: from the signal's start, or */
  bool from_end;     /* up to its end */
} qk_transform_request;

/* Moves `series_start` back to where the first of a series' lines reaches ω = `lowest`, which must
 * be positive. False when out of memory. */
bool qk_start_series_earliest(qk_signal *signal, double lowest);

/* QK_OK, or why the signal has no series between these ω. */
qk_status qk_frequency_status(const qk_signal *signal, const qk_transform_request *request,
                              double lowest, double highest);

/* At each time, what is left out holds at most the model's `power_loss` of the mean square strain,
 * and of the flux. No value depends on the other frequencies. False when out of
 * memory. */
bool qk_stationary_phase(qk_signal *signal, qk_workspace *work, qk_view view,
                         const qk_transform_request *request, const qk_frequency_series *series);

#endif
