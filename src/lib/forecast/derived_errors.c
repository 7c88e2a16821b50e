#include "forecast/derived_errors.h"

#include "forecast/variation.h"

#include <math.h>

/* Of a parameter's natural scale. */
#define STEP 1e-7

static double chi_eff(const double *v) {
  const double q = v[QK_MASS_RATIO];
  return (v[QK_CHI_1] + q * v[QK_CHI_2]) / (1 + q);
}

/* Favata, arXiv:1310.8288. */
static double lambda_tilde(const double *v) {
  const double q = v[QK_MASS_RATIO];
  return 16.0 / 13 * ((1 + 12 * q) * v[QK_LAMBDA_1] + (12 + q) * pow(q, 4) * v[QK_LAMBDA_2]) /
         pow(1 + q, 5);
}

/* By a difference on whichever side is within the parameter's range. */
static double slope_of(double (*function)(const double *), const qk_point *coordinates,
                       qk_parameter parameter) {
  qk_point here;
  qk_point there;
  for (int side = 1; side >= -1 && qk_point_at(coordinates, &here); side -= 2) {
    const double step = side * STEP * qk_natural_scale(coordinates, parameter);
    qk_point moved = *coordinates;
    moved.value[parameter] += step;
    if (qk_point_at(&moved, &there))
      return (function(there.value) - function(here.value)) / step;
  }
  return NAN;
}

static double error_of(double (*function)(const double *), const qk_point *coordinates,
                       const qk_parameter_list *list, const double *covariance) {
  double slopes[QK_MOST_VARIED];
  double variance = 0;
  for (size_t k = 0; k < list->count; k++)
    slopes[k] = slope_of(function, coordinates, list->of[k]);
  for (size_t a = 0; a < list->count; a++)
    for (size_t b = 0; b < list->count; b++)
      variance += slopes[a] * covariance[a * list->count + b] * slopes[b];
  return sqrt(variance);
}

void qk_add_derived_errors(const qk_point *coordinates, const qk_parameter_list *list,
                           qk_fisher_errors *errors) {
  if ((list->set & QK_ALIGNED_SPINS) == QK_ALIGNED_SPINS)
    errors->sigma_chi_eff = error_of(chi_eff, coordinates, list, errors->covariance);
  if ((list->set & QK_TIDES) == QK_TIDES)
    errors->sigma_lambda_tilde = error_of(lambda_tilde, coordinates, list, errors->covariance);
}
