/* A sheet is a text table that is being read, line by line and cell by cell. Catalogues and noise
 * curves share it. One decimal mark must hold for the whole file. */
#ifndef QK_SHEET_H
#define QK_SHEET_H

#include "text/cells.h"
#include "text/conventions.h"
#include "text/lines.h"
#include "text/number.h"

#include <inttypes.h>

/* Lines that may come before the first row. */
enum { QK_LONGEST_PREAMBLE = 10000 };

typedef struct {
  const char *path;
  qk_text_lines lines;
  char delimiter;
  qk_cells cells;
  qk_decimal_mark mark;
  char *prose; /* room for a line, of which recoding can triple the bytes */
} qk_sheet;

/* NULL on failure. Every message here begins with the path, which must outlive the sheet. */
qk_sheet *qk_sheet_open(const char *path, qk_error *error);
void qk_sheet_close(qk_sheet *sheet);
bool qk_sheet_rewind(qk_sheet *sheet, qk_error *error);

/* Moves to the next line that is not filler, or sets `lines.ended`. */
bool qk_sheet_next(qk_sheet *sheet, qk_error *error);

/* Part of a line, with ASCII for a word processor's spaces, brackets and quotes, so that words can
 * be told apart. It lasts until the next call. */
static inline qk_span qk_sheet_prose(const qk_sheet *sheet, qk_span text) {
  return qk_plain_copy(text, sheet->prose);
}

/* Fails with the reason if a split did not succeed. */
bool qk_sheet_check_split(const qk_sheet *sheet, qk_split outcome, qk_error *error);

/* Reads the number in a cell of the current line; columns count from 0. Unlike the others, this
 * message does not name the file or the line. */
bool qk_sheet_number(qk_sheet *sheet, size_t column, double *value, qk_error *error);

/* The decimal mark that the numbers so far have shown, or else the one usual with the delimiter. */
char qk_sheet_mark(const qk_sheet *sheet);

/* After the last row: fails if the decimal mark could as well separate thousands. */
bool qk_sheet_check_mark(const qk_sheet *sheet, qk_error *error);

/* Both put the file and the line before the message that `error` already has, and evaluate to
 * false. */
#define QK_FAIL_IN_LINE(sheet, error)                                                              \
  QK_FAIL_WITHIN(error, "%s:%" PRIu64 ": ", (sheet)->path, (sheet)->lines.number)
#define QK_FAIL_IN_CELL(sheet, column, name, error)                                                \
  QK_FAIL_WITHIN(error, "%s:%" PRIu64 ": column %zu (%s): ", (sheet)->path, (sheet)->lines.number, \
                 (size_t)(column) + 1, name)

/* Sets the message, with the file and line, and is false. */
#define QK_REFUSE_LINE(sheet, error, ...)                                                          \
  (qk_error_set(error, __VA_ARGS__), QK_FAIL_IN_LINE(sheet, error))

#endif
