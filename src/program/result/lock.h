/* Keeps other writers out of a result file. The system lets go when the holder dies. */
#ifndef QK_LOCK_H
#define QK_LOCK_H

#include "result/side_files.h"

/* Starts as QK_NO_LOCK. */
typedef struct {
  int side, result; /* descriptors of PATH.lock and of the file itself; −1 when not held */
  bool enforced;    /* false where the file system has no locks */
  bool guarded;     /* whether HDF5 programs are kept from writing */
  bool read_only;   /* PATH.lock could not be made for want of permission */
  qk_path path;
} qk_lock;

#define QK_NO_LOCK ((qk_lock){.side = -1, .result = -1})

/* Against other runs: an exclusive lock on PATH.lock, as one on the file would shut readers out. */
bool qk_lock_take(const char *path, qk_lock *lock, qk_error *error);

/* Against h5py and other HDF5 programs, which take an exclusive lock to write and a shared one to
 * read: a shared lock on the file. Fails if one of them is writing now. */
bool qk_lock_guard(const char *path, qk_lock *lock, qk_error *error);

void qk_lock_release(qk_lock *lock);

#endif
