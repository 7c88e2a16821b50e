/* Finds the resummed orbit that has a given size and eccentricity, or given integrals of motion.
 * The arguments and the statuses are those of qk_elements_of_size and qk_elements_of_integrals in
 * physics/elements.h. */
#ifndef QK_RESUMMED_SOLVER_H
#define QK_RESUMMED_SOLVER_H

#include "physics/resummed.h"

qk_status qk_resummed_of_size(const qk_resummed *orbit, qk_size_kind kind, double size, double e_t,
                              qk_elements *elements);

qk_status qk_resummed_of_integrals(const qk_resummed *orbit, double binding_energy,
                                   double angular_momentum, qk_elements *elements);

/* k of the orbit with the x and e_r of `other`; NaN if the model has none. */
double qk_resummed_advance_like(const qk_resummed *orbit, const qk_elements *other);

#endif
