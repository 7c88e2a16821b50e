/* The averaged signal-to-noise ratio:
 *
 *   ρ² = (1/2π) Σ_lm ∫ |Σ_j c_lmj exp(−i (mλ + jℓ)) / √S_n(ω_mj / 2π)|² dt   over the observation,
 *
 * with the c and ω of each time. Averaging over the source's orientation leaves no terms between
 * different modes. Over whole radial periods the lines add in power, and over the rest in
 * amplitude. */
#ifndef QK_SNR_H
#define QK_SNR_H

#include "forecast/observation.h"
#include "source/spectrum.h"

/* Those that give their result through a pointer are false when out of memory.
 * `scale` takes Σ ξ to the strain. */

/* A fixed orbit's SNR, which is NaN if it does not converge, and the number of frequency bins that
 * its lines would drift while observed. The lines and the strongest of them are those that
 * qk_find_spectrum left. */
bool qk_fixed_orbit_snr(const qk_observed_signal *observed, double scale, const qk_lines *lines,
                        const qk_line *strongest, double *snr, double *drift_bins);

/* Each of these is for a binary whose GM/c³ is `seconds`. */

/* An inspiral's SNR over the time observed. It is NaN if round-off would exceed the signal. */
bool qk_inspiral_snr(const qk_observed_signal *observed, double seconds, double scale, double *snr);

/* Whether an earlier start would add over about 1% to the square of that SNR. */
bool qk_starts_in_band(const qk_observed_signal *observed, double seconds, double scale, double snr,
                       bool *starts_in_band);

/* Whether the signal is observed to its end, which has no merger, although the merger would be in
 * the detector's band. */
bool qk_snr_is_lower_bound(const qk_observed_signal *observed, double seconds);

#endif
