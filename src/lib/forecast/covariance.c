/* With the QR decomposition A = QR, the Fisher matrix is RᵀR, and so U = R⁻¹. */
#include "forecast/covariance.h"

#include <gsl/gsl_cblas.h>
#include <math.h>

/* A column is dependent if its part orthogonal to the earlier ones is under this fraction of the
 * rest. */
#define DEPENDENT 1e-12

/* The dot product, in four partial sums that the processor can overlap. */
static double dot(const double *a, const double *b, size_t count) {
  double sums[4] = {0};
  for (size_t k = 0; k + 4 <= count; k += 4)
    for (size_t lane = 0; lane < 4; lane++)
      sums[lane] += a[k + lane] * b[k + lane];
  for (size_t k = count - count % 4; k < count; k++)
    sums[0] += a[k] * b[k];
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

/* This uses modified Gram–Schmidt, which reads long columns in order, where GSL's Householder
 * routine would stride through them. */
bool qk_error_axes(double *columns, size_t rows, size_t count, qk_matrix *axes) {
  qk_matrix r = {{{0}}};
  for (size_t j = 0; j < count; j++) {
    double *column = columns + j * rows;
    double old = 0;
    for (size_t i = 0; i < j; i++) {
      const double *earlier = columns + i * rows;
      r.of[i][j] = dot(earlier, column, rows) / r.of[i][i];
      old = hypot(old, r.of[i][j]);
      cblas_daxpy((int)rows, -r.of[i][j] / r.of[i][i], earlier, 1, column, 1);
    }
    r.of[j][j] = sqrt(dot(column, column, rows));
    if (!(r.of[j][j] > DEPENDENT * old && r.of[j][j] < INFINITY))
      return false;
  }
  *axes = (qk_matrix){{{0}}};
  for (size_t i = 0; i < count; i++)
    axes->of[i][i] = 1;
  cblas_dtrsm(CblasRowMajor, CblasLeft, CblasUpper, CblasNoTrans, CblasNonUnit, (int)count,
              (int)count, 1, (double *)r.of, QK_MOST_DIRECTIONS, (double *)axes->of,
              QK_MOST_DIRECTIONS);
  return true;
}

double qk_covariance(const qk_matrix *axes, size_t row, size_t column) {
  return dot(axes->of[row], axes->of[column], QK_MOST_DIRECTIONS);
}
