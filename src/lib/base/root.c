/* The method of false position, with Anderson and Björck's (1973) cure for an end that does not
 * move. If that is slow, every other step is a bisection. */
#include "base/root.h"

#include <math.h>

double qk_root_between(double (*function)(double, void *), void *context, qk_trial a, qk_trial b,
                       double tolerance) {
  if (a.value == 0)
    return a.at;
  for (int iteration = 0; iteration < 200 && b.value != 0; iteration++) {
    double share = b.value / (b.value - a.value);
    if (!(share >= 0 && share <= 1) || (iteration > 20 && iteration % 2))
      share = 0.5;
    const double step = share * (a.at - b.at);
    const qk_trial next = {b.at + step, function(b.at + step, context)};
    if ((next.value < 0) != (b.value < 0))
      a = b;
    else
      a.value *= fabs(next.value) < fabs(b.value) ? 1 - next.value / b.value : 0.5;
    b = next;
    if (fabs(step) <= tolerance)
      break;
  }
  return b.at;
}
