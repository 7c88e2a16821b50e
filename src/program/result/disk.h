/* What a result file needs of the file system: room, permissions and a durable name. */
#ifndef QK_DISK_H
#define QK_DISK_H

#include "base/error.h"

typedef struct {
  char text[32];
} qk_size_text;

/* "1.25 GB" */
qk_size_text qk_format_size(double bytes);

/* Whether a new file of this size fits where `path` leads, and under the process's limit. */
bool qk_disk_has_room(const char *path, double bytes, qk_error *error);

/* Whether this process may write a file of this size (ulimit -f). */
bool qk_disk_within_limit(const char *path, double bytes, qk_error *error);

/* Allocates the whole of a sparse file, so that a full disk or quota shows now, and syncs it. */
bool qk_disk_reserve(const char *path, qk_error *error);

bool qk_disk_sync(const char *path, qk_error *error);

/* Gives `path`, which is made if need be, the permissions of `model`, and its owner and group as
 * far as allowed. Does nothing where there is no `model`. */
bool qk_disk_inherit(const char *path, const char *model, qk_error *error);

/* A file that is not there is no failure. */
bool qk_disk_remove(const char *path, qk_error *error);

/* Renames, and syncs the folder. */
bool qk_disk_rename(const char *from, const char *to, qk_error *error);

#endif
