/* The spin-weighted spherical harmonics that join modes and polarisations. */
#ifndef QK_HARMONICS_H
#define QK_HARMONICS_H

#include "physics/modes.h"

/* ₋₂Y_lm(i, 0), for m of either sign. */
double qk_harmonic(int l, int m, double cos_i);

/* Σ weight[l] h_lm, over the modes of one m. */
typedef struct {
  int m;
  double complex weight[QK_MAX_L + 1];
} qk_mode_sum;

/* Part 2m of the strain is that m's sum for h₊, and the next is that for h×. */
enum { QK_STRAIN_PARTS = 2 * (QK_MAX_L + 1) };

#endif
