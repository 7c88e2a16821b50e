#include "table/row_finder.h"

#include "table/heading.h"

enum { MOST_JOINED_LINES = 100 };

static bool holds_a_row(qk_catalogue *catalogue, qk_span line) {
  qk_sheet *sheet = catalogue->sheet;
  if (qk_cells_split(&sheet->cells, line, sheet->delimiter) != QK_SPLIT_DONE)
    return false;
  return sheet->cells.filled <= catalogue->header.width &&
         qk_header_fits_row(&catalogue->header, &sheet->cells);
}

static bool refuse_other_header(const qk_catalogue *catalogue, qk_error *error) {
  return QK_REFUSE_LINE(catalogue->sheet, error,
                        "a second header, which differs from that on line %" PRIu64,
                        catalogue->header.place.header_line);
}

/* Passing over a comment must not lose a row named "#12", nor a change of columns. */
static bool check_comment(qk_catalogue *catalogue, qk_span comment, qk_error *error) {
  qk_sheet *sheet = catalogue->sheet;
  const bool tight = comment.start < comment.end && *comment.start != ' ';
  const bool only_marks = tight && *comment.start == sheet->delimiter; /* a cell such as ### */
  if (tight && (holds_a_row(catalogue, sheet->lines.line) ||
                (only_marks && sheet->cells.filled == catalogue->header.width)))
    return QK_REFUSE_LINE(sheet, error,
                          "this could be a row or a comment: quote the cell that begins with %c, "
                          "or put a space after the %c",
                          comment.start[-1], comment.start[-1]);
  return !catalogue->rows || !catalogue->header.place.commented ||
         qk_header_compare(&catalogue->header, sheet, comment) != QK_OTHER_HEADER ||
         refuse_other_header(catalogue, error);
}

/* Whether the line would be a row, were its quotes ordinary characters. */
static bool hides_a_row(qk_catalogue *catalogue, qk_span line) {
  qk_buffer *joined = &catalogue->joined;
  const size_t start = joined->size;
  qk_buffer_add(joined, line.start, qk_span_size(line));
  if (joined->failed)
    return false;
  for (size_t i = start; i < joined->size; i++)
    if (joined->data[i] == '"')
      joined->data[i] = '\'';
  const bool row =
      holds_a_row(catalogue, (qk_span){joined->data + start, joined->data + joined->size});
  joined->size = start;
  return row;
}

/* A quoted cell may hold line ends, but a stray quote must not swallow the rows below it. */
static bool join_lines(qk_catalogue *catalogue, qk_split *outcome, qk_error *error) {
  qk_sheet *sheet = catalogue->sheet;
  qk_buffer *joined = &catalogue->joined;
  const uint64_t first_line = sheet->lines.number;
  const size_t open_column = sheet->cells.count;
  joined->size = 0;
  const bool whole_already = hides_a_row(catalogue, sheet->lines.line);
  qk_buffer_add(joined, sheet->lines.line.start, qk_span_size(sheet->lines.line));
  for (int count = 1; *outcome == QK_SPLIT_OPEN_QUOTE; count++) {
    if (!qk_lines_next(&sheet->lines, error))
      return QK_FAIL_IN_LINE(sheet, error);
    if (sheet->lines.ended || count == MOST_JOINED_LINES ||
        (whole_already && hides_a_row(catalogue, sheet->lines.line)))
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

static bool split_row(qk_catalogue *catalogue, qk_error *error) {
  qk_sheet *sheet = catalogue->sheet;
  qk_split outcome = qk_cells_split(&sheet->cells, sheet->lines.line, sheet->delimiter);
  return (outcome != QK_SPLIT_OPEN_QUOTE || join_lines(catalogue, &outcome, error)) &&
         qk_sheet_check_split(sheet, outcome, error);
}

static bool is_row_of_units(const qk_header *header, const qk_cells *cells) {
  bool any = false;
  for (qk_parameter p = 0; p < QK_PARAMETER_COUNT; p++) {
    if (header->column[p] >= cells->count)
      continue;
    qk_span unit = cells->cell[header->column[p]].text;
    if (qk_span_size(unit) >= 2 && (*unit.start == '(' || *unit.start == '['))
      unit = (qk_span){unit.start + 1, unit.end - 1};
    if (!qk_unit_fits(p, unit))
      return false;
    any |= qk_span_size(unit) && *qk_parameters[p].unit != '1';
  }
  return any;
}

static bool last_column_is_parameter(const qk_header *header) {
  for (int p = 0; p < QK_PARAMETER_COUNT; p++)
    if (header->column[p] == header->width - 1)
      return true;
  return false;
}

/* Empty cells may trail, but not where one could be the last column, pushed on by a stray comma. */
static bool check_width(qk_catalogue *catalogue, qk_error *error) {
  const qk_sheet *sheet = catalogue->sheet;
  const qk_header *header = &catalogue->header;
  const size_t count = sheet->cells.count;
  if (!catalogue->rows)
    catalogue->first_row_cells = count;
  if (count == header->width ||
      (count > header->width && sheet->cells.filled <= header->width &&
       (count == catalogue->first_row_cells || last_column_is_parameter(header))))
    return true;
  const char *hint = "";
  if (count > header->width && sheet->delimiter == ',')
    hint = ": is there a decimal comma, or a comma in a cell without quotes?";
  if (count > header->width && sheet->delimiter == ' ')
    hint = ": a cell with a space in it needs quotes";
  return QK_REFUSE_LINE(
      sheet, error, "the row has %zu cell%s, but the header on line %" PRIu64 " has %zu columns%s",
      count, count == 1 ? "" : "s", header->place.header_line, header->width, hint);
}

/* A quick look, as it is made at every row. */
static bool begins_as_number(const qk_header *header, const qk_cells *cells) {
  const size_t column = header->column[qk_first_parameter(header->parameters)];
  if (column >= cells->count || !qk_span_size(cells->cell[column].text))
    return false;
  const char first = *cells->cell[column].text.start;
  return qk_is_digit(first) || first == '-' || first == '.';
}

bool qk_find_row(qk_catalogue *catalogue, qk_error *error) {
  qk_sheet *sheet = catalogue->sheet;
  const qk_header *header = &catalogue->header;
  while (qk_sheet_next(sheet, error)) {
    catalogue->ended = sheet->lines.ended;
    if (catalogue->ended)
      return true;
    qk_span comment = sheet->lines.line;
    if (qk_uncomment(&comment)) {
      if (!check_comment(catalogue, comment, error))
        return false;
      continue;
    }
    if (!split_row(catalogue, error))
      return false;
    if (!catalogue->rows && is_row_of_units(header, &sheet->cells))
      continue;
    if (begins_as_number(header, &sheet->cells) || qk_header_fits_row(header, &sheet->cells))
      return check_width(catalogue, error);
    const bool wide_enough = check_width(catalogue, error);
    const qk_header_likeness likeness = qk_header_compare(header, sheet, sheet->lines.line);
    if (likeness == QK_OTHER_HEADER)
      return refuse_other_header(catalogue, error);
    if (likeness == QK_NOT_A_HEADER) /* a bad row, whose cell the caller will name */
      return wide_enough && split_row(catalogue, error) && check_width(catalogue, error);
  }
  return false;
}
