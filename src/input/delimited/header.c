/* Reads the headings from the line that the search chose, and then the titles, comments and units
 * around it. */
#include "delimited/header.h"

#include "columns/ecsv.h"
#include "columns/select.h"

#include "text/fingerprint.h"

#include <string.h>

static uint64_t digest_headings(const qk_cells *cells) {
  uint64_t digest = 0;
  for (size_t c = 0; c < cells->filled; c++) {
    const qk_word word = qk_word_of(cells->cell[c].text);
    digest = qk_fingerprint_text(digest, word.text, strlen(word.text));
  }
  return digest;
}

/* Leaves the sheet at this line, or before the first if it is 0. */
static bool go_to_line(qk_sheet *sheet, uint64_t number, qk_error *error) {
  if (!qk_sheet_rewind(sheet, error))
    return false;
  while (sheet->lines.number < number)
    if (!qk_text_lines_next(&sheet->lines, error))
      return QK_FAIL_IN_LINE(sheet, error);
  return true;
}

static bool read_headings(qk_sheet *sheet, const qk_table_request *request, qk_header *header,
                          qk_selection *selection, qk_error *error) {
  const qk_cells *cells = &sheet->cells;
  const qk_header_place *place = &header->place;
  qk_span line = sheet->lines.line;
  qk_uncomment(&line);
  const qk_split outcome = qk_cells_split(&sheet->cells, line, place->header_delimiter);
  if (!qk_sheet_check_split(sheet, outcome, error))
    return false;
  const bool barred = place->header_delimiter == '|' && !qk_span_size(cells->cell[0].text);
  header->width = (place->absent && !barred ? cells->count : cells->filled) + place->counted_rows;
  header->digest = digest_headings(cells);
  if (!qk_selection_start(selection, request, header->width, error))
    return false;
  selection->border = barred && header->width;
  selection->headless = place->absent;
  for (size_t c = 0; !place->absent && c < cells->filled; c++)
    qk_span_copy(selection->columns[c + place->counted_rows].heading, QK_HEADING_SIZE,
                 cells->cell[c].text);
  if (place->absent && !request->chosen)
    qk_selection_complain(selection, QK_NO_COLUMN, "no header is above this row");
  qk_select_columns(selection, true);
  qk_doubt_header(header, selection);
  return true;
}

bool qk_header_fits_row(const qk_header *header, const qk_selection *selection,
                        const qk_cells *cells) {
  qk_number number;
  if (cells->count < header->width)
    return false;
  for (qk_parameter_set left = selection->parameters; left; left &= left - 1)
    if (!qk_number_scan(cells->cell[selection->column[qk_first_parameter(left)]].text, &number))
      return false;
  return selection->parameters != 0;
}

/* Reads a line above the header for units. It is refused if it looks like a row, which would
 * otherwise be lost. */
static bool read_line_above(qk_sheet *sheet, qk_header *header, qk_selection *selection,
                            qk_ecsv *ecsv, qk_error *error) {
  qk_span line = sheet->lines.line;
  const bool commented = qk_uncomment(&line);
  if (commented) {
    line.start += qk_span_starts(line, " ");
    qk_ecsv_read(ecsv, line, selection);
  }
  if ((!ecsv->column && qk_unit_row_read(sheet, header, selection)) || commented)
    return true;
  header->title_lines++;
  if (qk_cells_split(&sheet->cells, line, sheet->delimiter) != QK_SPLIT_DONE ||
      sheet->cells.filled > header->width || !qk_header_fits_row(header, selection, &sheet->cells))
    return true;
  return QK_REFUSE_LINE(sheet, error,
                        "this looks like a row, but the header is below it, on line %" PRIu64,
                        header->place.header_line);
}

/* Reads the lines around the header, which can be judged only once the columns are known.
 * `last_line` is set to the last line of the header and its units. */
static bool read_preamble(qk_sheet *sheet, qk_header *header, qk_selection *selection,
                          uint64_t *last_line, qk_error *error) {
  const uint64_t header_line = header->place.header_line;
  qk_ecsv ecsv = {0};
  *last_line = header_line - header->place.absent;
  if (!qk_sheet_rewind(sheet, error))
    return false;
  while (qk_sheet_next(sheet, error)) {
    qk_span line = sheet->lines.line;
    const uint64_t number = sheet->lines.number;
    if (sheet->lines.ended || (header->place.absent && number >= header_line))
      return true;
    if (number < header_line && !read_line_above(sheet, header, selection, &ecsv, error))
      return false;
    if (number <= header_line)
      continue;
    if (qk_unit_row_read(sheet, header, selection))
      *last_line = number;
    else if (!qk_uncomment(&line))
      return true;
  }
  return false;
}

bool qk_header_read(qk_sheet *sheet, const qk_table_request *request, qk_header *header,
                    qk_selection *selection, qk_error *error) {
  *header = (qk_header){0};
  uint64_t last_line;
  if (!qk_header_search(sheet, request, &header->place, error))
    return false;
  sheet->delimiter = header->place.row_delimiter;
  return go_to_line(sheet, header->place.header_line, error) &&
         read_headings(sheet, request, header, selection, error) &&
         read_preamble(sheet, header, selection, &last_line, error) &&
         go_to_line(sheet, last_line, error);
}

qk_header_likeness qk_header_compare(const qk_header *header, const qk_selection *selection,
                                     qk_sheet *sheet, qk_span line) {
  const qk_cells *cells = &sheet->cells;
  if (header->place.absent ||
      qk_cells_split(&sheet->cells, line, header->place.header_delimiter) != QK_SPLIT_DONE ||
      cells->filled + header->place.counted_rows != header->width)
    return QK_NOT_A_HEADER;
  if (digest_headings(cells) == header->digest)
    return QK_SAME_HEADER;
  int parameters = 0;
  for (size_t c = 0; c < cells->filled; c++)
    parameters += qk_heading_serves(cells->cell[c].text, selection->request) != QK_PARAMETER_COUNT;
  return 2 * parameters > qk_parameter_count(selection->parameters) ? QK_OTHER_HEADER
                                                                    : QK_NOT_A_HEADER;
}
