/* For a trial semilatus rectum p, put 1/r = σ/p with σ = 1 + e cos θ, and measure h² in p and both
 * H and p_r² in 1/p. With V(σ) = H(p_r = 0), the turning points σ = 1 ± e fix h. Dividing their
 * two factors out of V as a polynomial leaves integrands that are smooth and periodic in θ for
 * every e, 0 included, so the trapezoid rule converges geometrically. Each factor is held as its
 * excess over the Newtonian value, so k keeps its digits however small it is. */
#include "physics/reference.h"

#include "physics/constants.h"
#include "physics/hamiltonian.h"
#include "physics/resummed_solver.h"

enum { MIN_INTERVALS = 8, MAX_INTERVALS = 256, TERMS = QK_MAX_POWER + 1 };

/* The trapezoid rule in θ, for one eccentricity. */
typedef struct {
  double e, one_minus_e;
  int intervals; /* of θ in [0, π] */
  double cosine[2 * MAX_INTERVALS];
  double period_weight[MAX_INTERVALS + 1];
} quadrature;

/* The Hamiltonian's corrections at one p and h, as polynomials indexed by [power of p_r²][power of
 * σ]. */
typedef struct {
  double h;
  double H[QK_MAX_RADIAL + 1][TERMS];
  double dH_dh[QK_MAX_RADIAL + 1][TERMS]; /* over h σ² */
  double deflated[TERMS];                 /* V's second divided difference at 1 + e, 1 − e, σ */
} potential;

static double polynomial(const double *c, int count, double x) {
  double sum = 0;
  for (int k = count - 1; k >= 0; k--)
    sum = sum * x + c[k];
  return sum;
}

/* The period is the mean of g(θ) / σ², which peaks sharply as e nears 1. These weights integrate
 * g's cosine series against 1/σ² exactly: the mean of cos mθ / σ² is (−β)^m (1 + m R) / R³, with
 * R = √(1 − e²) and β = e / (1 + R). They leave the R³ out. */
static void set_intervals(quadrature *q, int intervals) {
  const double root = sqrt(q->one_minus_e * (1 + q->e));
  q->intervals = intervals;
  for (int j = 0; j <= intervals; j++) {
    q->cosine[j] = q->cosine[(2 * intervals - j) % (2 * intervals)] = cos(QK_PI * j / intervals);
    q->period_weight[j] = 0;
  }
  double power = 1;
  for (int m = 0; m <= intervals; m++) {
    const double moment = power * (1 + m * root) * (m % intervals ? 2 : 1);
    for (int j = 0; j <= intervals; j++)
      q->period_weight[j] += moment * q->cosine[(m * j) & (2 * intervals - 1)];
    power *= -q->e / (1 + root);
  }
}

/* Finds the h at which V is the same at both turning points, by Newton's method from the guess in
 * `h`. `scaled` has the Hamiltonian's coefficients in the units of p. Returns false if there is
 * none. */
static bool balance(const qk_hamiltonian *H, const double *scaled, const quadrature *q, double *h) {
  double difference[TERMS] = {0}; /* σ^k's divided difference between the turning points */
  double power = 1;
  for (int k = 1; k < TERMS; k++) {
    difference[k] = difference[k - 1] * (1 + q->e) + power;
    power *= q->one_minus_e;
  }
  double in_h[TERMS] = {-1, 0, 1};
  for (int t = 0; t < H->count; t++)
    if (H->terms[t].radial == 0)
      in_h[H->terms[t].h] += scaled[t] * difference[H->terms[t].inverse_r];
  for (int iteration = 0; iteration < 30; iteration++) {
    double value = 0;
    double slope = 0;
    for (int k = TERMS - 1; k >= 0; k--) {
      slope = slope * *h + value;
      value = value * *h + in_h[k];
    }
    *h -= value / slope;
    if (!(slope > 0 && *h > 0))
      return false;
    if (fabs(value) < 1e-9 * slope)
      return true;
  }
  return false;
}

/* Finds h and the polynomials for the semilatus rectum p. Returns false if no h fits. */
static bool find_potential(const qk_hamiltonian *H, const quadrature *q, double p, double h_guess,
                           potential *v) {
  double smallness[11] = {1, 1 / sqrt(p)}; /* p^(−k/2), for a term of k/2 PN; the tide is 5PN */
  for (int k = 2; k < 11; k++)
    smallness[k] = smallness[k - 1] * smallness[1];
  double scaled[QK_MAX_MONOMIALS];
  for (int t = 0; t < H->count; t++) {
    const qk_monomial m = H->terms[t];
    scaled[t] = m.coefficient * smallness[2 * (m.radial + m.inverse_r - 1) - m.h];
  }
  *v = (potential){.h = h_guess};
  if (!balance(H, scaled, q, &v->h))
    return false;
  double h_power[TERMS] = {1};
  for (int k = 1; k < TERMS; k++)
    h_power[k] = h_power[k - 1] * v->h;
  const double inverse_h2 = 1 / h_power[2];
  for (int t = 0; t < H->count; t++) {
    const qk_monomial m = H->terms[t];
    v->H[m.radial][m.inverse_r] += scaled[t] * h_power[m.h];
    if (m.h > 0)
      v->dH_dh[m.radial][m.inverse_r - 2] += m.h * scaled[t] * h_power[m.h] * inverse_h2;
  }
  for (int k = TERMS - 3; k >= 0; k--) /* division by σ² − 2σ + 1 − e² */
    v->deflated[k] =
        v->H[0][k + 2] + 2 * v->deflated[k + 1] - q->one_minus_e * (1 + q->e) * v->deflated[k + 2];
  return true;
}

/* At one cos θ, sets `time` to h σ² dt/dθ − 1 and `angle` to dφ/dθ − 1. Both vanish for Newton's
 * Hamiltonian. Returns false where the motion is not a bound oscillation. */
static bool integrands(const potential *v, double e, double cosine, double *time, double *angle) {
  const double sigma = 1 + e * cosine;
  const double well = 2 * polynomial(v->deflated, TERMS - 2, sigma) / (v->h * v->h);
  double kinetic[QK_MAX_RADIAL]; /* H − V = p_r² (1 + Σ kinetic[k] p_r^2k) / 2 */
  double turning[QK_MAX_RADIAL];
  for (int k = 0; k < QK_MAX_RADIAL; k++) {
    kinetic[k] = 2 * polynomial(v->H[k + 1], TERMS - 2 - 2 * k, sigma);
    turning[k] = polynomial(v->dH_dh[k], TERMS - 2 - 2 * k, sigma);
  }
  const double speed[] = {kinetic[0], 2 * kinetic[1], 3 * kinetic[2], 4 * kinetic[3]};
  const double depth = e * e * (1 - cosine * cosine) * v->h * v->h * (1 + well);
  double pr2 = depth / (1 + kinetic[0]);
  double step = 1;
  for (int iteration = 0; iteration < 30 && fabs(step) > 1e-8; iteration++) {
    step = (pr2 * (1 + polynomial(kinetic, QK_MAX_RADIAL, pr2)) - depth) /
           (1 + polynomial(speed, QK_MAX_RADIAL, pr2));
    pr2 -= step;
  }
  const double mass = polynomial(kinetic, QK_MAX_RADIAL, pr2);
  const double rate = polynomial(speed, QK_MAX_RADIAL, pr2);
  const double ratio = (mass - well) / (1 + well);
  *time = (ratio / (1 + sqrt(1 + ratio)) - rate) / (1 + rate);
  *angle = *time + (1 + *time) * polynomial(turning, QK_MAX_RADIAL, pr2);
  return fabs(step) <= 1e-8 && well > -1 && kinetic[0] > -1 && mass > -1 && rate > -1 &&
         *angle > -1;
}

/* The orbit of semilatus rectum p. `h` is the scaled angular momentum: a guess, then the result. */
static qk_part_status orbit_at(const qk_hamiltonian *H, quadrature *q, double p, double *h,
                               qk_reference *orbit) {
  potential v;
  if (!find_potential(H, q, p, *h, &v))
    return QK_PART_NO_STABLE_ORBIT;
  double period = 0;
  for (;; set_intervals(q, 2 * q->intervals)) {
    double last = 0; /* the two highest cosine coefficients, which bound the error */
    double next_to_last = 0;
    period = 1;
    orbit->advance = 0;
    for (int j = 0; j <= q->intervals; j++) {
      const double weight = (j % q->intervals ? 1.0 : 0.5) / q->intervals;
      double time = 0;
      double angle = 0;
      if (!integrands(&v, q->e, q->cosine[j], &time, &angle))
        return QK_PART_NO_STABLE_ORBIT;
      period += weight * q->period_weight[j] * time;
      orbit->advance += weight * angle;
      last += (j % 2 ? -weight : weight) * time;
      next_to_last += (j % 2 ? -weight : weight) * q->cosine[j] * time;
    }
    if (fabs(last) + fabs(next_to_last) < 1e-11)
      break;
    if (q->intervals == MAX_INTERVALS)
      return QK_PART_NOT_CONVERGED;
  }
  const double far = q->one_minus_e; /* at apastron nothing cancels in the energy */
  orbit->binding_energy = (far - v.h * v.h * far * far / 2 - polynomial(v.H[0], TERMS, far)) / p;
  orbit->angular_momentum = v.h * sqrt(p);
  orbit->a_r = p / (far * (1 + q->e));
  orbit->n = v.h / (period * orbit->a_r * sqrt(orbit->a_r));
  *h = v.h;
  return orbit->binding_energy > 0 && period > 0 ? QK_PART_OK : QK_PART_NO_STABLE_ORBIT;
}

/* A point of the search: x = ln(p of the series / p), and miss = ln(Ω / Ω of the series). */
typedef struct {
  double x, miss, h;
} trial;

/* Inside this p the truncated Hamiltonian has spurious families of orbits, so the search walks in
 * from here in short strides, and stops where the orbits turn unstable or Ω stops rising. */
#define WEAK_FIELD 25.0
#define STRIDE 0.08

/* Searches in p for the exact orbit that has the series' Ω, at the series' e_r. */
static qk_part_status find_orbit(const qk_model *model, const qk_bodies *bodies,
                                 const qk_elements *series, qk_reference *reference) {
  qk_hamiltonian H;
  qk_hamiltonian_of(model, bodies, &H);
  quadrature q;
  q.e = series->e_r;
  q.one_minus_e = series->one_minus_e_r;
  set_intervals(&q, MIN_INTERVALS);
  const double p = series->semilatus_rectum;
  const double omega = series->n * (1 + series->advance);
  const double start = WEAK_FIELD + 10 * sqrt(fabs(qk_spin_spin(model, bodies)));
  trial now = {fmin(0, log(p / start)), 0, 1};
  trial outer = {-INFINITY, -INFINITY, 1}; /* the innermost orbit that is too slow */
  trial last = {NAN, NAN, 1};
  double inner = INFINITY; /* the outermost x that is too fast, or is no orbit */
  bool bracketed = false;
  for (int iteration = 0; iteration < 200; iteration++) {
    qk_reference orbit = {0};
    const qk_part_status status = orbit_at(&H, &q, p * exp(-now.x), &now.h, &orbit);
    now.miss = status == QK_PART_OK ? log(orbit.n * (1 + orbit.advance) / omega) : NAN;
    if (fabs(now.miss) < 1e-13 || (bracketed && status == QK_PART_OK && inner - outer.x < 1e-12)) {
      *reference = orbit;
      reference->advance_error = (series->advance - orbit.advance) / orbit.advance;
      return isfinite(reference->advance_error) ? QK_PART_OK : QK_PART_NOT_CONVERGED;
    }
    double next = NAN;
    if (now.miss > outer.miss - 1e-10) {
      const double slope = isnan(last.x) ? 1.5 : (now.miss - last.miss) / (now.x - last.x);
      next = now.x + fmax(-0.5, fmin(STRIDE, -now.miss / (slope > 0 ? slope : 1.5)));
      bracketed |= now.miss > 0;
      inner = now.miss > 0 ? now.x : inner;
      outer = now.miss > 0 ? outer : now;
      last = now;
    } else {
      inner = now.x;
      bracketed = false;
      if (isinf(outer.x))
        return QK_PART_NO_STABLE_ORBIT;
    }
    if (!bracketed && inner - outer.x < 1e-5)
      return status == QK_PART_NOT_CONVERGED ? status : QK_PART_NO_STABLE_ORBIT;
    now = (trial){next > outer.x && next < inner ? next : (outer.x + inner) / 2, 0, last.h};
  }
  return QK_PART_NOT_CONVERGED;
}

/* Whether the exact orbit's k is within 10% of the resummed orbit's. In the strong field the 3PN
 * Hamiltonian's own k goes wrong, and crosses that of the series, so the reported error would pass
 * through zero. The test applies only to the 3PN Hamiltonian with all spin couplings, as the
 * resummed orbit matches no other. */
static bool is_trusted(const qk_model *model, const qk_bodies *bodies, const qk_elements *series,
                       double advance) {
  if (model->reference_order < 3 ||
      !(model->spin_orbit && model->spin1_spin2 && model->spin_squared))
    return true;
  qk_resummed orbit;
  qk_resummed_fold(QK_RESUMMED_ORDER, bodies, &orbit);
  return fabs(advance / qk_resummed_advance_like(&orbit, series) - 1) <= 0.1;
}

qk_part_status qk_reference_of(const qk_model *model, const qk_bodies *bodies,
                               const qk_elements *series, qk_reference *reference) {
  const qk_part_status status = find_orbit(model, bodies, series, reference);
  if (status != QK_PART_OK || is_trusted(model, bodies, series, reference->advance))
    return status;
  reference->advance_error = NAN;
  return QK_PART_UNTRUSTED;
}
