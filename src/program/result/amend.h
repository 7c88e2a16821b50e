/* Adds or resizes attributes of a result file that already holds computed points. HDF5 does that in
 * many writes, and a kill between them would leave a file that cannot be opened. So HDF5 edits a
 * copy without the datasets' values, and the bytes that it changed there are applied to the file
 * through a journal. */
#ifndef QK_AMEND_H
#define QK_AMEND_H

#include "result/h5.h"

/* Hold the lock; no rank may have the file open. `edit` must not touch the datasets' values. */
bool qk_amend(const char *path, bool (*edit)(hid_t file, const void *context), const void *context,
              qk_error *error);

#endif
