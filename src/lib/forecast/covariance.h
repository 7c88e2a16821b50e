/* Inverts a Fisher matrix Γ = AᵀA, where each column of A is the whitened derivative of the signal
 * in one parameter. It works from A itself, because forming Γ would lose half the digits. */
#ifndef QK_COVARIANCE_H
#define QK_COVARIANCE_H

#include <stdbool.h>
#include <stddef.h>

enum { QK_MOST_DIRECTIONS = 32 };

typedef struct {
  double of[QK_MOST_DIRECTIONS][QK_MOST_DIRECTIONS];
} qk_matrix;

/* Finds the upper triangular U with Γ⁻¹ = UUᵀ. Its columns, the error axes, are statistically
 * independent steps of one σ. `columns` holds the `count` columns of A, each of `rows` numbers, and
 * is overwritten. Returns false if they are linearly dependent to within round-off. */
bool qk_error_axes(double *columns, size_t rows, size_t count, qk_matrix *axes);

/* One entry of the covariance matrix UUᵀ. */
double qk_covariance(const qk_matrix *axes, size_t row, size_t column);

#endif
