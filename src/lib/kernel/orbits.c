/* The kernel's `solve_paper`, `rates` and `apply`, which work on whole orbits rather than samples.
 * This file is compiled without fused multiply-adds, so that elements and tracks have the same bits
 * on every processor. */
#include "kernel/entries.h"
#include "kernel/lanes.h"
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
    const real ratio = lanes_at(nodes->e2_over_w2 + k);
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
