/* The Gram matrix of a signal's modes in one noise curve,
 *
 *   G_m,ll′ = Σ_j ∫ conj(c_lmj) c_l′mj / S_n dt,
 *
 * with the merger's FFT and the spectra of periastron passages in place of lines where the averaged
 * SNR has them too. It says how the SNR² depends on the view, so only its shape is used: the
 * averaged SNR gives the size. That is why coarse steps do, and why the phases of the orbit at
 * which an observation begins and ends are left out. Terms between different m are dropped. */
#ifndef QK_GRAM_H
#define QK_GRAM_H

#include "forecast/observation.h"

/* Multiples of this are spread evenly between whole numbers. */
#define QK_GOLDEN_SHARE 0.6180339887498949

enum { QK_SNR_SHARES = 17, QK_FINE_SHARES = 48, QK_L_COUNT = QK_MAX_L + 1 };

typedef struct {
  /* By the sign of the lines' frequency (1 for negative), by m ≥ 0, and by l ≤ l′. */
  double complex of[2][QK_L_COUNT][QK_L_COUNT][QK_L_COUNT];
  /* The middles of equal shares of the SNR², for a detector that moves meanwhile. */
  struct {
    double time;      /* s since the track's end; on a fixed orbit, since t = 0 */
    double frequency; /* Hz: the geometric mean of what is observed then */
  } shares[QK_SNR_SHARES];
  /* Times within finer shares, in M, for a plane that turns. They are uneven on purpose, so that
   * they cannot keep step with the precession. */
  double fine_times[QK_FINE_SHARES];
} qk_gram;

/* For a decaying signal or a fixed orbit, whose GM/c³ is `seconds`. If nothing is in the band, it
 * is that of the (2,2) mode alone. False when out of memory. */
bool qk_find_gram(const qk_observed_signal *observed, double seconds, qk_gram *gram);

/* What a channel with the patterns R₊ and R× has of the SNR², up to a constant factor:
 *
 *   plus |R₊|² + cross |R×|² + linear Re(R₊ conj R×) + circular Im(R₊ conj R×). */
typedef struct {
  double plus, cross, linear, circular;
} qk_polarised_power;

/* The factors p and q that take the mode (l, m) to h₊ and h×, at one inclination. */
typedef struct {
  double plus[QK_L_COUNT][QK_L_COUNT], cross[QK_L_COUNT][QK_L_COUNT]; /* by m and l */
} qk_mode_factors;

void qk_mode_factors_at(double cos_i, qk_mode_factors *factors);

qk_polarised_power qk_gram_power(const qk_gram *gram, const qk_mode_factors *factors);

#endif
