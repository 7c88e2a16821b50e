/* Reads the rows of a catalogue that has been checked, in any order, as records of a fixed size. */
#ifndef QK_ROWS_H
#define QK_ROWS_H

#include "catalogue/table.h"

typedef struct qk_rows qk_rows;

/* The table must outlive the result. NULL on failure. */
qk_rows *qk_rows_open(const qk_table *table, qk_error *error);
void qk_rows_close(qk_rows *rows);

/* The record of a row, counted from 0, which lasts until the next call. NULL on failure, as when
 * the file has changed since the study was read: no row is given out that was not checked. */
const char *qk_rows_at(qk_rows *rows, uint64_t row, qk_error *error);

bool qk_rows_copy(qk_rows *rows, uint64_t first, size_t count, void *records, qk_error *error);

/* Computes the fingerprint by which result files identify a short table. Unlike the digest, it
 * chains each row to the last, so this reads them all in order. */
bool qk_table_fingerprint(const qk_table *table, uint64_t *fingerprint, qk_error *error);

#endif
