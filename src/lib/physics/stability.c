#include "physics/stability.h"

#include "base/root.h"
#include "physics/spin_equations.h"

#include <gsl/gsl_poly.h>

enum { DEGREE = 4 };

/* From the constant term up. */
typedef struct {
  int degree;
  double c[DEGREE + 1];
} polynomial;

static qk_both weighted_spins(const qk_bodies *b) {
  return qk_mass_fractions(b) * (qk_both){b->chi_1, b->chi_2};
}

/* g1 = 1 − y times this, and likewise. */
static qk_both spin_terms(const qk_bodies *b) {
  const qk_both a = weighted_spins(b);
  return (qk_both){b->kappa_1 * a[0] + a[1], b->kappa_2 * a[1] + a[0]};
}

/* What is under Γ's root, times u², as a polynomial in u = 1/y. */
static polynomial radicand(const qk_bodies *b) {
  const qk_both x = qk_mass_fractions(b);
  const qk_both a = weighted_spins(b);
  const qk_both c = spin_terms(b);
  const double bracket[] = {c[1] * a[1] - c[0] * a[0], a[0] - a[1] + c[1] * x[0] - c[0] * x[1],
                            -b->delta};
  const double product = -4 * a[0] * a[1];
  polynomial p = {DEGREE, {product * c[0] * c[1], -product * (c[0] + c[1]), product}};
  for (int j = 0; j < 3; j++)
    for (int k = 0; k < 3; k++)
      p.c[j + k] -= bracket[j] * bracket[k];
  while (p.degree > 0 && p.c[p.degree] == 0)
    p.degree--;
  return p;
}

static double value_of(double u, void *context) {
  const polynomial *p = context;
  return gsl_poly_eval(p->c, p->degree + 1, u);
}

/* The points between 0 and `bound` where the sign changes, in rising order. Between two roots of
 * its derivative a polynomial has at most one. NOLINTNEXTLINE(misc-no-recursion) */
static int find_roots(polynomial *p, double bound, double roots[DEGREE]) {
  if (p->degree == 0)
    return 0;
  polynomial slope = {p->degree - 1, {0}};
  for (int k = 1; k <= p->degree; k++)
    slope.c[k - 1] = k * p->c[k];
  double edges[DEGREE + 1];
  const int turns = find_roots(&slope, bound, edges);
  edges[turns] = bound;
  int count = 0;
  qk_trial low = {0, p->c[0]};
  for (int k = 0; k <= turns; k++) {
    const qk_trial high = {edges[k], value_of(edges[k], p)};
    if (low.value * high.value < 0) {
      /* The bound can be many powers of ten away, which is too far for the secant method. */
      qk_trial ends[] = {low, high};
      for (int halving = 0; halving < 200 && ends[1].at > 1.1 * ends[0].at; halving++) {
        const double middle = (ends[0].at + ends[1].at) / 2;
        const qk_trial trial = {middle, value_of(middle, p)};
        ends[trial.value * low.value <= 0] = trial;
      }
      roots[count++] = qk_root_between(value_of, p, ends[0], ends[1], 1e-14 * ends[1].at);
    }
    low = high;
  }
  return count;
}

static qk_unstable_ranges ranges_of_black_holes(const qk_bodies *b) {
  const qk_both a = weighted_spins(b);
  if (!(a[0] * b->delta > 0 && a[1] * b->delta < 0))
    return (qk_unstable_ranges){0};
  const double sum = sqrt(fabs(a[0])) + sqrt(fabs(a[1]));
  const double difference = sqrt(fabs(a[0])) - sqrt(fabs(a[1]));
  const double from = sum * sum / b->delta;
  const double until = difference * difference / b->delta;
  return (qk_unstable_ranges){1, {{from * from, until * until}}};
}

qk_unstable_ranges qk_unstable_ranges_of(const qk_bodies *b) {
  if (b->kappa_1 == 1 && b->kappa_2 == 1)
    return ranges_of_black_holes(b);
  qk_unstable_ranges found = {0};
  polynomial p = radicand(b);
  if (b->chi_1 * b->chi_2 == 0) /* it is then minus a square, but for round-off */
    return found;
  double bound = 1; /* Cauchy's */
  for (int k = 0; k < p.degree; k++)
    bound = fmax(bound, 1 + fabs(p.c[k] / p.c[p.degree]));
  double edges[DEGREE + 2] = {0};
  const int count = find_roots(&p, bound, edges + 1);
  edges[count + 1] = INFINITY;
  /* The sign alternates, from that of the highest power. */
  for (int k = p.c[p.degree] > 0 ? count : count - 1; k >= 0 && found.count < 2; k -= 2) {
    found.ranges[found.count].from = edges[k + 1] * edges[k + 1];
    found.ranges[found.count++].until = edges[k] * edges[k];
  }
  return found;
}

double qk_tilt_growth_rate(const qk_bodies *b, qk_shape_and_size at) {
  const double y = sqrt(at.x / at.w2);
  const qk_both x = qk_mass_fractions(b);
  const qk_both a = weighted_spins(b);
  const qk_both g = 1 - y * spin_terms(b);
  const double bracket = g[0] * (x[1] / y + a[0]) - g[1] * (x[0] / y + a[1]);
  /* Equal black holes with opposite spins are marginal, and round-off must not decide for them. */
  const double square = -4 * g[0] * g[1] * a[0] * a[1] - (1 + 1e-13 / y) * bracket * bracket;
  return square > 0 ? 0.75 * at.x * sqrt(at.x * square) * y * y * y : 0;
}
