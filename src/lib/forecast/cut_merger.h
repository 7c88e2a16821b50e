/* An observation that begins or ends within the FFT of a merger. The modes are whitened before they
 * are cut, as a cut would spread their loud low frequencies over the detector's band. */
#ifndef QK_CUT_MERGER_H
#define QK_CUT_MERGER_H

#include "forecast/power.h"

/* The share of the whitened modes' power that lies between two times since the join, for a binary
 * whose GM/c³ is `seconds`. False when out of memory. */
bool qk_observed_share(const qk_merger_spectra *late, double from, double to, qk_workspace *work,
                       const qk_noise *noise, double seconds, double *share);

#endif
