/* The errors with which a point's parameters could be measured. */
#ifndef QK_FISHER_H
#define QK_FISHER_H

#include "binary/neighbours.h"

/* Of a point that a driver has solved. Both are false only when out of memory. */
bool qk_answer_fisher(qk_neighbours *all, const qk_driver *point, const qk_fisher *question,
                      qk_fisher_answer *answer);

/* Only the errors, at some coordinates, of the whole signal scaled to an SNR of `snr`. */
bool qk_fisher_at(qk_neighbours *all, const qk_model *model, const qk_point *coordinates,
                  const qk_fisher *question, double snr, qk_fisher_answer *answer);

#endif
