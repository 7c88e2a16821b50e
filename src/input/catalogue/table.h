/* A catalogue that has been checked: all that is needed to read any of its rows again. */
#ifndef QK_TABLE_H
#define QK_TABLE_H

#include "columns/request.h"
#include "text/conventions.h"

enum { QK_PART_ROWS = 1024 };

/* A point in a catalogue between two rows, from which reading can go on. */
typedef struct {
  uint64_t position;  /* the offset in a text file, in bytes; in HDF5, the row */
  uint64_t line, row; /* how many lie above */
} qk_place;

/* A part is a run of up to QK_PART_ROWS rows, which are read again and verified together. */
typedef struct {
  qk_place start;
  uint64_t digest;
} qk_part;

typedef struct {
  const char *path;
  qk_table_request request;
  qk_row_format format;
  qk_text_conventions conventions;
  uint64_t rows;
  uint64_t digest;      /* of the rows' values, names and kept cells, however they are spelt */
  uint64_t fingerprint; /* from qk_table_fingerprint, unless the table is long */
  size_t part_count;
  qk_part *parts; /* the owner frees them */
  bool shared;    /* every rank can read the file for itself */
} qk_table;

/* Whether a table is long enough for all ranks to share its check; one rank reads a shorter one in
 * hundredths of a second. This number must not change, since result files identify a long table by
 * its digest and a short one by its fingerprint. */
static inline bool qk_table_is_long(const qk_table *table) {
  return table->rows >= 32768;
}

#endif
