/* A table's row as a record of fixed size: its values as doubles, in the order of qk_parameter,
 * then its name, padded with zero bytes. Plain data, so that it can be sent to every rank. */
#ifndef QK_ROW_FORMAT_H
#define QK_ROW_FORMAT_H

#include "binary/parameters.h"

#include <stddef.h>

typedef struct {
  qk_parameter_set parameters;
  size_t name_width; /* bytes in the longest name, at least 1; 0 without names */
  size_t name_offset;
  size_t size; /* a multiple of 8; 0 without a table */
} qk_row_format;

#endif
