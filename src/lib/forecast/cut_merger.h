/* The SNR of an observation that begins or ends within a merger or its fade. The modes are
 * whitened, that is divided by √S_n, before they are cut in time. Cutting first would spread their
 * loud low frequencies over the detector's band. */
#ifndef QK_CUT_MERGER_H
#define QK_CUT_MERGER_H

#include "forecast/power.h"

/* Finds the fraction of the merger's noise-weighted power that arrives between two times, in M
 * since the join. `seconds` is the binary's redshifted GM/c³. Returns false when out of memory. */
bool qk_observed_share(const qk_merger_spectra *merger, double from, double to, qk_workspace *work,
                       const qk_noise *noise, double seconds, double *share);

#endif
