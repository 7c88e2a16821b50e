/* The bytes of a text file, with UTF-16 and UTF-32 turned into UTF-8. */
#ifndef QK_SOURCE_H
#define QK_SOURCE_H

#include "text/buffer.h"
#include "text/span.h"

#include <stdint.h>

typedef struct qk_text_source qk_text_source;

/* A pipe can be read only once, and may block, so it is refused unless `may_be_pipe`.
 * NULL on failure. No message here names the file. */
qk_text_source *qk_source_open(const char *path, bool may_be_pipe, qk_error *error);
void qk_source_close(qk_text_source *source);

/* Appends the next piece of the file, and sets `ended` with the last. Damage fails it only once all
 * the text before has been given, so that a refusal does not depend on where reading began. */
bool qk_source_read(qk_text_source *source, qk_buffer *text, bool *ended, qk_error *error);

/* Reading goes on from this offset in the file, which is rounded down to a whole code unit. */
bool qk_source_seek(qk_text_source *source, uint64_t *offset, qk_error *error);

/* How many bytes of the file a piece of text from qk_source_read came from. */
size_t qk_source_size_of(const qk_text_source *source, qk_span text);

/* Appends bytes that are not UTF-8, taking them for Windows-1252, which contains Latin-1. */
bool qk_source_recode(qk_text_source *source, qk_span bytes, qk_buffer *text, qk_error *error);

#endif
