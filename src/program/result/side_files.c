/* Resolves a result's path, and derives the names of its lock, its journal and its partial file. */
#include "result/side_files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

qk_path qk_folder_of(const char *path) {
  qk_path parent = {"."};
  const char *slash = strrchr(path, '/');
  if (slash)
    (void)snprintf(parent.text, sizeof parent.text, "%.*s/", (int)(slash - path), path);
  return parent;
}

static const char *name_of(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? slash + 1 : path;
}

/* `name` in the real folder of `path`, unless it is absolute. On failure errno has the cause. */
static bool beside(const char *path, const char *name, char joined[PATH_MAX]) {
  char folder[PATH_MAX] = "";
  if (name[0] != '/' && !realpath(qk_folder_of(path).text, folder))
    return false;
  errno = ENAMETOOLONG;
  return snprintf(joined, PATH_MAX, "%s%s%s", folder, strlen(folder) > 1 ? "/" : "", name) <
         PATH_MAX;
}

bool qk_path_resolve(const char *path, char resolved[PATH_MAX], qk_error *error) {
  if (realpath(path, resolved))
    return true;
  bool ok = errno == ENOENT && beside(path, name_of(path), resolved);
  for (int links = 0; ok && links <= 40; links++) { /* as many as Linux follows */
    char target[PATH_MAX] = "";
    char next[PATH_MAX];
    if (readlink(resolved, target, sizeof target - 1) < 0)
      return true;
    if (!beside(resolved, target, next) || !beside(next, name_of(next), resolved))
      return QK_FAIL(error, "cannot create %s, a link to %s: %s", path, target, strerror(errno));
  }
  return QK_FAIL(error, "cannot create %s: %s", path, strerror(ok ? ELOOP : errno));
}

bool qk_side_path(const char *path, qk_side_file kind, qk_path *side, qk_error *error) {
  static const char *const endings[QK_SIDE_FILE_COUNT] = {"lock", "partial", "journal"};
  if (snprintf(side->text, sizeof side->text, "%s.%s", path, endings[kind]) >= PATH_MAX)
    return QK_FAIL(error, "cannot create %s: the path is too long", path);
  /* MPI makes the partial file, and no descriptor can hide a colon in a name not yet made. */
  if (kind == QK_PARTIAL_FILE)
    for (char *colon = NULL; (colon = strchr(side->text + (name_of(path) - path), ':'));)
      *colon = '%';
  return true;
}

/* Reaches `path` as `base`, which is opened, followed by `rest`. */
static bool through_descriptor(const char *path, const char *base, const char *rest,
                               qk_mpi_path *name, qk_error *error) {
  name->descriptor = -1;
  if (!strchr(path, ':')) {
    (void)snprintf(name->text, sizeof name->text, "%s", path);
    return true;
  }
  name->descriptor = open(base, O_PATH | O_CLOEXEC);
  if (name->descriptor < 0)
    return QK_FAIL(error, "cannot open %s: %s", base, strerror(errno));
  (void)snprintf(name->text, sizeof name->text, "/proc/self/fd/%d%s%s", name->descriptor,
                 *rest ? "/" : "", rest);
  return true;
}

bool qk_mpi_path_of(const char *path, qk_mpi_path *name, qk_error *error) {
  return through_descriptor(path, path, "", name, error);
}

bool qk_mpi_path_of_new(const char *path, qk_mpi_path *name, qk_error *error) {
  return through_descriptor(path, qk_folder_of(path).text, name_of(path), name, error);
}

void qk_mpi_path_release(qk_mpi_path *name) {
  if (name->descriptor >= 0)
    (void)close(name->descriptor);
  name->descriptor = -1;
}
