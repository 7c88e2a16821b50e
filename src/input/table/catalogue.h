/* Reads a catalogue a row at a time, and checks each. */
#ifndef QK_CATALOGUE_H
#define QK_CATALOGUE_H

#include "table/header.h"

enum { QK_LONGEST_NAME = 255 };

typedef struct {
  qk_sheet *sheet;
  qk_header header;
  bool ended;
  uint64_t rows;        /* read so far */
  uint64_t fingerprint; /* of their values and names */

  /* The last row. */
  double values[QK_PARAMETER_COUNT]; /* of the table's parameters, in the order of qk_parameter */
  char name[QK_LONGEST_NAME];
  size_t name_size;

  uint64_t recoded_line; /* the first whose name was not UTF-8, or 0 */
  size_t first_row_cells;
  qk_buffer joined; /* a row whose quoted cell runs over several lines */
} qk_catalogue;

/* `elsewhere` is what the study's `parameters` gives. Close it even after a failure. */
bool qk_catalogue_open(qk_catalogue *catalogue, const char *path, qk_parameter_set elsewhere,
                       qk_error *error);
void qk_catalogue_close(qk_catalogue *catalogue);

/* Reads the next row, or sets `ended`. */
bool qk_catalogue_next(qk_catalogue *catalogue, qk_error *error);

#endif
