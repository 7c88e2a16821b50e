/* Evaluates a qk_spectrum_grid, which is an FFT interpolated by B-splines, and adds it to a
 * frequency series. */
#ifndef QK_SPECTRUM_SUM_H
#define QK_SPECTRUM_SUM_H

#include "kernel/block.h"

/* The weights of the seven nearest grid points, times 2⁶ × 6!. Each row is a polynomial, lowest
 * power first, in the distance from the nearest point, which runs from −1/2 to 1/2 of a cell. */
static const double b_spline[QK_SPLINE_TAPS][QK_SPLINE_TAPS] = {
    {1, -12, 60, -160, 240, -192, 64},
    {722, -2832, 4440, -3200, 480, 768, -384},
    {10543, -17340, 4740, 6880, -4080, -960, 960},
    {23548, 0, -18480, 0, 6720, 0, -1280},
    {10543, 17340, 4740, -6880, -4080, 960, 960},
    {722, 2832, 4440, 3200, 480, -768, -384},
    {1, 12, 60, 160, 240, 192, 64}};

_Static_assert(QK_SPLINE_TAPS == 7, "add_spectrum writes the taps out");

/* One complex number, and the two polarisations' values. */
typedef double parts_of_one __attribute__((vector_size(2 * sizeof(double))));
typedef double parts_of_both
    __attribute__((vector_size(4 * sizeof(double)), aligned(8), may_alias));

QK_INLINE void add_one(double *value, parts_of_one term) {
  parts_of_one sum;
  memcpy(&sum, value, sizeof sum);
  sum += term;
  memcpy(value, &sum, sizeof sum);
}

/* NOLINTBEGIN(clang-analyzer-core.*): as in stages.h */
static void add_spectrum(const qk_spectrum_grid *grid, size_t total, const double *omega,
                         double *restrict h_plus, double *restrict h_cross) {
  const double inverse = 1 / grid->spacing;
  const double delay = grid->delay;
  /* Each ω, and then the number of its nearest grid point. */
  alignas(64) double point[QK_BLOCK];
  alignas(64) double weights[QK_SPLINE_TAPS][QK_BLOCK];
  alignas(64) double sines[QK_BLOCK];
  alignas(64) double cosines[QK_BLOCK];
  for (size_t start = 0; start < total; start += QK_BLOCK) {
    const size_t count = block_size(total - start);
    load(point, omega + start, count);
    EACH_SAMPLE(j, groups_for(count)) {
      const sine_cosine phasor = sine_and_cosine(point[j] * delay);
      const double nearest = (point[j] * inverse + ROUNDER) - ROUNDER;
#pragma GCC unroll 8
      for (int tap = 0; tap < QK_SPLINE_TAPS; tap++)
        weights[tap][j] = polynomial(b_spline[tap], QK_SPLINE_TAPS, point[j] * inverse - nearest);
      sines[j] = phasor.sin * (1.0 / (64 * 720));
      cosines[j] = phasor.cos * (1.0 / (64 * 720));
      point[j] = nearest;
    }
    for (size_t j = 0; j < count; j++) {
      const parts_of_both *values =
          (const parts_of_both *)grid->values + ((int)point[j] - QK_SPLINE_TAPS / 2 - grid->first);
      const parts_of_both sum =
          (weights[0][j] * values[0] + weights[1][j] * values[1] + weights[2][j] * values[2]) +
          (weights[3][j] * values[3] + weights[4][j] * values[4] + weights[5][j] * values[5] +
           weights[6][j] * values[6]);
      const parts_of_both turned =
          sum * cosines[j] + (parts_of_both){sum[1], sum[0], sum[3], sum[2]} *
                                 ((parts_of_both){1, -1, 1, -1} * sines[j]);
      add_one(h_plus + 2 * (start + j), (parts_of_one){turned[0], turned[1]});
      add_one(h_cross + 2 * (start + j), (parts_of_one){turned[2], turned[3]});
    }
  }
}

/* NOLINTEND(clang-analyzer-core.*) */

#endif
