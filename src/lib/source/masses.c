/* Finds the mass ratio q = m₂/m₁ from whichever pair was given, then the total mass, and from those
 * two the rest. η is the symmetric mass ratio, and the chirp mass is M η^(3/5). */
#include "source/masses.h"

#include <float.h>
#include <math.h>

static bool has(const qk_point *point, qk_parameter parameter) {
  return point->given & QK_BIT(parameter);
}

/* The root q ≤ 1 of η = q / (1 + q)²; NaN above 1/4 by more than a chirp mass's round-off. */
static double ratio_from_eta(double eta) {
  if (eta > 0.25 && eta < 0.25 * (1 + 64 * DBL_EPSILON))
    return 1;
  return 2 * eta / (1 - 2 * eta + sqrt(1 - 4 * eta));
}

/* Given the chirp mass and one body's mass, returns the other body's mass over this one's. It is
 * the positive root of q³ = c (1 + q), with c = (chirp / mass)⁵. */
static double ratio_from_chirp(double chirp, double mass) {
  const double c = pow(chirp / mass, 5);
  double q = cbrt(c) + sqrt(c); /* above the root, so Newton's steps fall to it */
  for (;;) {
    const double next = q - (q * q * q - c * (1 + q)) / (3 * q * q - c);
    if (!(next < q))
      return q;
    q = next;
  }
}

static double mass_ratio(const qk_point *point) {
  const double *v = point->value;
  if (has(point, QK_MASS_RATIO))
    return v[QK_MASS_RATIO];
  if (has(point, QK_SYMMETRIC_MASS_RATIO))
    return ratio_from_eta(v[QK_SYMMETRIC_MASS_RATIO]);
  if (has(point, QK_MASS_1) && has(point, QK_MASS_2))
    return v[QK_MASS_2] / v[QK_MASS_1];
  if (has(point, QK_MASS_1))
    return has(point, QK_TOTAL_MASS) ? (v[QK_TOTAL_MASS] - v[QK_MASS_1]) / v[QK_MASS_1]
                                     : ratio_from_chirp(v[QK_CHIRP_MASS], v[QK_MASS_1]);
  if (has(point, QK_MASS_2))
    return has(point, QK_TOTAL_MASS) ? v[QK_MASS_2] / (v[QK_TOTAL_MASS] - v[QK_MASS_2])
                                     : 1 / ratio_from_chirp(v[QK_CHIRP_MASS], v[QK_MASS_2]);
  return ratio_from_eta(pow(v[QK_CHIRP_MASS] / v[QK_TOTAL_MASS], 5.0 / 3));
}

static double total_mass(const qk_point *point, double q, double eta) {
  const double *v = point->value;
  if (has(point, QK_TOTAL_MASS))
    return v[QK_TOTAL_MASS];
  if (has(point, QK_MASS_1))
    return v[QK_MASS_1] + (has(point, QK_MASS_2) ? v[QK_MASS_2] : q * v[QK_MASS_1]);
  if (has(point, QK_MASS_2))
    return v[QK_MASS_2] + v[QK_MASS_2] / q;
  return v[QK_CHIRP_MASS] * pow(eta, -0.6);
}

/* Sets a parameter, unless the user gave it. */
static void fill(qk_point *point, qk_parameter parameter, double value) {
  if (!has(point, parameter))
    point->value[parameter] = value;
}

bool qk_complete_masses(qk_point *point) {
  const double q = mass_ratio(point);
  if (!(q > 0 && q < INFINITY))
    return false;
  const double share_1 = 1 / (1 + q);
  const double share_2 = q * share_1;
  const double eta = share_1 * share_2 < 0.25 ? share_1 * share_2 : 0.25;
  fill(point, QK_MASS_RATIO, q);
  fill(point, QK_SYMMETRIC_MASS_RATIO, eta);
  if (point->given & QK_PHYSICAL_MASSES) {
    const double total = total_mass(point, q, eta);
    fill(point, QK_TOTAL_MASS, total);
    fill(point, QK_MASS_1, total / (1 + q));
    fill(point, QK_MASS_2, total * q / (1 + q));
  }
  return true;
}
