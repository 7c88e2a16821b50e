/* Real files in a scratch folder, for the tests of the input layer. */
#ifndef QK_FIXTURE_H
#define QK_FIXTURE_H

#include "physics/status.h"
#include "study/study.h"
#include "text/buffer.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* The least that a study needs, for tests about its other keys. */
#define BINARY "parameters = { mass_ratio = 1; x = 0.01; };\n"
#define DISTANT_BINARY                                                                             \
  "parameters = { mass_1 = 2; mass_2 = 1; x = 0.01; luminosity_distance = 1; };\n"

/* A text, and the part of the message with which it must be refused. */
typedef struct {
  const char *text, *message;
} fault;

/* Set-up and tear-down of a group: the scratch folder is the working directory in between. */
int enter_scratch(void **state);
int leave_scratch(void **state);

void write_bytes(const char *path, const void *bytes, size_t size);
void write_text(const char *path, const char *text);

/* Writes UTF-8 text in another of iconv's encodings. */
void write_encoded(const char *path, const char *text, const char *encoding);

/* These fail the test if the study is refused. Text is written to study.cfg. */
qk_study read_file(const char *path);
qk_study read_text(const char *text);

/* Point `index` of a study, with all that follows from what is given, and its status so far. */
qk_status point_of(const qk_study *study, uint64_t index, qk_point *point);

void assert_near(double value, double expected, double relative_error);
void assert_contains(const char *text, const char *part);
void assert_file_refused(const char *path, const char *message);
void assert_refused(const char *text, const char *message);
void assert_identity(const char *path, const char *identity);

/* A seeded stream of numbers below `bound`. */
uint64_t pick(uint64_t *state, uint64_t bound);

#endif
