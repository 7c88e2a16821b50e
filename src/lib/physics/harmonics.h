/* The spin-weighted spherical harmonics that join modes and polarisations. */
#ifndef QK_HARMONICS_H
#define QK_HARMONICS_H

#include "physics/modes.h"

/* ₋₂Y_lm(i, 0), for m of either sign. */
double qk_harmonic(int l, int m, double cos_i);

/* A weighted sum Σ_l weight[l] h_lm over the modes of one m, such as that m's contribution to a
 * polarisation. */
typedef struct {
  int m;
  double complex weight[QK_MAX_L + 1];
} qk_mode_sum;

/* The strain is split into parts by m ≥ 0: part 2m is that m's sum for h₊, and part 2m + 1 its sum
 * for h×. */
enum { QK_STRAIN_PARTS = 2 * (QK_MAX_L + 1) };

#endif
