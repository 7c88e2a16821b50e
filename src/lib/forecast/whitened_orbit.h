/* The noise-weighted power in a part of one radial period, where the lines of a mode interfere:
 *
 *   ∫ Σ_lm |Σ_j c_lmj exp(−ijℓ) / √S_n|² dℓ,   over both signs of m.
 *
 * Far from periastron the integrand can be 1e-12 of its mean. So it is integrated directly, and
 * never found as a difference. The c are in units of Σ ξ, and S_n is in 1/Hz. */
#ifndef QK_WHITENED_ORBIT_H
#define QK_WHITENED_ORBIT_H

#include "detector/noise.h"
#include "source/signal.h"

/* The range of the integral. The integrand is multiplied by a weight that is weights[k] at
 * ℓ = anomalies[k], and linear between those three points. */
typedef struct {
  double anomalies[3], weights[3];
  double periods; /* the number of whole periods to add to it */
  double rest;    /* the rest of the observation's integral; errors are relative to the total */
  double seconds; /* the redshifted GM/c³, which need not be the signal's own */
} qk_orbit_part;

typedef struct {
  double integral;      /* NaN if it does not converge */
  double mean;          /* of the integrand, over a period */
  double mean_harmonic; /* the mean of |m + j|, weighted by the lines' whitened power */
} qk_whitened_power;

/* Computes the integral from an orbit's lines, and finds more lines if these are too few. Returns
 * false when out of memory. */
bool qk_whiten_orbit(qk_signal *signal, qk_workspace *work, const qk_noise *noise,
                     const qk_lines *lines, const qk_orbit_part *part, qk_whitened_power *result);

#endif
