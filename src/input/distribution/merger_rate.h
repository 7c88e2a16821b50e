/* How often a population's binaries merge. */
#ifndef QK_MERGER_RATE_H
#define QK_MERGER_RATE_H

#include "physics/model.h"

typedef struct {
  double rate; /* at z = 0, per Gpc³ of comoving volume and per year at the source; 0 for none */
  bool follows_star_formation;
  double power; /* of 1 + z, otherwise */
  qk_cosmology cosmology;
} qk_population;

/* The mergers per observer's year, over the whole sky, in a unit of redshift. */
double qk_mergers_per_redshift(const qk_population *population, double redshift);

#endif
