/* Evaluates the folded series of physics/resummed_series.h, and from them the rates of the decay.
 * The type `real` is one double when resummed.c includes this, and a vector of orbits in the
 * kernel. w = √(1 − e²) and y = √x / w. G = c = M = 1. */
#ifndef QK_RESUMMED_SUMS_H
#define QK_RESUMMED_SUMS_H

#include "base/real.h"
#include "physics/resummed_table.h"

#ifndef QK_LOGARITHM /* the kernel has one for vectors */
#define QK_LOGARITHM log
#endif

#define EULER_GAMMA 0.57721566490153286

/* The rates are known for eccentric orbits through this power of y. */
enum { RATE_POWER = 6 };

/* What the terms are functions of. */
typedef struct {
  real e2, y;
  real function[FUNCTIONS];
} variables;

static inline variables variables_of(real x, real e2, real w2) {
  const real w = each(sqrt, w2);
  const real y = each(sqrt, x / w2);
  const real log_term = QK_LOGARITHM((1 + w) / (8 * y)) - EULER_GAMMA;
  return (variables){
      e2, y, {[ONE] = ZERO + 1, [W] = w, [LOG] = log_term, [OVER_1_PLUS_W] = 1 / (1 + w)}};
}

typedef struct {
  real of[QK_Y_POWERS];
} powers_of_y;

/* The coefficient of each power of y in a series, at this eccentricity and without tides. */
static inline powers_of_y expand(const qk_resummed *orbit, qk_series series, const variables *v) {
  const real e4 = v->e2 * v->e2;
  powers_of_y sum;
#pragma GCC unroll 10
  for (int power = 0; power < QK_Y_POWERS; power++)
    sum.of[power] = ZERO;
  for (int t = orbit->first[series]; t < orbit->first[series + 1]; t++) {
    const qk_folded_term *term = &orbit->terms[t];
    const double *c = term->c;
    real value = c[0] + c[1] * v->e2;
    if (term->degree > 3)
      value += e4 * e4 * ((c[4] + c[5] * v->e2) + (c[6] + c[7] * v->e2) * e4);
    if (term->degree > 1)
      value += (c[2] + c[3] * v->e2) * e4;
    sum.of[term->power] += value * v->function[term->function];
  }
  return sum;
}

/* The sum of a series without its constant term. No series has a term in y¹. */
static inline real beyond_leading(const powers_of_y *series, real y) {
  const real *c = series->of;
  const real y2 = y * y;
  const real low = (c[2] + c[3] * y) + (c[4] + c[5] * y) * y2;
  const real high = (c[6] + c[7] * y) + (c[8] + c[9] * y) * y2;
  return (low + high * (y2 * y2)) * y2;
}

static inline bool has_tides(const qk_resummed *orbit) {
  return orbit->tides.contact > 0;
}

static inline real eighth_power(real value) {
  const real square = value * value;
  return (square * square) * (square * square);
}

/* The sum of a series' leading tidal terms, which go as y¹⁰. */
static inline real tidal(const qk_resummed *orbit, qk_series series, const variables *v) {
  const double(*c)[2] = orbit->tides.leading[series];
  real sum = ZERO;
  for (int k = QK_TIDAL_E2_POWERS - 1; k >= 0; k--)
    sum = sum * v->e2 + (c[k][ONE] + c[k][W] * v->function[W]);
  return sum * eighth_power(v->y) * (v->y * v->y);
}

static inline real with_tides(real sum, const qk_resummed *orbit, qk_series series,
                              const variables *v) {
  return has_tides(orbit) ? sum + tidal(orbit, series, v) : sum;
}

/* The tides' contribution to T. The tidal rates are added to first order, and stay out of the
 * expanded ratios. A binary with tides has no merger, and so no calibration terms. */
static inline real tidal_time(const qk_resummed *orbit, const powers_of_y *x_rate,
                              const variables *v) {
  const double *c = orbit->tides.circular_time;
  const real y = v->y;
  return (c[0] + y * (c[1] + y * (c[2] + y * c[3]))) * ((y * y) * (y * y)) * eighth_power(y) -
         tidal(orbit, QK_SERIES_X_RATE, v) / x_rate->of[0];
}

/* The tides' contribution to d ln(e²/w²) / d ln x. */
static inline real tidal_shape(const qk_resummed *orbit, const powers_of_y *x_rate,
                               const powers_of_y *e_rate, const variables *v) {
  return (e_rate->of[0] * tidal(orbit, QK_SERIES_X_RATE, v) / x_rate->of[0] -
          tidal(orbit, QK_SERIES_E_RATE, v)) /
         x_rate->of[0];
}

/* The quadrupole Q of spins in the orbit's plane adds Q y⁴ ξ/X to T, where X is the leading term of
 * [x_rate]. Like the tides' terms, it stays out of the expanded ratios. This returns ξ/X. */
static inline real in_plane_time(const powers_of_y *x_rate, const variables *v) {
  return (64 + v->e2 * (5384.0 / 15 + v->e2 * (3736.0 / 15 + v->e2 * (59.0 / 5)))) / x_rate->of[0];
}

static inline real in_plane_strength(const qk_resummed *orbit, const variables *v) {
  return orbit->in_plane_quadrupole * (v->y * v->y) * (v->y * v->y);
}

/* The sum of a whole series, with its tides. */
static inline real total(const qk_resummed *orbit, qk_series series, const variables *v) {
  const powers_of_y terms = expand(orbit, series, v);
  return with_tides(terms.of[0] + beyond_leading(&terms, v->y), orbit, series, v);
}

/* 1 − W, where W = (1 + k)⁻². It is summed from its own terms, so that k keeps its digits in the
 * weak field. */
static inline real w_deficit(const qk_resummed *orbit, const variables *v) {
  const powers_of_y terms = expand(orbit, QK_SERIES_W, v);
  const qk_calibration *c = &orbit->calibration;
  if (c->y_join == 0)
    return -with_tides(beyond_leading(&terms, v->y), orbit, QK_SERIES_W, v);
  const real rho = v->y * (1 / c->y_join);
  return -beyond_leading(&terms, v->y) - eighth_power(rho) * (rho * rho) * (c->w + c->w_e2 * v->e2);
}

/* Expands the ratio of two series as a power series through y^highest, but at most y^RATE_POWER,
 * and sums it. */
static inline real divided(const powers_of_y *numerator, const powers_of_y *denominator,
                           int highest, real y) {
  const real inverse = 1 / denominator->of[0];
  real ratio[RATE_POWER + 1];
  real sum = ZERO;
  real power = ZERO + 1;
#pragma GCC unroll 7
  for (int n = 0; n <= RATE_POWER; n++) {
    real rest = numerator->of[n];
#pragma GCC unroll 7
    for (int k = 2; k <= n; k++)
      rest -= denominator->of[k] * ratio[n - k];
    ratio[n] = n <= highest ? rest * inverse : ZERO;
    sum += ratio[n] * power;
    power *= y;
  }
  return sum;
}

/* T: dt/dx over its leading term. The published dx/dt is inverted and expanded again, as in
 * TaylorT2, which stays far closer to numerical relativity than integrating it as it stands. */
static inline real time_factor(const qk_resummed *orbit, const powers_of_y *x_rate,
                               const variables *v) {
  real factor = divided(&(powers_of_y){{x_rate->of[0]}}, x_rate, orbit->highest_power, v->y) +
                total(orbit, QK_SERIES_CIRCULAR_TIME, v);
  if (orbit->in_plane_quadrupole != 0)
    factor += in_plane_strength(orbit, v) * in_plane_time(x_rate, v);
  const qk_calibration *c = &orbit->calibration;
  if (c->y_join == 0)
    return has_tides(orbit) ? factor + tidal_time(orbit, x_rate, v) : factor;
  const real rho = v->y * (1 / c->y_join);
  real sum = ZERO;
  for (int k = 4; k >= 0; k--)
    sum = c->time[k] + sum * (1 - rho);
  return factor + eighth_power(rho) * (rho * sum + c->time_e2 * v->e2);
}

/* d ln(e²/w²) / d ln x */
static inline real shape_rate(const qk_resummed *orbit, const powers_of_y *x_rate,
                              const variables *v) {
  const powers_of_y e_rate = expand(orbit, QK_SERIES_E_RATE, v);
  real ratio = divided(&e_rate, x_rate, orbit->highest_power, v->y);
  if (orbit->in_plane_quadrupole != 0)
    ratio += in_plane_strength(orbit, v) / x_rate->of[0] *
             (e_rate.of[0] * in_plane_time(x_rate, v) -
              (3752.0 / 15 + v->e2 * (1190.0 / 3 + 37 * v->e2)));
  const qk_calibration *c = &orbit->calibration;
  if (c->y_join == 0)
    return has_tides(orbit) ? tidal_shape(orbit, x_rate, &e_rate, v) - ratio : -ratio;
  return -ratio - c->shape * eighth_power(v->y * (1 / c->y_join)) * e_rate.of[0] / x_rate->of[0];
}

/* The square root, or 0 for a negative value. A trial panel may reach past the track's end, where W
 * is negative. */
static inline double root_or_zero(double value) {
  return value > 0 ? sqrt(value) : 0;
}

typedef struct {
  real time, shape, omega, n; /* as in qk_rates */
} rates;

static inline rates rates_at(const qk_resummed *orbit, real x, const variables *v) {
  const powers_of_y x_rate = expand(orbit, QK_SERIES_X_RATE, v);
  const real y4 = (v->y * v->y) * (v->y * v->y);
  const real omega = x * (v->y * v->function[W]);
  return (rates){
      time_factor(orbit, &x_rate, v) / (orbit->eta * v->function[W] * y4 * y4 * x_rate.of[0]),
      shape_rate(orbit, &x_rate, v), omega, omega * each(root_or_zero, 1 - w_deficit(orbit, v))};
}

/* 1 − e from e and w² = 1 − e², with its digits at both ends of its range. */
static inline real one_minus_e(real e, real w2) {
  real result = w2 / (1 + e);
  for (int lane = 0; lane < QK_LANES; lane++)
    if (((double *)&e)[lane] < 0.5)
      ((double *)&result)[lane] = 1 - ((double *)&e)[lane];
  return result;
}

/* The periastron a_r (1 − e_r), in M. */
static inline real periastron_at(const qk_resummed *orbit, real x, real e, real w2,
                                 const variables *v) {
  return total(orbit, QK_SERIES_A_R, v) / x *
         (one_minus_e(e, w2) - e * w2 * total(orbit, QK_SERIES_E_R, v));
}

/* The periastron advance k = W^(−1/2) − 1, from 1 − W. */
static inline real advance_of(real deficit) {
  const real root = each(sqrt, 1 - deficit);
  return deficit / (root * (1 + root));
}

#endif
