/* h₊ and h× over frequency, h̃(f) = ∫ h(t) exp(−2πift) dt, as the sum over the lines of a track of
 * their stationary-phase terms. With a merger, those fade out, and an FFT takes over. */
#ifndef QK_STATIONARY_PHASE_H
#define QK_STATIONARY_PHASE_H

#include "response/response.h"
#include "series/frequency_series.h"
#include "source/binary.h"
#include "source/line_table.h"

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

/* h₊ and h× in strain/Hz, at frequencies in Hz that never fall; NaN without an orbit. A NULL
 * `request` is one of zeros. At each time, what is left out holds at most the model's `power_loss`
 * of the mean square strain, and of the flux. No value depends on the other frequencies. False when
 * out of memory. */
bool qk_binary_frequencies(qk_binary *binary, qk_workspace *work, size_t count,
                           const double *frequencies, const qk_transform_request *request,
                           double complex *h_plus, double complex *h_cross);

#endif
