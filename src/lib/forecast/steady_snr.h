/* A detector's SNR at the source's position, as an integral over time of the lines' power:
 *
 *   ρ² = ∫ Σ_lines Σ_channels |R₊ c₊ + R× c×|² / N dt.
 *
 * This needs no frequency series. So it serves orbits that do not decay or barely drift, and the
 * eccentric early part of an inspiral, whose series would be dear. Lines of one harmonic of the
 * radial frequency differ only by the periastron's advance, and their beats are counted. */
#ifndef QK_STEADY_SNR_H
#define QK_STEADY_SNR_H

#include "forecast/network_view.h"

/* Squared SNRs of the same part of a signal: at its position and orientation, and averaged. */
typedef struct {
  double optimal, averaged;
} qk_snr_pair;

typedef struct {
  const qk_detector *detector;
  double whole; /* its averaged SNR² of the whole signal, beside which parts are negligible */
  qk_snr_pair sum;
} qk_steady_member;

typedef struct {
  qk_binary *binary;
  qk_workspace *work;
  qk_response_table *responses;
  qk_epoch epoch;
  qk_wave_frame frame;
  double end_time; /* of a track, in seconds since the epoch */
  size_t count;
  qk_steady_member members[QK_MOST_INSTRUMENTS];
} qk_steady_task;

/* Each adds to the members' sums, but for any part whose e_t is too high for its lines to be found,
 * or whose orbital plane precesses. They are false when out of memory. */
bool qk_add_fixed_orbit_power(qk_steady_task *task);
bool qk_add_track_power(qk_steady_task *task, qk_interval interval);

#endif
