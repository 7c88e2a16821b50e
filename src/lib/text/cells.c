/* Finds the cells of a line, with CSV's rules for quotes, and recognises comments, rules and
 * missing values. */
#include "text/cells.h"

#include "text/number.h"

#include <string.h>

static const char *skip_padding(qk_span text, char delimiter) {
  while (text.start < text.end && !qk_is_digit(*text.start) &&
         (*text.start != delimiter || delimiter == ' ')) {
    const qk_symbol symbol = qk_first_symbol(text);
    if (symbol.plain != ' ')
      break;
    text.start += symbol.size;
  }
  return text.start;
}

/* Returns the next delimiter, or the text's end. A no-break space is not one, because between
 * digits it separates thousands. */
static const char *find_delimiter(qk_span text, char delimiter) {
  if (delimiter != ' ') {
    const char *found = memchr(text.start, delimiter, qk_span_size(text));
    return found ? found : text.end;
  }
  while (text.start < text.end && *text.start != ' ' && *text.start != '\t')
    text.start++;
  return text.start;
}

static const char *find_closing_quote(qk_span text) {
  for (const char *at = text.start; at < text.end; at++) {
    if (*at != '"')
      continue;
    if (at + 1 == text.end || at[1] != '"')
      return at;
    at++;
  }
  return NULL;
}

/* Curly quotes come from word processors, and never protect a delimiter. */
static qk_span without_curly_quotes(qk_span text) {
  const size_t size = sizeof "“" - 1;
  if (qk_span_size(text) < 2 * size || *text.start != *"“" || qk_first_symbol(text).plain != '"')
    return text;
  const qk_symbol last = qk_first_symbol((qk_span){text.end - size, text.end});
  if (last.plain != '"' || last.size != size)
    return text;
  return qk_span_trim((qk_span){text.start + size, text.end - size});
}

/* Reads the cell at the start of `line`, and moves the line's start to the delimiter after it, or
 * to its end. */
static qk_split take_cell(qk_span *line, char delimiter, qk_cell *cell) {
  const char *start = line->start;
  if (start == line->end || *start != '"') {
    line->start = find_delimiter(*line, delimiter);
    *cell = (qk_cell){without_curly_quotes(qk_span_trim((qk_span){start, line->start})), false};
    return QK_SPLIT_DONE;
  }
  const char *closing = find_closing_quote((qk_span){start + 1, line->end});
  if (!closing)
    return QK_SPLIT_OPEN_QUOTE;
  *cell = (qk_cell){qk_span_trim((qk_span){start + 1, closing}), true};
  line->start = find_delimiter((qk_span){closing + 1, line->end}, delimiter);
  return qk_span_size(qk_span_trim((qk_span){closing + 1, line->start})) ? QK_SPLIT_TEXT_AFTER_QUOTE
                                                                         : QK_SPLIT_DONE;
}

size_t qk_numbering_size(qk_span text) {
  const char *digits = text.start + qk_span_starts(text, "#");
  const char *at = digits;
  while (at < text.end && qk_is_digit(*at))
    at++;
  const bool numbered =
      at > digits && text.end - at > 1 && (*at == ':' || *at == '.') && !qk_is_digit(at[1]);
  qk_number number;
  return numbered && !qk_number_scan(text, &number) ? (size_t)(at + 1 - text.start) : 0;
}

static bool begins_comment(const qk_cells *cells, qk_span rest) {
  return cells->count && *rest.start == '#' &&
         !(qk_numbering_size(cells->cell[0].text) && qk_numbering_size(rest));
}

qk_split qk_cells_split(qk_cells *cells, qk_span line, char delimiter) {
  cells->count = cells->filled = 0;
  for (;; line.start++) {
    line.start = skip_padding(line, delimiter);
    if (delimiter == ' ' && (line.start == line.end || begins_comment(cells, line)))
      return QK_SPLIT_DONE;
    if (cells->count == QK_MOST_CELLS)
      return QK_SPLIT_TOO_MANY;
    qk_cell *cell = &cells->cell[cells->count];
    const qk_split outcome = take_cell(&line, delimiter, cell);
    if (outcome != QK_SPLIT_DONE)
      return outcome;
    cells->count++;
    if (qk_span_size(cell->text))
      cells->filled = cells->count;
    if (line.start == line.end)
      return QK_SPLIT_DONE;
  }
}

static bool is_spreadsheet_error(qk_span line) {
  static const char *const errors[] = {"#N/A",   "#VALUE!", "#DIV/0!", "#REF!",
                                       "#NAME?", "#NUM!",   "#NULL!"};
  for (size_t i = 0; i < sizeof errors / sizeof *errors; i++)
    if (qk_span_starts(line, errors[i]))
      return true;
  return false;
}

bool qk_uncomment(qk_span *line) {
  const char *start = skip_padding(*line, ' ');
  if (start == line->end)
    return false;
  const char mark = *start;
  if (mark != '#' && mark != '%' && !(mark == '/' && start + 1 < line->end && start[1] == '/'))
    return false;
  if (is_spreadsheet_error((qk_span){start, line->end}))
    return false;
  while (start < line->end && *start == mark)
    start++;
  line->start = start;
  return true;
}

bool qk_is_filler(qk_span line) {
  bool drawn = false;
  bool parted = false;
  for (qk_span rest = line; rest.start < rest.end;) {
    if (qk_is_digit(*rest.start))
      return false;
    const qk_symbol symbol = qk_first_symbol(rest);
    if (symbol.plain && strchr("-=+:", symbol.plain))
      drawn = true;
    else if (symbol.plain && strchr(",;\"", symbol.plain))
      parted = true;
    else if (symbol.plain != ' ' && symbol.plain != '|')
      return false;
    rest.start += symbol.size;
  }
  /* A row of single or double dashes is one of missing values. */
  return !drawn || (!parted && (memmem(line.start, qk_span_size(line), "---", 3) ||
                                memmem(line.start, qk_span_size(line), "===", 3)));
}

bool qk_is_gap(qk_span cell) {
  return qk_span_is_any(cell, "|nan|-nan|+nan|*|-|--|---|–|—|...|na|n/a|#n/a|<na>|null|none");
}
