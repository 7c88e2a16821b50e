/* Pieces of UTF-8 text, and the characters that editors put in place of plain ones. */
#ifndef QK_SPAN_H
#define QK_SPAN_H

#include <stdbool.h>
#include <stddef.h>

/* The bytes from `start` up to but not including `end`. A span does not own them, and no zero need
 * follow. */
typedef struct {
  const char *start, *end;
} qk_span;

static inline size_t qk_span_size(qk_span span) {
  return (size_t)(span.end - span.start);
}

static inline bool qk_is_digit(char c) {
  return c >= '0' && c <= '9';
}

qk_span qk_span_of(const char *text);

/* Whether the span is this text, byte for byte. */
bool qk_span_equals(qk_span span, const char *text);

/* Whether the span is this ASCII word, or begins with it, in any letter case. */
bool qk_span_is(qk_span span, const char *word);
bool qk_span_starts(qk_span span, const char *word);

/* Whether the span is one of `words`, which are separated by bars, in any letter case. */
bool qk_span_is_any(qk_span span, const char *words);

/* Without the spaces, of any kind, at its ends. */
qk_span qk_span_trim(qk_span span);

/* The first character of a span that is not empty. `plain` is the ASCII that it stands for:
 * '-' for a Unicode minus, '"' for a curly quote, ' ' for any space; 0 where there is none. */
typedef struct {
  char plain;
  size_t size;
} qk_symbol;
qk_symbol qk_first_symbol(qk_span span);

/* Copies the span with ASCII in place of the characters that stand for it. `copy` needs as many
 * bytes as the span has. */
qk_span qk_plain_copy(qk_span span, char *copy);

bool qk_is_utf8(qk_span span);

/* Copies the span to a string of at most `size` bytes with its zero. If it must be cut short, that
 * is done between characters. */
void qk_span_copy(char *text, size_t size, qk_span span);

/* Whether the span begins with a character that a terminal would obey: C0, DEL or C1. */
bool qk_starts_with_control(qk_span span);

/* Replaces by a question mark each control character but the newline, and each byte that is not
 * UTF-8. */
void qk_make_printable(char *text);

/* For messages: cut short between characters, and with no control characters. */
typedef struct {
  char text[72];
} qk_excerpt;
qk_excerpt qk_excerpt_of(qk_span span);

#endif
