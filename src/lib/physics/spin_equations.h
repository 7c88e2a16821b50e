/* The orbit-averaged precession of two spins and of the orbit's plane. G = c = M = 1.
 *
 * The spins are given in the co-precessing frame, whose z is normal to the orbit. With s = x + iy
 * and z the parts of body 1's spin, and the same for body 2 with the labels exchanged,
 *
 *   r1 = A1 − 3B (z2 + κ1 z1 X2/X1)/2,   ϖ = (C1 r1 s1 + C2 r2 s2)/L,   o1 = B s2/2 − ϖ,
 *   ds1/dt = i [(r1 + B z2/2) s1 − o1 z1],   dz1/dt = Im(o1* s1).
 *
 * The frame's rotation is the unit spinor (a, b), with da/dt = iϖ b* / 2 and db/dt = −iϖ a* / 2.
 * The equations are Racine's (arXiv:0803.1820), with the orbit average of the next spin-orbit order
 * (Damour, Jaranowski and Schäfer, 0711.1048), and C from Akcay, Gamba and Bernuzzi (2005.05338).
 */
#ifndef QK_SPIN_EQUATIONS_H
#define QK_SPIN_EQUATIONS_H

#include "physics/resummed.h"

/* A value for each body, or for each half of a spinor, in one vector. */
typedef double qk_both __attribute__((vector_size(2 * sizeof(double))));

typedef struct {
  qk_both x, y, z; /* the spins X²χ */
  qk_both re, im;  /* of a and b */
} qk_spin_state;

static inline qk_both qk_mass_fractions(const qk_bodies *bodies) {
  return (qk_both){(1 + bodies->delta) / 2, (1 - bodies->delta) / 2};
}

/* The coefficients that the orbit gives, or one term of their power series. */
typedef struct {
  qk_both a, c_over_l;
  double b, l;
} qk_spin_couplings;

qk_spin_couplings qk_spin_couplings_at(const qk_bodies *bodies, const qk_resummed *orbit,
                                       qk_shape_and_size at);

/* What stays the same while a binary precesses. */
typedef struct {
  qk_both quadrupole; /* κ1 X2/X1, and likewise */
  qk_both size;       /* of the spins X²χ */
} qk_spin_constants;

qk_spin_constants qk_spin_constants_of(const qk_bodies *bodies, const qk_spin_state *state);

/* A bound on the rates at which the spins turn. A step of the solver is the inverse of it. */
double qk_precession_rate(const qk_spin_constants *constants, const qk_spin_couplings *couplings);

/* A step then has an error of about 1e-10. */
enum { QK_SPIN_TERMS = 13 };
#define QK_MOST_SPIN_STEPS 1e6

/* Fills in the solution's Taylor series from its first term, given the first QK_SPIN_TERMS − 1
 * terms of the couplings. In those, A and B are per unit of the series' variable. */
void qk_expand_spins(const qk_spin_constants *constants, const qk_spin_couplings *couplings,
                     qk_spin_state series[QK_SPIN_TERMS]);

qk_spin_state qk_sum_spin_series(const qk_spin_state series[QK_SPIN_TERMS], double at);

/* Replaces the aligned spins of `bodies`, which are those of `state`, by their means, and sets the
 * mean in-plane quadrupole Q, at y = √(x / (1 − e²)). False if κ is so large that this would take
 * too many steps. */
bool qk_take_mean_spins(const qk_spin_state *state, double y, qk_bodies *bodies);

#endif
