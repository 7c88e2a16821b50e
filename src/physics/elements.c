#include "physics/elements.h"

#include <float.h>
#include <gsl/gsl_poly.h>

#define MIN_PERIASTRON 2.0
#define STRONG_FIELD_SEMILATUS_RECTUM 20.0

typedef struct {
  qk_size_kind kind;
  double size; /* Ω in place of x */
  double e_t;
} orbit_target;

/* At the present values, with a nudged, with h² nudged, and one more to fill the vector. */
enum { HERE, A_NUDGED, H_NUDGED, PLACES = 4 };
#define NUDGE 0x1p-26

typedef struct {
  double shape[PLACES], size[PLACES];
} mismatch;

/* Scaled to be nearly linear in the unknowns a = 1/(2E) and h², so that few steps are needed. */
static inline __attribute__((always_inline)) mismatch mismatch_at(const qk_couplings *c,
                                                                  const orbit_target *target,
                                                                  bool by_frequency, double a,
                                                                  double h_squared) {
  static const double a_scale[PLACES] = {1, 1 + NUDGE, 1, 1};
  static const double h_scale[PLACES] = {1, 1, 1 + NUDGE, 1};
  const double e_t = target->e_t;
  const double with_advance = target->kind == QK_SIZE_OMEGA;
  const double with_near = target->kind != QK_SIZE_SEMI_MAJOR_AXIS; /* the factor 1 − e_r */
  const double with_far = target->kind == QK_SIZE_SEMILATUS_RECTUM; /* the factor 1 + e_r */
  mismatch f;
#pragma GCC unroll 1
  for (int k = 0; k < PLACES; k++) {
    const qk_integrals i = qk_integrals_of(a * a_scale[k], h_squared * h_scale[k]);
    f.shape[k] = i.a * (qk_series_one_minus_e_t_squared(c, &i) - (1 - e_t) * (1 + e_t));
    if (by_frequency) {
      const double turns = 1 + with_advance * qk_advance_total(qk_series_advance(c, &i));
      f.size[k] = target->size * i.a * i.a * i.s - qk_series_n_factor(c, &i) * turns;
    } else {
      const double excess = qk_series_e_r_excess(c, &i);
      f.size[k] = qk_series_a_r(c, &i) * (1 - with_near * e_t - with_near * e_t * excess) *
                      (1 + with_far * e_t + with_far * e_t * excess) -
                  target->size;
    }
  }
  return f;
}

static bool is_frequency(const orbit_target *target) {
  return target->kind == QK_SIZE_OMEGA || target->kind == QK_SIZE_MEAN_MOTION;
}

static double larger(double a, double b) {
  return a > b ? a : b;
}

/* Newton's method from the values passed in. GSL's multiroot solvers allocate, and cost several
 * times the rest of a point. */
static inline __attribute__((always_inline)) bool iterate(const qk_couplings *c,
                                                          const orbit_target *target,
                                                          bool by_frequency, double *restrict a,
                                                          double *restrict h_squared) {
  for (int iteration = 0; iteration < 40; iteration++) {
    const mismatch f = mismatch_at(c, target, by_frequency, *a, *h_squared);
    const double shape_a = f.shape[A_NUDGED] - f.shape[HERE];
    const double shape_h = f.shape[H_NUDGED] - f.shape[HERE];
    const double size_a = f.size[A_NUDGED] - f.size[HERE];
    const double size_h = f.size[H_NUDGED] - f.size[HERE];
    const double determinant = shape_h * size_a - shape_a * size_h;
    if (!(determinant > 0))
      return false; /* past a fold, where roots are not the weak field's */
    const double scale = NUDGE / determinant;
    const double step_a = (f.shape[HERE] * size_h - f.size[HERE] * shape_h) * scale;
    const double step_h = (f.size[HERE] * shape_a - f.shape[HERE] * size_a) * scale;
    const double step = larger(fabs(step_a), fabs(step_h));
    const double damping = step > 0.5 ? 0.5 / step : 1;
    *a += *a * damping * step_a;
    *h_squared += *h_squared * damping * step_h;
    if (step < 1e-8) /* what is left is about its square */
      return true;
  }
  return false;
}

static bool newton(const qk_couplings *c, const orbit_target *target, double *restrict a,
                   double *restrict h_squared) {
  return is_frequency(target) ? iterate(c, target, true, a, h_squared)
                              : iterate(c, target, false, a, h_squared);
}

/* From the Newtonian a and h² to those of 1.5PN, which saves one of Newton's steps. */
static void improve_guess(const qk_couplings *c, const orbit_target *target, double *a,
                          double *h_squared) {
  const double e = target->e_t;
  const double j = (1 - e) * (1 + e);
  const double so = c->so_lo / sqrt(*h_squared);
  const double a_r_shift = c->pn1 * (c->eta - 7) / 4 - so / 2;
  const double e_r_shift = c->pn1 * (8 - 3 * c->eta) + so;
  if (is_frequency(target))
    *a += c->pn1 * (c->eta - 15) / 12 +
          (target->kind == QK_SIZE_OMEGA ? (2 * c->pn1 + 2.0 / 3 * so) / j : 0);
  else if (target->kind == QK_SIZE_SEMI_MAJOR_AXIS)
    *a -= a_r_shift;
  else
    *a +=
        e_r_shift * (target->kind == QK_SIZE_PERIASTRON ? e / (2 - 2 * e) : e * e / j) - a_r_shift;
  *h_squared = j * *a + c->pn1 * ((17 - 7 * c->eta) / 4 * j + 2 * (c->eta - 1)) + so;
}

static double newtonian_a(const orbit_target *target) {
  switch (target->kind) {
  case QK_SIZE_SEMI_MAJOR_AXIS:
    return target->size;
  case QK_SIZE_SEMILATUS_RECTUM:
    return target->size / ((1 - target->e_t) * (1 + target->e_t));
  case QK_SIZE_PERIASTRON:
    return target->size / (1 - target->e_t);
  default:
    return 1 / cbrt(target->size * target->size);
  }
}

/* Follows the root in from the weak field, where it is the only one: in the strong field the series
 * has others, which a direct solve can land on. `reach` is how many times larger the first orbit
 * is. */
__attribute__((noinline)) static bool follow_root(const qk_couplings *c, const orbit_target *target,
                                                  double reach, double *a, double *h_squared) {
  double stride = 0.3;
  double next = reach;
  *a *= reach;
  *h_squared *= reach;
  while (stride > 1e-3) {
    orbit_target stage = *target;
    stage.size *= is_frequency(target) ? 1 / (next * sqrt(next)) : next;
    const double guess_a = *a * next / reach;
    const double guess_h = *h_squared * next / reach;
    double trial_a = guess_a;
    double trial_h = guess_h;
    if (newton(c, &stage, &trial_a, &trial_h) &&
        (next == reach || fabs(trial_a / guess_a - 1) + fabs(trial_h / guess_h - 1) < 0.25)) {
      *a = trial_a;
      *h_squared = trial_h;
      reach = next;
      if (reach == 1)
        return true;
    } else {
      stride /= 2;
    }
    next = larger(1, reach * (1 - stride));
  }
  return false;
}

/* From the Newtonian a and h². */
static bool find_root(const qk_couplings *c, const orbit_target *target, double *a,
                      double *h_squared) {
  /* Outside this h², the corrections are too small to give the series a second root nearby. */
  const double weak_field = 20 + 10 * sqrt(fabs(c->ss));
  if (*h_squared < weak_field)
    return *h_squared > 1e-30 && follow_root(c, target, weak_field / *h_squared, a, h_squared);
  improve_guess(c, target, a, h_squared);
  return newton(c, target, a, h_squared);
}

/* Times (1 − e_φ cos u)², dℓ/du is a cubic in w = 1 − cos u. */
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

static void evaluate(const qk_couplings *c, double a, double h_squared, double e_t,
                     qk_elements *el) {
  const qk_integrals i = qk_integrals_of(a, h_squared);
  const double e_r_excess = qk_series_e_r_excess(c, &i);
  const double e_phi_excess = qk_series_e_phi_excess(c, &i);
  el->binding_energy = i.E;
  el->angular_momentum = sqrt(h_squared);
  el->a_r = qk_series_a_r(c, &i);
  el->n = 2 * i.E * i.s * qk_series_n_factor(c, &i);
  el->e_t = e_t;
  el->e_r_over_e_t = 1 + e_r_excess;
  el->e_phi_over_e_t = 1 + e_phi_excess;
  el->e_r = e_t * el->e_r_over_e_t;
  el->e_phi = e_t * el->e_phi_over_e_t;
  el->one_minus_e_r = 1 - e_t - e_t * e_r_excess;
  el->one_minus_e_phi = 1 - e_t - e_t * e_phi_excess;
  el->f_v_u = qk_series_f_v_u(c, &i);
  el->f_v = qk_series_f_v(c, &i, e_t);
  el->g_2v = qk_series_g_2v(c, &i, e_t);
  el->g_3v = qk_series_g_3v(c, &i, e_t);
  el->advance_parts = qk_series_advance(c, &i);
  el->advance = qk_advance_total(el->advance_parts);
  el->periastron = el->a_r * el->one_minus_e_r;
  el->semilatus_rectum = el->periastron * (1 + el->e_r);
}

static double x_of(const qk_elements *el) {
  const double omega = el->n * (1 + el->advance);
  return cbrt(omega * omega);
}

static qk_status classify(const qk_elements *el) {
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

static qk_status solve(const qk_couplings *couplings, qk_size_kind kind, double size, double e_t,
                       qk_elements *elements) {
  if (kind > QK_SIZE_MEAN_MOTION && size < MIN_PERIASTRON)
    return QK_PERIASTRON_TOO_SMALL; /* it is the least of the three lengths */
  const orbit_target target = kind == QK_SIZE_X
                                  ? (orbit_target){QK_SIZE_OMEGA, size * sqrt(size), e_t}
                                  : (orbit_target){kind, size, e_t};
  double a = kind == QK_SIZE_X ? 1 / size : newtonian_a(&target);
  double h_squared = a * (1 - e_t) * (1 + e_t);
  if (!(a < 1e60))
    return QK_NUMERIC_OVERFLOW;
  if (!find_root(couplings, &target, &a, &h_squared))
    return QK_NO_SOLUTION;
  evaluate(couplings, a, h_squared, e_t, elements);
  elements->x = kind == QK_SIZE_X ? size : x_of(elements);
  /* Round-off must not carry a given size across a limit, or split a grid value in two. */
  if (kind == QK_SIZE_SEMI_MAJOR_AXIS)
    elements->a_r = size;
  if (kind == QK_SIZE_SEMILATUS_RECTUM)
    elements->semilatus_rectum = size;
  if (kind == QK_SIZE_PERIASTRON)
    elements->periastron = size;
  return classify(elements);
}

#ifdef __x86_64__
/* The same operations, four at a time. AVX has no fused multiply-add, so the bits are the same. */
__attribute__((target("avx"), flatten)) static qk_status
solve_with_avx(const qk_couplings *couplings, qk_size_kind kind, double size, double e_t,
               qk_elements *elements) {
  return solve(couplings, kind, size, e_t, elements);
}
#endif

qk_status qk_elements_of_size(const qk_couplings *couplings, qk_size_kind kind, double size,
                              double e_t, qk_elements *elements) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx"))
    return solve_with_avx(couplings, kind, size, e_t, elements);
#endif
  return solve(couplings, kind, size, e_t, elements);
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
  evaluate(couplings, a, h_squared, sqrt(larger(0, e_t_squared)), elements);
  elements->binding_energy = binding_energy;
  elements->angular_momentum = angular_momentum;
  elements->x = x_of(elements);
  return classify(elements);
}

double qk_peters_n_dot(const qk_elements *elements, double eta) {
  const double e2 = elements->e_t * elements->e_t;
  const double j = (1 - elements->e_t) * (1 + elements->e_t);
  const double n2 = elements->n * elements->n;
  const double enhancement = (1 + 73.0 / 24 * e2 + 37.0 / 96 * e2 * e2) / (j * j * j * sqrt(j));
  return 96.0 / 5 * eta * n2 * (n2 / cbrt(elements->n)) * enhancement;
}
