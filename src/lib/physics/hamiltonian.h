/* The Hamiltonian for aligned spins, per reduced mass and in ADM coordinates. It is held as a
 * polynomial in the radial momentum p_r, the angular momentum h and 1/r. Both momenta are per
 * reduced mass too, so that p² = p_r² + h²/r². G = c = M = 1. */
#ifndef QK_HAMILTONIAN_H
#define QK_HAMILTONIAN_H

#include "physics/model.h"

/* coefficient × (p_r²)^radial × h^h / r^inverse_r */
typedef struct {
  double coefficient;
  int radial, h, inverse_r; /* the three powers */
} qk_monomial;

enum { QK_MAX_RADIAL = 4, QK_MAX_POWER = 8, QK_MAX_MONOMIALS = 48 };

/* All but the Newtonian p²/2 − 1/r, kept apart so that small corrections keep their digits. */
typedef struct {
  qk_monomial terms[QK_MAX_MONOMIALS];
  int count;
} qk_hamiltonian;

/* Builds the Hamiltonian to the model's `reference_order`, with the spin couplings that are
 * switched on. `pn_order` plays no part. */
void qk_hamiltonian_of(const qk_model *model, const qk_bodies *bodies, qk_hamiltonian *H);

#endif
