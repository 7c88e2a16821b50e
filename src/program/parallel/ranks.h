/* All that the program asks of MPI. Every function here is collective, but for qk_ranks_abort and
 * the queries. If MPI itself fails, ranks cannot agree on anything, so the job ends with status 1.
 */
#ifndef QK_RANKS_H
#define QK_RANKS_H

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

typedef struct {
  int rank, size; /* rank 0 is the root */
} qk_ranks;

qk_ranks qk_ranks_start(void);
void qk_ranks_finish(void);

/* Ends every rank, with exit status 1. */
_Noreturn void qk_ranks_abort(void);

void qk_ranks_broadcast(void *data, size_t size);

/* Rank r receives the r-th `size` bytes of the root's `all`. */
void qk_ranks_scatter(const void *all, void *mine, size_t size);

/* Rank r receives `sizes[r]` bytes from `offsets[r]`. Only the root's arrays are read. */
void qk_ranks_scatter_parts(const void *all, const int *offsets, const int *sizes, void *mine,
                            size_t my_size);

/* The root receives the `size` bytes of rank r as the r-th of `all`. */
void qk_ranks_gather(const void *mine, void *all, size_t size);

uint64_t qk_ranks_sum(uint64_t value);

/* Each value becomes its largest over the ranks. */
void qk_ranks_max(int64_t *values, int count);

/* Whether `ok` on every rank. If not, all get the message of the first rank that failed. */
bool qk_ranks_agree(const qk_ranks *ranks, bool ok, qk_error *error);

/* The first line of the MPI library's description of itself. Works without qk_ranks_start. */
void qk_ranks_library(char *text, size_t size);

#endif
