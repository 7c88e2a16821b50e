/* What a result file needs of the file system: room, a durable name, and a single writer. */
#ifndef QK_DISK_H
#define QK_DISK_H

#include "base/error.h"

#include <limits.h>

typedef struct {
  char text[32];
} qk_size_text;

/* "1.25 GB" */
qk_size_text qk_format_size(double bytes);

/* Whether a new file of this size fits beside `path`, and under the process's limit. */
bool qk_disk_has_room(const char *path, double bytes, qk_error *error);

/* Allocates the whole of a sparse file, so that a full disk or quota shows now, and syncs it. */
bool qk_disk_reserve(const char *path, qk_error *error);

/* Renames, and syncs the folder. */
bool qk_disk_rename(const char *from, const char *to, qk_error *error);

/* The lock is on PATH.lock, as one on the file itself would shut h5py out. The system lets go of
 * it when its holder dies. */
typedef struct {
  int descriptor; /* −1 when not held */
  bool enforced;  /* false where the file system has no locks */
  char path[PATH_MAX];
} qk_lock;

bool qk_lock_take(const char *path, qk_lock *lock, qk_error *error);
void qk_lock_release(qk_lock *lock);

/* ROMIO takes what precedes a colon for the type of file system, so a path that has one is given
 * to MPI through a descriptor. Release the result, whatever is returned. */
typedef struct {
  int descriptor;
  char text[PATH_MAX];
} qk_mpi_path;

bool qk_mpi_path_of(const char *path, qk_mpi_path *name, qk_error *error);
bool qk_mpi_path_of_new(const char *path, qk_mpi_path *name, qk_error *error);
void qk_mpi_path_release(qk_mpi_path *name);

#endif
