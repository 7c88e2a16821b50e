/* Finds where on a track Wen's peak harmonic (physics/wen.h) has a given angular frequency
 * ω = N(e_t) Ω, in 1/M. */
#ifndef QK_WEN_MARKS_H
#define QK_WEN_MARKS_H

#include "orbit/track.h"

/* Extends the track back to that point, if the binary ever had that frequency. Returns false when
 * out of memory. */
bool qk_track_extend_to_wen(qk_track *track, double omega);

/* The log_x of that point. It is −∞ or +∞ if it lies before or after the part that has been
 * integrated. */
double qk_log_x_of_wen(const qk_track *track, double omega);

#endif
