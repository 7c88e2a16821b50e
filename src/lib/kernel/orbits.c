/* The kernel's `solve_paper`, `rates`, `read_panel` and `apply`, which work on whole orbits rather
 * than samples. This file is compiled without fused multiply-adds, so that elements and tracks have
 * the same bits on every processor. */
#undef QK_USE_LIBM /* for the same reason, every kernel takes the same polynomials */

#include "kernel/entries.h"
#include "kernel/lanes.h"

#define QK_LOGARITHM logarithm
#include "physics/resummed_sums.h"
#include "physics/solver.h"

__attribute__((flatten)) bool SOLVE_PAPER(const qk_couplings *couplings,
                                          const qk_orbit_target *target, double a, double h_squared,
                                          qk_elements *elements) {
  if (!find_root(couplings, target, &a, &h_squared))
    return false;
  qk_paper_elements(couplings, a, h_squared, target->e_t, elements);
  return true;
}

__attribute__((flatten)) void FIND_RATES(const qk_resummed *orbit, bool only_shape,
                                         qk_panel_nodes *nodes) {
  for (int k = 0; k < QK_PANEL_NODES; k += QK_LANES) {
    const real x = lanes_at(nodes->x + k);
    const real ratio = nodes->first_ratio * exponential(lanes_at(nodes->shape + k));
    put_lanes(nodes->e2_over_w2 + k, ratio);
    const real w2 = 1 / (1 + ratio);
    const variables v = variables_of(x, ratio * w2, w2);
    if (only_shape) {
      const powers_of_y x_rate = expand(orbit, QK_SERIES_X_RATE, &v);
      put_lanes(nodes->rates[QK_SHAPE] + k, shape_rate(orbit, &x_rate, &v));
      continue;
    }
    const rates r = rates_at(orbit, x, &v);
    const real all[QK_UNKNOWNS] = {r.shape, r.time, r.time * r.omega, r.time * r.n};
    for (int unknown = 0; unknown < QK_UNKNOWNS; unknown++)
      put_lanes(nodes->rates[unknown] + k, all[unknown]);
  }
}

/* The changes come from the divided differences of Chebyshev's polynomials between −1 and each
 * point, in which nothing cancels. */
__attribute__((flatten)) void READ_PANEL(const qk_resummed *orbit,
                                         const double terms[][QK_UNKNOWNS], qk_panel_readings *r) {
  for (int at = 0; at < QK_MOST_LANES; at += QK_LANES) {
    const real width = lanes_at(r->width + at);
    real value[2] = {ZERO + 1, width - 1};
    real difference[2] = {ZERO, ZERO + 1};
    real sums[QK_UNKNOWNS];
    for (int unknown = 0; unknown < QK_UNKNOWNS; unknown++)
      sums[unknown] = ZERO + terms[1][unknown];
    for (int k = 2; k <= QK_PANEL_NODES; k++) {
      const real next = (2 * value[1] - difference[0]) - 2 * difference[1];
      const real next_value = 2 * (width - 1) * value[1] - value[0];
      difference[0] = difference[1], difference[1] = next;
      value[0] = value[1], value[1] = next_value;
      for (int unknown = 0; unknown < QK_UNKNOWNS; unknown++)
        sums[unknown] += terms[k][unknown] * next;
    }
    for (int unknown = 0; unknown < QK_UNKNOWNS; unknown++)
      put_lanes(r->change[unknown] + at, width * sums[unknown]);
    const real x = lanes_at(r->x + at);
    const real ratio = r->first_ratio * exponential(width * sums[QK_SHAPE] / 2);
    const real w2 = 1 / (1 + ratio * ratio);
    const real unbounded = ratio * each(sqrt, w2);
    const real e = WHERE(unbounded < 1, unbounded, ZERO + 1);
    const variables v = variables_of(x, e * e, w2);
    put_lanes(r->e + at, e);
    put_lanes(r->w2 + at, w2);
    put_lanes(r->advance + at, advance_of(w_deficit(orbit, &v)));
    put_lanes(r->periastron + at, periastron_at(orbit, x, e, w2, &v));
  }
}

void APPLY(const qk_series_matrix *matrix, const double *values, double *out) {
  real sums[QK_PANEL_NODES / QK_LANES] = {0};
#pragma GCC unroll 4
  for (size_t k = 0; k < QK_PANEL_NODES; k++)
#pragma GCC unroll 8
    for (size_t v = 0; v < QK_PANEL_NODES / QK_LANES; v++)
      sums[v] += values[k] * lanes_at(matrix->rows[k] + v * QK_LANES);
#pragma GCC unroll 8
  for (size_t v = 0; v < QK_PANEL_NODES / QK_LANES; v++)
    put_lanes(out + v * QK_LANES, sums[v]);
}
