/* Finds a binary's mode polynomials from the amplitude, so that no formula is written twice. */
#ifndef QK_PROJECTION_H
#define QK_PROJECTION_H

#include "kernel/kernel.h"
#include "physics/harmonics.h"

typedef struct qk_projection qk_projection;

/* NULL when out of memory. */
qk_projection *qk_projection_new(void);
void qk_projection_free(qk_projection *projection);

/* Valid until the next call, which costs nothing if the bodies are the same. */
const qk_modes *qk_project(qk_projection *projection, const qk_model *model,
                           const qk_bodies *bodies);

/* A row for each part of the strain, from the modes. */
void qk_project_strain(const qk_modes *modes, qk_mode_sum blends[QK_MAX_L + 1][2], qk_modes *parts);

#endif
