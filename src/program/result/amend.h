/* Adds or resizes attributes of a result that holds work. HDF5 does that in many writes, between
 * which the file cannot be opened. So it is given a copy without the data, and the bytes that it
 * changed there go into the file through a journal. */
#ifndef QK_AMEND_H
#define QK_AMEND_H

#include "result/h5.h"

/* Hold the lock; no rank may have the file open. `edit` must not touch the datasets' values. */
bool qk_amend(const char *path, bool (*edit)(hid_t file, const void *context), const void *context,
              qk_error *error);

#endif
