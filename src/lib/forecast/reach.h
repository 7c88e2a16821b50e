/* How far a detector hears a source: the largest redshift at which its SNR is a given one. */
#ifndef QK_REACH_H
#define QK_REACH_H

#include "forecast/snr.h"

#define QK_FARTHEST_REACH 100.0

/* The hearing's `least_seconds` is GM/c³ in the source's frame. The redshift is QK_FARTHEST_REACH
 * if the source is louder even there, and NaN if an SNR on the way does not converge. False when
 * out of memory. */
bool qk_find_reach(const qk_observed_signal *observed, double snr, double *redshift);

#endif
