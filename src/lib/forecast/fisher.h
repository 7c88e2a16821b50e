/* The errors with which a point's parameters could be measured. */
#ifndef QK_FISHER_H
#define QK_FISHER_H

#include "forecast/neighbours.h"

/* Of a solved binary. Both are false only when out of memory. */
bool qk_find_fisher_errors(qk_neighbours *all, const qk_binary *point, const qk_fisher *request,
                           qk_fisher_errors *answer);

/* Only the errors, at some coordinates, of the whole signal scaled to an SNR of `snr`. */
bool qk_fisher_at(qk_neighbours *all, const qk_model *model, const qk_point *coordinates,
                  const qk_fisher *request, double snr, qk_fisher_errors *answer);

#endif
