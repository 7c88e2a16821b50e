#include "distribution/merger_rate.h"

#include "source/cosmology.h"

#include <math.h>

/* The shape of the cosmic star formation rate: Madau and Dickinson (2014), equation 15. */
static double star_formation(double redshift) {
  return pow(1 + redshift, 2.7) / (1 + pow((1 + redshift) / 2.9, 5.6));
}

double qk_mergers_per_redshift(const qk_population *population, double redshift) {
  const double evolution = population->follows_star_formation
                               ? star_formation(redshift) / star_formation(0)
                               : pow(1 + redshift, population->power);
  return population->rate * evolution * qk_dilated_volume_slope(population->cosmology, redshift);
}
