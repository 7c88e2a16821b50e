/* The resummed orbit of a given size and shape. The arguments are those of physics/elements.h. */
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
