/* Results that do not exist are NaN. */
#ifndef QK_NAN_H
#define QK_NAN_H

#include <math.h>
#include <string.h>

static inline void qk_fill_with_nan(void *doubles, size_t bytes) {
  const double nan = NAN;
  for (size_t at = 0; at < bytes; at += sizeof nan)
    memcpy((char *)doubles + at, &nan, sizeof nan);
}

/* For an array or a struct that holds nothing but doubles. */
#define QK_SET_NAN(object) qk_fill_with_nan(&(object), sizeof(object))

#endif
