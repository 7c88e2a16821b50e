/* A detector's reach for a source: the largest redshift at which the source would have a given SNR,
 * with its source-frame masses held fixed. */
#ifndef QK_REACH_H
#define QK_REACH_H

#include "forecast/snr.h"

#define QK_FARTHEST_REACH 100.0

/* Finds the reach. `observed->least_seconds` must be GM/c³ in the source's frame. The redshift is
 * QK_FARTHEST_REACH if the source is louder even there, and NaN if an SNR on the way does not
 * converge. Returns false when out of memory. */
bool qk_find_reach(const qk_observed_signal *observed, double snr, double *redshift);

/* The same for `count` detectors that observe one signal, whose SNRs add in quadrature. */
bool qk_find_network_reach(const qk_observed_signal *observed, size_t count, double snr,
                           double *redshift);

#endif
