/* How a failure reaches the caller: a false return, and a message for the user. */
#ifndef QK_ERROR_H
#define QK_ERROR_H

#include <stdbool.h>

typedef struct {
  char message[1536];
} qk_error;

/* Sets the message, cut to fit. No argument may point into the message. */
void qk_error_set(qk_error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Puts a context such as "study.cfg:3: " before the message. */
void qk_error_prefix(qk_error *error, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* These set or prefix the message and evaluate to false, for `return QK_FAIL(error, ...)`. They are
 * macros so that static analysers can see that value. */
#define QK_FAIL(...) (qk_error_set(__VA_ARGS__), false)
#define QK_FAIL_WITHIN(...) (qk_error_prefix(__VA_ARGS__), false)
#define QK_OUT_OF_MEMORY(error) QK_FAIL(error, "out of memory")

#endif
