/* What a detector hears of a part of one radial period, in which the lines of a mode interfere: the
 * integral over ℓ of Σ_lm |Σ_j c_lmj exp(−ijℓ) / √S_n|², with both signs of m. Far from periastron
 * that can be 1e-12 of its mean, so it is summed where it lies, and never as a difference. */
#ifndef QK_WHITENED_ORBIT_H
#define QK_WHITENED_ORBIT_H

#include "detector/noise.h"
#include "source/signal.h"

/* The integrand has a weight that is `weights[k]` at ℓ = `anomalies[k]`, and linear between. */
typedef struct {
  double anomalies[3], weights[3];
  double periods; /* whole ones, which are added */
  double rest;    /* what else is heard, in the same units: errors are measured against it too */
  double seconds; /* GM/c³, which need not be the signal's own */
} qk_orbit_part;

typedef struct {
  double integral;      /* NaN if it does not converge */
  double mean;          /* of the integrand, over a period */
  double mean_harmonic; /* of |m + j|, weighted by what is heard */
} qk_whitened_power;

/* Finds more of the orbit's lines if these are too few. False when out of memory. */
bool qk_whiten_orbit(qk_signal *signal, qk_workspace *work, const qk_noise *noise,
                     const qk_lines *lines, const qk_orbit_part *part, qk_whitened_power *heard);

#endif
