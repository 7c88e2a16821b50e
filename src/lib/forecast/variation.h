/* A point in the coordinates that templates and derivatives vary, however it was given: two
 * redshifted masses, gw_frequency at t = 0, eccentricity, spins, κ, Λ, angles and distance. */
#ifndef QK_VARIATION_H
#define QK_VARIATION_H

#include "forecast/requests.h"
#include "source/record.h"

/* Of a record that has an orbit. The masses are chirp_mass and mass_ratio, or two of `named`. */
qk_point qk_coordinates_of(const qk_record *record, qk_parameter_set named);

/* The point to solve. False if a value is out of range, or no masses fit. Where the coordinates
 * leave open which body is the heavier, the one that was stays so. */
bool qk_point_at(const qk_point *coordinates, qk_point *point);

/* Whether these masses fix η, and not which body is the heavier. */
bool qk_names_symmetric_ratio(qk_parameter_set named);

/* The parameters that are positive, and whose changes count in proportion to their values. */
#define QK_SCALES (QK_MASS_NAMES | QK_BIT(QK_GW_FREQUENCY) | QK_DISTANCES)

/* A large change of a parameter, in its own units. */
double qk_natural_scale(const qk_point *coordinates, qk_parameter parameter);

#endif
