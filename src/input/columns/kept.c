/* A kept column is stored as integers if all its cells are, else as reals, and else as text. It is
 * also text if reals would lose or misread any digits. */
#include "columns/kept.h"

#include "text/cells.h"
#include "text/fingerprint.h"
#include "text/number.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

void qk_kept_classify(qk_kept_cell *cell) {
  const qk_span text = {cell->text, cell->text + cell->size};
  const char *digits = cell->text + (*cell->text == '-' || *cell->text == '+');
  qk_number number = {NAN, 0, false};
  const bool infinite = qk_span_is_any(qk_span_of(digits), "inf|infinity");
  if (infinite)
    number.value = *cell->text == '-' ? -INFINITY : INFINITY;
  cell->type =
      infinite || qk_number_scan(text, &number) || qk_is_gap(text) ? QK_KEPT_REAL : QK_KEPT_TEXT;
  cell->real = number.value;
  cell->mark = number.mark;
  cell->groupable = number.groupable;
  if (*digits && !digits[strspn(digits, "0123456789")]) {
    errno = 0;
    cell->whole = strtoll(cell->text, NULL, 10);
    cell->type = errno || (digits[0] == '0' && digits[1]) ? QK_KEPT_TEXT : QK_KEPT_WHOLE;
  }
}

uint64_t qk_kept_fingerprint(uint64_t digest, const qk_kept_cell *cell) {
  if (cell->type == QK_KEPT_WHOLE)
    return qk_mix(digest ^ (uint64_t)cell->whole);
  return cell->type == QK_KEPT_REAL ? qk_fingerprint_numbers(digest, &cell->real, 1)
                                    : qk_fingerprint_text(digest, cell->text, cell->size);
}

void qk_kept_survey_join(qk_kept_survey *survey, const qk_kept_survey *later) {
  if (later->type > survey->type)
    survey->type = later->type;
  if (later->width > survey->width)
    survey->width = later->width;
  survey->beyond_double |= later->beyond_double;
  if (!later->mark)
    return;
  if (survey->mark && survey->mark != later->mark)
    survey->type = QK_KEPT_TEXT;
  survey->mark = later->mark;
  survey->mark_certain |= later->mark_certain;
}

void qk_kept_survey_add(qk_kept_survey *survey, const qk_kept_cell *cell) {
  const bool beyond_double = cell->type == QK_KEPT_WHOLE && fabs(cell->real) >= 0x1p53;
  qk_kept_survey_join(survey, &(qk_kept_survey){cell->size, cell->type, cell->mark,
                                                !cell->groupable, beyond_double});
}

void qk_kept_survey_conclude(const qk_kept_survey *survey, char mark, qk_kept_format *format) {
  const bool doubtful =
      survey->beyond_double || (survey->mark && survey->mark != mark && !survey->mark_certain);
  format->type = survey->type == QK_KEPT_REAL && doubtful ? QK_KEPT_TEXT : survey->type;
  format->width = format->type != QK_KEPT_TEXT ? sizeof(double) : survey->width ? survey->width : 1;
}

bool qk_kept_store(const qk_kept_format *format, const qk_kept_cell *cell, char *record) {
  if (cell->type > format->type || (format->type == QK_KEPT_TEXT && cell->size > format->width))
    return false;
  if (format->type == QK_KEPT_TEXT)
    memcpy(record + format->offset, cell->text, cell->size);
  else
    memcpy(record + format->offset,
           format->type == QK_KEPT_WHOLE ? (const void *)&cell->whole : &cell->real, format->width);
  return true;
}
