/* The distributions that a parameter can be drawn from. Each is cut to its range and is drawn by
 * its inverse CDF, so that Sobol points stay even and a draw depends only on its number. */
#ifndef QK_DISTRIBUTION_H
#define QK_DISTRIBUTION_H

#include "physics/model.h"

/* In the order of the words of the key `distribution`. */
typedef enum {
  QK_UNIFORM,
  QK_LOG_UNIFORM,
  QK_POWER_LAW,
  QK_NORMAL,
  QK_LOG_NORMAL,
  QK_BETA,
  QK_COMOVING, /* of a redshift: dV/dz over 1 + z */
  QK_TABULATED,
  QK_ISOTROPIC, /* of an angle from a pole, or of a latitude */
} qk_distribution_kind;

/* Plain data, which can be sent to every rank. */
typedef struct {
  qk_distribution_kind kind;
  double index;       /* of a power law */
  double mean, width; /* of a normal, or of the logarithm of a log-normal */
  double alpha, beta;
  bool is_latitude;
  qk_cosmology cosmology;
  /* Among the study's numbers, a table has `table_rows` values, then as many densities, and then as
   * many integrals of the density from the first value. */
  size_t table_start, table_rows;
} qk_distribution;

/* A distribution that is cut to a range and normalised. */
typedef struct {
  qk_distribution of;
  double min, max;
  const double *table;
  double below, mass; /* the density's integral at `min`, and from there to `max` */
} qk_density;

/* For min < max, and for a shape that is defined on all of that range. `numbers` are the study's,
 * and must outlive the result. */
qk_density qk_density_of(const qk_distribution *distribution, double min, double max,
                         const double *numbers);

/* False if the range holds none of the distribution, or too little for floating point to resolve.
 */
bool qk_density_is_normalised(const qk_density *density);

double qk_density_at(const qk_density *density, double value);

/* The value below which this share of the distribution lies. It never leaves [min, max]. */
double qk_quantile(const qk_density *density, double share);

#endif
