/* In the strong field the series can have several orbits of one size. The searches here start in
 * the weak field and walk inwards, so that they find the one which is connected to it. */
#include "physics/resummed_solver.h"

#include "base/root.h"

#include <float.h>

/* Below this x, an orbit counts as a numeric overflow. */
#define LEAST_X 1e-60

/* A search in one variable u. `orbit_at` gives the orbit at u, and `miss` says how far its elements
 * are from the target. */
typedef struct search search;
struct search {
  const qk_resummed *orbit;
  qk_shape_and_size (*orbit_at)(const search *, double u);
  double (*miss)(const search *, const qk_elements *); /* rises with u */
  qk_size_kind kind;
  double target;
  qk_shape_and_size start; /* at u = 0 */
};

static double margin_at(double u, void *context) {
  const search *s = context;
  qk_end_reason nearest;
  return qk_resummed_margin(s->orbit, s->orbit_at(s, u), &nearest);
}

static double miss_at(double u, void *context) {
  const search *s = context;
  qk_elements el;
  qk_resummed_elements(s->orbit, s->orbit_at(s, u), &el);
  return s->miss(s, &el);
}

/* Steps u up from `from` until the miss changes sign, and returns the root. It returns NaN if the
 * model's limit comes first, and `closest` is then the u at which the miss was nearest to 0. */
static double walk(search *s, double from, double stride, double *closest) {
  qk_trial last = {from, miss_at(from, s)};
  qk_trial inside = {from, margin_at(from, s)};
  double best = -INFINITY;
  while (inside.value > 0 && last.value < 0) {
    qk_trial edge = {last.at + stride, margin_at(last.at + stride, s)};
    if (edge.value < 0)
      edge = (qk_trial){qk_root_between(margin_at, s, inside, edge, 1e-13), 0};
    const qk_trial next = {edge.at, miss_at(edge.at, s)};
    if (next.value >= 0)
      return qk_root_between(miss_at, s, last, next, 1e-14);
    if (next.value > best) {
      best = next.value;
      *closest = next.at;
    }
    last = next;
    inside = edge;
  }
  return last.value == 0 ? last.at : NAN;
}

static qk_shape_and_size with_larger_x(const search *s, double u) {
  return (qk_shape_and_size){s->start.x * exp(u), s->start.e, s->start.w2};
}

static double size_miss(const search *s, const qk_elements *el) {
  if (s->kind == QK_SIZE_MEAN_MOTION)
    return log(el->n / s->target);
  return log(s->target / (s->kind == QK_SIZE_SEMI_MAJOR_AXIS ? el->a_r
                          : s->kind == QK_SIZE_PERIASTRON    ? el->periastron
                                                             : el->semilatus_rectum));
}

/* The x of the orbit with this size and e_t, or NaN if the model has none. */
static double x_of_size(const qk_resummed *orbit, qk_size_kind kind, double size, double e_t) {
  if (kind == QK_SIZE_X)
    return size;
  const double newtonian = 1 / qk_newtonian_axis(kind, size, e_t);
  if (kind == QK_SIZE_OMEGA || !(newtonian > LEAST_X))
    return newtonian;
  const double stride = 0.1;
  search s = {orbit, with_larger_x, size_miss, kind, size, qk_at(0, e_t)};
  s.start.x = fmin(newtonian * exp(-stride / 2), s.start.w2 / 40);
  /* A large κ moves the weak field outwards. */
  while (!(margin_at(0, &s) > 0 && miss_at(0, &s) < 0) && s.start.x > LEAST_X)
    s.start.x /= 2;
  double closest = 0;
  double u = walk(&s, 0, stride, &closest);
  /* n peaks just before the end, where a stride can step over both of its roots. */
  if (isnan(u) && kind == QK_SIZE_MEAN_MOTION)
    u = walk(&s, fmax(0, closest - stride), stride / 100, &closest);
  return s.start.x * exp(u);
}

/* Finds the elements of an orbit, unless it is outside the model's limits. */
static qk_status evaluate(const qk_resummed *orbit, qk_shape_and_size at, qk_elements *elements) {
  qk_end_reason nearest;
  if (at.x <= LEAST_X)
    return QK_NUMERIC_OVERFLOW;
  if (!(qk_resummed_margin(orbit, at, &nearest) >= 0))
    return QK_BEYOND_MODEL;
  qk_resummed_elements(orbit, at, elements);
  return QK_OK;
}

qk_status qk_resummed_of_size(const qk_resummed *orbit, qk_size_kind kind, double size, double e_t,
                              qk_elements *elements) {
  const qk_status status = evaluate(orbit, qk_at(x_of_size(orbit, kind, size, e_t), e_t), elements);
  if (status != QK_OK)
    return status;
  qk_keep_size(kind, size, elements);
  return qk_elements_status(elements);
}

/* Finds the x and w² that give E and h, by Newton's method in their logarithms. It returns false
 * where the Jacobian changes sign, as roots beyond there are not connected to the weak field. */
static bool solve_integrals(const qk_resummed *orbit, double binding_energy,
                            double angular_momentum, double *x, double *w2) {
  const double nudge = 0x1p-26;
  for (int iteration = 0; iteration < 60; iteration++) {
    double e[3];
    double h[3];
    for (int k = 0; k < 3; k++)
      qk_resummed_integrals(orbit, *x * (1 + nudge * (k == 1)), *w2 * (1 + nudge * (k == 2)), &e[k],
                            &h[k]);
    const double determinant = (e[1] - e[0]) * (h[2] - h[0]) - (e[2] - e[0]) * (h[1] - h[0]);
    if (!(determinant > 0))
      return false;
    const double e_miss = (binding_energy - e[0]) * nudge / determinant;
    const double h_miss = (angular_momentum - h[0]) * nudge / determinant;
    const double step_x = e_miss * (h[2] - h[0]) - h_miss * (e[2] - e[0]);
    const double step_w2 = h_miss * (e[1] - e[0]) - e_miss * (h[1] - h[0]);
    const double step = fmax(fabs(step_x), fabs(step_w2));
    const double damping = fmin(1, 0.1 / step);
    *x += *x * step_x * damping;
    *w2 += *w2 * step_w2 * damping;
    if (step < 1e-9)
      return true;
  }
  return false;
}

qk_status qk_resummed_of_integrals(const qk_resummed *orbit, double binding_energy,
                                   double angular_momentum, qk_elements *elements) {
  double x = 2 * binding_energy;
  double w2 = x * angular_momentum * angular_momentum;
  if (x <= LEAST_X)
    return QK_NUMERIC_OVERFLOW;
  if (w2 > 2) /* no correction inside the model is that large */
    return QK_NO_SUCH_ORBIT;
  if (!solve_integrals(orbit, binding_energy, angular_momentum, &x, &w2))
    return QK_BEYOND_MODEL;
  if (w2 > 1 + 256 * DBL_EPSILON) /* round-off at a circular orbit is let through */
    return QK_NO_SUCH_ORBIT;
  const double e_t = sqrt(fmax(0, 1 - w2));
  if (e_t >= 1)
    return QK_ECCENTRICITY_REACHES_ONE;
  const qk_status status = evaluate(orbit, (qk_shape_and_size){x, e_t, fmin(1, w2)}, elements);
  if (status != QK_OK)
    return status;
  elements->binding_energy = binding_energy;
  elements->angular_momentum = angular_momentum;
  return qk_elements_status(elements);
}

/* The starting orbit, with 1 − e_t multiplied by exp(−u). */
static qk_shape_and_size with_larger_e(const search *s, double u) {
  const double gap = s->start.w2 / (1 + s->start.e) * exp(-u);
  return (qk_shape_and_size){s->start.x, 1 - gap, gap * (2 - gap)};
}

static double e_r_miss(const search *s, const qk_elements *el) {
  return 1 - el->one_minus_e_r / s->target;
}

double qk_resummed_advance_like(const qk_resummed *orbit, const qk_elements *other) {
  search s = {orbit, with_larger_e, e_r_miss, .target = other->one_minus_e_r};
  /* Start where x / w² is small, or else on the circular orbit. */
  const double gap = fmin(1, fmax(other->one_minus_e_r * 1.5, 20 * other->x));
  s.start = (qk_shape_and_size){other->x, 1 - gap, gap * (2 - gap)};
  double closest = 0;
  const double u = walk(&s, 0, 0.5, &closest);
  qk_elements el;
  return !isnan(u) && evaluate(orbit, with_larger_e(&s, u), &el) == QK_OK ? el.advance : NAN;
}
