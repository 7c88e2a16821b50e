/* Steps through the rows of a text catalogue, from its top or from a byte offset. */
#include "delimited/text_table.h"

#include <math.h>

bool qk_text_table_open(qk_text_table *table, const char *path, const qk_table_request *request,
                        qk_selection *selection, qk_error *error) {
  *table = (qk_text_table){.sheet = qk_sheet_open(path, error), .selection = selection};
  if (table->sheet && *request->object)
    return QK_FAIL(error, "%s: is not an HDF5 file, so it has no %s", path,
                   request->is_dataset ? "dataset" : "group");
  return table->sheet && qk_header_read(table->sheet, request, &table->header, selection, error);
}

void qk_text_table_close(qk_text_table *table) {
  qk_sheet_close(table->sheet);
  qk_buffer_free(&table->joined);
}

/* Refuses a row whose index is out of sequence, or that looks like a spreadsheet's total. */
static bool check_first_cell(const qk_text_table *table, qk_error *error) {
  const qk_sheet *sheet = table->sheet;
  const qk_span first = sheet->cells.cell[0].text;
  qk_number index;
  if (table->header.place.counted_rows &&
      !(qk_number_scan(first, &index) && index.value == (double)table->rows))
    return QK_REFUSE_LINE(sheet, error,
                          "the rows have one cell more than the header, and the first does not "
                          "count 0, 1, 2, ...: give every column a heading");
  if (table->rows && qk_span_size(first) <= sizeof "average" && !qk_is_digit(*first.start) &&
      qk_span_is_any(first, "total|totals|sum|mean|average"))
    return QK_REFUSE_LINE(sheet, error,
                          "'%s' looks like a summary of the rows, not a binary: "
                          "delete the row, or rename it",
                          qk_excerpt_of(first).text);
  return true;
}

bool qk_text_table_next(qk_text_table *table, uint64_t row, bool *ended, qk_error *error) {
  table->rows = row;
  if (!qk_find_row(table, error))
    return false;
  *ended = table->sheet->lines.ended;
  return *ended ? qk_sheet_check_mark(table->sheet, error) : check_first_cell(table, error);
}

/* Finds the first row that starts at or after an offset. The offset may lie within a row of several
 * lines, so lines that are no rows are skipped. */
static bool find_any_row(qk_text_table *table, uint64_t offset) {
  qk_text_lines *lines = &table->sheet->lines;
  qk_error ignored;
  if (!qk_text_lines_seek(lines, offset - 1, 0, &ignored) || !qk_text_lines_next(lines, &ignored))
    return false;
  for (int tries = 0; tries < QK_MOST_JOINED_LINES; tries++)
    if (qk_find_row(table, &ignored))
      return !lines->ended;
  return false;
}

bool qk_text_table_pass_row_at(qk_text_table *table, uint64_t offset, uint64_t *rows) {
  qk_number index = {0};
  table->rows = 1;
  if (!find_any_row(table, offset) || (table->header.place.counted_rows &&
                                       !qk_number_scan(table->sheet->cells.cell[0].text, &index)))
    return false;
  *rows = (uint64_t)fmin(fabs(index.value), 0x1p53) + 1;
  return true;
}

bool qk_text_table_text(qk_text_table *table, size_t column, qk_kept_cell *cell) {
  const qk_sheet *sheet = table->sheet;
  const qk_cell *source = &sheet->cells.cell[column];
  cell->size = 0;
  for (const char *at = source->text.start; at < source->text.end; at++) {
    if (cell->size == QK_LONGEST_NAME)
      return false;
    cell->text[cell->size++] = *at;
    if (source->quoted && *at == '"')
      at++;
    else if ((*at & 0x80) && sheet->lines.recoded && !table->recoded_line)
      table->recoded_line = sheet->lines.number;
  }
  cell->text[cell->size] = '\0';
  return true;
}
