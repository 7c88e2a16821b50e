/* The cells of columns that are carried into the result, and the type that holds them all. */
#ifndef QK_KEPT_H
#define QK_KEPT_H

#include "columns/row_format.h"
#include "text/span.h"

typedef struct {
  qk_kept_type type; /* the first that holds it; a gap is a real NaN */
  int64_t whole;
  double real;
  char mark; /* as in qk_number */
  bool groupable;
  size_t size;
  char text[QK_LONGEST_NAME + 1];
} qk_kept_cell;

/* Fills in the rest of a cell from its `text` and `size`. Digits that an integer would not
 * preserve, such as 007, are text. */
void qk_kept_classify(qk_kept_cell *cell);

uint64_t qk_kept_fingerprint(uint64_t digest, const qk_kept_cell *cell);

/* What a column's cells have needed so far. Starts as {0}. */
typedef struct {
  size_t width;
  qk_kept_type type;
  char mark;
  bool mark_certain;
  bool beyond_double; /* some whole number would be rounded */
} qk_kept_survey;

void qk_kept_survey_add(qk_kept_survey *survey, const qk_kept_cell *cell);
void qk_kept_survey_join(qk_kept_survey *survey, const qk_kept_survey *later);

/* Sets the type and width. `mark` is the file's decimal mark. */
void qk_kept_survey_conclude(const qk_kept_survey *survey, char mark, qk_kept_format *format);

/* Writes a cell to its field of a record, which must be zeros there. Returns false if the cell does
 * not fit the format. */
bool qk_kept_store(const qk_kept_format *format, const qk_kept_cell *cell, char *record);

#endif
