/* Splits a heading into its number, title and unit, and compares headings. */
#include "text/heading.h"

#include "text/cells.h"
#include "text/units.h"

#include <string.h>

/* Removes a unit in brackets from the end of the text, and returns it; it is empty if there is
 * none. The brackets may be the full-width ones of East Asian keyboards. */
static qk_span take_unit(qk_span *text) {
  const qk_span whole = *text;
  const char *last = whole.end;
  while (last > whole.start && (*--last & 0xc0) == 0x80) {
  }
  const char closing =
      (char)(last > whole.start ? qk_first_symbol((qk_span){last, whole.end}).plain : 0);
  for (const char *at = whole.start + 1; (closing == ')' || closing == ']') && at < last; at++) {
    const qk_symbol symbol = qk_first_symbol((qk_span){at, last});
    if (symbol.plain == (closing == ')' ? '(' : '[')) {
      text->end = at;
      return qk_span_trim((qk_span){at + symbol.size, last});
    }
  }
  return (qk_span){whole.end, whole.end};
}

qk_heading qk_heading_of(qk_span text) {
  text.start += qk_numbering_size(text);
  qk_heading heading = {.unit = take_unit(&text)};
  heading.title = qk_span_trim(text);
  heading.word = qk_word_of(text);
  heading.parameter = qk_parameter_named(heading.word.text);
  _Static_assert(QK_SET_OF(QK_IS_HEADING) < QK_BIT(__builtin_ctzll(QK_ONLY_THROUGH_COLUMNS)),
                 "the parameters that have bare headings come first");
  /* Not as a test of its bit, which GCC 14.2 compiles to the opposite here. */
  if (heading.parameter >= qk_first_parameter(QK_ONLY_THROUGH_COLUMNS))
    heading.parameter = QK_PARAMETER_COUNT;
  heading.is_name = strcmp(heading.word.text, "name") == 0;
  return heading;
}

/* After an underscore, one letter is more likely a subscript, unless it is d or s. */
qk_span qk_heading_suffix(const qk_heading *heading) {
  const qk_span title = heading->title;
  for (const char *at = title.start; at < title.end; at++) {
    const qk_span rest = qk_span_trim((qk_span){at + 1, title.end});
    qk_unit unit;
    if (at > title.start && strchr("_ /", *at) && qk_unit_named(rest, &unit) &&
        unit.kind != QK_PURE_NUMBER && !qk_is_digit(*rest.start) &&
        (qk_span_size(rest) > 1 || *at == '/' || strchr("ds", *rest.start)))
      return rest;
  }
  return (qk_span){title.end, title.end};
}

int qk_heading_likeness(qk_span text, const char *wanted) {
  if (qk_span_equals(text, wanted))
    return 3;
  const qk_heading heading = qk_heading_of(text);
  if (qk_span_equals(heading.title, wanted))
    return 2;
  const qk_word word = qk_word_of(qk_span_of(wanted));
  const bool whole = !strchr(word.text, '?') && strlen(word.text) + 1 < sizeof word.text;
  return whole &&
         (!strcmp(word.text, heading.word.text) || !strcmp(word.text, qk_word_of(text).text));
}
