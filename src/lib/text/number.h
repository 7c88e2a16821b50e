/* Decimal numbers as people write them, read exactly or not at all. */
#ifndef QK_NUMBER_H
#define QK_NUMBER_H

#include "base/error.h"
#include "text/span.h"

#include <stdint.h>

typedef struct {
  double value;   /* finite, correctly rounded, and never −0 */
  char mark;      /* the decimal mark as written: '.', ',' or 0 */
  bool groupable; /* like 1,234: the mark could also separate thousands */
} qk_number;

/* Reads a number with either decimal mark; the caller decides whether that mark is allowed. Returns
 * false if the text is not a number, or is beyond the range of a double. */
bool qk_number_scan(qk_span text, qk_number *number);

/* The same for "inf", "-Infinity" and the like. */
bool qk_infinity_scan(qk_span text, double *value);

/* Says why qk_number_scan refused the text. */
void qk_number_explain(qk_span text, qk_error *error);

/* These two take only a decimal point. A whole number may be written as 1e6 or 60.0. */
bool qk_read_real(qk_span text, double *value, qk_error *error);
bool qk_read_whole(qk_span text, uint64_t *value, qk_error *error);

/* A number as text, with the fewest digits from 15 to 17 that read back as the same value. */
typedef struct {
  char text[32];
} qk_digits;
qk_digits qk_digits_of(double value);

#endif
