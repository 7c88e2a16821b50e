/* The response of a binary whose plane turns: the weights W of response/response.h, which then
 * depend on time, and multiply the co-precessing modes.  */
#ifndef QK_PRECESSION_H
#define QK_PRECESSION_H

#include "response/response.h"

/* The position in orbit/spin_track.h of a time since the join. */
static inline double qk_position_after_join(const qk_signal *signal, double time) {
  return signal->track.end + qk_plunge_clock_at(&signal->plunge_clock, time);
}

/* Whether the signal's rotation can be followed over these positions, which are ln x on a track,
 * and times on a fixed orbit. */
static inline bool qk_can_follow_rotation(const qk_signal *signal, double from, double to) {
  return !signal->is_tilted || qk_spins_can_reach(&signal->spins, from, to);
}

/* qk_polarisation_sums at such a position, for any signal. False when out of memory. */
bool qk_polarisation_sums_at(qk_signal *signal, const qk_kernel *kernel, double inclination,
                             double scale, double position, qk_mode_sum sums[QK_MAX_L + 1][2]);

/* Fills in the rotations and the rates at node k of a piece, which lies at `log_x`. The kernel's
 * `weigh_modes` then completes the frame. False when out of memory. */
bool qk_find_frame_node(qk_signal *signal, double log_x, int k, qk_turning_frame *frame);

#endif
