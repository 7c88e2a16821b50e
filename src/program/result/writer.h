/* Every rank's handle on the result file. Writes are independent: collective ones hang when one
 * rank fails. A point's status is held back until its data is on disk. */
#ifndef QK_WRITER_H
#define QK_WRITER_H

#include "parallel/ranks.h"
#include "result/layout.h"

typedef struct qk_writer qk_writer;

/* Collective. NULL on every rank if any fails. The arguments must outlive the result. After any
 * failure here, HDF5 cannot be trusted to close the file: end with qk_ranks_abort, which leaves it
 * valid. `most_points` is the size of the largest batch. */
qk_writer *qk_writer_open(const qk_ranks *ranks, const char *path, const char *hints,
                          const qk_layout *layout, size_t most_points, qk_error *error);

/* Collective: each rank fills its part of /grid/row, which would hold up the root of a large run.
 */
bool qk_writer_number_rows(qk_writer *writer, uint64_t rows, qk_error *error);

/* Writes a batch's data and starts it on its way to the disk. */
bool qk_writer_put(qk_writer *writer, const qk_batch *batch, qk_error *error);

/* Holds the statuses of the points that the batch finishes, for the next checkpoint. */
void qk_writer_hold(qk_writer *writer, const qk_batch *batch);

/* Whether a checkpoint is needed now, to make room for the statuses of two more batches. */
bool qk_writer_nearly_full(const qk_writer *writer);

/* Collective: syncs the data, then marks the held points as done. */
bool qk_writer_checkpoint(qk_writer *writer, qk_error *error);

/* Collective: a last checkpoint, then closes and frees. */
bool qk_writer_close(qk_writer *writer, qk_error *error);

#endif
