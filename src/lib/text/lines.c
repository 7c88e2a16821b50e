/* Finds the line ends in a buffer that is refilled from the file, and converts each line to
 * UTF-8. */
#include "text/lines.h"

#include <string.h>

enum { LONGEST_LINE_END = 3 };

bool qk_text_lines_open(qk_text_lines *lines, const char *path, bool may_be_pipe, size_t longest,
                        qk_error *error) {
  *lines = (qk_text_lines){.longest = longest, .source = qk_source_open(path, may_be_pipe, error)};
  return lines->source &&
         qk_source_read(lines->source, &lines->pending, &lines->source_ended, error);
}

void qk_text_lines_close(qk_text_lines *lines) {
  qk_source_close(lines->source);
  qk_buffer_free(&lines->pending);
  qk_buffer_free(&lines->converted);
  lines->source = NULL;
}

/* The length of the line end at `at`, or 0 if there is none. CR CR LF is what Python's csv module
 * writes to a text file on Windows. The last three are Unicode's line ends, which a comment must
 * not run on past. */
static size_t line_end_size(const char *at) {
  static const char *const ends[] = {"\n",       "\r\n",         "\r\r\n",      "\r",
                                     "\xc2\x85", "\xe2\x80\xa8", "\xe2\x80\xa9"};
  if (*at == '\n')
    return 1;
  for (size_t i = 0; i < sizeof ends / sizeof *ends; i++)
    if (*at == *ends[i] && strncmp(at, ends[i], strlen(ends[i])) == 0)
      return strlen(ends[i]);
  return 0;
}

/* The offset, at or after `size`, of the first line end or zero byte. */
static size_t scan(const char *line, size_t size) {
  for (;; size++) {
    size += strcspn(line + size, "\n\r\xc2\xe2");
    if (!line[size] || line_end_size(line + size))
      return size;
  }
}

static bool read_more(qk_text_lines *lines, qk_error *error) {
  qk_buffer *pending = &lines->pending;
  pending->size -= lines->position;
  if (lines->position)
    memmove(pending->data, pending->data + lines->position, pending->size + 1);
  lines->position = 0;
  return qk_source_read(lines->source, pending, &lines->source_ended, error);
}

/* Finds the length of the next line, reading on until it and all of its line end are in the
 * buffer. */
static bool measure(qk_text_lines *lines, size_t *size, qk_error *error) {
  for (*size = 0;;) {
    const size_t held = lines->pending.size - lines->position;
    *size = scan(lines->pending.data + lines->position, *size);
    if (*size > lines->longest)
      return QK_FAIL(error, "the line is longer than the limit of %zu MiB", lines->longest >> 20);
    if (lines->source_ended || *size + LONGEST_LINE_END <= held)
      return true;
    if (!read_more(lines, error))
      return false;
    *size = *size > LONGEST_LINE_END ? *size - LONGEST_LINE_END : 0;
  }
}

static bool is_ascii(qk_span text) {
  unsigned char bits = 0;
  for (const char *at = text.start; at < text.end; at++)
    bits |= (unsigned char)*at;
  return bits < 0x80;
}

/* Removes byte-order marks from the line, and converts it from Windows-1252 if it is not valid
 * UTF-8. */
static bool make_utf8(qk_text_lines *lines, qk_error *error) {
  lines->recoded = false;
  if (is_ascii(lines->line))
    return true;
  while (qk_span_starts(lines->line, "\xef\xbb\xbf")) /* on any line, as files get joined */
    lines->line.start += 3;
  if (qk_is_utf8(lines->line))
    return true;
  lines->recoded = true;
  lines->converted.size = 0;
  if (!qk_source_recode(lines->source, lines->line, &lines->converted, error))
    return false;
  lines->line = (qk_span){lines->converted.data, lines->converted.data + lines->converted.size};
  return true;
}

bool qk_text_lines_next(qk_text_lines *lines, qk_error *error) {
  size_t size;
  lines->number++;
  if (!measure(lines, &size, error))
    return false;
  const char *start = lines->pending.data + lines->position;
  const size_t held = lines->pending.size - lines->position;
  if (size < held && !start[size])
    return QK_FAIL(error, "the line has a zero byte: the file is damaged, or is not text");
  lines->ended = held == 0;
  const qk_span whole = {start, start + size + line_end_size(start + size)};
  lines->position += qk_span_size(whole);
  lines->offset = lines->next_offset;
  lines->next_offset += qk_source_size_of(lines->source, whole);
  if (size && size == held && start[size - 1] == '\x1a') /* the end-of-file mark of DOS */
    size--;
  lines->line = (qk_span){start, start + size};
  return make_utf8(lines, error);
}

bool qk_text_lines_seek(qk_text_lines *lines, uint64_t offset, uint64_t lines_above,
                        qk_error *error) {
  lines->number = lines_above;
  lines->next_offset = offset;
  lines->ended = false;
  lines->pending.size = lines->position = 0;
  return qk_source_seek(lines->source, &lines->next_offset, error) && read_more(lines, error);
}
