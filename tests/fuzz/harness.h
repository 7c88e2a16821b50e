/* What the fuzz targets share. They write their files in the working directory. */
#ifndef QK_HARNESS_H
#define QK_HARNESS_H

#include "study/study.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Aborts, which libFuzzer reports, unless the property holds. */
void require(bool holds, const char *property);

void write_bytes(const char *path, const void *bytes, size_t size);
void write_text(const char *path, const char *text);

/* Reads a study. A refusal must be UTF-8 and begin with a file's name. */
bool read_study(const char *path, qk_study *study);

/* Requires that `text`, as a study, has the identity of `study`. */
void require_same_study(const qk_study *study, const char *text);

/* Requires that the first points are within their parameters' ranges. */
void require_valid_points(const qk_study *study);

#endif
