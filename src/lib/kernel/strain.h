/* Evaluates the amplitude Σ ξ of one binary at each sample, and projects it on the two
 * polarisations. physics/amplitude.h defines the coefficients and the notation: z = 1/r, rd = ṙ,
 * w = r φ̇, and Nn, Nl and Nv are the products of the observer's direction N with n, l and v. */
#ifndef QK_STRAIN_H
#define QK_STRAIN_H

#include "kernel/block.h"

typedef struct {
  double z, rd, w, v2, rd2, w2;
  double Nn, Nl, Nv;
} kinematics;

/* Σ ξ = nn P_nn + nl P_nl + ll P_ll */
typedef struct {
  double nn, nl, ll;
} plane_tensor;

/* The degrees in (v², ṙ², 1/r) that a bracket can have, up to 2PN. The others are not evaluated. */
enum { D0 = 1, D1 = 2, D2 = 4 };

/* Returns `sum` plus those terms of the bracket whose degrees are listed. */
QK_INLINE double bracket(const qk_bracket *b, int degrees, kinematics s, double sum) {
  if (degrees & D0)
    sum += b->one;
  if (degrees & D1)
    sum = sum + b->v2 * s.v2 + b->rd2 * s.rd2 + b->z * s.z;
  if (degrees & D2)
    sum = sum + b->v4 * (s.v2 * s.v2) + b->v2_rd2 * (s.v2 * s.rd2) + b->rd4 * (s.rd2 * s.rd2) +
          b->v2_z * (s.v2 * s.z) + b->rd2_z * (s.rd2 * s.z) + b->z2 * (s.z * s.z);
  return sum;
}

/* Σ row[b] Nv^b by Horner's rule, given the degrees of each bracket; 0 where the row has ended.
 * −0.0 is the one number that a compiler may leave out of a sum. */
QK_INLINE double in_Nv(const qk_bracket *row, kinematics s, int d0, int d1, int d2, int d3,
                       int d4) {
  double sum = -0.0;
  sum = d4 ? s.Nv * bracket(&row[4], d4, s, sum) : sum;
  sum = d3 ? s.Nv * bracket(&row[3], d3, s, sum) : sum;
  sum = d2 ? s.Nv * bracket(&row[2], d2, s, sum) : sum;
  sum = d1 ? s.Nv * bracket(&row[1], d1, s, sum) : sum;
  return bracket(&row[0], d0, s, sum);
}

/* The terms of Σ ξ that are stored as brackets, on the basis n, l. */
QK_INLINE plane_tensor point_mass_terms(const qk_amplitude *xi, kinematics s) {
  const double Nn2 = s.Nn * s.Nn;
  const double rd_Nn = s.rd * s.Nn;
  const double nn = in_Nv(xi->nn[0], s, D0 | D1 | D2, D0 | D1, D0 | D1, D0, 0) +
                    rd_Nn * in_Nv(xi->nn[1], s, D0 | D1, D0 | D1, D0, D0, 0) +
                    Nn2 * (in_Nv(xi->nn[2], s, D1 | D2, D1, D1, 0, 0) +
                           rd_Nn * in_Nv(xi->nn[3], s, D1, D1, 0, 0, 0) +
                           Nn2 * in_Nv(xi->nn[4], s, D2, 0, 0, 0, 0));
  const double nv = s.rd * (in_Nv(xi->nv[0], s, D0 | D1, D0, D0, 0, 0) +
                            Nn2 * (in_Nv(xi->nv[2], s, D0 | D1, D0, D0, 0, 0) +
                                   Nn2 * in_Nv(xi->nv[4], s, D1, 0, 0, 0, 0))) +
                    s.Nn * (in_Nv(xi->nv[1], s, D0 | D1, D0 | D1, D0, D0, 0) +
                            Nn2 * in_Nv(xi->nv[3], s, D1, D1, 0, 0, 0));
  const double vv = in_Nv(xi->vv[0], s, D0 | D1 | D2, D0 | D1, D0 | D1, D0, D0) +
                    s.z * (rd_Nn * in_Nv(xi->vv[1], s, D0, D0, 0, 0, 0) +
                           Nn2 * (in_Nv(xi->vv[2], s, D0 | D1, D0, D0, 0, 0) +
                                  rd_Nn * in_Nv(xi->vv[3], s, D0, D0, 0, 0, 0) +
                                  Nn2 * in_Nv(xi->vv[4], s, D1, 0, 0, 0, 0)));
  /* With v = ṙ n + w l. */
  const double mixed = s.z * nv + s.rd * vv;
  return (plane_tensor){s.z * nn + s.rd * mixed, s.w * (mixed + s.rd * vv), s.w2 * vv};
}

QK_INLINE double spin_bracket(const qk_spin_bracket *b, kinematics s) {
  return b->one + b->z * s.z + b->rd2 * s.rd2 + b->w2 * s.w2;
}

/* The spin-orbit terms of Σ ξ, times r². */
QK_INLINE plane_tensor spin_orbit_terms(const qk_amplitude *xi, kinematics s) {
  const double Nn2 = s.Nn * s.Nn;
  const double rd_Nn = s.rd * s.Nn;
  const double w_Nl = s.w * s.Nl;
  /* The part of so2 that is cubic in N. */
  const double g = xi->so_cubic * Nn2 * (2 * s.z + 1.5 * s.w2 - s.rd2);
  const double f = 5 * xi->so_cubic * s.Nn * (s.Nv + w_Nl);
  const double nn = s.w * (xi->so_nn.w + xi->so_nn.rd_w_Nn * rd_Nn) +
                    s.Nl * (spin_bracket(&xi->so_nn.Nl, s) - g + xi->so_nn.w_Nl2 * w_Nl +
                            xi->so_nn.rd_Nn_Nl * rd_Nn);
  const double nl = s.rd * (xi->so_nl.rd + xi->so_nl.rd_Nn2 * Nn2 + xi->so_nl.rd_w_Nl * w_Nl) +
                    s.Nn * (spin_bracket(&xi->so_nl.Nn, s) + g) + f * w_Nl;
  const double ll = s.w * (xi->so_ll.w + xi->so_ll.w_Nn2 * Nn2 + xi->so_ll.rd_w_Nn * rd_Nn +
                           xi->so_ll.w2_Nl * w_Nl - f * s.Nn);
  return (plane_tensor){nn, nl, ll};
}

/* Sets the block's h₊ and h×, for the direction N = (0, sin i, cos i) and the polarisation axes (1,
 * 0, 0) and (0, cos i, −sin i). */
static void find_strain(const qk_observer *observer, const qk_amplitude *restrict xi, size_t groups,
                        sample_block *restrict b) {
  const double sin_i = observer->sin_i;
  const double plus_m0 = observer->scale * sin_i * sin_i / 4;
  const double plus_m2 = observer->scale * (1 + observer->cos_i * observer->cos_i) / 4;
  const double cross_m2 = observer->scale * observer->cos_i / 2;
  EACH_SAMPLE(j, groups) {
    const sine_cosine phi = sine_and_cosine(b->phi[j]);
    b->sin_phi[j] = phi.sin;
    b->cos_phi[j] = phi.cos;
  }
  EACH_SAMPLE(j, groups) {
    const double rd = b->r_dot[j];
    const double w = b->r_phi_dot[j];
    const double Nn = sin_i * b->sin_phi[j];
    const double Nl = sin_i * b->cos_phi[j];
    const kinematics s = {b->inverse_r[j], rd, w,  rd * rd + w * w, rd * rd,
                          w * w,           Nn, Nl, rd * Nn + w * Nl};
    const plane_tensor pp = point_mass_terms(xi, s);
    const plane_tensor so = spin_orbit_terms(xi, s);
    const double z2 = s.z * s.z;
    const plane_tensor sum = {pp.nn + z2 * so.nn, pp.nl + z2 * so.nl, pp.ll + z2 * so.ll};
    const double sin_2phi = 2 * b->sin_phi[j] * b->cos_phi[j];
    const double cos_2phi = 1 - 2 * b->sin_phi[j] * b->sin_phi[j];
    b->h_plus[j] =
        plus_m0 * (sum.nn + sum.ll) + plus_m2 * ((sum.nn - sum.ll) * cos_2phi - sum.nl * sin_2phi);
    b->h_cross[j] = cross_m2 * ((sum.nn - sum.ll) * sin_2phi + sum.nl * cos_2phi);
  }
}

#endif
