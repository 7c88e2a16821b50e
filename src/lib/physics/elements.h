/* The quasi-Keplerian elements of an orbit, and how the series of "the paper" (Tessmer, Hartung and
 * Schäfer 2010) give them for a size and an eccentricity. With u the eccentric anomaly, v the true
 * one and ℓ the mean one,
 *
 *   r = a_r (1 − e_r cos u),
 *   ℓ = u − e_t sin u + F_{v−u} (v − u) + F_v sin v,
 *   φ = (1 + k) (v + G_2v sin 2v + G_3v sin 3v).
 *
 * n = dℓ/dt is the mean motion, Ω = n (1 + k), and x = Ω^(2/3). G = c = M = 1. */
#ifndef QK_ELEMENTS_H
#define QK_ELEMENTS_H

#include "physics/cube_root.h"
#include "physics/paper_series.h"
#include "physics/status.h"

typedef struct {
  double binding_energy, angular_momentum; /* per reduced mass */
  double a_r, e_r, e_t, e_phi, n;
  double f_v_u, f_v, g_2v, g_3v;
  double advance; /* k: the periastron advances by 2πk in a radial period */
  qk_advance advance_parts;
  double advance_higher; /* k less its parts: 0 on the paper's orbit */
  double e_r_over_e_t, e_phi_over_e_t;
  double one_minus_e_r, one_minus_e_phi; /* with the digits that subtraction would lose */
  double x, periastron, semilatus_rectum;
} qk_elements;

/* The measures by which an orbit's size can be given. */
typedef enum {
  QK_SIZE_X,
  QK_SIZE_OMEGA,
  QK_SIZE_MEAN_MOTION,
  QK_SIZE_SEMI_MAJOR_AXIS,
  QK_SIZE_SEMILATUS_RECTUM,
  QK_SIZE_PERIASTRON,
} qk_size_kind;

typedef struct {
  qk_size_kind kind;
  double size; /* a size that was given as x is converted to Ω */
  double e_t;
} qk_orbit_target;

/* Finds the elements of the target, starting from its Newtonian a = 1/(2E) and h². Each kernel has
 * its own copy. Returns false if the series has no such orbit. */
typedef bool qk_paper_solver(const qk_couplings *couplings, const qk_orbit_target *target, double a,
                             double h_squared, qk_elements *elements);

/* Solves the series for E and h, to round-off, with 0 ≤ e_t < 1 and size > 0. Both are kept as
 * given. `elements` holds an orbit only when qk_has_orbit() is true of the result. */
qk_status qk_elements_of_size(qk_paper_solver *find_root, const qk_couplings *couplings,
                              qk_size_kind kind, double size, double e_t, qk_elements *elements);

/* The elements for a binding energy E > 0 and an angular momentum h, both per reduced mass. */
qk_status qk_elements_of_integrals(const qk_couplings *couplings, double binding_energy,
                                   double angular_momentum, qk_elements *elements);

/* Sets the three eccentricities, the periastron and the semilatus rectum; a_r must be set already.
 * The excesses are e_r/e_t − 1 and e_φ/e_t − 1. */
static inline void qk_set_eccentricities(double e_t, double one_minus_e_t, double e_r_excess,
                                         double e_phi_excess, qk_elements *el) {
  el->e_t = e_t;
  el->e_r_over_e_t = 1 + e_r_excess;
  el->e_phi_over_e_t = 1 + e_phi_excess;
  el->e_r = e_t * el->e_r_over_e_t;
  el->e_phi = e_t * el->e_phi_over_e_t;
  el->one_minus_e_r = one_minus_e_t - e_t * e_r_excess;
  el->one_minus_e_phi = one_minus_e_t - e_t * e_phi_excess;
  el->periastron = el->a_r * el->one_minus_e_r;
  el->semilatus_rectum = el->periastron * (1 + el->e_r);
}

/* Sets all elements but x from the paper's series, given a = 1/(2E) and h². */
static inline void qk_paper_elements(const qk_couplings *c, double a, double h_squared, double e_t,
                                     qk_elements *el) {
  const qk_integrals i = qk_integrals_of(a, h_squared);
  const double e_r_excess = qk_series_e_r_excess(c, &i);
  const double e_phi_excess = qk_series_e_phi_excess(c, &i);
  el->binding_energy = i.E;
  el->angular_momentum = sqrt(h_squared);
  el->a_r = qk_series_a_r(c, &i);
  el->n = 2 * i.E * i.s * qk_series_n_factor(c, &i);
  qk_set_eccentricities(e_t, 1 - e_t, e_r_excess, e_phi_excess, el);
  el->f_v_u = qk_series_f_v_u(c, &i);
  el->f_v = qk_series_f_v(c, &i, e_t);
  el->g_2v = qk_series_g_2v(c, &i, e_t);
  el->g_3v = qk_series_g_3v(c, &i, e_t);
  el->advance_parts = qk_series_advance(c, &i);
  el->advance = qk_advance_total(el->advance_parts);
  el->advance_higher = 0;
}

/* Stores a given length exactly as it was given. Otherwise round-off could carry it across a limit,
 * or turn one value of a grid into two. */
static inline void qk_keep_size(qk_size_kind kind, double size, qk_elements *el) {
  if (kind == QK_SIZE_SEMI_MAJOR_AXIS)
    el->a_r = size;
  if (kind == QK_SIZE_SEMILATUS_RECTUM)
    el->semilatus_rectum = size;
  if (kind == QK_SIZE_PERIASTRON)
    el->periastron = size;
}

/* The semi-major axis that Newton gives an orbit of this size. */
static inline double qk_newtonian_axis(qk_size_kind kind, double size, double e_t) {
  switch (kind) {
  case QK_SIZE_X:
    return 1 / size;
  case QK_SIZE_SEMI_MAJOR_AXIS:
    return size;
  case QK_SIZE_SEMILATUS_RECTUM:
    return size / ((1 - e_t) * (1 + e_t));
  case QK_SIZE_PERIASTRON:
    return size / (1 - e_t);
  default:
    return size > 1e100 ? 0 : size > 1e-100 ? qk_inverse_cube_root(size * size) : INFINITY;
  }
}

/* Whether the elements describe an orbit that can be sampled, and if not, why. */
qk_status qk_elements_status(const qk_elements *elements);

/* The mean anomaly ℓ at an eccentric anomaly u, from the Kepler equation. */
double qk_mean_anomaly_at(const qk_elements *elements, double eccentric_anomaly);

/* Whether dℓ/du > 0 all round, so that the Kepler equation has one solution. */
bool qk_kepler_is_monotonic(const qk_elements *elements);

/* ṅ by Peters' (1964) quadrupole formula: the decay that the model leaves out. */
double qk_peters_n_dot(const qk_elements *elements, double eta);

#endif
