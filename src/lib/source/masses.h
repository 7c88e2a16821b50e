/* From any two measures of mass to all of them. */
#ifndef QK_MASSES_H
#define QK_MASSES_H

#include "source/parameters.h"

/* Fills in both ratios and, with a physical mass, mass_1, mass_2 and total_mass; what was given
 * stays as given. Where the pair does not say which body is heavier, it is body 1.
 * False, with the point unchanged, when no two positive masses fit. */
bool qk_complete_masses(qk_point *point);

#endif
