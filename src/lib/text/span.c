/* Compares, trims and copies spans, and decodes their UTF-8. */
#include "text/span.h"

#include <stdint.h>
#include <string.h>
#include <strings.h>

qk_span qk_span_of(const char *text) {
  return (qk_span){text, text + strlen(text)};
}

bool qk_span_starts(qk_span span, const char *word) {
  const size_t size = strlen(word);
  return qk_span_size(span) >= size && strncasecmp(span.start, word, size) == 0;
}

bool qk_span_equals(qk_span span, const char *text) {
  return qk_span_size(span) == strlen(text) && !memcmp(span.start, text, strlen(text));
}

bool qk_span_is(qk_span span, const char *word) {
  return qk_span_size(span) == strlen(word) && qk_span_starts(span, word);
}

bool qk_span_is_any(qk_span span, const char *words) {
  for (;;) {
    const size_t size = strcspn(words, "|");
    if (size == qk_span_size(span) && strncasecmp(span.start, words, size) == 0)
      return true;
    if (!words[size])
      return false;
    words += size + 1;
  }
}

/* The size of the first character, which is not ASCII; 0 if it is not UTF-8. */
static size_t decode(qk_span span, uint32_t *code) {
  static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
  const unsigned char lead = (unsigned char)*span.start;
  const size_t size = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2;
  if (lead < 0xc2 || lead > 0xf4 || size > qk_span_size(span))
    return 0;
  *code = lead & (0x7fU >> size);
  for (size_t i = 1; i < size; i++) {
    if ((span.start[i] & 0xc0) != 0x80)
      return 0;
    *code = *code << 6 | (span.start[i] & 0x3fU);
  }
  const bool surrogate = *code >= 0xd800 && *code <= 0xdfff;
  return *code < smallest[size] || *code > 0x10ffff || surrogate ? 0 : size;
}

/* The ASCII character that a Unicode space, dash, quote or full-width character stands for, or
 * 0. */
static char plain_form(uint32_t code) {
  static const struct {
    uint32_t first, last;
    char plain;
  } forms[] = {
      {0x00a0, 0x00a0, ' '},  {0x00ab, 0x00ab, '"'}, {0x00bb, 0x00bb, '"'}, {0x2000, 0x200f, ' '},
      {0x2010, 0x2014, '-'},  {0x201c, 0x201f, '"'}, {0x202a, 0x202f, ' '}, {0x205f, 0x2060, ' '},
      {0x2018, 0x201b, '\''}, {0x2212, 0x2212, '-'}, {0x3000, 0x3000, ' '}, {0xfeff, 0xfeff, ' '},
  };
  const uint32_t full_width_offset = 0xfee0;
  if (code > full_width_offset + ' ' && code <= full_width_offset + '~')
    return (char)(code - full_width_offset);
  for (size_t i = 0; i < sizeof forms / sizeof *forms; i++)
    if (code >= forms[i].first && code <= forms[i].last)
      return forms[i].plain;
  return 0;
}

qk_symbol qk_first_symbol(qk_span span) {
  const char first = *span.start;
  if (first == '\t' || first == '\f' || first == '\v')
    return (qk_symbol){' ', 1};
  if (!(first & 0x80))
    return (qk_symbol){first, 1};
  uint32_t code;
  const size_t size = decode(span, &code);
  return size ? (qk_symbol){plain_form(code), size} : (qk_symbol){0, 1};
}

qk_span qk_plain_copy(qk_span span, char *copy) {
  char *end = copy;
  while (span.start < span.end) {
    const qk_symbol symbol = qk_first_symbol(span);
    const size_t size = symbol.plain ? 1 : symbol.size;
    memcpy(end, symbol.plain ? &symbol.plain : span.start, size);
    end += size;
    span.start += symbol.size;
  }
  return (qk_span){copy, end};
}

static bool is_visible_ascii(char c) {
  return c > ' ' && c <= '~';
}

qk_span qk_span_trim(qk_span span) {
  while (span.start < span.end && !is_visible_ascii(*span.start)) {
    const qk_symbol symbol = qk_first_symbol(span);
    if (symbol.plain != ' ')
      break;
    span.start += symbol.size;
  }
  while (span.start < span.end && !is_visible_ascii(span.end[-1])) {
    const char *last = span.end - 1;
    while (last > span.start && (*last & 0xc0) == 0x80)
      last--;
    if (qk_first_symbol((qk_span){last, span.end}).plain != ' ')
      break;
    span.end = last;
  }
  return span;
}

bool qk_is_utf8(qk_span span) {
  while (span.start < span.end) {
    uint32_t code;
    const size_t size = *span.start & 0x80 ? decode(span, &code) : 1;
    if (!size)
      return false;
    span.start += size;
  }
  return true;
}

void qk_span_copy(char *text, size_t size, qk_span span) {
  size_t used = qk_span_size(span) < size ? qk_span_size(span) : size - 1;
  while (used && used < qk_span_size(span) && (span.start[used] & 0xc0) == 0x80)
    used--;
  memcpy(text, span.start, used);
  text[used] = '\0';
}

bool qk_starts_with_control(qk_span span) {
  const unsigned char lead = (unsigned char)*span.start;
  return lead < ' ' || lead == 0x7f ||
         (lead == 0xc2 && qk_span_size(span) > 1 && (span.start[1] & 0xe0) == 0x80);
}

void qk_make_printable(char *text) {
  for (qk_span rest = qk_span_of(text); rest.start < rest.end;) {
    const size_t size = qk_first_symbol(rest).size;
    const bool stray = size == 1 && (*rest.start & 0x80);
    if (stray || (qk_starts_with_control(rest) && *rest.start != '\n')) {
      *text++ = '?';
    } else {
      memmove(text, rest.start, size);
      text += size;
    }
    rest.start += size;
  }
  *text = '\0';
}

qk_excerpt qk_excerpt_of(qk_span span) {
  qk_excerpt excerpt = {""};
  size_t used = 0;
  while (span.start < span.end && used < sizeof excerpt.text - 8) {
    const size_t size = qk_first_symbol(span).size;
    memcpy(excerpt.text + used, span.start, size);
    if (size == 1 && !is_visible_ascii(*span.start))
      excerpt.text[used] = *span.start == ' ' || *span.start == '\t' ? ' ' : '?';
    used += size;
    span.start += size;
  }
  if (span.start < span.end)
    memcpy(excerpt.text + used, "...", sizeof "...");
  qk_make_printable(excerpt.text);
  return excerpt;
}
