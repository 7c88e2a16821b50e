/* Finds r, ṙ, φ and φ̇ from the solved anomalies u and v, with
 *
 *   r = a_r (1 − e_r cos u),   φ = periastron_angle + (1 + k) (v + G_2v sin 2v + G_3v sin 3v).
 *
 * The rates are the exact derivatives of these. The expanded forms of Tessmer, Hartung and Schäfer
 * (2010), section 7.2, have sign errors and are not used. */
#ifndef QK_TRAJECTORY_H
#define QK_TRAJECTORY_H

#include "kernel/kepler.h"

typedef struct {
  double periastron, swing; /* r = periastron + swing (1 − cos u) */
  double n, phi_over_2pi, g_2v, g_3v;
  double periastron_angle;
} orbit_shape;

QK_INLINE orbit_shape orbit_shape_of(const qk_orbit *orbit) {
  const qk_elements *el = orbit->elements;
  return (orbit_shape){
      el->a_r * el->one_minus_e_r, el->a_r * el->e_r, el->n, 1 + el->advance, el->g_2v, el->g_3v,
      orbit->periastron_angle};
}

/* The shape of sample j. It is `fixed` for the whole block, unless the orbit decays. */
QK_INLINE orbit_shape shape_at(orbit_shape fixed, const sample_block *b, size_t j) {
#ifdef QK_EVOLVING
  fixed = (orbit_shape){b->slow[QK_SLOW_PERIASTRON][j], b->slow[QK_SLOW_SWING][j],
                        b->slow[QK_SLOW_N][j],          1 + b->slow[QK_SLOW_ADVANCE][j],
                        b->slow[QK_SLOW_G_2V][j],       b->slow[QK_SLOW_G_3V][j],
                        b->periastron_angle[j]};
#endif
  (void)b, (void)j;
  return fixed;
}

static void find_trajectory(orbit_shape shape, kepler_equation fixed, size_t groups,
                            sample_block *restrict b) {
  EACH_SAMPLE(j, groups) {
    const kepler_equation k = equation_at(fixed, b, j);
    const orbit_shape el = shape_at(shape, b, j);
    const double r = el.periastron + el.swing * b->versine_u[j];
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
    const double wobble_rate =
        (1 - 2 * el.g_2v) - 9 * el.g_3v * cos_v + (4 * el.g_2v + 12 * el.g_3v * cos_v) * cos2_v;
    const double v = QK_TWO_PI * b->turns[j] + (b->u[j] + b->v_minus_u[j]);
    const double phi_dot = el.phi_over_2pi * el.n * k.root * rate * wobble_rate;
    b->r[j] = r;
    b->inverse_r[j] = inverse * (d * f1);
    b->r_dot[j] = el.swing * el.n * b->sin_u[j] * d * rate;
    b->phi[j] = el.periastron_angle + el.phi_over_2pi * (v + wobble);
    b->phi_dot[j] = phi_dot;
    b->r_phi_dot[j] = r * phi_dot;
  }
}

#endif
