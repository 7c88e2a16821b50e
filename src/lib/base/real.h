/* A number, or a vector of them where the kernel has defined QK_LANES. */
#ifndef QK_REAL_H
#define QK_REAL_H

#ifdef QK_LANES
typedef double real __attribute__((vector_size(QK_LANES * sizeof(double))));
#else
#define QK_LANES 1
typedef double real;
#endif
#define ZERO ((real){0})

static inline real each(double (*function)(double), real value) {
  for (int lane = 0; lane < QK_LANES; lane++)
    ((double *)&value)[lane] = function(((double *)&value)[lane]);
  return value;
}

#endif
