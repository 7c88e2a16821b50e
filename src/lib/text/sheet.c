/* Steps through a text table's lines, and checks that its numbers agree on a decimal mark. */
#include "text/sheet.h"

#include <stdlib.h>

enum { LONGEST_LINE = 1 << 20 };

qk_sheet *qk_sheet_open(const char *path, qk_error *error) {
  qk_sheet *sheet = calloc(1, sizeof *sheet);
  if (sheet) {
    sheet->path = path;
    sheet->prose = malloc(3 * (size_t)LONGEST_LINE);
  }
  if (sheet && sheet->prose ? qk_sheet_rewind(sheet, error) : QK_OUT_OF_MEMORY(error))
    return sheet;
  qk_sheet_close(sheet);
  return NULL;
}

void qk_sheet_close(qk_sheet *sheet) {
  if (!sheet)
    return;
  qk_text_lines_close(&sheet->lines);
  free(sheet->prose);
  free(sheet);
}

bool qk_sheet_rewind(qk_sheet *sheet, qk_error *error) {
  qk_text_lines_close(&sheet->lines);
  return qk_text_lines_open(&sheet->lines, sheet->path, false, LONGEST_LINE, error) ||
         QK_FAIL_WITHIN(error, "%s: ", sheet->path);
}

bool qk_sheet_next(qk_sheet *sheet, qk_error *error) {
  do {
    if (!qk_text_lines_next(&sheet->lines, error))
      return QK_FAIL_IN_LINE(sheet, error);
  } while (!sheet->lines.ended && qk_is_filler(sheet->lines.line));
  return true;
}

bool qk_sheet_check_split(const qk_sheet *sheet, qk_split outcome, qk_error *error) {
  const size_t column = sheet->cells.count + 1;
  if (outcome == QK_SPLIT_OPEN_QUOTE)
    return QK_REFUSE_LINE(sheet, error, "column %zu: the quote is never closed", column);
  if (outcome == QK_SPLIT_TEXT_AFTER_QUOTE)
    return QK_REFUSE_LINE(sheet, error, "column %zu: text follows the closing quote", column);
  return outcome == QK_SPLIT_DONE ||
         QK_REFUSE_LINE(sheet, error, "more columns than the limit of %d", QK_MOST_CELLS);
}

/* Records the file's first decimal mark, and fails if this number has the other one. */
static bool note_mark(qk_sheet *sheet, qk_span text, const qk_number *number, qk_error *error) {
  if (!sheet->mark.symbol) {
    sheet->mark.symbol = number->mark;
    sheet->mark.line = sheet->lines.number;
    sheet->mark.example = qk_excerpt_of(text);
  }
  sheet->mark.certain |= !number->groupable;
  return number->mark == sheet->mark.symbol ||
         QK_FAIL(error,
                 "%s has another decimal mark than %s on line %" PRIu64
                 ": use one mark, and no separators of thousands",
                 qk_excerpt_of(text).text, sheet->mark.example.text, sheet->mark.line);
}

bool qk_sheet_number(qk_sheet *sheet, size_t column, double *value, qk_error *error) {
  const qk_span text = sheet->cells.cell[column].text;
  qk_number number;
  if (!qk_number_scan(text, &number)) {
    qk_number_explain(text, error);
    return false;
  }
  *value = number.value;
  return !number.mark || note_mark(sheet, text, &number, error);
}

char qk_sheet_mark(const qk_sheet *sheet) {
  return (char)(sheet->mark.certain ? sheet->mark.symbol : sheet->delimiter == ';' ? ',' : '.');
}

bool qk_sheet_check_mark(const qk_sheet *sheet, qk_error *error) {
  return !sheet->mark.symbol || sheet->mark.symbol == qk_sheet_mark(sheet) ||
         QK_FAIL(error,
                 "%s:%" PRIu64 ": %s is ambiguous, as no number in the file shows whether '%c' "
                 "marks decimals or thousands: add a fourth decimal, or drop the separators",
                 sheet->path, sheet->mark.line, sheet->mark.example.text, sheet->mark.symbol);
}
