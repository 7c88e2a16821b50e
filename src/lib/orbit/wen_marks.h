/* Where a track passes a frequency of Wen's harmonic, N(e_t) Ω, given in 1/M. */
#ifndef QK_WEN_MARKS_H
#define QK_WEN_MARKS_H

#include "orbit/track.h"

/* Runs the track back to there, if it ever was there. False when out of memory. */
bool qk_track_extend_to_wen(qk_track *track, double omega);

/* Infinite if it is beyond what is known of the track. */
double qk_log_x_of_wen(const qk_track *track, double omega);

#endif
