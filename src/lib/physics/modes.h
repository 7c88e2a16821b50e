/* The spin-weighted spherical-harmonic modes of one binary. h_lm e^(imφ) is a polynomial in 1/r, ṙ
 * and r φ̇; source/projection.h finds its coefficients. The convention is numerical relativity's:
 * h₊ − i h× = −Σ h_lm ₋₂Y_lm(i, π/2), and h_l,−m = (−1)^l conj(h_lm). */
#ifndef QK_MODES_H
#define QK_MODES_H

#include <complex.h>
#include <stdint.h>

enum { QK_MAX_L = 6, QK_MODE_COUNT = (QK_MAX_L + 1) * (QK_MAX_L + 2) / 2 - 3 };
enum { QK_MONOMIAL_COUNT = 47, QK_MOST_MONOMIALS = 28, QK_MOST_MODE_ROWS = 32 };
_Static_assert(QK_MAX_L == 6, "count the monomials again: here, and in qk_monomial_index");

/* The modes with m ≥ 0 are numbered (2,0), (2,1), (2,2), (3,0), ..., up to QK_MODE_COUNT. They are
 * all that an orbit in a fixed plane has, as the others mirror them. Those with m < 0 follow, as
 * (2,−1), (2,−2), (3,−1), ..., up to QK_SIGNED_MODE_COUNT. */
enum { QK_SIGNED_MODE_COUNT = 2 * QK_MODE_COUNT - (QK_MAX_L - 1) };

static inline int qk_mode_index(int l, int m) {
  return m >= 0 ? l * (l + 1) / 2 - 3 + m : QK_MODE_COUNT + l * (l - 1) / 2 - 2 - m;
}

static inline int qk_lowest_l(int m) {
  return m > 2 ? m : m < -2 ? -m : 2;
}

/* The index of the monomial z^a ṙ^b w^c, with z = 1/r and w = r φ̇. Its weight 2a + b + c is 2 plus
 * twice its PN order. */
static inline int qk_monomial_index(int weight, int a, int b) {
  static const int first_of_weight[] = {[2] = 0, 4, 10, 19, 31};
  return first_of_weight[weight] + a * (weight + 2 - a) + b;
}

/* The monomials that the real or the imaginary part of one polynomial has: few of the 47. By time
 * reversal, a coefficient is real where b + m is even, and imaginary where it is odd. */
typedef struct {
  int count;
  uint8_t monomial[QK_MOST_MONOMIALS];
  double coefficient[QK_MOST_MONOMIALS]; /* of Σ ξ: R h_lm is 2η times this */
} qk_mode_part;

/* The modes' polynomials: a row for each mode, by qk_mode_index, and then one for each of a
 * merger's calibration terms. `parts` has a row's real and imaginary part. */
typedef struct {
  int row_count;
  struct {
    int mode, m;
    qk_mode_part parts[2];
  } rows[QK_MOST_MODE_ROWS];
} qk_modes;

#endif
