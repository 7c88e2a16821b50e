/* Computes each node when it is asked for, so that there is no table. */
#include "base/gauss.h"

#include <math.h>

/* Newton's method finds the zero of Legendre's polynomial, from Tricomi's estimate. */
qk_gauss_node qk_gauss_node_of(int k, int count) {
  double x = cos(M_PI * (k + 0.75) / (count + 0.5));
  double slope = 1;
  for (int pass = 0; pass < 5; pass++) {
    double value = 1;
    double previous = 0;
    for (int degree = 1; degree <= count; degree++) {
      const double next = ((2 * degree - 1) * x * value - (degree - 1) * previous) / degree;
      previous = value;
      value = next;
    }
    slope = count * (x * value - previous) / (x * x - 1);
    x -= value / slope;
  }
  return (qk_gauss_node){x, 2 / ((1 - x * x) * slope * slope)};
}
