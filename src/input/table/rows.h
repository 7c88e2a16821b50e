/* Streams a catalogue that has been checked, as records of a fixed size. A record is the row's
 * values as doubles, in the order of qk_parameter, then its name, padded with zero bytes. */
#ifndef QK_ROWS_H
#define QK_ROWS_H

#include "study/study.h"

typedef struct qk_rows qk_rows;

/* Bytes in a record, a multiple of 8; 0 without a table. */
size_t qk_row_size(const qk_space *space);

/* The name in a record: `name_width` bytes, which need not end in a zero. */
const char *qk_row_name(const qk_space *space, const void *row);

/* The study must outlive the result. NULL on failure. */
qk_rows *qk_rows_open(const qk_study *study, qk_error *error);
void qk_rows_close(qk_rows *rows);

/* Reads the next `count` records, or passes over them when `records` is NULL. Fails if the file
 * has changed since the study was read, before giving out any row that was not checked. */
bool qk_rows_read(qk_rows *rows, size_t count, void *records, qk_error *error);

#endif
