/* Finds a binary's modes h_lm, as polynomials in 1/r, ṙ and r φ̇, by projecting its polarisations
 * on spin-weighted spherical harmonics. So the amplitude's formulas are written only once, in
 * physics/amplitude.c. */
#ifndef QK_PROJECTION_H
#define QK_PROJECTION_H

#include "kernel/kernel.h"
#include "physics/harmonics.h"

typedef struct qk_projection qk_projection;

/* Does the part of the work that is the same for all binaries. Returns NULL when out of memory. */
qk_projection *qk_projection_new(void);
void qk_projection_free(qk_projection *projection);

/* Returns the modes of these bodies, with the model's terms. They are valid until the next call,
 * which costs nothing if the bodies and the terms are the same. */
const qk_modes *qk_project(qk_projection *projection, const qk_model *model,
                           const qk_bodies *bodies);

/* Combines the modes into one polynomial for each m and polarisation. Row 2m + p of `parts` is
 * mode_sums[m][p], where p is 0 for h₊ and 1 for h×. */
void qk_project_strain(const qk_modes *modes, qk_mode_sum mode_sums[QK_MAX_L + 1][2],
                       qk_modes *parts);

#endif
