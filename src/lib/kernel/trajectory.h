/* r, ṙ, φ and φ̇ from the solved anomalies, by differentiating the parameterisation itself. The
 * paper's expanded forms (section 7.2) have sign errors and are not used. */
#ifndef QK_TRAJECTORY_H
#define QK_TRAJECTORY_H

#include "kernel/kepler.h"

static void find_trajectory(const qk_orbit *orbit, kepler_equation k, size_t groups,
                            sample_block *restrict b) {
  const qk_elements el = *orbit->elements;
  const double periastron_angle = orbit->periastron_angle;
  const double periastron = el.a_r * el.one_minus_e_r;
  const double swing = el.a_r * el.e_r;
  const double phi_over_2pi = 1 + el.advance;
  EACH_SAMPLE(j, groups) {
    const double r = periastron + swing * b->versine_u[j];
    const double d = denominator(k, b->versine_u[j]);
    const double f1 = slope(k, b->versine_u[j]);
    const double inverse = 1 / (r * d * f1); /* one division serves for three */
    const double inverse_d = inverse * r * f1;
    const double rate = inverse * (r * d) * d; /* u̇ = n D rate, and v̇ = n √(1 − e_φ²) rate */
    const double sin_v = k.root * b->sin_u[j] * inverse_d;
    const double cos_v = (k.one_minus_e_phi - b->versine_u[j]) * inverse_d;
    const double cos2_v = cos_v * cos_v;
    /* G_2v sin 2v + G_3v sin 3v, and 1 plus its derivative, by the multiple-angle formulas. */
    const double wobble = sin_v * (-el.g_3v + 2 * el.g_2v * cos_v + 4 * el.g_3v * cos2_v);
    const double stretch =
        (1 - 2 * el.g_2v) - 9 * el.g_3v * cos_v + (4 * el.g_2v + 12 * el.g_3v * cos_v) * cos2_v;
    const double v = QK_TWO_PI * b->turns[j] + (b->u[j] + b->v_minus_u[j]);
    const double phi_dot = phi_over_2pi * el.n * k.root * rate * stretch;
    b->r[j] = r;
    b->inverse_r[j] = inverse * (d * f1);
    b->r_dot[j] = swing * el.n * b->sin_u[j] * d * rate;
    b->phi[j] = periastron_angle + phi_over_2pi * (v + wobble);
    b->phi_dot[j] = phi_dot;
    b->r_phi_dot[j] = r * phi_dot;
  }
}

#endif
