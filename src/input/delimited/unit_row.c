/* The units in the lines around a catalogue's header. */
#include "delimited/header.h"

#include "text/units.h"

#include <string.h>

typedef struct {
  size_t units, dashes, words;
  size_t hyphens;
  size_t units_read;  /* in the columns of parameters */
  bool ruled_out;     /* by a number, or a word of prose */
  bool would_convert; /* some unit is not the one that a parameter has anyway */
} tally;

static tally count_cells(const qk_cells *cells, size_t offset, const qk_selection *selection) {
  tally found = {0};
  for (size_t c = 0; c < cells->filled; c++) {
    const qk_span text = cells->cell[c].text;
    qk_unit unit = {QK_PURE_NUMBER, 1};
    qk_number number;
    if (!qk_span_size(text))
      continue;
    found.hyphens += qk_span_is(text, "-");
    const bool known = qk_unit_named(text, &unit);
    if (qk_is_blank_unit(text) || (known && unit.kind == QK_PURE_NUMBER)) {
      found.dashes++;
    } else if (known || (strchr("[(", *text.start) && strchr("])", text.end[-1]))) {
      found.units++;
      found.units_read += qk_selection_reads_number(selection, c + offset);
      found.would_convert |= known && (unit.size != 1 || unit.kind == QK_LENGTH_UNIT);
    } else {
      found.words++;
      found.ruled_out |=
          qk_number_scan(text, &number) || qk_span_is_any(text, "in|is|are|and|of|=");
    }
  }
  return found;
}

/* Whether a line with these counts is a row of units. Free text that is split at spaces needs more
 * evidence than cells do. Below the header, a row of gaps with a name such as "M" must stay a row,
 * and one of nothing but single hyphens is units. */
static bool is_convincing(const tally *found, bool below, bool free_text, bool any_read) {
  const bool mostly = found->units + found->dashes > found->words;
  if (found->ruled_out)
    return false;
  if (below && found->hyphens && found->hyphens == found->dashes && !found->words && !found->units)
    return true;
  if (found->units_read > (free_text ? 1U : 0U))
    return true;
  return mostly && (below ? found->units_read || (!any_read && found->units)
                          : found->units || (found->words && !free_text));
}

/* Tries a line, split at one delimiter, as a row of units. `misaligned` is set if it looks like
 * one, but does not have one cell for each column. */
static bool read_split(qk_sheet *sheet, qk_span line, char delimiter, const qk_header *header,
                       qk_selection *selection, bool *misaligned) {
  const qk_cells *cells = &sheet->cells;
  const bool commented = line.start != sheet->lines.line.start;
  const bool below = sheet->lines.number > header->place.header_line;
  const size_t offset = header->place.counted_rows;
  if (qk_cells_split(&sheet->cells, line, delimiter) != QK_SPLIT_DONE || !cells->count)
    return false;
  const tally found = count_cells(cells, offset, selection);
  const bool free_text = commented || (delimiter == ' ' && !below);
  if (!is_convincing(&found, below, free_text, selection->parameters != 0))
    return false;
  if (cells->count + offset < header->width || cells->filled + offset > header->width) {
    *misaligned |= found.would_convert && found.units + found.dashes > found.words;
    return false;
  }
  for (size_t c = 0; c < cells->filled; c++)
    qk_file_column_add_unit(&selection->columns[c + offset], cells->cell[c].text,
                            "the row of units");
  return true;
}

/* Records a doubt for each unit that a line of prose mentions. A unit may be a column's if it
 * follows that column's heading or, with `any`, wherever it stands. */
static void doubt_units(qk_span line, bool any, qk_selection *selection) {
  qk_span before = {line.start, line.start};
  for (const char *at = line.start; at < line.end; at++) {
    qk_span word = {at, at};
    const bool bracketed = at > line.start && strchr("[(", at[-1]);
    qk_unit unit;
    while (bracketed && word.end < line.end && !strchr("[]()", *word.end))
      word.end++;
    if (!qk_unit_named(word, &unit))
      for (word.end = at; word.end < line.end && !strchr(" \t,;:=|\"'[]()", *word.end);)
        word.end++;
    if (!qk_span_size(word) || qk_span_is_any(word, "in|is|are|unit|units|of")) {
      at = word.end;
      continue;
    }
    const char *end = word.end;
    word.end -= end[-1] == '.';
    const qk_heading heading = qk_heading_of(word);
    const qk_span text = any && !qk_unit_named(word, &unit) ? qk_heading_suffix(&heading) : word;
    const bool named = qk_unit_named(text, &unit) && (bracketed || qk_span_size(word) > 1);
    size_t rival;
    const size_t column =
        named && !any ? qk_selection_find(selection, before, &rival) : QK_NO_COLUMN;
    if (named && (any || column != QK_NO_COLUMN))
      qk_selection_doubt_unit(selection, column, text, "the text above the rows");
    before = word;
    at = end;
  }
}

/* Whether the study chooses columns by number in a file that has no plain header, so that the true
 * headings may be in any line. */
static bool is_numbered_blindly(const qk_header *header, const qk_table_request *request) {
  bool by_number = false;
  for (qk_parameter p = 0; p < QK_PARAMETER_COUNT; p++)
    by_number |= request->parameters[p].number != 0;
  return by_number && (header->place.absent || header->place.commented);
}

void qk_doubt_header(const qk_header *header, qk_selection *selection) {
  for (size_t c = 0; is_numbered_blindly(header, selection->request) && c < selection->count; c++) {
    const qk_span text = qk_span_of(selection->columns[c].heading);
    const qk_heading heading = qk_heading_of(text);
    if (!qk_span_size(heading.unit) && !qk_span_size(qk_heading_suffix(&heading)))
      doubt_units(text, true, selection);
  }
}

bool qk_unit_row_read(qk_sheet *sheet, const qk_header *header, qk_selection *selection) {
  qk_span line = sheet->lines.line;
  const bool commented = qk_uncomment(&line);
  const char *colon = memchr(line.start, ':', qk_span_size(line));
  if (commented && colon &&
      qk_span_is_any(qk_span_trim((qk_span){line.start, colon}), "unit|units"))
    line.start = colon + 1;
  bool misaligned = false;
  for (const char *delimiter = QK_DELIMITERS; *delimiter; delimiter++)
    if ((*delimiter == header->place.row_delimiter || (commented && *delimiter != '\n')) &&
        read_split(sheet, line, *delimiter, header, selection, &misaligned))
      return true;
  if (commented || misaligned || sheet->lines.number < header->place.header_line)
    doubt_units(qk_sheet_prose(sheet, line),
                misaligned || is_numbered_blindly(header, selection->request), selection);
  if (misaligned && !selection->request->chosen)
    qk_selection_complain(selection, QK_NO_COLUMN,
                          "line %" PRIu64
                          " looks like units, but not one for each column: write - for none",
                          sheet->lines.number);
  return misaligned;
}
