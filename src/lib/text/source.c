/* Detects a file's encoding from its first bytes, and converts it with iconv. */
#include "text/source.h"

#include "text/formats.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { PIECE = 1 << 16 };

struct qk_text_source {
  FILE *file;
  const char *encoding; /* NULL for UTF-8 and code pages */
  size_t unit;          /* bytes in its code unit */
  iconv_t wide, legacy; /* NULL until needed */
  size_t held;
  char bytes[PIECE];
};

/* The name of the file's encoding if it is UTF-16 or UTF-32, and else NULL. Without a byte-order
 * mark, UTF-16 shows in the zero byte that comes with each ASCII letter. */
static const char *wide_encoding(const qk_text_source *source) {
  static const struct {
    const char *bytes;
    size_t size;
    const char *name;
  } marks[] = {{"\xff\xfe\0\0", 4, "UTF-32LE"},
               {"\0\0\xfe\xff", 4, "UTF-32BE"},
               {"\xff\xfe", 2, "UTF-16LE"},
               {"\xfe\xff", 2, "UTF-16BE"}};
  for (size_t k = 0; k < sizeof marks / sizeof *marks; k++)
    if (source->held >= marks[k].size && memcmp(source->bytes, marks[k].bytes, marks[k].size) == 0)
      return marks[k].name;
  size_t zeros[2] = {0, 0};
  for (size_t i = 0; i < source->held; i++)
    zeros[i % 2] += source->bytes[i] == 0;
  if (zeros[1] > source->held / 4 && zeros[0] <= zeros[1] / 8)
    return "UTF-16LE";
  return zeros[0] > source->held / 4 && zeros[1] <= zeros[0] / 8 ? "UTF-16BE" : NULL;
}

static bool open_converter(iconv_t *converter, const char *encoding, qk_error *error) {
  iconv_t opened = iconv_open("UTF-8", encoding);
  if ((intptr_t)opened == -1)
    return QK_FAIL(error, "this system cannot read %s: save the file as UTF-8", encoding);
  *converter = opened;
  return true;
}

static bool fill(qk_text_source *source, qk_error *error) {
  source->held += fread(source->bytes + source->held, 1, PIECE - source->held, source->file);
  return !ferror(source->file) || QK_FAIL(error, "cannot read: %s", strerror(errno));
}

static bool start(qk_text_source *source, const char *path, bool may_be_pipe, qk_error *error) {
  struct stat status;
  if (stat(path, &status) != 0)
    return QK_FAIL(error, "cannot open: %s", strerror(errno));
  if (S_ISDIR(status.st_mode))
    return QK_FAIL(error, "is a directory, not a file");
  if (!S_ISREG(status.st_mode) && !may_be_pipe)
    return QK_FAIL(error, "is not a regular file");
  source->file = fopen(path, "rbe");
  if (!source->file)
    return QK_FAIL(error, "cannot open: %s", strerror(errno));
  if (!fill(source, error))
    return false;
  if (!qk_check_plain_text((qk_span){source->bytes, source->bytes + source->held}, error))
    return false;
  source->encoding = wide_encoding(source);
  source->unit = !source->encoding ? 1 : strstr(source->encoding, "16") ? 2 : 4;
  return !source->encoding || open_converter(&source->wide, source->encoding, error);
}

qk_text_source *qk_source_open(const char *path, bool may_be_pipe, qk_error *error) {
  qk_text_source *source = calloc(1, sizeof *source);
  if (source ? start(source, path, may_be_pipe, error) : QK_OUT_OF_MEMORY(error))
    return source;
  qk_source_close(source);
  return NULL;
}

void qk_source_close(qk_text_source *source) {
  if (!source)
    return;
  if (source->file)
    (void)fclose(source->file); /* only read, so nothing can be lost */
  if (source->wide)
    iconv_close(source->wide);
  if (source->legacy)
    iconv_close(source->legacy);
  free(source);
}

/* Converts as much as is valid, and moves the start of `bytes` past it. */
static void convert(iconv_t converter, qk_span *bytes, qk_buffer *text) {
  size_t left = qk_span_size(*bytes);
  size_t capacity = 3 * left;
  if (!qk_buffer_reserve(text, capacity))
    return;
  char *in = (char *)bytes->start;
  char *out = text->data + text->size;
  (void)iconv(converter, &in, &left, &out, &capacity);
  *out = '\0';
  text->size = (size_t)(out - text->data);
  bytes->start = in;
}

bool qk_source_read(qk_text_source *source, qk_buffer *text, bool *ended, qk_error *error) {
  if (!feof(source->file) && !fill(source, error))
    return false;
  qk_span rest = {source->bytes, source->bytes + source->held};
  if (source->wide) {
    convert(source->wide, &rest, text);
  } else {
    qk_buffer_add(text, source->bytes, source->held);
    rest.start = rest.end;
  }
  if (text->failed)
    return QK_OUT_OF_MEMORY(error);
  source->held = qk_span_size(rest);
  *ended = feof(source->file) && !source->held;
  memmove(source->bytes, rest.start, source->held);
  return *ended || rest.start > source->bytes ||
         QK_FAIL(error, "the file begins as %s, but is cut short or damaged", source->encoding);
}

bool qk_source_seek(qk_text_source *source, uint64_t *offset, qk_error *error) {
  *offset -= *offset % source->unit;
  source->held = 0;
  return fseeko(source->file, (off_t)*offset, SEEK_SET) == 0 ||
         QK_FAIL(error, "cannot read: %s", strerror(errno));
}

size_t qk_source_size_of(const qk_text_source *source, qk_span text) {
  if (!source->wide)
    return qk_span_size(text);
  size_t size = 0;
  for (const char *at = text.start; at < text.end; at++) /* four bytes of UTF-8 are four in both */
    size += (*at & 0xc0) == 0x80 ? 0 : (*at & 0xf0) == 0xf0 ? 4 : source->unit;
  return size;
}

bool qk_source_recode(qk_text_source *source, qk_span bytes, qk_buffer *text, qk_error *error) {
  if (!source->legacy && !open_converter(&source->legacy, "WINDOWS-1252", error))
    return false;
  while (bytes.start < bytes.end && !text->failed) {
    convert(source->legacy, &bytes, text);
    if (bytes.start < bytes.end) { /* one of the five bytes that the code page leaves out */
      qk_buffer_print(text, "\xef\xbf\xbd");
      bytes.start++;
    }
  }
  return !text->failed || QK_OUT_OF_MEMORY(error);
}
