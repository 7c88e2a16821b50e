/* The type `real` is a double, or a vector of QK_LANES doubles where the kernel has defined that.
 * So one formula can serve both. */
#ifndef QK_REAL_H
#define QK_REAL_H

#ifdef QK_LANES
typedef double real __attribute__((vector_size(QK_LANES * sizeof(double))));
#else
#define QK_LANES 1
typedef double real;
#endif
#define ZERO ((real){0})

/* Applies a function to each element. */
static inline real each(double (*function)(double), real value) {
  for (int lane = 0; lane < QK_LANES; lane++)
    ((double *)&value)[lane] = function(((double *)&value)[lane]);
  return value;
}

#endif
