/* The rows and cells of a catalogue in text. */
#ifndef QK_TEXT_TABLE_H
#define QK_TEXT_TABLE_H

#include "columns/kept.h"
#include "delimited/header.h"

typedef struct {
  qk_sheet *sheet;
  qk_header header;
  const qk_selection *selection;
  uint64_t rows;         /* before the present one */
  uint64_t row_offset;   /* in the file, of the present row */
  uint64_t recoded_line; /* the first whose text was not UTF-8, or 0 */
  size_t first_row_cells;
  qk_buffer joined; /* a row whose quoted cell runs over several lines */
} qk_text_table;

/* As qk_header_read. Close it even after a failure. */
bool qk_text_table_open(qk_text_table *table, const char *path, const qk_table_request *request,
                        qk_selection *selection, qk_error *error);
void qk_text_table_close(qk_text_table *table);

/* Moves to row number `row`, which is the next, or sets `ended`. */
bool qk_text_table_next(qk_text_table *table, uint64_t row, bool *ended, qk_error *error);

/* Does qk_catalogue_pass_row_at for text. `rows` is set to the number of rows before the next one
 * if the file numbers them, and else to 1. */
bool qk_text_table_pass_row_at(qk_text_table *table, uint64_t offset, uint64_t *rows);

/* Sets the cell's text and size. False if it is too long. */
bool qk_text_table_text(qk_text_table *table, size_t column, qk_kept_cell *cell);

enum { QK_MOST_JOINED_LINES = 100 };

/* Leaves the next row in the sheet's cells, with enough of them, or sets `lines.ended`. */
bool qk_find_row(qk_text_table *table, qk_error *error);

#endif
