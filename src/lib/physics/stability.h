/* Whether small tilts of aligned spins grow, at leading order. G = c = M = 1.
 *
 * With a1 = X1 χ1, g1 = 1 − y (κ1 a1 + a2) and y² = x / (1 − e²), they grow as exp(Γt) wherever
 *
 *   Γ = (3/4) x^(3/2) y³ √{−4 g1 g2 a1 a2 − [g1 (X2/y + a1) − g2 (X1/y + a2)]²}
 *
 * is real. For black holes that is the up-down instability of Gerosa et al. (arXiv:1506.09116). */
#ifndef QK_STABILITY_H
#define QK_STABILITY_H

#include "physics/resummed.h"

/* Γ, or 0 where the spins are stable. */
double qk_tilt_growth_rate(const qk_bodies *bodies, qk_shape_and_size at);

/* The ranges of p = 1/y² in which Γ is real, in the order in which an inspiral meets them. The
 * first may begin at infinity. */
typedef struct {
  int count;
  struct {
    double from, until;
  } ranges[2];
} qk_unstable_ranges;

qk_unstable_ranges qk_unstable_ranges_of(const qk_bodies *bodies);

#endif
