/* The luminosity distance is (1 + z) (c/H₀) ∫ dz / E(z), where E² = Ω_r a⁻⁴ + Ω_m a⁻³ + Ω_Λ and
 * a = 1/(1 + z). The integral is taken over s = 1 − √a, in which its integrand is nearly
 * constant. */
#include "source/cosmology.h"

#include "physics/constants.h"

#include <math.h>

/* Both cosmologies have a background at 2.7255 K and 3.046 species of neutrino, of which a third
 * weighs 0.06 eV. */
#define PHOTON_DENSITY 2.47297533e-5                     /* Ω_γ h² */
#define NEUTRINOS_PER_PHOTON (0.22710731766 * 3.046 / 3) /* of a third: 7/8 (4/11)^(4/3) N/3 */
#define NEUTRINO_HEAVINESS (0.3173 * 357.912)            /* 0.3173 m/kT today */

typedef struct {
  double hubble_distance;         /* Mpc */
  double matter, photons, vacuum; /* Ω today */
} universe;

/* The energy density of photons and neutrinos over that of photons, after Komatsu et al. (2011),
 * equation 26. Their exponent 1.83 is taken as 2, which saves two calls of pow and changes
 * distances up to z = 20 by less than 1e-5. */
static double radiation(double scale_factor) {
  const double y = NEUTRINO_HEAVINESS * scale_factor;
  return 1 + NEUTRINOS_PER_PHOTON * (2 + sqrt(1 + y * y));
}

/* Planck 2015 XIII, table 4, and Planck 2018 VI, table 2, each with lensing and external data.
 * The matter is without the massive neutrino. */
static universe universe_of(qk_cosmology cosmology) {
  const double h = cosmology == QK_PLANCK_18 ? 0.6766 : 0.6774;
  const double matter = cosmology == QK_PLANCK_18 ? 0.30966 : 0.3075;
  const double photons = PHOTON_DENSITY / (h * h);
  return (universe){QK_LIGHT_SPEED / (1e5 * h), matter, photons,
                    1 - matter - photons * radiation(1)};
}

/* d(comoving distance)/ds, in Hubble distances. */
static double slope(const universe *world, double s) {
  const double u = 1 - s;
  const double a = u * u;
  return 2 * u /
         sqrt(world->photons * radiation(a) + a * (world->matter + world->vacuum * a * a * a));
}

/* From 0 to s, by Gauss and Legendre's rule of ten points. */
static inline double integral(double (*f)(const universe *, double), const universe *world,
                              double s) {
  static const double nodes[] = {0.14887433898163122, 0.4333953941292472, 0.6794095682990244,
                                 0.8650633666889845, 0.9739065285171717};
  static const double weights[] = {0.2955242247147528, 0.2692667193099965, 0.219086362515982,
                                   0.1494513491505804, 0.06667134430868814};
  double sum = 0;
  for (int k = 0; k < 5; k++)
    sum += weights[k] * (f(world, s * (1 - nodes[k]) / 2) + f(world, s * (1 + nodes[k]) / 2));
  return sum * s / 2;
}

/* The comoving distance to s, in Hubble distances, by the ten-point Gauss-Legendre rule. */
static double comoving_distance(const universe *world, double s) {
  return integral(slope, world, s);
}

static double s_at(double redshift) {
  const double root = sqrt(1 + redshift);
  return redshift / (root * (1 + root));
}

double qk_luminosity_distance(qk_cosmology cosmology, double redshift) {
  const universe world = universe_of(cosmology);
  return world.hubble_distance * (1 + redshift) * comoving_distance(&world, s_at(redshift));
}

/* (dV/ds) / (1 + z), in Gpc³. */
static double dilated_shell(const universe *world, double s) {
  const double unit = world->hubble_distance / 1000;
  const double radius = unit * comoving_distance(world, s);
  return 4 * QK_PI * radius * radius * unit * slope(world, s) * (1 - s) * (1 - s);
}

double qk_dilated_volume_slope(qk_cosmology cosmology, double redshift) {
  const universe world = universe_of(cosmology);
  return dilated_shell(&world, s_at(redshift)) / (2 * (1 + redshift) * sqrt(1 + redshift));
}

double qk_dilated_volume(qk_cosmology cosmology, double redshift) {
  const universe world = universe_of(cosmology);
  return integral(dilated_shell, &world, s_at(redshift));
}

/* The s at which the luminosity distance would be d = `distance` Hubble distances, if the slope
 * were constant. It is the root of slope × s = d (1 − s)². */
static double guess(double distance, double mean_slope) {
  return 2 * distance /
         (2 * distance + mean_slope + sqrt(mean_slope * (mean_slope + 4 * distance)));
}

double qk_redshift_at(qk_cosmology cosmology, double luminosity_distance) {
  const universe world = universe_of(cosmology);
  const double distance = luminosity_distance / world.hubble_distance;
  /* Newton's method, from a guess that uses the slope halfway out. 2.5 is a typical slope. */
  double s = guess(distance, slope(&world, guess(distance, 2.5) / 2));
  for (int steps = 0; steps < 20; steps++) {
    const double step = (comoving_distance(&world, s) - distance * (1 - s) * (1 - s)) /
                        (slope(&world, s) + 2 * distance * (1 - s));
    s -= step;
    if (!(fabs(step) > 1e-6 * s * (1 - s))) /* the next step would be about its square */
      break;
  }
  return s * (2 - s) / ((1 - s) * (1 - s));
}
