/* Marks results as missing. */
#include "base/nan.h"

void qk_fill_with_nan(void *doubles, size_t bytes) {
  const double nan = NAN;
  for (size_t at = 0; at < bytes; at += sizeof nan)
    memcpy((char *)doubles + at, &nan, sizeof nan);
}
