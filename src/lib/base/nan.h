/* Results that do not exist are NaN. */
#ifndef QK_NAN_H
#define QK_NAN_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* Fills memory that holds doubles with NaN. Its size is given in bytes. */
void qk_fill_with_nan(void *doubles, size_t bytes);

/* For an array or a struct that holds nothing but doubles. */
#define QK_SET_NAN(object) qk_fill_with_nan(&(object), sizeof(object))

/* The NaN that stands for a catalogue's value which was out of range. Its bits differ from those of
 * a missing value, so the reason survives digests and messages between ranks. */
#define QK_INVALID_BITS UINT64_C(0x7ff8000000000001)

static inline double qk_invalid_value(void) {
  double value;
  memcpy(&value, &(uint64_t){QK_INVALID_BITS}, sizeof value);
  return value;
}

static inline bool qk_is_invalid_value(double value) {
  uint64_t bits;
  memcpy(&bits, &value, sizeof bits);
  return bits == QK_INVALID_BITS;
}

#endif
