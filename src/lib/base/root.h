/* The zero of a function between two values of opposite sign. GSL's root finders allocate, and
 * abort the caller's program on a value that is not finite. */
#ifndef QK_ROOT_H
#define QK_ROOT_H

/* An argument, and the function's value there. */
typedef struct {
  double at, value;
} qk_trial;

/* Returns the root between two trials whose values have opposite signs. It stops when a step is
 * under `tolerance`, or after 200 steps. The function's last call was at the result, unless that is
 * `a` or `b`. */
double qk_root_between(double (*function)(double, void *), void *context, qk_trial a, qk_trial b,
                       double tolerance);

#endif
