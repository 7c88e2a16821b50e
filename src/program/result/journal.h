/* Changes several ranges of a file, all or none. The changes are synced to PATH.journal first, so
 * that the next run can complete what a kill cut short. It does not use HDF5. */
#ifndef QK_JOURNAL_H
#define QK_JOURNAL_H

#include "text/buffer.h"

#include <stdint.h>

enum { QK_JOURNAL_BLOCK = 1 << 16 }; /* the largest change */

/* Starts as {0}. Changes are made in the order in which they were added. */
typedef qk_buffer qk_journal;

/* Adds a change of `size` bytes at `offset`, from `before` to `after`. `before` has zeros for what
 * lies past the end of the file. */
void qk_journal_add(qk_journal *journal, uint64_t offset, size_t size, const void *before,
                    const void *after);

/* Saves the journal, applies it to the file, and removes it. The lock must be held, for this and
 * for recovery. */
bool qk_journal_commit(const char *path, const qk_journal *journal, qk_error *error);

/* Completes a journal that was left beside `path`, if any, or drops one made for another file. */
bool qk_journal_recover(const char *path, qk_error *error);

bool qk_journal_exists(const char *path);

#endif
