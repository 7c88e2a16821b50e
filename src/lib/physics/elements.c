/* Finds the paper's elements from a size or from E and h, and checks that elements describe an
 * orbit. */
#include "physics/elements.h"

#include <float.h>
#include <gsl/gsl_poly.h>

/* In M. An orbit is refused below the first, and flagged as strong-field below the second. */
#define MIN_PERIASTRON 2.0
#define STRONG_FIELD_SEMILATUS_RECTUM 20.0

/* (1 − e_φ cos u)² dℓ/du is a cubic in w = 1 − cos u. Unless a simple bound settles it, this tests
 * that cubic at the ends of [0, 2] and at its extrema. */
bool qk_kepler_is_monotonic(const qk_elements *el) {
  const double m = el->one_minus_e_phi;
  const double e = el->e_phi;
  const double root = sqrt(m * (1 + e));
  const double base = 1 - el->e_t - el->f_v_u;
  if (base * m > (fabs(el->f_v_u) + fabs(el->f_v)) * root)
    return true;
  const double cubic[] = {
      base * m * m + root * m * (el->f_v_u + el->f_v),
      2 * base * m * e + el->e_t * m * m + root * (el->f_v_u * e - el->f_v),
      base * e * e + 2 * el->e_t * m * e,
      el->e_t * e * e,
  };
  double w[] = {0, 2, 0, 0};
  const int extrema = gsl_poly_solve_quadratic(3 * cubic[3], 2 * cubic[2], cubic[1], &w[2], &w[3]);
  for (int k = 0; k < 2 + extrema; k++)
    if (w[k] >= 0 && w[k] <= 2 && !(gsl_poly_eval(cubic, 4, w[k]) > 0))
      return false;
  return true;
}

double qk_mean_anomaly_at(const qk_elements *el, double u) {
  const double root = sqrt(el->one_minus_e_phi * (1 + el->e_phi));
  const double v_minus_u = 2 * atan2(el->e_phi * sin(u), 1 + root - el->e_phi * cos(u));
  return u - el->e_t * sin(u) + el->f_v_u * v_minus_u + el->f_v * sin(u + v_minus_u);
}

static double x_of(const qk_elements *el) {
  const double omega = el->n * (1 + el->advance);
  return omega * qk_inverse_cube_root(fabs(omega));
}

qk_status qk_elements_status(const qk_elements *el) {
  if (!(el->n > 0 && el->advance > -1 && el->e_r_over_e_t > 0 && el->e_phi_over_e_t > 0))
    return QK_NO_SOLUTION;
  if (!(el->one_minus_e_r > 0 && el->one_minus_e_phi > 0))
    return QK_ECCENTRICITY_REACHES_ONE;
  if (!(el->periastron >= MIN_PERIASTRON))
    return QK_PERIASTRON_TOO_SMALL;
  if (!qk_kepler_is_monotonic(el))
    return QK_KEPLER_NOT_MONOTONIC;
  return el->semilatus_rectum < STRONG_FIELD_SEMILATUS_RECTUM ? QK_STRONG_FIELD : QK_OK;
}

qk_status qk_elements_of_size(qk_paper_solver *find_root, const qk_couplings *couplings,
                              qk_size_kind kind, double size, double e_t, qk_elements *elements) {
  if (kind > QK_SIZE_MEAN_MOTION && size < MIN_PERIASTRON)
    return QK_PERIASTRON_TOO_SMALL; /* the periastron is the least of the three lengths */
  const qk_orbit_target target = kind == QK_SIZE_X
                                     ? (qk_orbit_target){QK_SIZE_OMEGA, size * sqrt(size), e_t}
                                     : (qk_orbit_target){kind, size, e_t};
  const double a = qk_newtonian_axis(kind, size, e_t);
  const double h_squared = a * (1 - e_t) * (1 + e_t);
  if (!(a < 1e60))
    return QK_NUMERIC_OVERFLOW;
  if (!find_root(couplings, &target, a, h_squared, elements))
    return QK_NO_SOLUTION;
  elements->x = kind == QK_SIZE_X ? size : kind == QK_SIZE_OMEGA ? 1 / a : x_of(elements);
  qk_keep_size(kind, size, elements);
  return qk_elements_status(elements);
}

qk_status qk_elements_of_integrals(const qk_couplings *couplings, double binding_energy,
                                   double angular_momentum, qk_elements *elements) {
  const double a = 1 / (2 * binding_energy);
  const double h_squared = angular_momentum * angular_momentum;
  if (!(a < 1e60))
    return QK_NUMERIC_OVERFLOW;
  const qk_integrals i = qk_integrals_of(a, h_squared);
  const double e_t_squared = 1 - qk_series_one_minus_e_t_squared(couplings, &i);
  if (!(e_t_squared > -32 * DBL_EPSILON)) /* round-off at a circular orbit is let through */
    return QK_NO_SUCH_ORBIT;
  if (e_t_squared >= 1)
    return QK_ECCENTRICITY_REACHES_ONE;
  qk_paper_elements(couplings, a, h_squared, sqrt(fmax(0, e_t_squared)), elements);
  elements->binding_energy = binding_energy;
  elements->angular_momentum = angular_momentum;
  elements->x = x_of(elements);
  return qk_elements_status(elements);
}

double qk_peters_n_dot(const qk_elements *elements, double eta) {
  const double e2 = elements->e_t * elements->e_t;
  const double j = (1 - elements->e_t) * (1 + elements->e_t);
  const double n2 = elements->n * elements->n;
  const double enhancement = (1 + 73.0 / 24 * e2 + 37.0 / 96 * e2 * e2) / (j * j * j * sqrt(j));
  return 96.0 / 5 * eta * n2 * (n2 * qk_inverse_cube_root(elements->n)) * enhancement;
}
