/* Finds, measures and sums the real lines c_j of a mode, which are stored as one row.
 * kernel/kernel.h gives each function's contract. */
#ifndef QK_LINE_ROWS_H
#define QK_LINE_ROWS_H

#include "kernel/mode_sum.h"

/* c_j = Σ_k 2 Re[h(ℓ_k) exp(ijℓ_k)], over the samples of half a period, with h divided by i for odd
 * m. The samples at ℓ and π − ℓ have the same cosines and sines, up to a sign that alternates with
 * j, so they are combined first. A group of harmonics stays in registers while the samples pass. */
QK_INLINE void transform(const double *table, size_t half, bool odd_m, double *values) {
  static const double signs[] = {1, -1, 1, -1, 1, -1, 1, -1};
  const real sign = lanes_at(signs);
  const double odd_sign = odd_m ? -1 : 1;
  /* The lines at −j and at +j. */
  double below[QK_LONGEST_DIRECT / 2];
  double above[QK_LONGEST_DIRECT / 2];
  for (size_t first = 0; first < half; first += GROUP) {
    real even[VECTORS] = {0};
    real odd[VECTORS] = {0};
    for (size_t k = 0; k < half / 2; k++) {
      const double *earlier = values + 2 * k;
      const double *later = values + 2 * (half - 1 - k);
      const real of_cosine = earlier[odd_m] + sign * later[odd_m];
      const real of_sine = earlier[!odd_m] - sign * later[!odd_m];
#pragma GCC unroll 8
      for (size_t v = 0; v < VECTORS; v++) {
        even[v] += of_cosine * lanes_at(table + 2 * k * half + first + v * QK_LANES);
        odd[v] += of_sine * lanes_at(table + (2 * k + 1) * half + first + v * QK_LANES);
      }
    }
#pragma GCC unroll 8
    for (size_t v = 0; v < VECTORS; v++) {
      put_lanes(below + first + v * QK_LANES, even[v] + odd_sign * odd[v]);
      put_lanes(above + first + v * QK_LANES, even[v] - odd_sign * odd[v]);
    }
  }
  for (size_t first = 0; first < half; first += GROUP)
    for (size_t j = 0; j < GROUP; j++)
      values[half - first - j] = below[first + j];
  for (size_t j = 0; j < half; j += QK_LANES)
    put_lanes(values + half + j, lanes_at(above + j));
  values[0] = 0;
}

static void transform_row(const double *table, size_t half, bool odd_m, double *values) {
  if (half == GROUP) /* the commonest length, as a constant */
    transform(table, GROUP, odd_m, values);
  else
    transform(table, half, odd_m, values);
}

static void weigh_pairs(const double *rows, size_t row_count, size_t stride, const double *weights,
                        size_t count, double *sums) {
  for (size_t row = 0; row < row_count; row++, rows += 2 * stride, sums += 2) {
    real even = ZERO;
    real odd = ZERO;
    for (size_t k = 0; k < 2 * count; k += 2 * (size_t)QK_LANES) {
      even += lanes_at(rows + k) * lanes_at(weights + k);
      odd += lanes_at(rows + k + QK_LANES) * lanes_at(weights + k + QK_LANES);
    }
    const real both = even + odd;
    double pair[2] = {0};
#pragma GCC unroll 8
    for (int lane = 0; lane < QK_LANES; lane++)
      pair[lane % 2] += both[lane];
    memcpy(sums, pair, sizeof pair);
  }
}

static double measure_row(const double *row, size_t count, double *sizes) {
  real sum = ZERO;
  for (size_t k = 0; k < count; k += QK_LANES) {
    const real size = magnitude(lanes_at(row + k));
    put_lanes(sizes + k, lanes_at(sizes + k) + size);
    sum += size;
  }
  double total = 0;
  for (int lane = 0; lane < QK_LANES; lane++)
    total += sum[lane];
  return total;
}

/* The tails' factor (see qk_line_band) is linear in the mode's constant c_lm. So two real sums over
 * the modes, with and without that constant, give the complex result. */
static void sum_rows(const qk_line_band *band, const qk_row_sum *sums, size_t sum_count) {
  for (size_t k = 0; k < band->count; k += QK_LANES) {
    const real harmonic = (lane_numbers() + (band->first + (double)k)) + band->shift;
    const real omega = band->tail_n * harmonic;
    const real scaled = WHERE(omega == 0, ZERO + 1, magnitude(harmonic) * band->log_scale);
    const real factor_re = band->untailed + QK_PI * magnitude(omega);
    const real factor_im = 2 * omega * (logarithm(scaled) + 11.0 / 12);
    for (const qk_row_sum *sum = sums; sum < sums + sum_count; sum++) {
      real tailed = ZERO;
      real by_constant = ZERO;
      real calibration = ZERO;
      for (const qk_weighted_row *row = sum->rows; row < sum->rows + sum->count; row++) {
        const real all = lanes_at(row->lines + k);
        const real lines = WHERE(magnitude(all) > band->round_off, all, ZERO);
        tailed += row->tailed * lines;
        by_constant += row->by_constant * lines;
        calibration += row->calibration * lines;
      }
      const real re = tailed * factor_re + calibration;
      const real im = tailed * factor_im - 2 * omega * by_constant;
      put_pairs((double *)(sum->out + k), sum->is_imaginary ? -im : re,
                sum->is_imaginary ? re : im);
    }
  }
}

#endif
