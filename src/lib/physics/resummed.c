/* Evaluates the resummed orbit's elements, rates and limits for one orbit at a time, from the
 * sums of resummed_sums.h. w = √(1 − e_t²), y = √x / w, and W = (1 + k)⁻². Beware that
 * `function[W]` is the small w. */
#include "physics/resummed.h"

#include "physics/resummed_sums.h"

/* The model's limits, on y², on W, on the periastron in M, and on the factor T in dt/dx. A binary
 * that merges runs on to its join, and has a lower limit on W. */
#define MOST_Y_SQUARED (1.0 / 6)
#define LEAST_W 0.25 /* k = 1: a little before the true last stable orbit */
#define LEAST_PERIASTRON 4.0
#define LEAST_TIME_FACTOR 0.05
#define LEAST_W_TO_MERGE 0.1

const qk_status_info qk_end_reasons[QK_END_COUNT] = {
    [QK_END_NONE] = {"none", "the point has no inspiral"},
    [QK_END_FREQUENCY_LIMIT] = {"frequency_limit", "x / (1 - e_t^2) reaches 1/6"},
    [QK_END_LAST_STABLE_ORBIT] = {"last_stable_orbit", "the periastron advance reaches k = 1"},
    [QK_END_CLOSE_PASSAGE] = {"close_passage", "the periastron falls to 4 M"},
    [QK_END_SERIES_FAILS] = {"series_fails", "the series for dt/dx nears zero"},
    [QK_END_STOP_FREQUENCY] = {"stop_frequency", "the study's own stop"},
    [QK_END_PLUNGE] = {"plunge", "the orbit joins its merger"},
    [QK_END_CONTACT] = {"contact", "the bodies touch at periastron"},
};

qk_rates qk_resummed_rates(const qk_resummed *orbit, qk_shape_and_size at) {
  const variables v = variables_of(at.x, at.e * at.e, at.w2);
  const rates r = rates_at(orbit, at.x, &v);
  return (qk_rates){r.time, r.shape, r.omega, r.n};
}

double qk_resummed_margin(const qk_resummed *orbit, qk_shape_and_size at, qk_end_reason *nearest) {
  const variables v = variables_of(at.x, at.e * at.e, at.w2);
  const powers_of_y x_rate = expand(orbit, QK_SERIES_X_RATE, &v);
  const double y_join = orbit->calibration.y_join;
  const bool merges = y_join > 0;
  const bool touches_first = orbit->tides.contact > LEAST_PERIASTRON;
  const double margins[] = {
      [QK_END_FREQUENCY_LIMIT] = 1 - v.y * v.y / (merges ? y_join * y_join : MOST_Y_SQUARED),
      [QK_END_LAST_STABLE_ORBIT] = 1 - w_deficit(orbit, &v) - (merges ? LEAST_W_TO_MERGE : LEAST_W),
      [QK_END_CLOSE_PASSAGE] =
          merges ? INFINITY
                 : periastron_at(orbit, at.x, at.e, at.w2, &v) /
                           (touches_first ? orbit->tides.contact : LEAST_PERIASTRON) -
                       1,
      [QK_END_SERIES_FAILS] = time_factor(orbit, &x_rate, &v) - LEAST_TIME_FACTOR,
  };
  /* The least margin is the nearest limit. A margin that is NaN counts as the least of all. */
  qk_end_reason least = QK_END_FREQUENCY_LIMIT;
  for (qk_end_reason end = QK_END_LAST_STABLE_ORBIT; end <= QK_END_SERIES_FAILS; end++)
    if (!(margins[end] >= margins[least]) && !isnan(margins[least]))
      least = end;
  *nearest = merges && least == QK_END_FREQUENCY_LIMIT ? QK_END_PLUNGE : least;
  if (touches_first && least == QK_END_CLOSE_PASSAGE)
    *nearest = QK_END_CONTACT;
  return isnan(margins[least]) ? -1 : margins[least];
}

/* The binding energy −E and the angular momentum h, both per reduced mass. */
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

/* Sets the parts of k by PN order and coupling, from k's own series, and the remainder. */
static void split_advance(const qk_resummed *orbit, const variables *v, qk_elements *el) {
  const powers_of_y k = expand(orbit, QK_SERIES_ADVANCE, v);
  const double y2 = v->y * v->y;
  const double point_mass = orbit->point_mass_advance[0] + orbit->point_mass_advance[1] * v->e2;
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
  /* These are e_r/e_t − 1 and e_φ/e_t − 1. */
  const double e_r_excess = at.w2 * total(orbit, QK_SERIES_E_R, &v);
  const double e_phi_excess = at.w2 * total(orbit, QK_SERIES_E_PHI, &v);
  find_integrals(orbit, at.x, &v, &el->binding_energy, &el->angular_momentum);
  el->x = at.x;
  /* k = W^(−1/2) − 1, from the deficit 1 − W, in a form that keeps its digits when it is small. */
  el->advance = advance_of(deficit);
  el->n = at.x * sqrt(at.x * (1 - deficit));
  el->a_r = total(orbit, QK_SERIES_A_R, &v) / at.x;
  /* 1 − e, in the form that keeps its digits. */
  qk_set_eccentricities(e, one_minus_e(at.e, at.w2), e_r_excess, e_phi_excess, el);
  el->f_v_u = w3 * total(orbit, QK_SERIES_F_V_U, &v);
  el->f_v = e * w3 * total(orbit, QK_SERIES_F_V, &v);
  el->g_2v = e * e * total(orbit, QK_SERIES_G_2V, &v);
  el->g_3v = e * e * e * total(orbit, QK_SERIES_G_3V, &v);
  split_advance(orbit, &v, el);
}
