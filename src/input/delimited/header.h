/* A text catalogue's columns, from its header and the lines around it. */
#ifndef QK_HEADER_H
#define QK_HEADER_H

#include "columns/selection.h"
#include "delimited/header_search.h"

typedef struct {
  qk_header_place place;
  size_t width; /* cells in a row */
  uint64_t title_lines;
  uint64_t digest; /* of the headings, to know the header if it comes again */
} qk_header;

/* Finds and reads the header, starts the selection, and chooses its columns. The sheet is left just
 * above the first row. */
bool qk_header_read(qk_sheet *sheet, const qk_table_request *request, qk_header *header,
                    qk_selection *selection, qk_error *error);

/* Whether there are enough cells, with a number in each parameter's column. */
bool qk_header_fits_row(const qk_header *header, const qk_selection *selection,
                        const qk_cells *cells);

typedef enum { QK_NOT_A_HEADER, QK_SAME_HEADER, QK_OTHER_HEADER } qk_header_likeness;

/* Whether a line among the rows is a header again, as happens where files have been joined. It
 * overwrites the sheet's cells. */
qk_header_likeness qk_header_compare(const qk_header *header, const qk_selection *selection,
                                     qk_sheet *sheet, qk_span line);

/* Returns whether the sheet's line is a row of units, and if so adds them to the selection's
 * columns. Units that any other title or comment mentions are recorded as doubts (see
 * qk_selection_doubt_unit). */
bool qk_unit_row_read(qk_sheet *sheet, const qk_header *header, qk_selection *selection);

/* A comment that was taken for the header may be prose, in which a heading is really a unit. */
void qk_doubt_header(const qk_header *header, qk_selection *selection);

#endif
