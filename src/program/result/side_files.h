/* The names of a result file, and of the files that a run makes beside it. */
#ifndef QK_SIDE_FILES_H
#define QK_SIDE_FILES_H

#include "base/error.h"

#include <limits.h>

typedef struct {
  char text[PATH_MAX];
} qk_path;

/* Ends in a slash, or is ".". */
qk_path qk_folder_of(const char *path);

/* Absolute and with links followed, even one to a file that is not there yet: ranks may start in
 * other folders, and two names for one file must share a lock. */
bool qk_path_resolve(const char *path, char resolved[PATH_MAX], qk_error *error);

typedef enum { QK_LOCK_FILE, QK_PARTIAL_FILE, QK_JOURNAL_FILE, QK_SIDE_FILE_COUNT } qk_side_file;

/* PATH.lock, PATH.partial or PATH.journal. A run replaces and removes these. */
bool qk_side_path(const char *path, qk_side_file kind, qk_path *side, qk_error *error);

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
