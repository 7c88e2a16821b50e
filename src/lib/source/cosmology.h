/* Distance and redshift in a flat universe with a cosmological constant. */
#ifndef QK_COSMOLOGY_H
#define QK_COSMOLOGY_H

#include "physics/model.h"

/* In Mpc, for a redshift from 0 to 1000. */
double qk_luminosity_distance(qk_cosmology cosmology, double redshift);

/* The inverse. */
double qk_redshift_at(qk_cosmology cosmology, double luminosity_distance);

#endif
