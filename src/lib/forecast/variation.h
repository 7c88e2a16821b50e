/* A point in the coordinates that templates and derivatives vary, however it was given: two
 * redshifted masses, gw_frequency at t = 0, eccentricity, spins, κ, Λ, angles and distance. */
#ifndef QK_VARIATION_H
#define QK_VARIATION_H

#include "forecast/requests.h"
#include "source/record.h"

/* The coordinates of a record that has an orbit. The masses are chirp_mass and mass_ratio, unless
 * `named` has other measures of mass, which are then used. */
qk_point qk_coordinates_of(const qk_record *record, qk_parameter_set named);

/* Converts coordinates to a point that can be solved. Returns false if a value is out of range, or
 * no masses fit. If the coordinates do not say which body is the heavier, it stays the one that it
 * was. */
bool qk_point_at(const qk_point *coordinates, qk_point *point);

/* Whether these masses fix η, and not which body is the heavier. */
bool qk_names_symmetric_ratio(qk_parameter_set named);

/* The parameters that are positive, and whose changes count in proportion to their values. */
#define QK_SCALES (QK_MASS_NAMES | QK_BIT(QK_GW_FREQUENCY) | QK_DISTANCES)

/* The size of a large change in a parameter, in its own units. Steps are measured against it. */
double qk_natural_scale(const qk_point *coordinates, qk_parameter parameter);

/* If the spins are aligned but a change of what is `named` would tilt one, this tilts it by about
 * `amount` and returns true. A mesh can then be laid that suits the tilted neighbours. */
bool qk_tilt_a_little(qk_point *coordinates, qk_parameter_set named, double amount);

/* If the coordinates are not those of the record's t = 0, this gives their model the `spins_at`
 * that keeps precessing spins where they were given. */
void qk_hold_spins(const qk_record *record, const qk_point *coordinates, qk_model *model);

#endif
