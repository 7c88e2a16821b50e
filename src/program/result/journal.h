/* Changes several places of a file as one. The changes are synced to PATH.journal first, so that
 * the next run can complete what a kill cut short. No HDF5 here. */
#ifndef QK_JOURNAL_H
#define QK_JOURNAL_H

#include "text/buffer.h"

#include <stdint.h>

enum { QK_JOURNAL_BLOCK = 1 << 16 }; /* the largest change */

/* Starts as {0}. Changes are made in the order in which they were added. */
typedef qk_buffer qk_journal;

/* `before` has zeros for what lies past the end of the file. */
void qk_journal_add(qk_journal *journal, uint64_t offset, size_t size, const void *before,
                    const void *after);

/* Hold the lock for these two. */
bool qk_journal_commit(const char *path, const qk_journal *journal, qk_error *error);

/* Completes a journal that was left beside `path`, if any, or drops one made for another file. */
bool qk_journal_recover(const char *path, qk_error *error);

bool qk_journal_exists(const char *path);

#endif
