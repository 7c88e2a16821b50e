/* What a reader must know of the rows above in order to start below them. Plain data. */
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
