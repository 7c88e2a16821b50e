/* Formats error messages into a fixed buffer, so that reporting a failure cannot itself fail. */
#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void qk_error_set(qk_error *error, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(error->message, sizeof error->message, format, arguments);
  va_end(arguments);
}

void qk_error_prefix(qk_error *error, const char *format, ...) {
  const qk_error cause = *error;
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(error->message, sizeof error->message, format, arguments);
  va_end(arguments);
  const size_t used = strlen(error->message);
  const size_t kept = strnlen(cause.message, sizeof error->message - used - 1);
  memcpy(error->message + used, cause.message, kept);
  error->message[used + kept] = '\0';
}
