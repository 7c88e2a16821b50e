/* The adiabatic quadrupole tides of neutron stars, with Λ = (2/3) k₂ (R/m)⁵ as in LALSuite. */
#ifndef QK_TIDES_H
#define QK_TIDES_H

#include "physics/resummed.h"

/* Sums the tidal terms of the resummed orbit for these bodies, at least one of which must have
 * Λ > 0. */
void qk_fold_tides(const qk_bodies *bodies, qk_tides *tides);

/* The spin-induced quadrupole, by Yagi and Yunes's fit (arXiv:1303.1528); 1 below Λ = 0.5. */
double qk_kappa_of_lambda(double lambda);

#endif
