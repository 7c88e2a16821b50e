/* Streams a text file as lines of UTF-8, whatever its encoding and line ends. */
#ifndef QK_TEXT_LINES_H
#define QK_TEXT_LINES_H

#include "text/source.h"

#include <stdint.h>

typedef struct {
  qk_span line;                 /* without its end; valid until the next line is read */
  uint64_t number;              /* of that line, from 1 */
  uint64_t offset, next_offset; /* in the file, of that line and of the next */
  bool ended;                   /* there was no line left */
  bool recoded;                 /* the line was not UTF-8, and is taken for Windows-1252 */

  qk_text_source *source;
  qk_buffer pending, converted;
  size_t position, longest;
  bool source_ended;
} qk_text_lines;

/* Lines of more than `longest` bytes are refused. Close it even after a failure.
 * No message here names the file or the line. */
bool qk_text_lines_open(qk_text_lines *lines, const char *path, bool may_be_pipe, size_t longest,
                        qk_error *error);
void qk_text_lines_close(qk_text_lines *lines);

/* Reads the next line, or sets `ended`. */
bool qk_text_lines_next(qk_text_lines *lines, qk_error *error);

/* Moves to this byte offset in the file, where the next line starts. `lines_above` lines come
 * before it. */
bool qk_text_lines_seek(qk_text_lines *lines, uint64_t offset, uint64_t lines_above,
                        qk_error *error);

#endif
