/* Finds a header that names nothing known, by finding the first row. */
#include "delimited/header_search.h"

#include "text/units.h"

enum { DELIMITER_COUNT = sizeof QK_DELIMITERS - 1 };

/* A line, split in one way. */
typedef struct {
  char delimiter;
  size_t count, filled;
  size_t values; /* numbers, and gaps that no row of units has */
} shape;

static bool is_value(qk_span text) {
  qk_number number;
  return qk_number_scan(text, &number) || (qk_is_gap(text) && !qk_is_blank_unit(text));
}

static shape shape_of(qk_cells *cells, qk_span line, char delimiter) {
  shape found = {.delimiter = delimiter};
  if (qk_cells_split(cells, line, delimiter) != QK_SPLIT_DONE ||
      (cells->count == 1 && delimiter != '\n'))
    return found;
  found.count = cells->count;
  found.filled = cells->filled;
  for (size_t c = 0; c < cells->filled; c++)
    found.values += is_value(cells->cell[c].text);
  return found;
}

/* Whether a line has values in the columns that the study chose by number. A damaged first row must
 * not pass for a header, so one value, or only gaps, is enough. A lone cell is a title. */
static bool fills_numbered_columns(const qk_cells *cells, char delimiter,
                                   const qk_table_request *request) {
  const size_t border = delimiter == '|' && !qk_span_size(cells->cell[0].text);
  bool only_gaps = request->chosen != 0;
  for (qk_parameter_set left = request->chosen; left; left &= left - 1) {
    const size_t number = request->parameters[qk_first_parameter(left)].number;
    const qk_cell *cell =
        number && number + border <= cells->count ? &cells->cell[number + border - 1] : NULL;
    if (cell && is_value(cell->text))
      return true;
    only_gaps &= cell && qk_span_is_any(cell->text, cells->filled > 1 ? "|--" : "--");
  }
  return only_gaps;
}

/* Whether the sheet's line is a row of data. `row` gets its split by the delimiter that finds the
 * most values or, failing that, the most cells. */
static bool is_row(qk_sheet *sheet, const qk_table_request *request,
                   size_t counts_above[DELIMITER_COUNT], shape *row) {
  bool like_above = false;
  *row = (shape){0};
  for (int d = 0; d < DELIMITER_COUNT; d++) {
    const shape tried = shape_of(&sheet->cells, sheet->lines.line, QK_DELIMITERS[d]);
    if (tried.values > row->values || (!row->values && tried.count > row->count)) {
      *row = tried;
      like_above = tried.count == counts_above[d];
    }
    counts_above[d] = tried.count;
  }
  if (2 * row->values > row->filled || (row->values && like_above))
    return true;
  return row->count &&
         qk_cells_split(&sheet->cells, sheet->lines.line, row->delimiter) == QK_SPLIT_DONE &&
         fills_numbered_columns(&sheet->cells, row->delimiter, request);
}

/* Counts the cells of a line that are neither units nor names of types. Returns 0 if the line
 * cannot be the row's header, as with a title that a spreadsheet has padded with empty cells. */
static size_t count_headings(qk_cells *cells, qk_span line, char delimiter, const shape *row) {
  const shape header = shape_of(cells, line, delimiter);
  if (header.count < row->filled || header.filled > row->count || !header.count ||
      (header.filled == 1 && row->filled > 1))
    return 0;
  size_t count = 0;
  for (size_t c = 0; c < cells->filled; c++) {
    const qk_span text = cells->cell[c].text;
    qk_unit unit;
    count += !qk_is_blank_unit(text) && !qk_unit_named(text, &unit) &&
             !qk_span_is_any(text, "int|float|double|bool|string");
  }
  return count;
}

/* Chooses the header among the lines above the row: the last with the most headings, preferring one
 * that is not a comment. */
static bool find_header(qk_sheet *sheet, const shape *row, qk_header_place *place,
                        qk_error *error) {
  const uint64_t row_line = place->header_line;
  size_t highest = 1;
  if (!qk_sheet_rewind(sheet, error))
    return false;
  while (qk_sheet_next(sheet, error)) {
    if (sheet->lines.ended || sheet->lines.number >= row_line)
      return true;
    qk_span line = sheet->lines.line;
    const bool commented = qk_uncomment(&line);
    for (const char *delimiter = QK_DELIMITERS; *delimiter; delimiter++) {
      const bool allowed = *delimiter == row->delimiter || (commented && *delimiter != '\n');
      const size_t count = allowed ? count_headings(&sheet->cells, line, *delimiter, row) : 0;
      const size_t score = count && !commented ? count + QK_MOST_CELLS : count;
      if (score >= highest && (score > highest || place->header_line != sheet->lines.number)) {
        highest = score;
        *place = (qk_header_place){sheet->lines.number, *delimiter, row->delimiter,
                                   .commented = commented};
      }
    }
  }
  return false;
}

/* pandas heads unnamed columns 0, 1, 2, …, after an empty cell for its index. Returns the first
 * number if the cells count up so from 0 or from 1, and otherwise −1. */
static int counts_from(const qk_cells *cells, size_t start) {
  const int first = qk_span_is(cells->cell[start].text, "1");
  for (size_t c = start; c < cells->filled; c++)
    if (!qk_span_is(cells->cell[c].text, qk_digits_of((double)(c - start) + first).text))
      return -1;
  return first;
}

static bool has_whole_number(const qk_cells *cells, size_t start) {
  for (size_t c = start; c < cells->filled; c++) {
    const char *at = cells->cell[c].text.start;
    while (at < cells->cell[c].text.end && qk_is_digit(*at))
      at++;
    if (at == cells->cell[c].text.end && qk_span_size(cells->cell[c].text))
      return true;
  }
  return false;
}

/* Decides whether a first row that counts 0, 1, 2, … is really a header. Above a row that is all
 * written as floats, it is pandas' header. A short count above whole numbers is an ordinary row.
 * Others could be either, and are refused. */
static bool check_numbered_header(qk_sheet *sheet, qk_header_place *place, qk_error *error) {
  qk_cells *cells = &sheet->cells;
  if (qk_cells_split(cells, sheet->lines.line, place->row_delimiter) != QK_SPLIT_DONE)
    return true;
  const size_t start = cells->filled > 1 && !qk_span_size(cells->cell[0].text);
  const size_t count = cells->filled - start;
  const int first = count > 1 ? counts_from(cells, start) : -1;
  if (first < 0)
    return true;
  if (!qk_sheet_next(sheet, error))
    return false;
  const bool above_floats =
      !sheet->lines.ended &&
      qk_cells_split(cells, sheet->lines.line, place->row_delimiter) == QK_SPLIT_DONE &&
      !has_whole_number(cells, start);
  place->absent = !(first == 0 && count > 2 && above_floats);
  return !place->absent || count < (above_floats ? 2U + (unsigned)first : 4U) ||
         QK_FAIL(error,
                 "%s:%" PRIu64 ": this line counts the columns, so it could be a header or a row: "
                 "if it is a header, delete it; if it is a row, put a header above it",
                 sheet->path, place->header_line);
}

bool qk_header_guess(qk_sheet *sheet, const qk_table_request *request, qk_header_place *place,
                     qk_error *error) {
  size_t counts_above[DELIMITER_COUNT] = {0};
  *place = (qk_header_place){0};
  if (!qk_sheet_rewind(sheet, error))
    return false;
  while (qk_sheet_next(sheet, error)) {
    if (sheet->lines.ended || sheet->lines.number > QK_LONGEST_PREAMBLE)
      return true;
    qk_span line = sheet->lines.line;
    shape row;
    if (!qk_uncomment(&line) && is_row(sheet, request, counts_above, &row)) {
      *place = (qk_header_place){sheet->lines.number, row.delimiter, row.delimiter, .absent = true};
      return find_header(sheet, &row, place, error) &&
             (!place->absent || check_numbered_header(sheet, place, error));
    }
  }
  return false;
}
