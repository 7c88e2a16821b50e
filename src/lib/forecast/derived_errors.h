/* The errors of χ_eff and Λ̃, which are far better measured than the spins and the tidal
 * deformabilities that they combine. */
#ifndef QK_DERIVED_ERRORS_H
#define QK_DERIVED_ERRORS_H

#include "forecast/requests.h"

/* Sets `sigma_chi_eff` and `sigma_lambda_tilde` from the covariance, each where the list has both
 * bodies' parameters. `coordinates` are those at which the matrix was found. */
void qk_add_derived_errors(const qk_point *coordinates, const qk_parameter_list *list,
                           qk_fisher_errors *errors);

#endif
