/* Evaluates the spherical harmonics of spin weight −2. */
#include "physics/harmonics.h"

#include "physics/constants.h"

#include <gsl/gsl_pow_int.h>
#include <math.h>

/* √((2l + 1)/4π) d^l_{m2}(i), by Wigner's sum. */
double qk_harmonic(int l, int m, double cos_i) {
  static const double factorials[] = {1,    1,     2,      6,       24,       120,      720,
                                      5040, 40320, 362880, 3628800, 39916800, 479001600};
  const double cos_half = sqrt((1 + cos_i) / 2);
  const double sin_half = sqrt((1 - cos_i) / 2);
  double sum = 0;
  for (int k = m > 2 ? m - 2 : 0; k <= l + m && k <= l - 2; k++)
    sum += (k % 2 ? -1 : 1) * gsl_pow_int(cos_half, 2 * (l - k) + m - 2) *
           gsl_pow_int(sin_half, 2 * k + 2 - m) /
           (factorials[k] * factorials[l + m - k] * factorials[l - 2 - k] * factorials[k + 2 - m]);
  return sum * sqrt((2 * l + 1) / (4 * QK_PI) * factorials[l + m] * factorials[l - m] *
                    factorials[l + 2] * factorials[l - 2]);
}
