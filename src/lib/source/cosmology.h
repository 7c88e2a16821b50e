/* Distance and redshift in a flat universe with a cosmological constant. */
#ifndef QK_COSMOLOGY_H
#define QK_COSMOLOGY_H

#include "physics/model.h"

/* The luminosity distance in Mpc, for a redshift from 0 to 1000. */
double qk_luminosity_distance(qk_cosmology cosmology, double redshift);

/* The redshift at a luminosity distance in Mpc. */
double qk_redshift_at(qk_cosmology cosmology, double luminosity_distance);

/* (dV/dz) / (1 + z), in Gpc³, where V is the comoving volume of the whole sky: what turns a rate at
 * the source into one that is observed. */
double qk_dilated_volume_slope(qk_cosmology cosmology, double redshift);

/* Its integral from 0. */
double qk_dilated_volume(qk_cosmology cosmology, double redshift);

#endif
