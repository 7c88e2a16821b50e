#include "physics/resummed.h"

#include "physics/resummed_table.h"

#include <string.h>

#define EULER_GAMMA 0.57721566490153286

/* The model's limits. */
#define MOST_Y_SQUARED (1.0 / 6)
#define LEAST_W 0.25 /* k = 1: a little before the true last stable orbit */
#define LEAST_PERIASTRON 4.0
#define LEAST_TIME_FACTOR 0.05

/* The rates are known for eccentric orbits through this power of y. */
enum { RATE_POWER = 6 };

const qk_status_info qk_end_reasons[QK_END_COUNT] = {
    [QK_END_NONE] = {"none", "the point has no inspiral"},
    [QK_END_FREQUENCY_LIMIT] = {"frequency_limit", "x / (1 - e_t^2) reaches 1/6"},
    [QK_END_LAST_STABLE_ORBIT] = {"last_stable_orbit", "the periastron advance reaches k = 1"},
    [QK_END_CLOSE_PASSAGE] = {"close_passage", "the periastron falls to 4 M"},
    [QK_END_SERIES_FAILS] = {"series_fails", "the series for dt/dx nears zero"},
    [QK_END_STOP_FREQUENCY] = {"stop_frequency", "the study's own stop"},
};

static void find_spin_products(const qk_bodies *b, double product[SPIN_PRODUCTS]) {
  const double s = (b->chi_1 + b->chi_2) / 2;
  const double a = (b->chi_1 - b->chi_2) / 2;
  const double d = b->delta * a;
  const double a2 = a * a;
  const double excess_1 = (b->kappa_1 - 1) * b->chi_1 * b->chi_1 / 2;
  const double excess_2 = (b->kappa_2 - 1) * b->chi_2 * b->chi_2 / 2;
  product[NO_SPIN] = 1;
  product[S] = s;
  product[D] = d;
  product[S_S] = s * s;
  product[S_D] = s * d;
  product[A2] = a2;
  product[KS] = excess_1 + excess_2;
  product[KD] = b->delta * (excess_1 - excess_2);
  product[S_S_S] = s * s * s;
  product[S_S_D] = s * s * d;
  product[S_A2] = s * a2;
  product[D_A2] = d * a2;
  product[S_S_S_S] = s * s * s * s;
  product[S_S_S_D] = s * s * s * d;
  product[S_S_A2] = s * s * a2;
  product[S_D_A2] = s * d * a2;
  product[A2_A2] = a2 * a2;
}

/* The series' term for this row, which is added if it is new. */
static qk_folded_term *term_for(qk_resummed *orbit, qk_series series, const qk_series_row *row) {
  int *end = &orbit->first[series + 1];
  for (int t = *end - 1; t >= orbit->first[series] && orbit->terms[t].power == row->power; t--)
    if (orbit->terms[t].function == row->function)
      return &orbit->terms[t];
  orbit->terms[*end] = (qk_folded_term){.power = row->power, .function = row->function};
  return &orbit->terms[(*end)++];
}

/* Where the rates' terms lie in `rate_terms`. L comes last, as it is the last to be known. */
static const int first_row[FUNCTIONS] = {[ONE] = 0, [W] = 8, [OVER_1_PLUS_W] = 13, [LOG] = 14};
static const int row_count[FUNCTIONS] = {[ONE] = 8, [W] = 5, [OVER_1_PLUS_W] = 1, [LOG] = 5};
enum { RATE_W, RATE_X, RATE_E, RATE_LATE, RATE_SERIES };
static const struct {
  qk_series series;
  int lowest, highest, lane; /* powers of y, and the lane of the lowest */
} rate_series[RATE_SERIES] = {{QK_SERIES_W, 2, 8, 0},
                              {QK_SERIES_X_RATE, 0, RATE_POWER, 7},
                              {QK_SERIES_E_RATE, 0, RATE_POWER, 14},
                              {QK_SERIES_LATE_TIME, 7, 9, 21}};

static void arrange_rate_terms(qk_resummed *orbit) {
  memset(orbit->rate_terms, 0, sizeof orbit->rate_terms);
  for (int s = 0; s < RATE_SERIES; s++)
    for (int t = orbit->first[rate_series[s].series]; t < orbit->first[rate_series[s].series + 1];
         t++) {
      const qk_folded_term *term = &orbit->terms[t];
      const int above_lowest = term->power - rate_series[s].lowest;
      for (int k = 0; above_lowest >= 0 && k < row_count[term->function]; k++)
        orbit->rate_terms[first_row[term->function] + k][rate_series[s].lane + above_lowest] =
            term->c[k];
    }
}

void qk_resummed_fold(double pn_order, const qk_bodies *bodies, qk_resummed *orbit) {
  const double eta = bodies->eta;
  const double eta_power[] = {1, eta, eta * eta, eta * eta * eta, eta * eta * eta * eta};
  double spin[SPIN_PRODUCTS];
  find_spin_products(bodies, spin);
  orbit->eta = eta;
  orbit->highest_power = (int)(2 * pn_order);
  orbit->first[0] = 0;
  orbit->point_mass_advance[0] = orbit->point_mass_advance[1] = 0;
  for (qk_series series = 0; series < QK_SERIES_COUNT; series++) {
    const qk_series_rows table = qk_series_table[series];
    orbit->first[series + 1] = orbit->first[series];
    for (const qk_series_row *row = table.rows;
         row < table.rows + table.count && row->power <= orbit->highest_power; row++) {
      const double factor = spin[row->spin] * eta_power[row->eta] * row->constant;
      if (factor == 0)
        continue;
      double *restrict c = term_for(orbit, series, row)->c;
      for (int k = 0; k < QK_E2_POWERS; k++)
        c[k] += factor * row->c[k];
      if (series == QK_SERIES_ADVANCE && row->power == 4 && row->spin == NO_SPIN)
        for (int k = 0; k < 2; k++)
          orbit->point_mass_advance[k] += factor * row->c[k];
    }
  }
  arrange_rate_terms(orbit);
}

/* What the terms are functions of. */
typedef struct {
  double e2_power[QK_E2_POWERS];
  double function[FUNCTIONS];
  double y;
} variables;

static inline variables variables_of(double x, double e2, double w2) {
  const double w = sqrt(w2);
  const double y = sqrt(x / w2);
  const double e4 = e2 * e2;
  const double e8 = e4 * e4;
  return (variables){{1, e2, e4, e4 * e2, e8, e8 * e2, e8 * e4, e8 * (e4 * e2)},
                     {[ONE] = 1,
                      [W] = w,
                      [LOG] = log((1 + w) / (8 * y)) - EULER_GAMMA,
                      [OVER_1_PLUS_W] = 1 / (1 + w)},
                     y};
}

typedef struct {
  double of[QK_Y_POWERS];
} powers_of_y;

static inline powers_of_y expand(const qk_resummed *orbit, qk_series series, const variables *v) {
  powers_of_y sum = {{0}};
  for (int t = orbit->first[series]; t < orbit->first[series + 1]; t++) {
    const qk_folded_term *term = &orbit->terms[t];
    const double *c = term->c;
    const double *p = v->e2_power;
    double half[2]; /* side by side in one vector */
    for (int k = 0; k < 2; k++)
      half[k] = (c[k] * p[k] + c[k + 2] * p[k + 2]) + (c[k + 4] * p[k + 4] + c[k + 6] * p[k + 6]);
    sum.of[term->power] += (half[0] + half[1]) * v->function[term->function];
  }
  return sum;
}

/* No series has a term in y¹. */
static inline double beyond_leading(const powers_of_y *series, double y) {
  const double *c = series->of;
  const double y2 = y * y;
  const double low = (c[2] + c[3] * y) + (c[4] + c[5] * y) * y2;
  const double high = (c[6] + c[7] * y) + (c[8] + c[9] * y) * y2;
  return (low + high * (y2 * y2)) * y2;
}

static double total(const qk_resummed *orbit, qk_series series, const variables *v) {
  const powers_of_y terms = expand(orbit, series, v);
  return terms.of[0] + beyond_leading(&terms, v->y);
}

/* 1 − W, from its own terms, so that k keeps its digits in the weak field. */
static inline double w_deficit(const qk_resummed *orbit, const variables *v) {
  const powers_of_y terms = expand(orbit, QK_SERIES_W, v);
  return -beyond_leading(&terms, v->y);
}

/* The power series of a ratio, through y^highest. */
static inline powers_of_y divided(const powers_of_y *numerator, const powers_of_y *denominator,
                                  int highest) {
  const double inverse = 1 / denominator->of[0];
  powers_of_y ratio = {{0}};
#pragma GCC unroll 7
  for (int n = 0; n <= RATE_POWER; n++) {
    double rest = numerator->of[n];
#pragma GCC unroll 7
    for (int k = 2; k <= n; k++)
      rest -= denominator->of[k] * ratio.of[n - k];
    ratio.of[n] = n <= highest ? rest * inverse : 0;
  }
  return ratio;
}

/* T: dt/dx over its leading term. The published dx/dt is inverted and expanded again, as in
 * TaylorT2, which stays far closer to numerical relativity than integrating it as it stands. */
static inline double time_factor(const qk_resummed *orbit, const powers_of_y *x_rate,
                                 const powers_of_y *late, double y) {
  const powers_of_y inverse =
      divided(&(powers_of_y){{x_rate->of[0]}}, x_rate, orbit->highest_power);
  return 1 + (beyond_leading(&inverse, y) + beyond_leading(late, y));
}

/* As `expand`, for all of the rates' series at once. */
static inline void expand_rates(const qk_resummed *orbit, const variables *v,
                                powers_of_y out[RATE_SERIES]) {
  static const qk_series_function in_turn[FUNCTIONS] = {ONE, W, OVER_1_PLUS_W, LOG};
  double lanes[QK_RATE_LANES] = {0};
#pragma GCC unroll 4
  for (int turn = 0; turn < FUNCTIONS; turn++)
#pragma GCC unroll 8
    for (int k = 0; k < row_count[in_turn[turn]]; k++) {
      const double *row = orbit->rate_terms[first_row[in_turn[turn]] + k];
      const double factor = v->function[in_turn[turn]] * v->e2_power[k];
      for (int lane = 0; lane < QK_RATE_LANES; lane++)
        lanes[lane] += row[lane] * factor;
    }
#pragma GCC unroll 4
  for (int s = 0; s < RATE_SERIES; s++)
#pragma GCC unroll 10
    for (int power = 0; power < QK_Y_POWERS; power++)
      out[s].of[power] = power >= rate_series[s].lowest && power <= rate_series[s].highest
                             ? lanes[rate_series[s].lane + power - rate_series[s].lowest]
                             : 0;
}

static inline qk_rates rates_at(const qk_resummed *orbit, qk_shape_and_size at) {
  const variables v = variables_of(at.x, at.e * at.e, at.w2);
  powers_of_y series[RATE_SERIES];
  expand_rates(orbit, &v, series);
  const powers_of_y ratio = divided(&series[RATE_E], &series[RATE_X], orbit->highest_power);
  const double y4 = (v.y * v.y) * (v.y * v.y);
  const double omega = at.x * (v.y * v.function[W]);
  const double w = 1 + beyond_leading(&series[RATE_W], v.y);
  return (qk_rates){
      .time = time_factor(orbit, &series[RATE_X], &series[RATE_LATE], v.y) /
              (orbit->eta * v.function[W] * y4 * y4 * series[RATE_X].of[0]),
      .shape = -(ratio.of[0] + beyond_leading(&ratio, v.y)),
      .omega = omega,
      .n = w > 0 ? omega * sqrt(w) : 0, /* a trial step may reach past the end */
  };
}

#ifdef __x86_64__
/* The same operations, four or eight at a time, and so the same bits. */
__attribute__((target("avx"), flatten)) static qk_rates rates_with_avx(const qk_resummed *orbit,
                                                                       qk_shape_and_size at) {
  return rates_at(orbit, at);
}

__attribute__((target("avx512f"), flatten)) static qk_rates
rates_with_avx512(const qk_resummed *orbit, qk_shape_and_size at) {
  return rates_at(orbit, at);
}
#endif

qk_rates qk_resummed_rates(const qk_resummed *orbit, qk_shape_and_size at) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512f"))
    return rates_with_avx512(orbit, at);
  if (__builtin_cpu_supports("avx"))
    return rates_with_avx(orbit, at);
#endif
  return rates_at(orbit, at);
}

static double one_minus_e(qk_shape_and_size at) {
  return at.e < 0.5 ? 1 - at.e : at.w2 / (1 + at.e);
}

double qk_resummed_margin(const qk_resummed *orbit, qk_shape_and_size at, qk_end_reason *nearest) {
  const variables v = variables_of(at.x, at.e * at.e, at.w2);
  const powers_of_y x_rate = expand(orbit, QK_SERIES_X_RATE, &v);
  const powers_of_y late = expand(orbit, QK_SERIES_LATE_TIME, &v);
  const double one_minus_e_r = one_minus_e(at) - at.e * at.w2 * total(orbit, QK_SERIES_E_R, &v);
  const double periastron = total(orbit, QK_SERIES_A_R, &v) / at.x * one_minus_e_r;
  const double margins[] = {
      [QK_END_FREQUENCY_LIMIT] = 1 - v.y * v.y / MOST_Y_SQUARED,
      [QK_END_LAST_STABLE_ORBIT] = 1 - w_deficit(orbit, &v) - LEAST_W,
      [QK_END_CLOSE_PASSAGE] = periastron / LEAST_PERIASTRON - 1,
      [QK_END_SERIES_FAILS] = time_factor(orbit, &x_rate, &late, v.y) - LEAST_TIME_FACTOR,
  };
  *nearest = QK_END_FREQUENCY_LIMIT;
  for (qk_end_reason end = QK_END_LAST_STABLE_ORBIT; end <= QK_END_SERIES_FAILS; end++)
    if (!(margins[end] >= margins[*nearest]) && !isnan(margins[*nearest]))
      *nearest = end;
  return isnan(margins[*nearest]) ? -1 : margins[*nearest];
}

static void find_integrals(const qk_resummed *orbit, double x, const variables *v,
                           double *binding_energy, double *angular_momentum) {
  *binding_energy = x * total(orbit, QK_SERIES_ENERGY, v) / 2;
  *angular_momentum = total(orbit, QK_SERIES_ANGULAR_MOMENTUM, v) / v->y;
}

void qk_resummed_integrals(const qk_resummed *orbit, double x, double w2, double *binding_energy,
                           double *angular_momentum) {
  const variables v = variables_of(x, 1 - w2, w2);
  find_integrals(orbit, x, &v, binding_energy, angular_momentum);
}

static void split_advance(const qk_resummed *orbit, const variables *v, qk_elements *el) {
  const powers_of_y k = expand(orbit, QK_SERIES_ADVANCE, v);
  const double y2 = v->y * v->y;
  const double point_mass =
      orbit->point_mass_advance[0] + orbit->point_mass_advance[1] * v->e2_power[1];
  el->advance_parts = (qk_advance){.pn1 = k.of[2] * y2,
                                   .so_lo = k.of[3] * y2 * v->y,
                                   .pn2 = point_mass * y2 * y2,
                                   .ss = (k.of[4] - point_mass) * y2 * y2,
                                   .so_nlo = k.of[5] * y2 * y2 * v->y};
  el->advance_higher = el->advance - qk_advance_total(el->advance_parts);
}

void qk_resummed_elements(const qk_resummed *orbit, qk_shape_and_size at, qk_elements *el) {
  const double e = at.e;
  const variables v = variables_of(at.x, e * e, at.w2);
  const double w3 = at.w2 * v.function[W];
  const double deficit = w_deficit(orbit, &v);
  const double root = sqrt(1 - deficit);
  const double e_r_excess = at.w2 * total(orbit, QK_SERIES_E_R, &v);
  const double e_phi_excess = at.w2 * total(orbit, QK_SERIES_E_PHI, &v);
  find_integrals(orbit, at.x, &v, &el->binding_energy, &el->angular_momentum);
  el->x = at.x;
  el->advance = deficit / (root * (1 + root));
  el->n = at.x * sqrt(at.x) * root;
  el->a_r = total(orbit, QK_SERIES_A_R, &v) / at.x;
  qk_set_eccentricities(e, one_minus_e(at), e_r_excess, e_phi_excess, el);
  el->f_v_u = w3 * total(orbit, QK_SERIES_F_V_U, &v);
  el->f_v = e * w3 * total(orbit, QK_SERIES_F_V, &v);
  el->g_2v = e * e * total(orbit, QK_SERIES_G_2V, &v);
  el->g_3v = e * e * e * total(orbit, QK_SERIES_G_3V, &v);
  split_advance(orbit, &v, el);
}
