/* The system calls behind result/disk.h, with the exceptions that some file systems need. */
#include "result/disk.h"

#include "result/side_files.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <sys/xattr.h>
#include <unistd.h>

qk_size_text qk_format_size(double bytes) {
  static const char *const units[] = {"B", "kB", "MB", "GB", "TB", "PB", "EB"};
  size_t unit = 0;
  for (; bytes >= 999.5 && unit + 1 < sizeof units / sizeof units[0]; unit++)
    bytes /= 1000;
  qk_size_text size;
  (void)snprintf(size.text, sizeof size.text, "%.3g %s", bytes, units[unit]);
  return size;
}

bool qk_disk_within_limit(const char *path, double bytes, qk_error *error) {
  struct rlimit limit;
  if (getrlimit(RLIMIT_FSIZE, &limit) == 0 && bytes > (double)limit.rlim_cur)
    return QK_FAIL(
        error, "too little space for %s: it needs %s, and the file size limit (ulimit -f) is %s",
        path, qk_format_size(bytes).text, qk_format_size((double)limit.rlim_cur).text);
  return true;
}

bool qk_disk_has_room(const char *path, double bytes, qk_error *error) {
  char resolved[PATH_MAX];
  struct statvfs disk;
  if (!qk_path_resolve(path, resolved, error))
    return false;
  if (statvfs(qk_folder_of(resolved).text, &disk) != 0)
    return QK_FAIL(error, "cannot create %s: %s", path, strerror(errno));
  const double room = (double)disk.f_bavail * (double)disk.f_frsize;
  if (bytes > room && (disk.f_blocks > 0 || bytes > 0x1p62)) /* some file systems report no size */
    return QK_FAIL(error, "too little disk space for %s: it needs %s, and %s is free", path,
                   qk_format_size(bytes).text, qk_format_size(room).text);
  return qk_disk_within_limit(path, bytes, error);
}

/* Reserves disk space, where the file system can. This is not posix_fallocate, which would
 * otherwise fall back on writing to every block. */
static bool allocate_range(int descriptor, off_t start, off_t length) {
  int result = 0;
  do
    result = fallocate(descriptor, 0, start, length);
  while (result != 0 && errno == EINTR);
  return result == 0 || errno == EOPNOTSUPP || errno == ENOSYS;
}

/* XFS wants free space for all that a call covers, even what the file already has. So a refusal
 * counts only if the file has holes, and they cannot be filled a piece at a time. */
static bool allocate(int descriptor) {
  enum { PIECE = 1 << 20, STAT_BLOCK = 512 };
  struct stat file;
  if (fstat(descriptor, &file) != 0)
    return false;
  const off_t size = file.st_size;
  if (allocate_range(descriptor, 0, size))
    return true;
  if (errno != ENOSPC && errno != EDQUOT)
    return false;
  for (off_t start = 0; start < size && file.st_blocks * STAT_BLOCK < size; start += PIECE)
    if (!allocate_range(descriptor, start, size - start < PIECE ? size - start : PIECE) ||
        fstat(descriptor, &file) != 0)
      return false;
  return true;
}

/* Closes a descriptor, and fails if that or the work before it did. `ok` is the work's outcome,
 * whose cause must still be in errno. */
static bool finish(int descriptor, bool ok, const char *action, const char *path, qk_error *error) {
  const int cause = errno;
  return (descriptor >= 0 && close(descriptor) == 0 && ok) ||
         QK_FAIL(error, "cannot %s %s: %s", action, path, strerror(ok ? errno : cause));
}

bool qk_disk_reserve(const char *path, qk_error *error) {
  const int descriptor = open(path, O_WRONLY | O_CLOEXEC);
  return finish(descriptor, descriptor >= 0 && allocate(descriptor) && fsync(descriptor) == 0,
                "reserve disk space for", path, error);
}

bool qk_disk_sync(const char *path, qk_error *error) {
  const int descriptor = open(path, O_WRONLY | O_CLOEXEC);
  return finish(descriptor, descriptor >= 0 && fsync(descriptor) == 0, "sync", path, error);
}

static bool copy_permissions(int descriptor, const char *model, const struct stat *old) {
  static const char acl[] = "system.posix_acl_access";
  char entries[XATTR_SIZE_MAX];
  const ssize_t size = getxattr(model, acl, entries, sizeof entries);
  const bool same_group = fchown(descriptor, old->st_uid, old->st_gid) == 0 ||
                          fchown(descriptor, (uid_t)-1, old->st_gid) == 0;
  if (size <= 0)
    (void)fremovexattr(descriptor, acl); /* one that the folder gave, if any */
  else if (fsetxattr(descriptor, acl, entries, (size_t)size, 0) != 0)
    return false;
  /* Another group gets no more than everyone had. */
  const mode_t group = same_group ? S_IRWXG : (old->st_mode & S_IRWXO) << 3;
  return fchmod(descriptor, old->st_mode & (S_IRWXU | group | S_IRWXO)) == 0 || errno == EPERM ||
         errno == EOPNOTSUPP; /* the file system has no modes */
}

bool qk_disk_inherit(const char *path, const char *model, qk_error *error) {
  struct stat old;
  if (stat(model, &old) != 0)
    return errno == ENOENT || QK_FAIL(error, "cannot read %s: %s", model, strerror(errno));
  const int descriptor = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
  return finish(descriptor, descriptor >= 0 && copy_permissions(descriptor, model, &old), "create",
                path, error);
}

bool qk_disk_remove(const char *path, qk_error *error) {
  return unlink(path) == 0 || errno == ENOENT ||
         QK_FAIL(error, "cannot remove %s: %s", path, strerror(errno));
}

bool qk_disk_rename(const char *from, const char *to, qk_error *error) {
  if (rename(from, to) != 0)
    return QK_FAIL(error, "cannot create %s: %s", to, strerror(errno));
  /* Not every file system can sync a folder, and the file has its name either way. */
  const int parent = open(qk_folder_of(to).text, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (parent >= 0) {
    (void)fsync(parent);
    (void)close(parent);
  }
  return true;
}
