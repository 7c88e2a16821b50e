/* A table's row as a record of fixed size: its values as doubles, in the order of qk_parameter,
 * then its name and its kept cells, each padded with zero bytes. Plain data, so that it can be sent
 * to every rank. */
#ifndef QK_ROW_FORMAT_H
#define QK_ROW_FORMAT_H

#include "source/parameters.h"

#include <stddef.h>

enum { QK_MOST_KEPT = 32, QK_KEPT_NAME_SIZE = 64, QK_UNIT_SIZE = 48, QK_LONGEST_NAME = 255 };

/* Each holds whatever those before it hold. */
typedef enum { QK_KEPT_WHOLE, QK_KEPT_REAL, QK_KEPT_TEXT } qk_kept_type;

/* A column that is carried into the result: as int64_t, double or UTF-8. */
typedef struct {
  char name[QK_KEPT_NAME_SIZE];
  char unit[QK_UNIT_SIZE];
  qk_kept_type type;
  size_t offset, width; /* bytes */
} qk_kept_format;

typedef struct {
  qk_parameter_set parameters;
  size_t name_width; /* bytes in the longest name, at least 1; 0 without names */
  size_t name_offset;
  size_t kept_count;
  qk_kept_format kept[QK_MOST_KEPT];
  size_t size; /* a multiple of 8; 0 without a table */
} qk_row_format;

#endif
