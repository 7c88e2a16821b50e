/* A catalogue's columns, from its header and the lines above it. */
#ifndef QK_HEADER_H
#define QK_HEADER_H

#include "binary/parameters.h"
#include "table/header_search.h"

#define QK_NO_COLUMN SIZE_MAX

typedef struct {
  qk_header_place place;
  size_t width; /* cells in a row */
  qk_parameter_set parameters;
  size_t column[QK_PARAMETER_COUNT]; /* of each of those */
  size_t name_column;
  qk_buffer ignored; /* the other headings, as a list for the user */
  uint64_t title_lines;
  uint64_t digest; /* of the headings, to know the header if it comes again */
} qk_header;

/* Leaves the sheet at the header's line. `elsewhere` is what the study's `parameters` gives.
 * Free `ignored` even after a failure. */
bool qk_header_read(qk_sheet *sheet, qk_parameter_set elsewhere, qk_header *header,
                    qk_error *error);

/* Whether there are enough cells, with a number in each parameter's column. */
bool qk_header_fits_row(const qk_header *header, const qk_cells *cells);

typedef enum { QK_NOT_A_HEADER, QK_SAME_HEADER, QK_OTHER_HEADER } qk_header_likeness;

/* For a line among the rows, where files have been joined. It uses the sheet's cells. */
qk_header_likeness qk_header_compare(const qk_header *header, qk_sheet *sheet, qk_span line);

#endif
