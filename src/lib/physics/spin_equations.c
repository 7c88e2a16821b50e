/* The equations are polynomial in the unknowns, so a Taylor series follows from them term by term.
 * Unlike a Runge-Kutta step, that also gives the solution anywhere within the step. */
#include "physics/spin_equations.h"

enum { TERMS = QK_SPIN_TERMS };

static inline qk_both swapped(qk_both value) {
  return (qk_both){value[1], value[0]};
}

static qk_both magnitudes(qk_both value) {
  return (qk_both){fabs(value[0]), fabs(value[1])};
}

static qk_both leading_coupling(const qk_bodies *bodies) {
  const qk_both other = swapped(qk_mass_fractions(bodies));
  return 2 * bodies->eta + 1.5 * other * other;
}

qk_spin_couplings qk_spin_couplings_at(const qk_bodies *bodies, const qk_resummed *orbit,
                                       qk_shape_and_size at) {
  const qk_both own = qk_mass_fractions(bodies);
  const qk_both other = swapped(own);
  const double eta = bodies->eta;
  const double e2 = at.e * at.e;
  const double y2 = at.x / at.w2;
  const double w3_y5 = at.x * sqrt(at.x) * y2;
  double binding_energy = 0;
  double h = 0;
  qk_resummed_integrals(orbit, at.x, at.w2, &binding_energy, &h);
  const qk_both next_order = eta * (3 - 31 * eta / 24 + e2 * (12 - 16 * eta / 3)) +
                             other * other * (9.0 / 8 - 5 * eta / 4 + e2 * (7.5 - 4 * eta));
  return (qk_spin_couplings){w3_y5 * (leading_coupling(bodies) + y2 * next_order),
                             (1 - y2 * other * (3 + own) / 4) / (eta * h), w3_y5 * sqrt(y2),
                             eta * h};
}

qk_spin_constants qk_spin_constants_of(const qk_bodies *bodies, const qk_spin_state *s) {
  const qk_both own = qk_mass_fractions(bodies);
  const qk_both square = s->x * s->x + s->y * s->y + s->z * s->z;
  return (qk_spin_constants){(qk_both){bodies->kappa_1, bodies->kappa_2} * swapped(own) / own,
                             {sqrt(square[0]), sqrt(square[1])}};
}

/* The same in a frame that turns about z at the rate `shift`. */
static double shifted_rate(const qk_spin_constants *k, const qk_spin_couplings *c, double shift) {
  const qk_both by_spins =
      1.5 * fabs(c->b) * (swapped(k->size) + magnitudes(k->quadrupole) * k->size);
  const qk_both own = magnitudes(c->a - shift) + by_spins;
  const qk_both plane = magnitudes(c->c_over_l) * (magnitudes(c->a) + by_spins) * k->size;
  return fmax(own[0], own[1]) + plane[0] + plane[1];
}

double qk_precession_rate(const qk_spin_constants *constants, const qk_spin_couplings *couplings) {
  return shifted_rate(constants, couplings, 0);
}

/* With a `shift`, the spins are in a frame that turns about z, and the spinor means nothing. */
static void expand(const qk_spin_constants *constants, const qk_spin_couplings *c, double shift,
                   qk_spin_state s[TERMS]) {
  qk_both r[TERMS];
  qk_both turn[TERMS]; /* r1 + B z2/2 */
  qk_both rx[TERMS];
  qk_both ry[TERMS];
  qk_both ox[TERMS];
  qk_both oy[TERMS];
  qk_both wx[TERMS]; /* ϖ, twice over */
  qk_both wy[TERMS];
  for (int k = 0; k + 1 < TERMS; k++) {
    qk_both bx = {0, 0};
    qk_both by = {0, 0};
    qk_both bz = {0, 0};
    for (int j = 0; j <= k; j++) {
      bx += c[k - j].b * s[j].x;
      by += c[k - j].b * s[j].y;
      bz += c[k - j].b * s[j].z;
    }
    r[k] = c[k].a - 1.5 * (swapped(bz) + constants->quadrupole * bz);
    turn[k] = r[k] + swapped(bz) / 2 - (k ? 0 : shift);
    qk_both sum_x = {0, 0};
    qk_both sum_y = {0, 0};
    for (int j = 0; j <= k; j++) {
      sum_x += r[j] * s[k - j].x;
      sum_y += r[j] * s[k - j].y;
    }
    rx[k] = sum_x;
    ry[k] = sum_y;
    sum_x = sum_y = (qk_both){0, 0};
    for (int j = 0; j <= k; j++) {
      sum_x += c[k - j].c_over_l * rx[j];
      sum_y += c[k - j].c_over_l * ry[j];
    }
    wx[k] = sum_x + swapped(sum_x);
    wy[k] = sum_y + swapped(sum_y);
    ox[k] = swapped(bx) / 2 - wx[k];
    oy[k] = swapped(by) / 2 - wy[k];
    qk_spin_state slope = {0};
    for (int j = 0; j <= k; j++) {
      const qk_spin_state *u = &s[k - j];
      slope.x += oy[j] * u->z - turn[j] * u->y;
      slope.y += turn[j] * u->x - ox[j] * u->z;
      slope.z += ox[j] * u->y - oy[j] * u->x;
      slope.re += wy[j] * u->re - wx[j] * u->im;
      slope.im += wx[j] * u->re + wy[j] * u->im;
    }
    const double inverse = 1.0 / (k + 1);
    const qk_both halves = {inverse / 2, -inverse / 2};
    s[k + 1] = (qk_spin_state){inverse * slope.x, inverse * slope.y, inverse * slope.z,
                               -halves * swapped(slope.re), halves * swapped(slope.im)};
  }
}

void qk_expand_spins(const qk_spin_constants *constants, const qk_spin_couplings *couplings,
                     qk_spin_state series[TERMS]) {
  expand(constants, couplings, 0, series);
}

qk_spin_state qk_sum_spin_series(const qk_spin_state series[TERMS], double at) {
  qk_spin_state sum = series[TERMS - 1];
  for (const qk_spin_state *s = series + TERMS - 1; s-- > series;)
    sum = (qk_spin_state){s->x + at * sum.x, s->y + at * sum.y, s->z + at * sum.z,
                          s->re + at * sum.re, s->im + at * sum.im};
  return sum;
}

static double in_plane_quadrupole(const qk_bodies *bodies, const qk_spin_state *s) {
  const qk_both x = s->x / qk_mass_fractions(bodies);
  const qk_both y = s->y / qk_mass_fractions(bodies);
  const qk_both squares = x * x + y * y;
  return x[0] * x[1] + y[0] * y[1] +
         (bodies->kappa_1 * squares[0] + bodies->kappa_2 * squares[1]) / 2;
}

/* The average is at leading order and at a fixed y, over some three turns of one spin about the
 * other, or over the time in which the orbit decays if that is shorter. The weight 30u² (1 − u)²
 * keeps the last, partial turn from counting. Times are in units of 1/y⁵. */
bool qk_take_mean_spins(const qk_spin_state *state, double y, qk_bodies *bodies) {
  /* Gauss and Legendre's five nodes on [0, 1], and their weights. */
  static const double rule[][2] = {{0.046910077030668004, 0.11846344252809454},
                                   {0.23076534494715845, 0.23931433524968324},
                                   {0.5, 0.28444444444444444},
                                   {0.76923465505284155, 0.23931433524968324},
                                   {0.95308992296933200, 0.11846344252809454}};
  const qk_spin_constants constants = qk_spin_constants_of(bodies, state);
  const double decay = 400 * bodies->eta * y * y * y;
  const double duration = 20 / sqrt(decay * decay + bodies->delta * bodies->delta + y * y / 4);
  qk_spin_couplings c[TERMS] = {
      {duration * leading_coupling(bodies), {y / bodies->eta, y / bodies->eta}, duration * y, 0}};
  /* Only the spins' relative azimuth matters, so their common turning is taken out. */
  const double shift = (c->a[0] + c->a[1]) / 2;
  const double steps = 8 + ceil(shifted_rate(&constants, c, shift));
  if (!(steps <= QK_MOST_SPIN_STEPS))
    return false;
  c->a /= steps;
  c->b /= steps;
  qk_spin_state series[TERMS] = {{state->x, state->y, state->z, {0, 0}, {0, 0}}};
  qk_both z_change = {0, 0};
  double quadrupole = 0;
  for (int step = 0; step < (int)steps; step++) {
    expand(&constants, c, shift / steps, series);
    for (size_t node = 0; node < sizeof rule / sizeof rule[0]; node++) {
      const qk_spin_state s = qk_sum_spin_series(series, rule[node][0]);
      const double u = (step + rule[node][0]) / steps;
      const double weight = 30 * u * u * (1 - u) * (1 - u) * rule[node][1] / steps;
      z_change += weight * (s.z - state->z);
      quadrupole += weight * in_plane_quadrupole(bodies, &s);
    }
    series[0] = qk_sum_spin_series(series, 1);
  }
  const qk_both change = z_change / (qk_mass_fractions(bodies) * qk_mass_fractions(bodies));
  bodies->chi_1 += change[0];
  bodies->chi_2 += change[1];
  bodies->in_plane_quadrupole = quadrupole;
  return true;
}
