/* The errors with which a binary's parameters could be measured in one detector. Their covariance
 * is the inverse of the Fisher matrix Γ_ab = ⟨∂_a h|∂_b h⟩, plus 1/σ² on the diagonal for each
 * prior. The arrival time, the periastron angle and the distance are always free. Both functions
 * are false only when out of memory; any other failure is in the result's status. */
#ifndef QK_FISHER_H
#define QK_FISHER_H

#include "forecast/neighbours.h"

/* The errors of a solved binary. */
bool qk_find_fisher_errors(qk_neighbours *all, const qk_binary *point, const qk_fisher *request,
                           qk_fisher_errors *result);

/* The errors at the given coordinates (see forecast/variation.h), for the whole signal scaled to an
 * SNR of `snr`. Only the status, the σ and the covariance are set. */
bool qk_fisher_at(qk_neighbours *all, const qk_model *model, const qk_point *coordinates,
                  const qk_fisher *request, double snr, qk_fisher_errors *result);

#endif
