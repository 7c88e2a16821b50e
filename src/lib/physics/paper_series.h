/* The orbital elements as series in the binding energy E and the angular momentum h: section 6 of
 * Tessmer, Hartung and Schäfer (2010). G = c = M = 1. Inline, as the solver calls them in a loop.
 */
#ifndef QK_PAPER_SERIES_H
#define QK_PAPER_SERIES_H

#include "physics/model.h"

#include <math.h>

/* The combinations of masses and spins that recur, each zero when its term is switched off. */
typedef struct {
  double eta;
  double pn1, pn2;  /* 1 or 0 */
  double so_lo;     /* (η − 2)(χ1 + χ2) − 2δ(χ1 − χ2): leading spin-orbit */
  double ss;        /* the spin-spin bracket: see qk_spin_spin */
  double sum, diff; /* χ1 + χ2 and δ(χ1 − χ2), for next-to-leading spin-orbit */
  double so_time;   /* its bracket in F_{v−u}, and so in n, e_t and Φ */
  double so_radial; /* its bracket at 1/h³ in a_r, and so in the eccentricities */
} qk_couplings;

static inline qk_couplings qk_couplings_of(const qk_model *model, const qk_bodies *b) {
  const double eta = b->eta;
  const double sum = model->spin_orbit ? b->chi_1 + b->chi_2 : 0;
  const double diff = model->spin_orbit ? b->delta * (b->chi_1 - b->chi_2) : 0;
  qk_couplings c = {.eta = eta, .pn1 = model->pn_order >= 1, .pn2 = model->pn_order >= 2};
  if (model->pn_order >= 1.5)
    c.so_lo = (eta - 2) * sum - 2 * diff;
  if (model->pn_order >= 2)
    c.ss = qk_spin_spin(model, b);
  if (model->pn_order >= 2.5) {
    c.sum = sum;
    c.diff = diff;
    c.so_time = (eta * eta - 8 * eta + 6) * sum - 2 * (eta - 3) * diff;
    c.so_radial = (-8 * eta * eta + 78 * eta - 64) * sum + (18 * eta - 64) * diff;
  }
  return c;
}

/* E and h, in the forms that the series use. */
typedef struct {
  double E;
  double s;         /* √(2E) */
  double y, y2, y3; /* 1/h and its powers */
  double j;         /* 2Eh², the Newtonian 1 − e² */
  double a;         /* 1/(2E), the Newtonian semi-major axis */
} qk_integrals;

static inline qk_integrals qk_integrals_of(double newtonian_a, double h_squared) {
  const double two_e = 1 / newtonian_a;
  const double y2 = 1 / h_squared;
  const double y = y2 * sqrt(h_squared); /* the roots need not wait for the divisions */
  return (qk_integrals){two_e / 2, two_e * sqrt(newtonian_a), y,          y2,
                        y * y2,    two_e * h_squared,         newtonian_a};
}

/* The semi-major axis a_r. */
static inline double qk_series_a_r(const qk_couplings *c, const qk_integrals *i) {
  const double eta = c->eta;
  const double pn1 = c->pn1 * (eta - 7) / 4;
  const double so_lo = -c->so_lo / 2 * i->y;
  const double ss = -c->ss * i->y2;
  const double pn2 = c->pn2 * ((eta * eta + 10 * eta + 1) / 8 * i->E + (11 * eta - 17) / 4 * i->y2);
  const double so_nlo =
      ((-6 * eta * eta + 19 * eta - 8) * c->sum + (5 * eta - 8) * c->diff) / 8 * i->E * i->y -
      c->so_radial / 8 * i->y3;
  return i->a + (pn1 + so_lo + ss + (pn2 + so_nlo));
}

/* F_{v−u}, the coefficient of v − u in the Kepler equation. */
static inline double qk_series_f_v_u(const qk_couplings *c, const qk_integrals *i) {
  const double pn2 = c->pn2 * 3 * (c->eta - 2.5);
  const double so_nlo = c->so_time * i->y;
  return -2 * i->E * i->s * i->y * (pn2 + so_nlo);
}

/* n / (2E)^(3/2). Its terms in 1/h are −F_{v−u}. */
static inline double qk_series_n_factor(const qk_couplings *c, const qk_integrals *i) {
  const double eta = c->eta;
  const double pn1 = c->pn1 * (eta - 15) / 4 * i->E;
  const double pn2 = c->pn2 * (11 * eta * eta + 30 * eta + 555) / 32 * (i->E * i->E);
  return 1 + (pn1 + pn2 - qk_series_f_v_u(c, i));
}

/* 1 − e_t², which keeps its digits as e_t nears 1. The paper's terms in √E are 2(1 − j) F_{v−u}. */
static inline double qk_series_one_minus_e_t_squared(const qk_couplings *c, const qk_integrals *i) {
  const double eta = c->eta;
  const double pn1 = c->pn1 * ((17 - 7 * eta) / 2 * i->j + 4 * (eta - 1));
  const double so_lo = 2 * c->so_lo * i->y;
  const double ss = 4 * c->ss * i->y2;
  const double pn2 = c->pn2 * ((17 - 11 * eta) * i->y2 + 2 * (5 * eta * eta + eta + 2) * i->E +
                               (-16 * eta * eta + 47 * eta - 112) / 2 * i->j * i->E);
  const double so_nlo =
      ((32 * eta * eta - 159 * eta + 124) * c->sum + (124 - 59 * eta) * c->diff) / 2 * i->E * i->y +
      c->so_radial / 2 * i->y3;
  return i->j - i->E * (pn1 + so_lo + ss + (pn2 + so_nlo)) + 2 * (1 - i->j) * qk_series_f_v_u(c, i);
}

/* e_r/e_t − 1. The paper's terms in √E are F_{v−u}. */
static inline double qk_series_e_r_excess(const qk_couplings *c, const qk_integrals *i) {
  const double eta = c->eta;
  const double pn1 = c->pn1 * (8 - 3 * eta);
  const double so_lo = c->so_lo * i->y;
  const double ss = 2 * c->ss * i->y2;
  const double pn2 =
      c->pn2 * ((6 * eta * eta - 63 * eta + 56) / 2 * i->E + (17 - 11 * eta) / 2 * i->y2);
  const double so_nlo =
      ((23 * eta - 84) * c->diff - (8 * eta * eta - 55 * eta + 84) * c->sum) / 4 * i->E * i->y +
      c->so_radial / 4 * i->y3;
  return i->E * (pn1 + so_lo + ss + (pn2 + so_nlo)) + qk_series_f_v_u(c, i);
}

/* e_φ/e_t − 1. The paper's terms in √E are F_{v−u}. */
static inline double qk_series_e_phi_excess(const qk_couplings *c, const qk_integrals *i) {
  const double eta = c->eta;
  const double pn1 = c->pn1 * -2 * (eta - 4);
  const double so_lo = c->so_lo * i->y;
  const double ss = 4 * c->ss * i->y2;
  const double pn2 = c->pn2 * ((11 * eta * eta - 168 * eta + 224) / 8 * i->E +
                               (-15 * eta * eta - 144 * eta + 272) / 16 * i->y2);
  const double so_nlo =
      (-3 * (2 * eta * eta - 15 * eta + 28) * c->sum + (13 * eta - 84) * c->diff) / 4 * i->E *
          i->y +
      ((5 * eta * eta + 135 * eta - 128) * c->sum + (15 * eta - 128) * c->diff) / 4 * i->y3;
  return i->E * (pn1 + so_lo + ss + (pn2 + so_nlo)) + qk_series_f_v_u(c, i);
}

/* The parts of k = Φ/2π − 1. */
typedef struct {
  double pn1, pn2, so_lo, so_nlo, ss;
} qk_advance;

/* The periastron advance k, split by PN order and coupling. */
static inline qk_advance qk_series_advance(const qk_couplings *c, const qk_integrals *i) {
  const double eta = c->eta;
  const double so_h5 =
      21.0 / 4 * (eta - 8) * c->diff - 3.0 / 4 * (2 * eta * eta - 49 * eta + 56) * c->sum;
  return (qk_advance){
      .pn1 = c->pn1 * 3 * i->y2,
      .so_lo = c->so_lo * i->y3,
      .ss = 3 * c->ss * i->y2 * i->y2,
      .pn2 = c->pn2 * ((3 * eta - 7.5) * i->E - 15.0 / 4 * (2 * eta - 7) * i->y2) * i->y2,
      .so_nlo = (2 * c->so_time * i->E + so_h5 * i->y2) * i->y3,
  };
}

static inline double qk_advance_total(qk_advance k) {
  return k.pn1 + (k.so_lo + k.ss + (k.pn2 + k.so_nlo));
}

/* F_v, G_2v and G_3v are printed with √(1 − 2Eh²), which is imaginary on nearly circular orbits.
 * e_t stands in its place; the difference is beyond the model's order. */
static inline double qk_series_f_v(const qk_couplings *c, const qk_integrals *i, double e_t) {
  const double eta = c->eta;
  const double pn2 = c->pn2 * -eta * (eta + 4);
  const double so_nlo = ((13 * eta - 8) * c->sum - (eta + 8) * c->diff) * i->y;
  return i->E * i->s * i->y / 4 * e_t * (pn2 + so_nlo);
}

static inline double qk_series_g_2v(const qk_couplings *c, const qk_integrals *i, double e_t) {
  const double eta = c->eta;
  const double pn2 = c->pn2 * eta * (3 * eta - 1) / 2;
  const double so_nlo = 3 * eta * (c->diff - (eta - 1) * c->sum) * i->y;
  return -e_t * e_t * i->y2 * i->y2 / 4 * (pn2 + so_nlo);
}

static inline double qk_series_g_3v(const qk_couplings *c, const qk_integrals *i, double e_t) {
  const double eta = c->eta;
  const double pn2 = c->pn2 * -3 * eta * eta / 4;
  const double so_nlo = eta * ((eta - 1) * c->sum - c->diff) * i->y;
  return e_t * e_t * e_t * i->y2 * i->y2 / 8 * (pn2 + so_nlo);
}

#endif
