/* The exact orbit of the Hamiltonian, by turning points and quadrature. G = c = M = 1. */
#ifndef QK_REFERENCE_H
#define QK_REFERENCE_H

#include "physics/elements.h"

typedef struct {
  double binding_energy, angular_momentum, a_r, n, advance;
  double advance_error; /* k of the series / k of this orbit − 1 */
} qk_reference;

/* The orbit with the Ω and e_r of `series`, on the family of stable orbits that reaches in from
 * the weak field. `reference` is set only when the result is QK_PART_OK or QK_PART_UNTRUSTED. */
qk_part_status qk_reference_of(const qk_model *model, const qk_bodies *bodies,
                               const qk_elements *series, qk_reference *reference);

#endif
