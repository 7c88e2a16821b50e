/* An observation that begins or ends within the FFT of a merger. The modes are whitened before they
 * are cut, as a cut would spread their loud low frequencies over the detector's band. */
#ifndef QK_CUT_MERGER_H
#define QK_CUT_MERGER_H

#include "detector/power.h"

/* Adds to `sum`, in the units of qk_power_heard. False when out of memory. */
bool qk_hear_cut_merger(const qk_late_spectra *late, qk_merger_cut cut, qk_workspace *work,
                        const qk_noise *noise, double seconds, double *sum);

#endif
