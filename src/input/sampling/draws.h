/* The draws of a sampled study, in the unit cube. Each depends only on the seed and its number. */
#ifndef QK_DRAWS_H
#define QK_DRAWS_H

#include "study/plan.h"

typedef struct qk_draws qk_draws;

/* NULL on failure. */
qk_draws *qk_draws_new(const qk_space *space, int dimensions, qk_error *error);
void qk_draws_free(qk_draws *draws);

/* The coordinates of draw `index`, valid until the next call. */
const double *qk_draws_at(qk_draws *draws, uint64_t index);

#endif
