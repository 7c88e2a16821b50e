#include "physics/rotation.h"

#include "physics/constants.h"

#include <math.h>
#include <stdlib.h>

static const double factorials[] = {1,    1,     2,      6,       24,       120,      720,
                                    5040, 40320, 362880, 3628800, 39916800, 479001600};

static double binomial(int n, int k) {
  return factorials[n] / (factorials[k] * factorials[n - k]);
}

double qk_mode_factorials(int l, int m) {
  return sqrt(factorials[l + m] * factorials[l - m]);
}

/* Each term of Wigner's sum has a power of |v|², and one of |u|² = 1 − |v|². */
static void find_polynomial(int l, int m, double *polynomial) {
  const int degree = l - qk_lowest_l(m);
  const int first = m < 2 ? 2 - m : 0;
  const double norm =
      sqrt((2 * l + 1) / (4 * QK_PI)) * qk_mode_factorials(l, m) / qk_mode_factorials(l, 2);
  for (int power = 0; power <= degree; power++) {
    const int k = first + power;
    double term = (abs(m + k) % 2 ? -norm : norm) * binomial(l + 2, k) * binomial(l - 2, l - m - k);
    for (int more = 0; power + more <= degree; more++) {
      polynomial[power + more] += term;
      term *= (double)(power + more - degree) / (more + 1);
    }
  }
}

void qk_line_of_sight_at(double inclination, double turn, qk_line_of_sight *sight) {
  const double half_azimuth = QK_PI / 4 - turn / 2;
  const double c = cos(inclination / 2);
  const double d = sin(inclination / 2);
  *sight = (qk_line_of_sight){.direction = {{c * cos(half_azimuth), d * cos(half_azimuth)},
                                            {-c * sin(half_azimuth), d * sin(half_azimuth)}}};
  for (int l = 2; l <= QK_MAX_L; l++)
    for (int m = -l; m <= l; m++)
      find_polynomial(l, m, sight->polynomials[qk_mode_index(l, m)]);
}
