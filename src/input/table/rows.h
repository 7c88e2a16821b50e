/* Streams a catalogue that has been checked, as records of a fixed size. */
#ifndef QK_ROWS_H
#define QK_ROWS_H

#include "table/table.h"

typedef struct qk_rows qk_rows;

/* The table must outlive the result. NULL on failure. */
qk_rows *qk_rows_open(const qk_table *table, qk_error *error);
void qk_rows_close(qk_rows *rows);

/* Reads the next `count` records, or passes over them when `records` is NULL. Fails if the file
 * has changed since the study was read, before giving out any row that was not checked. */
bool qk_rows_read(qk_rows *rows, size_t count, void *records, qk_error *error);

#endif
