/* Memory that grows. A failed allocation is remembered, so a run of appends needs one check. */
#ifndef QK_BUFFER_H
#define QK_BUFFER_H

#include "base/error.h"

#include <stddef.h>

/* Initialise it to {0}. Once anything is added, `data` is followed by a zero byte. */
typedef struct {
  char *data;
  size_t size, capacity;
  bool failed;
} qk_buffer;

/* Makes room for `extra` more bytes and the zero after them. */
bool qk_buffer_reserve(qk_buffer *buffer, size_t extra);

void qk_buffer_add(qk_buffer *buffer, const void *bytes, size_t size);
void qk_buffer_print(qk_buffer *buffer, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Appends a string as a study file would have it: in double quotes, with its quotes and backslashes
 * escaped. */
void qk_buffer_add_quoted(qk_buffer *buffer, const char *string);

/* Hands the memory to the caller and empties the buffer. NULL if any allocation failed. */
void *qk_buffer_take(qk_buffer *buffer);

void qk_buffer_free(qk_buffer *buffer);

#endif
