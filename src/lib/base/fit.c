/* Lagrange's interpolation, on a few arbitrary nodes and on an even grid. */
#include "base/fit.h"

#include <gsl/gsl_poly.h>
#include <math.h>

void qk_fit_of(const double *nodes, int count, qk_fit *fit) {
  *fit = (qk_fit){.count = count};
  for (int node = 0; node < count; node++) {
    double *c = fit->basis[node];
    double at_node = 1;
    int degree = 0;
    c[0] = 1;
    for (int other = 0; other < count; other++) {
      if (other == node)
        continue;
      for (int k = ++degree; k >= 0; k--)
        c[k] = (k ? c[k - 1] : 0) - nodes[other] * c[k];
      at_node *= nodes[node] - nodes[other];
    }
    for (int k = 0; k < count; k++)
      c[k] /= at_node;
  }
}

void qk_fit_weights(const qk_fit *fit, double position, double *weights) {
  for (int node = 0; node < fit->count; node++)
    weights[node] = gsl_poly_eval(fit->basis[node], fit->count, position);
}

void qk_stencil_weights(double fraction, double weight[QK_STENCIL]) {
  static const double inverse[QK_STENCIL] = {-1.0 / 5040, 1.0 / 720, -1.0 / 240, 1.0 / 144,
                                             -1.0 / 144,  1.0 / 240, -1.0 / 720, 1.0 / 5040};
  double from_left = 1;
  double from_right = 1;
  for (int k = 0; k < QK_STENCIL; k++) {
    weight[k] = inverse[k] * from_left;
    from_left *= fraction + 3 - k;
  }
  for (int k = QK_STENCIL - 1; k >= 0; k--) {
    weight[k] *= from_right;
    from_right *= fraction + 3 - k;
  }
}
