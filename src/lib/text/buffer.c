/* A growing byte buffer. Once an allocation fails, all later appends do nothing. */
#include "text/buffer.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool qk_buffer_reserve(qk_buffer *buffer, size_t extra) {
  if (buffer->failed)
    return false;
  if (buffer->data && extra < buffer->capacity - buffer->size)
    return true;
  const size_t capacity = 2 * buffer->size + extra + 64;
  char *data = realloc(buffer->data, capacity);
  if (!data) {
    buffer->failed = true;
    return false;
  }
  data[buffer->size] = '\0';
  buffer->data = data;
  buffer->capacity = capacity;
  return true;
}

void qk_buffer_add(qk_buffer *buffer, const void *bytes, size_t size) {
  if (!qk_buffer_reserve(buffer, size))
    return;
  memcpy(buffer->data + buffer->size, bytes, size);
  buffer->size += size;
  buffer->data[buffer->size] = '\0';
}

void qk_buffer_print(qk_buffer *buffer, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const int size = vsnprintf(NULL, 0, format, arguments);
  va_end(arguments);
  buffer->failed |= size < 0;
  if (!qk_buffer_reserve(buffer, (size_t)size))
    return;
  va_start(arguments, format);
  (void)vsnprintf(buffer->data + buffer->size, (size_t)size + 1, format, arguments);
  va_end(arguments);
  buffer->size += (size_t)size;
}

void *qk_buffer_take(qk_buffer *buffer) {
  if (!qk_buffer_reserve(buffer, 0)) {
    qk_buffer_free(buffer);
    return NULL;
  }
  char *data = buffer->data;
  *buffer = (qk_buffer){0};
  return data;
}

void qk_buffer_free(qk_buffer *buffer) {
  free(buffer->data);
  *buffer = (qk_buffer){0};
}

void qk_buffer_add_quoted(qk_buffer *buffer, const char *string) {
  qk_buffer_add(buffer, "\"", 1);
  for (; *string; string++) {
    if (*string == '"' || *string == '\\')
      qk_buffer_add(buffer, "\\", 1);
    qk_buffer_add(buffer, string, 1);
  }
  qk_buffer_add(buffer, "\"", 1);
}
