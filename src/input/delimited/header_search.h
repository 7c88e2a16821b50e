/* Finds a catalogue's header among the titles and comments above its rows. */
#ifndef QK_HEADER_SEARCH_H
#define QK_HEADER_SEARCH_H

#include "columns/request.h"
#include "text/sheet.h"

typedef struct {
  uint64_t header_line;
  char header_delimiter, row_delimiter;
  bool commented;
  bool absent;       /* there is no header, and `header_line` is the first row */
  bool counted_rows; /* rows begin with 0, 1, 2, …, for which the header has no cell */
} qk_header_place;

/* Reads from the start of the sheet, and leaves it somewhere past the header. */
bool qk_header_search(qk_sheet *sheet, const qk_table_request *request, qk_header_place *place,
                      qk_error *error);

/* The search's last resort, when no line names a parameter. `header_line` is 0 if no row is
 * found. */
bool qk_header_guess(qk_sheet *sheet, const qk_table_request *request, qk_header_place *place,
                     qk_error *error);

#endif
