/* Small helpers over HDF5, private to this folder. Each takes the invalid identifier of an earlier
 * failure and fails in turn, so a chain of calls needs one check. */
#ifndef QK_H5_H
#define QK_H5_H

#include "result/layout.h"

#include <hdf5.h>

/* Silences HDF5's own messages, and its file locks, which would shut readers out. */
void qk_h5_start(void);

/* Sets the message "ACTION PATH: CAUSE", with HDF5's first error since the last such message, and
 * returns false. */
bool qk_h5_fail(qk_error *error, const char *action, const char *path);

/* Closes any identifier. True if it was valid and closed. */
bool qk_h5_close(hid_t id);

/* A new type, to be closed. */
hid_t qk_h5_type(qk_type type, size_t size);

/* File access in HDF5 1.8's format: it allows large attributes and, unlike later ones, leaves no
 * "open for writing" flag behind when a job is killed. */
hid_t qk_h5_access(void);

/* Opens a file for writing on this rank alone, calls `edit`, and closes it. */
bool qk_h5_edit(const char *path, bool (*edit)(hid_t file, const void *context),
                const void *context);

bool qk_h5_set_text(hid_t object, const char *name, const char *text);

/* `count` 0 is a scalar. An attribute that exists is overwritten in place. */
bool qk_h5_set(hid_t object, const char *name, hid_t type, size_t count, const void *values);

/* An attribute that is not there is no failure. */
bool qk_h5_unset(hid_t object, const char *name);

bool qk_h5_get(hid_t object, const char *name, hid_t type, void *value);

/* To be freed. NULL if it is missing, or is not one string. */
char *qk_h5_get_text(hid_t object, const char *name);

/* A block of a dataset. The second start and count apply to the last dimension, where there is more
 * than one. In a dataset of three the middle one is taken whole, and so is the last if that count
 * is 0. */
typedef struct {
  hsize_t start[2], count[2];
} qk_h5_slab;

bool qk_h5_write(hid_t dataset, hid_t type, qk_h5_slab slab, const void *values);
bool qk_h5_read(hid_t dataset, hid_t type, qk_h5_slab slab, void *values);

/* Writes first, first + 1, ... to those elements of a dataset of 64-bit integers. */
bool qk_h5_write_index(hid_t dataset, uint64_t first, uint64_t count);

#endif
