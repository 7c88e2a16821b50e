/* Tells a catalogue's rows from the other lines below its header. */
#include "delimited/text_table.h"

static bool holds_a_row(qk_text_table *table, qk_span line) {
  qk_sheet *sheet = table->sheet;
  if (qk_cells_split(&sheet->cells, line, sheet->delimiter) != QK_SPLIT_DONE)
    return false;
  return sheet->cells.filled <= table->header.width &&
         qk_header_fits_row(&table->header, table->selection, &sheet->cells);
}

static bool refuse_other_header(const qk_text_table *table, qk_error *error) {
  return QK_REFUSE_LINE(table->sheet, error,
                        "a second header, which differs from that on line %" PRIu64,
                        table->header.place.header_line);
}

/* Checks a comment before it is passed over, so that neither a row named "#12" nor a change of
 * columns is missed. */
static bool check_comment(qk_text_table *table, qk_span comment, qk_error *error) {
  qk_sheet *sheet = table->sheet;
  const bool tight = comment.start < comment.end && *comment.start != ' ';
  const bool only_marks = tight && *comment.start == sheet->delimiter; /* a cell such as ### */
  if (tight && (holds_a_row(table, sheet->lines.line) ||
                (only_marks && sheet->cells.filled == table->header.width)))
    return QK_REFUSE_LINE(sheet, error,
                          "this could be a row or a comment: quote the cell that begins with %c, "
                          "or put a space after the %c",
                          comment.start[-1], comment.start[-1]);
  return !table->rows || !table->header.place.commented ||
         qk_header_compare(&table->header, table->selection, sheet, comment) != QK_OTHER_HEADER ||
         refuse_other_header(table, error);
}

/* Whether the line would be a row, were its quotes ordinary characters. */
static bool hides_a_row(qk_text_table *table, qk_span line) {
  qk_buffer *joined = &table->joined;
  const size_t start = joined->size;
  qk_buffer_add(joined, line.start, qk_span_size(line));
  if (joined->failed)
    return false;
  for (size_t i = start; i < joined->size; i++)
    if (joined->data[i] == '"')
      joined->data[i] = '\'';
  const bool row = holds_a_row(table, (qk_span){joined->data + start, joined->data + joined->size});
  joined->size = start;
  return row;
}

/* Joins the following lines to this one until its quoted cell is closed. A stray quote must not
 * swallow the rows below it, so that is refused. */
static bool join_lines(qk_text_table *table, qk_split *outcome, qk_error *error) {
  qk_sheet *sheet = table->sheet;
  qk_buffer *joined = &table->joined;
  const uint64_t first_line = sheet->lines.number;
  const size_t open_column = sheet->cells.count;
  joined->size = 0;
  const bool whole_already = hides_a_row(table, sheet->lines.line);
  qk_buffer_add(joined, sheet->lines.line.start, qk_span_size(sheet->lines.line));
  for (int count = 1; *outcome == QK_SPLIT_OPEN_QUOTE; count++) {
    if (!qk_text_lines_next(&sheet->lines, error))
      return QK_FAIL_IN_LINE(sheet, error);
    if (sheet->lines.ended || count == QK_MOST_JOINED_LINES ||
        (whole_already && hides_a_row(table, sheet->lines.line)))
      return QK_FAIL(error, "%s:%" PRIu64 ": column %zu: the quote is never closed", sheet->path,
                     first_line, open_column + 1);
    qk_buffer_add(joined, " ", 1);
    qk_buffer_add(joined, sheet->lines.line.start, qk_span_size(sheet->lines.line));
    if (joined->failed)
      return QK_OUT_OF_MEMORY(error);
    sheet->lines.line = (qk_span){joined->data, joined->data + joined->size};
    *outcome = qk_cells_split(&sheet->cells, sheet->lines.line, sheet->delimiter);
  }
  return true;
}

static bool split_row(qk_text_table *table, qk_error *error) {
  qk_sheet *sheet = table->sheet;
  qk_split outcome = qk_cells_split(&sheet->cells, sheet->lines.line, sheet->delimiter);
  return (outcome != QK_SPLIT_OPEN_QUOTE || join_lines(table, &outcome, error)) &&
         qk_sheet_check_split(sheet, outcome, error);
}

/* Checks the number of cells in a row. Empty cells may trail, but not where one could be the last
 * column, pushed on by a stray comma. */
static bool check_width(qk_text_table *table, qk_error *error) {
  const qk_sheet *sheet = table->sheet;
  const qk_header *header = &table->header;
  const size_t count = sheet->cells.count;
  if (!table->rows)
    table->first_row_cells = count;
  if (count == header->width || (count > header->width && sheet->cells.filled <= header->width &&
                                 (count == table->first_row_cells ||
                                  qk_selection_reads_number(table->selection, header->width - 1))))
    return true;
  const char *hint = "";
  if (count > header->width && sheet->delimiter == ',')
    hint = ": is there a decimal comma, or a comma in a cell without quotes?";
  if (count > header->width && sheet->delimiter == ' ')
    hint = ": a cell with a space in it needs quotes";
  return QK_REFUSE_LINE(sheet, error,
                        "the row has %zu cell%s, but the %s on line %" PRIu64 " has %zu columns%s",
                        count, count == 1 ? "" : "s", header->place.absent ? "first row" : "header",
                        header->place.header_line, header->width, hint);
}

/* Whether the first parameter's cell begins like a number. It is a quick test, as it is made at
 * every row. */
static bool begins_as_number(const qk_selection *selection, const qk_cells *cells) {
  const size_t column = selection->column[qk_first_parameter(selection->parameters)];
  if (column >= cells->count || !qk_span_size(cells->cell[column].text))
    return false;
  const char first = *cells->cell[column].text.start;
  return qk_is_digit(first) || first == '-' || first == '.';
}

/* Moves to the next line that is not filler. If the study keeps rows with gaps, a row of nothing
 * but empty cells counts too. */
static bool next_line(qk_text_table *table, qk_error *error) {
  qk_sheet *sheet = table->sheet;
  if (!table->selection->request->skip_missing)
    return qk_sheet_next(sheet, error);
  while (qk_text_lines_next(&sheet->lines, error)) {
    const qk_span line = sheet->lines.line;
    const qk_cells *cells = &sheet->cells;
    if (sheet->lines.ended || !qk_is_filler(line) ||
        (qk_cells_split(&sheet->cells, line, sheet->delimiter) == QK_SPLIT_DONE && !cells->filled &&
         cells->count >= table->header.width && (cells->count > 1 || cells->cell[0].quoted)))
      return true;
  }
  return QK_FAIL_IN_LINE(sheet, error);
}

bool qk_find_row(qk_text_table *table, qk_error *error) {
  qk_sheet *sheet = table->sheet;
  const qk_header *header = &table->header;
  while (next_line(table, error)) {
    if (sheet->lines.ended)
      return true;
    qk_span comment = sheet->lines.line;
    if (qk_uncomment(&comment)) {
      if (!check_comment(table, comment, error))
        return false;
      continue;
    }
    table->row_offset = sheet->lines.offset;
    if (!split_row(table, error))
      return false;
    if (begins_as_number(table->selection, &sheet->cells) ||
        qk_header_fits_row(header, table->selection, &sheet->cells))
      return check_width(table, error);
    const bool wide_enough = check_width(table, error);
    const qk_header_likeness likeness =
        qk_header_compare(header, table->selection, sheet, sheet->lines.line);
    if (likeness == QK_OTHER_HEADER)
      return refuse_other_header(table, error);
    if (likeness == QK_NOT_A_HEADER) /* a bad row, whose cell the caller will name */
      return wide_enough && split_row(table, error) && check_width(table, error);
  }
  return false;
}
