/* Finds a catalogue's header among the titles and comments above its rows. */
#ifndef QK_LAYOUT_H
#define QK_LAYOUT_H

#include "table/sheet.h"

typedef struct {
  uint64_t header_line;
  char header_delimiter, row_delimiter;
  bool commented;
  bool counted_rows; /* rows begin with 0, 1, 2, …, for which the header has no cell */
} qk_layout;

/* Reads from the start of the sheet, and leaves it somewhere past the header. */
bool qk_layout_find(qk_sheet *sheet, qk_layout *layout, qk_error *error);

#endif
