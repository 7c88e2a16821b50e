/* A catalogue that has been checked: all that is needed to read it again. */
#ifndef QK_TABLE_H
#define QK_TABLE_H

#include "table/request.h"

/* Rows between the fingerprints in `checkpoints`. */
enum { QK_CHECKPOINT_ROWS = 4096 };

typedef struct {
  const char *path;
  qk_table_request request;
  qk_row_format format;
  uint64_t rows;
  uint64_t fingerprint;
  uint64_t *checkpoints; /* fingerprints along the table; the owner frees them */
} qk_table;

#endif
