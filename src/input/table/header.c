#include "table/header.h"

#include "table/ecsv.h"
#include "table/heading.h"
#include "text/fingerprint.h"

#include <string.h>

enum { LONGEST_IGNORED_LIST = 600 };

static uint64_t digest_headings(const qk_cells *cells) {
  uint64_t digest = 0;
  for (size_t c = 0; c < cells->filled; c++) {
    const qk_word word = qk_word_of(cells->cell[c].text);
    digest = qk_fingerprint_text(digest, word.text, strlen(word.text));
  }
  return digest;
}

static bool add_column(qk_header *header, const qk_heading *heading, size_t column,
                       qk_parameter_set elsewhere, qk_error *error) {
  const qk_parameter p = heading->parameter;
  size_t *slot = heading->is_name ? &header->name_column : &header->column[p];
  if (*slot != QK_NO_COLUMN)
    return QK_FAIL(error, "given twice: it is also column %zu", *slot + 1);
  *slot = column;
  if (heading->is_name)
    return true;
  if (elsewhere & QK_BIT(p))
    return QK_FAIL(error, "given twice: it is also in the study's parameters");
  header->parameters |= QK_BIT(p);
  return qk_unit_check(p, heading->unit, error);
}

static bool ignore_column(qk_header *header, qk_span text, size_t column,
                          qk_parameter_set elsewhere, qk_error *error) {
  const qk_heading heading = qk_heading_of(text);
  if (heading.is_name || heading.parameter != QK_PARAMETER_COUNT)
    return true;
  const qk_parameter meant =
      qk_heading_mistaken_for(&heading, header->parameters, header->parameters | elsewhere);
  if (meant != QK_PARAMETER_COUNT)
    return QK_FAIL(error,
                   "not a parameter; did you mean %s? If not, give the column a name less "
                   "like it",
                   qk_parameters[meant].name);
  qk_buffer *list = &header->ignored;
  const bool border = !column && header->place.header_delimiter == '|' && !qk_span_size(text);
  if (border || list->size > LONGEST_IGNORED_LIST)
    return true;
  qk_buffer_print(list, "%s%s", list->size ? ", " : "", qk_excerpt_of(text).text);
  if (!qk_span_size(text))
    qk_buffer_print(list, "column %zu (unnamed)", column + 1);
  if (list->size > LONGEST_IGNORED_LIST)
    qk_buffer_print(list, " and any after it");
  return !list->failed || QK_OUT_OF_MEMORY(error);
}

static bool read_columns(qk_sheet *sheet, qk_parameter_set elsewhere, qk_header *header,
                         qk_error *error) {
  const qk_cells *cells = &sheet->cells;
  const size_t offset = header->place.counted_rows;
  qk_span line = sheet->lines.line;
  qk_uncomment(&line);
  const qk_split outcome = qk_cells_split(&sheet->cells, line, header->place.header_delimiter);
  if (!qk_sheet_check_split(sheet, outcome, error))
    return false;
  header->width = cells->filled + offset;
  header->digest = digest_headings(cells);
  for (size_t c = 0; c < cells->filled; c++) {
    const qk_heading heading = qk_heading_of(cells->cell[c].text);
    if ((heading.is_name || heading.parameter != QK_PARAMETER_COUNT) &&
        !add_column(header, &heading, c + offset, elsewhere, error))
      return QK_FAIL_IN_CELL(sheet, c, heading.word.text, error);
  }
  if (offset)
    qk_buffer_print(&header->ignored, "column 1 (unnamed)");
  for (size_t c = 0; c < cells->filled; c++)
    if (!ignore_column(header, cells->cell[c].text, c + offset, elsewhere, error))
      return QK_FAIL_IN_CELL(sheet, c, qk_excerpt_of(cells->cell[c].text).text, error);
  return header->parameters || QK_REFUSE_LINE(sheet, error, "the header names no parameter");
}

bool qk_header_fits_row(const qk_header *header, const qk_cells *cells) {
  qk_number number;
  if (cells->count < header->width)
    return false;
  for (int p = 0; p < QK_PARAMETER_COUNT; p++)
    if ((header->parameters & QK_BIT(p)) &&
        !qk_number_scan(cells->cell[header->column[p]].text, &number))
      return false;
  return true;
}

static bool check_line_above(qk_sheet *sheet, qk_header *header, qk_ecsv *ecsv, qk_error *error) {
  qk_span line = sheet->lines.line;
  if (qk_uncomment(&line))
    return qk_ecsv_check(ecsv, line, error) || QK_FAIL_IN_LINE(sheet, error);
  header->title_lines++;
  if (qk_cells_split(&sheet->cells, line, sheet->delimiter) != QK_SPLIT_DONE ||
      sheet->cells.filled > header->width || !qk_header_fits_row(header, &sheet->cells))
    return true;
  return QK_REFUSE_LINE(sheet, error,
                        "this looks like a row, but the header is below it, on line %" PRIu64,
                        header->place.header_line);
}

/* The lines above can be judged only once the columns are known. */
static bool go_to_header(qk_sheet *sheet, qk_header *header, qk_error *error) {
  qk_ecsv ecsv = {0};
  if (!qk_sheet_rewind(sheet, error))
    return false;
  while (qk_sheet_next(sheet, error)) {
    if (sheet->lines.ended || sheet->lines.number >= header->place.header_line)
      return true;
    if (header->parameters && !check_line_above(sheet, header, &ecsv, error))
      return false;
  }
  return false;
}

bool qk_header_read(qk_sheet *sheet, qk_parameter_set elsewhere, qk_header *header,
                    qk_error *error) {
  *header = (qk_header){.name_column = QK_NO_COLUMN};
  for (int p = 0; p < QK_PARAMETER_COUNT; p++)
    header->column[p] = QK_NO_COLUMN;
  if (!qk_header_search(sheet, &header->place, error))
    return false;
  sheet->delimiter = header->place.row_delimiter;
  return go_to_header(sheet, header, error) && read_columns(sheet, elsewhere, header, error) &&
         go_to_header(sheet, header, error);
}

qk_header_likeness qk_header_compare(const qk_header *header, qk_sheet *sheet, qk_span line) {
  const qk_cells *cells = &sheet->cells;
  if (qk_cells_split(&sheet->cells, line, header->place.header_delimiter) != QK_SPLIT_DONE ||
      cells->filled + header->place.counted_rows != header->width)
    return QK_NOT_A_HEADER;
  if (digest_headings(cells) == header->digest)
    return QK_SAME_HEADER;
  int parameters = 0;
  for (size_t c = 0; c < cells->filled; c++)
    parameters += qk_heading_of(cells->cell[c].text).parameter != QK_PARAMETER_COUNT;
  return 2 * parameters > qk_parameter_count(header->parameters) ? QK_OTHER_HEADER
                                                                 : QK_NOT_A_HEADER;
}
