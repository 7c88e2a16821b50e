/* HDF5 reads values that are not there as zeros, with no error. This finds such datasets. */
#ifndef QK_HDF5_STORAGE_H
#define QK_HDF5_STORAGE_H

#include "base/error.h"

#include <hdf5.h>

/* Fails if a virtual dataset's source or an external file is missing or too short, or if rows were
 * never written and the dataset has no fill value of its own. The message does not name it. */
bool qk_hdf5_check_storage(hid_t dataset, qk_error *error);

/* Sets the message for a name that cannot be opened, with its target if it is a link. */
void qk_hdf5_explain_link(hid_t parent, const char *name, qk_error *error);

/* Closes anything that HDF5 has opened, unless the opening failed. Nothing was written. */
static inline void qk_hdf5_release(hid_t id) {
  if (id > 0)
    (void)H5Idec_ref(id);
}

/* For reading, and without locks. Negative on failure. */
hid_t qk_hdf5_open_file(const char *path);

#endif
