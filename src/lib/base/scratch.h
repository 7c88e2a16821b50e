/* Working memory that grows as needed, and is kept from one binary to the next. */
#ifndef QK_SCRATCH_H
#define QK_SCRATCH_H

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum { QK_CACHE_LINE = 64 };

/* Initialise it to zeros, and free `data` afterwards. */
typedef struct {
  void *data;
  size_t bytes;
} qk_scratch;

/* Returns room for `count` items of `size` bytes. It keeps its contents, but may move. Returns NULL
 * when out of memory. */
static inline void *qk_scratch_for(qk_scratch *scratch, size_t count, size_t size) {
  if (count * size <= scratch->bytes && scratch->data)
    return scratch->data;
  const size_t wanted = count * size > 2 * scratch->bytes ? count * size : 2 * scratch->bytes;
  const size_t bytes = (wanted | (QK_CACHE_LINE - 1)) + 1;
  /* Small blocks are aligned to a cache line, which makes vector loads quicker. Large ones use
   * realloc, which can grow them without a copy. */
  const bool is_small = bytes <= 1 << 20;
  void *data = is_small ? aligned_alloc(QK_CACHE_LINE, bytes) : realloc(scratch->data, bytes);
  if (data && is_small && scratch->data) {
    memcpy(data, scratch->data, scratch->bytes);
    free(scratch->data);
  }
  if (data)
    *scratch = (qk_scratch){data, bytes};
  return data;
}

#endif
