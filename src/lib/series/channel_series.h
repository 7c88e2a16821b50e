/* A binary's frequency series in the channels of detectors that turn with the Earth, or orbit. */
#ifndef QK_CHANNEL_SERIES_H
#define QK_CHANNEL_SERIES_H

#include "series/channel_sum.h"
#include "series/stationary_phase.h"

/* Starts as zeros. The caller aims it, and sets the stations of `sum`. */
typedef struct {
  qk_channel_sum sum;
  double end_time; /* of the track, in seconds since the epoch */
  /* How many seconds off a line's time may be, in a detector on the ground. A signal that is short
   * enough for it is projected after its lines have been summed, which is far quicker. */
  double time_tolerance;
  bool is_summed;
  qk_scratch memory;
} qk_channel_series;

void qk_channel_series_release(qk_channel_series *series);

/* The time of the track's end since `geocent_time`, in seconds. */
double qk_track_end_time(const qk_signal *signal);

/* Sets the epoch, the one frame and the end's time from a decaying binary with a position. */
void qk_channel_series_aim(qk_channel_series *series, const qk_binary *binary,
                           double time_tolerance);

/* As qk_binary_frequencies, of that binary or a neighbour, and never split. `channels` gets the
 * rows of a qk_channel_sum. The phases have the model's `phase_origin`. */
bool qk_binary_channels(qk_binary *binary, qk_workspace *work, qk_channel_series *series,
                        size_t count, const double *frequencies,
                        const qk_transform_request *request, double complex *channels);

/* The same for the binary that the series is aimed at, with the phases' origin at `geocent_time`.
 */
bool qk_binary_strain(qk_binary *binary, qk_workspace *work, qk_channel_series *series,
                      size_t count, const double *frequencies, const qk_transform_request *request,
                      double complex *channels);

#endif
