/* The rows and cells of a catalogue in HDF5: a group of datasets, or one compound dataset. */
#ifndef QK_HDF5_TABLE_H
#define QK_HDF5_TABLE_H

#include "columns/kept.h"
#include "columns/selection.h"

typedef struct qk_hdf5_table qk_hdf5_table;

bool qk_is_hdf5(const char *path);

/* Starts the selection, and takes it through its first step. NULL on failure.
 * No message here names the file. */
qk_hdf5_table *qk_hdf5_table_open(const char *path, const qk_table_request *request,
                                  qk_selection *selection, qk_error *error);
void qk_hdf5_table_close(qk_hdf5_table *table);

/* Moves to row number `row`, or sets `ended`. */
bool qk_hdf5_table_next(qk_hdf5_table *table, uint64_t row, bool *ended, qk_error *error);

/* These two read the present row's cell in a column that the selection uses. The second returns
 * false if a text is too long. */
double qk_hdf5_table_number(const qk_hdf5_table *table, size_t column);
bool qk_hdf5_table_cell(const qk_hdf5_table *table, size_t column, qk_kept_cell *cell);

/* A chunk of more bytes than this is large. h5py chooses no such chunks by itself. */
enum { QK_HDF5_LARGE_CHUNK = 1 << 20 };
bool qk_hdf5_table_has_large_chunks(const qk_hdf5_table *table);

#endif
