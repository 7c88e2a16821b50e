/* Solves the quasi-Keplerian Kepler equation
 *
 *   ℓ = u − e_t sin u + F_{v−u} (v − u) + F_v sin v
 *
 * for the eccentric anomaly u, to round-off, for any e_t in [0, 1). ℓ is the mean anomaly, reduced
 * to about [−π, π], and v is the true anomaly for the eccentricity e_φ. Everything is written with
 * 1 − e, 1 − cos u and u − sin u, so that nothing cancels at periastron. */
#ifndef QK_KEPLER_H
#define QK_KEPLER_H

#include "kernel/block.h"

typedef struct {
  double e_t, one_minus_e_t, e_phi, one_minus_e_phi;
  double root; /* √(1 − e_φ²) */
  double f_v_u, f_v;
} kepler_equation;

QK_INLINE kepler_equation kepler_equation_of(const qk_elements *el) {
  return (kepler_equation){el->e_t,
                           1 - el->e_t,
                           el->e_phi,
                           el->one_minus_e_phi,
                           sqrt(el->one_minus_e_phi * (1 + el->e_phi)),
                           el->f_v_u,
                           el->f_v};
}

/* The equation of sample j. It is `fixed` for the whole block, unless the orbit decays. */
QK_INLINE kepler_equation equation_at(kepler_equation fixed, const sample_block *b, size_t j) {
#ifdef QK_EVOLVING
  fixed = (kepler_equation){b->slow[QK_SLOW_E_T][j],   b->slow[QK_SLOW_ONE_MINUS_E_T][j],
                            b->slow[QK_SLOW_E_PHI][j], b->slow[QK_SLOW_ONE_MINUS_E_PHI][j],
                            b->slow[QK_SLOW_ROOT][j],  b->slow[QK_SLOW_F_V_U][j],
                            b->slow[QK_SLOW_F_V][j]};
#endif
  (void)b, (void)j;
  return fixed;
}

/* D = 1 − e_φ cos u. The residual and its derivatives are multiplied by D, D² and D³, which
 * clears every division. */
QK_INLINE double denominator(kepler_equation k, double versine_u) {
  return k.one_minus_e_phi + k.e_phi * versine_u;
}

/* D × (the equation's right side − ℓ), at sample j. */
QK_INLINE double residual(kepler_equation k, const sample_block *b, size_t j) {
  return (k.one_minus_e_t * b->u[j] - b->mean_anomaly[j] + k.e_t * b->deficit_u[j] +
          k.f_v_u * b->v_minus_u[j]) *
             denominator(k, b->versine_u[j]) +
         k.f_v * k.root * b->sin_u[j];
}

/* D² dℓ/du. */
QK_INLINE double slope(kepler_equation k, double versine_u) {
  const double d = denominator(k, versine_u);
  return ((k.one_minus_e_t - k.f_v_u + k.e_t * versine_u) * d + k.f_v_u * k.root) * d +
         k.f_v * k.root * (k.one_minus_e_phi - versine_u);
}

/* D³ d²ℓ/du². */
QK_INLINE double curvature(kepler_equation k, double sin_u, double versine_u) {
  const double d = denominator(k, versine_u);
  return sin_u * ((k.e_t * d * d - k.root * (k.f_v_u * k.e_phi + k.f_v)) * d -
                  2 * k.f_v * k.root * k.e_phi * (k.one_minus_e_phi - versine_u));
}

/* Markley's (1995) cubic starter, good to 3e-4 and so done in floats, for the Newtonian equation
 * that has the same slope at periastron as this one. */
static void guess_anomaly(kepler_equation fixed, size_t groups, sample_block *restrict b) {
  const float pi = (float)QK_PI;
  const float alpha_at_pi = 3 * pi * pi / (pi * pi - 6);
  EACH_SAMPLE(j, groups) {
    const kepler_equation k = equation_at(fixed, b, j);
    const float gap = (float)(slope(k, 0) / (k.one_minus_e_phi * k.one_minus_e_phi));
    const float e = 1 - gap;
    const float alpha_slope = 1.6F * pi / ((1 + e) * (pi * pi - 6));
    const float m = (float)b->mean_anomaly[j];
    const float alpha = alpha_at_pi + alpha_slope * (pi - fabsf(m));
    const float d = 3 * gap + alpha * e;
    const float q = 2 * gap * (alpha * d) - m * m;
    const float r = (3 * (alpha * d) * (d - gap) + m * m) * m;
    const float w = two_thirds_power(fabsf(r) + sqrtf(q * q * q + r * r));
    const float norm = w * w + w * q + q * q;
    b->u[j] = (2 * r * w + m * norm) / (norm * d);
  }
}

/* The functions of u that the equation needs: the only trigonometry in a solve. */
static void evaluate_anomaly(kepler_equation fixed, size_t groups, sample_block *restrict b) {
  EACH_SAMPLE(j, groups) {
    const double half = b->u[j] / 2;
    const double deficit = sine_deficit(half);
    const double vers = versine(half);
    const double sine = half - deficit;
    b->sin_u[j] = (2 * sine) - (2 * sine) * vers;
    b->versine_u[j] = (2 * sine) * sine;
    b->deficit_u[j] = 2 * deficit + (2 * sine) * vers;
  }
  /* v − u = 2 atan2(β sin u, 1 − β cos u), with both arguments times 1 + √(1 − e_φ²). */
  EACH_SAMPLE(j, groups) {
    const kepler_equation k = equation_at(fixed, b, j);
    b->v_minus_u[j] =
        2 * arctangent(k.e_phi * b->sin_u[j], k.root + denominator(k, b->versine_u[j]));
  }
}

/* Halley's step. The functions of u follow by the addition theorems, as the step is small. */
static void first_correction(kepler_equation fixed, size_t groups, sample_block *restrict b) {
  EACH_SAMPLE(j, groups) {
    const kepler_equation k = equation_at(fixed, b, j);
    const double f = residual(k, b, j);
    const double f1 = slope(k, b->versine_u[j]);
    const double f2 = curvature(k, b->sin_u[j], b->versine_u[j]);
    b->step[j] = f * denominator(k, b->versine_u[j]) * f1 / (f / 2 * f2 - f1 * f1);
  }
  EACH_SAMPLE(j, groups) {
    const kepler_equation k = equation_at(fixed, b, j);
    const double step = b->step[j];
    const double step2 = step * step;
    const double sin_u = b->sin_u[j];
    const double vers_u = b->versine_u[j];
    const double deficit = step * step2 * (1.0 / 6 - step2 * (1.0 / 120));
    const double vers = step2 * (1.0 / 2 - step2 * (1.0 / 24 - step2 * (1.0 / 720)));
    const double sine = step - deficit;
    /* t = tan(Δv/2) = √(1 − e_φ²) sin Δu / (D (1 + cos Δu) + e_φ sin u sin Δu), exactly. */
    const double t = k.root * sine / (denominator(k, vers_u) * (2 - vers) + k.e_phi * sin_u * sine);
    const double cross_terms = vers_u * sine + sin_u * vers;
    b->u[j] += step;
    b->sin_u[j] = sin_u + (sine - cross_terms);
    b->versine_u[j] = vers_u + (sin_u * sine + (vers - vers_u * vers));
    b->deficit_u[j] += deficit + cross_terms;
    b->v_minus_u[j] += t * (2 - t * t * (2.0 / 3 - t * t * (2.0 / 5))) - step;
  }
}

/* Newton's step, followed to first order. False if either step was too large for its series,
 * or u has left the range of the polynomials. */
static bool last_correction(kepler_equation fixed, size_t groups, sample_block *restrict b) {
  EACH_SAMPLE(j, groups) {
    const kepler_equation k = equation_at(fixed, b, j);
    const double ratio = -residual(k, b, j) / slope(k, b->versine_u[j]);
    const double step = ratio * denominator(k, b->versine_u[j]);
    const double sin_u = b->sin_u[j];
    const double size = fabs(b->u[j]) + 1e-300;
    const double reach = fabs(b->step[j]) * (1 / 3e-3) + fabs(step) * (1 / 5e-9);
    b->unsettled[j] = reach <= size && size <= 3.2 ? 0 : 1;
    b->u[j] += step;
    b->sin_u[j] = sin_u + (step - step * b->versine_u[j]);
    b->versine_u[j] += step * sin_u;
    b->v_minus_u[j] += ratio * k.root - step;
  }
  uint64_t any = 0;
  EACH_SAMPLE(j, groups) {
    any |= bits_of(b->unsettled[j]); /* SSE2 can OR these, but not comparisons of doubles */
  }
  return !any;
}

/* Bisection, which is slow but sure. It is for equations in which dℓ/du comes so near to 0 that the
 * corrections go astray. */
static void bisect_anomaly(kepler_equation fixed, size_t groups, sample_block *restrict b) {
  EACH_SAMPLE(j, groups) {
    b->u[j] = 0;
  }
  for (int halving = 0; halving < 64; halving++) {
    const double width = ldexp(1.6, -halving);
    evaluate_anomaly(fixed, groups, b);
    EACH_SAMPLE(j, groups) {
      const kepler_equation k = equation_at(fixed, b, j);
      const double f = residual(k, b, j);
      b->u[j] -= f == 0 ? 0 : copysign(width, f);
    }
  }
}

/* Improves u by one step each of Halley's and Newton's methods. Returns whether all samples have
 * converged. */
static bool refine_anomaly(kepler_equation fixed, size_t groups, sample_block *restrict b) {
  evaluate_anomaly(fixed, groups, b);
  first_correction(fixed, groups, b);
  return last_correction(fixed, groups, b);
}

/* Sets u, sin u, 1 − cos u and v − u from the block's mean anomalies. One refinement is enough
 * outside the strong field. */
static void solve_kepler(kepler_equation fixed, size_t groups, sample_block *restrict b) {
  guess_anomaly(fixed, groups, b);
  for (int attempt = 0; attempt < 3; attempt++)
    if (refine_anomaly(fixed, groups, b))
      return;
  bisect_anomaly(fixed, groups, b);
  (void)refine_anomaly(fixed, groups, b);
}

#endif
