/* Finds the binding energy E and the angular momentum h at which the paper's series
 * (physics/paper_series.h) give an orbit's size and e_t. The unknowns are a = 1/(2E) and h². It is
 * compiled into each kernel. G = c = M = 1. */
#ifndef QK_SOLVER_H
#define QK_SOLVER_H

#include "physics/elements.h"

/* The equations are evaluated at four points at once: at the present values, with a and then h²
 * raised by the fraction NUDGE for the Jacobian, and once more to fill the vector. */
enum { HERE, A_NUDGED, H_NUDGED, POINTS = 4 };
#define NUDGE 0x1p-26

/* The residuals of the equations for e_t and for the size, at each of those points. */
typedef struct {
  double shape[POINTS], size[POINTS];
} residuals;

/* The residuals are scaled to be nearly linear in the unknowns, so that few steps are needed. */
static inline __attribute__((always_inline)) residuals residuals_at(const qk_couplings *c,
                                                                    const qk_orbit_target *target,
                                                                    bool by_frequency, double a,
                                                                    double h_squared) {
  static const double a_scale[POINTS] = {1, 1 + NUDGE, 1, 1};
  static const double h_scale[POINTS] = {1, 1, 1 + NUDGE, 1};
  const double e_t = target->e_t;
  const double with_advance = target->kind == QK_SIZE_OMEGA;
  const double with_near = target->kind != QK_SIZE_SEMI_MAJOR_AXIS; /* the factor 1 − e_r */
  const double with_far = target->kind == QK_SIZE_SEMILATUS_RECTUM; /* the factor 1 + e_r */
  residuals f;
#pragma GCC unroll 1
  for (int k = 0; k < POINTS; k++) {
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

static bool is_frequency(const qk_orbit_target *target) {
  return target->kind == QK_SIZE_OMEGA || target->kind == QK_SIZE_MEAN_MOTION;
}

static double larger(double a, double b) {
  return a > b ? a : b;
}

/* Newton's method from the values passed in. GSL's multiroot solvers allocate, and cost several
 * times the rest of a point. */
static inline __attribute__((always_inline)) bool iterate(const qk_couplings *c,
                                                          const qk_orbit_target *target,
                                                          bool by_frequency, double *restrict a,
                                                          double *restrict h_squared) {
  for (int iteration = 0; iteration < 40; iteration++) {
    const residuals f = residuals_at(c, target, by_frequency, *a, *h_squared);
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
    if (step > 0.5) { /* damped, to keep both positive */
      *a += *a * step_a * 0.5 / step;
      *h_squared += *h_squared * step_h * 0.5 / step;
      continue;
    }
    *a += *a * step_a;
    *h_squared += *h_squared * step_h;
    if (step < 1e-8) /* what is left is about its square */
      return true;
  }
  return false;
}

static bool newton(const qk_couplings *c, const qk_orbit_target *target, double *restrict a,
                   double *restrict h_squared) {
  return is_frequency(target) ? iterate(c, target, true, a, h_squared)
                              : iterate(c, target, false, a, h_squared);
}

/* Corrects the Newtonian a and h² to 1.5PN order, which saves one of Newton's steps. */
static void improve_guess(const qk_couplings *c, const qk_orbit_target *target, double *a,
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

/* Follows the root in from the weak field, where it is the only one: in the strong field the series
 * has others, which a direct solve can land on. `reach` is how many times larger the first orbit
 * is. */
__attribute__((noinline)) static bool follow_root(const qk_couplings *c,
                                                  const qk_orbit_target *target, double reach,
                                                  double *a, double *h_squared) {
  double stride = 0.3;
  double next = reach;
  *a *= reach;
  *h_squared *= reach;
  while (stride > 1e-3) {
    qk_orbit_target stage = *target;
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

/* Solves for a and h², which hold their Newtonian values on entry. Returns false if there is no
 * root that is connected to the weak field. */
static bool find_root(const qk_couplings *c, const qk_orbit_target *target, double *a,
                      double *h_squared) {
  /* Outside this h², the corrections are too small to give the series a second root nearby. */
  const double weak_field = 20 + 10 * sqrt(fabs(c->ss));
  if (*h_squared < weak_field)
    return *h_squared > 1e-30 && follow_root(c, target, weak_field / *h_squared, a, h_squared);
  improve_guess(c, target, a, h_squared);
  return newton(c, target, a, h_squared);
}

#endif
