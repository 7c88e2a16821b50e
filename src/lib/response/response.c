/* The weights follow from h₊ − i h× = −Σ h_lm ₋₂Y_lm(i, π/2), where each mode of negative m is
 * replaced by h_l,−m = (−1)^l conj(h_lm). */
#include "response/response.h"

void qk_polarisation_sums(double cos_i, double scale, qk_mode_sum mode_sums[QK_MAX_L + 1][2]) {
  double complex turn = scale; /* i^m, from the observer's azimuth of π/2 */
  for (int m = 0; m <= QK_MAX_L; m++, turn *= I) {
    mode_sums[m][0] = mode_sums[m][1] = (qk_mode_sum){.m = m};
    for (int l = qk_lowest_l(m); l <= QK_MAX_L; l++) {
      const double own = qk_harmonic(l, m, cos_i);
      const double mirror = (l % 2 ? -1 : 1) * qk_harmonic(l, -m, cos_i);
      const double complex share = m > 0 ? turn : turn / 2; /* m = 0 is its own mirror */
      mode_sums[m][0].weight[l] = -(own + mirror) * share;
      mode_sums[m][1].weight[l] = -I * (own - mirror) * share;
    }
  }
}
