/* The inverse of a Fisher matrix Γ = AᵀA, from A itself: forming Γ would lose half the digits. */
#ifndef QK_COVARIANCE_H
#define QK_COVARIANCE_H

#include <stdbool.h>
#include <stddef.h>

enum { QK_MOST_DIRECTIONS = 16 };

typedef struct {
  double of[QK_MOST_DIRECTIONS][QK_MOST_DIRECTIONS];
} qk_matrix;

/* The upper triangular U of Γ⁻¹ = UUᵀ, whose columns are independent steps of one σ. `columns`
 * holds the whitened derivatives, each of `rows` numbers, and is overwritten. False if they are
 * dependent to within round-off. */
bool qk_error_axes(double *columns, size_t rows, size_t count, qk_matrix *axes);

/* An entry of UUᵀ. */
double qk_covariance(const qk_matrix *axes, size_t row, size_t column);

#endif
