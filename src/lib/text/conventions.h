/* What the earlier rows of a text table have shown about its format, which a reader needs if it
 * starts in the middle. It holds no pointers, so it can be sent between ranks. */
#ifndef QK_CONVENTIONS_H
#define QK_CONVENTIONS_H

#include "text/span.h"

#include <stdint.h>

typedef struct {
  char symbol;   /* the first decimal mark met, or 0 */
  bool certain;  /* some number shows that it does not separate thousands */
  uint64_t line; /* where it was met */
  qk_excerpt example;
} qk_decimal_mark;

/* What the rows of a text have shown so far. */
typedef struct {
  size_t first_row_cells;
  uint64_t recoded_line; /* the first whose text was not UTF-8, or 0 */
  qk_decimal_mark mark;
} qk_text_conventions;

#endif
