/* The form of the resummed orbit's table.
 *
 * With e = e_t, w = √(1 − e²), y = √x / w and L = ln((1 + w) / 8y) − γ, a row adds to its series
 *
 *   y^power × spin × η^eta × function × constant × (c₀ + c₁ e² + c₂ e⁴ + …). */
#ifndef QK_RESUMMED_TABLE_H
#define QK_RESUMMED_TABLE_H

#include "physics/resummed_series.h"

#include <stddef.h>

/* Products of s = (χ1 + χ2)/2, d = δ (χ1 − χ2)/2 and a2 = (χ1 − χ2)²/4; and
 * ks = [(κ1 − 1) χ1² + (κ2 − 1) χ2²]/2 and kd = δ [(κ1 − 1) χ1² − (κ2 − 1) χ2²]/2. */
/* clang-format off */
typedef enum {
  NO_SPIN, S, D,
  S_S, S_D, A2, KS, KD,
  S_S_S, S_S_D, S_A2, D_A2,
  S_S_S_S, S_S_S_D, S_S_A2, S_D_A2, A2_A2,
  SPIN_PRODUCTS
} qk_spin_product;
/* clang-format on */

typedef enum { ONE, W, LOG, OVER_1_PLUS_W, FUNCTIONS } qk_series_function;

typedef struct {
  uint8_t power, spin, eta, function;
  double constant;
  double c[QK_E2_POWERS];
} qk_series_row;

/* In order of rising power. */
typedef struct {
  const qk_series_row *rows;
  size_t count;
} qk_series_rows;

extern const qk_series_rows qk_series_table[QK_SERIES_COUNT];

#endif
