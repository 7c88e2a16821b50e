#include "result/disk.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <time.h>
#include <unistd.h>

typedef struct {
  char text[PATH_MAX];
} folder;

static folder folder_of(const char *path) {
  folder parent = {"."};
  const char *slash = strrchr(path, '/');
  if (slash)
    (void)snprintf(parent.text, sizeof parent.text, "%.*s/", (int)(slash - path), path);
  return parent;
}

qk_size_text qk_format_size(double bytes) {
  static const char *const units[] = {"B", "kB", "MB", "GB", "TB", "PB", "EB"};
  size_t unit = 0;
  for (; bytes >= 999.5 && unit + 1 < sizeof units / sizeof units[0]; unit++)
    bytes /= 1000;
  qk_size_text size;
  (void)snprintf(size.text, sizeof size.text, "%.3g %s", bytes, units[unit]);
  return size;
}

bool qk_disk_has_room(const char *path, double bytes, qk_error *error) {
  struct statvfs disk;
  if (statvfs(folder_of(path).text, &disk) != 0)
    return QK_FAIL(error, "cannot create %s: %s", path, strerror(errno));
  const double room = (double)disk.f_bavail * (double)disk.f_frsize;
  if (bytes > room && (disk.f_blocks > 0 || bytes > 0x1p62)) /* some file systems report no size */
    return QK_FAIL(error, "too little disk space for %s: it needs %s, and %s is free", path,
                   qk_format_size(bytes).text, qk_format_size(room).text);
  struct rlimit limit;
  if (getrlimit(RLIMIT_FSIZE, &limit) == 0 && bytes > (double)limit.rlim_cur)
    return QK_FAIL(
        error, "too little space for %s: it needs %s, and the file size limit (ulimit -f) is %s",
        path, qk_format_size(bytes).text, qk_format_size((double)limit.rlim_cur).text);
  return true;
}

/* Not posix_fallocate, whose stand-in for a file system without the call writes to every block. */
static bool allocate(int descriptor) {
  struct stat file;
  if (fstat(descriptor, &file) != 0)
    return false;
  int result = 0;
  do
    result = fallocate(descriptor, 0, 0, file.st_size);
  while (result != 0 && errno == EINTR);
  return result == 0 || errno == EOPNOTSUPP || errno == ENOSYS;
}

bool qk_disk_reserve(const char *path, qk_error *error) {
  const int descriptor = open(path, O_WRONLY | O_CLOEXEC);
  if (descriptor < 0)
    return QK_FAIL(error, "cannot write to %s: %s", path, strerror(errno));
  const bool ok = allocate(descriptor) && fsync(descriptor) == 0;
  const int cause = errno;
  return (close(descriptor) == 0 && ok) ||
         QK_FAIL(error, "cannot reserve disk space for %s: %s", path, strerror(ok ? errno : cause));
}

bool qk_disk_rename(const char *from, const char *to, qk_error *error) {
  if (rename(from, to) != 0)
    return QK_FAIL(error, "cannot create %s: %s", to, strerror(errno));
  /* Not every file system can sync a folder, and the file has its name either way. */
  const int parent = open(folder_of(to).text, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (parent >= 0) {
    (void)fsync(parent);
    (void)close(parent);
  }
  return true;
}

/* A holder removes the lock file as it lets go, so the one just locked may no longer be it. */
static bool is_current(const qk_lock *lock) {
  struct stat held;
  struct stat named;
  return fstat(lock->descriptor, &held) == 0 && stat(lock->path, &named) == 0 &&
         held.st_ino == named.st_ino;
}

bool qk_lock_take(const char *path, qk_lock *lock, qk_error *error) {
  lock->descriptor = -1;
  if (snprintf(lock->path, sizeof lock->path, "%s.lock", path) >= (int)sizeof lock->path)
    return QK_FAIL(error, "cannot create %s: the path is too long", path);
  /* The ranks of a killed mpirun live on for about a second, so wait for two. */
  for (int attempt = 0; attempt < 40; attempt++) {
    lock->descriptor = open(lock->path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (lock->descriptor < 0)
      return QK_FAIL(error, "cannot create %s: %s", path, strerror(errno));
    lock->enforced = flock(lock->descriptor, LOCK_EX | LOCK_NB) == 0;
    if (lock->enforced ? is_current(lock) : errno != EWOULDBLOCK && errno != EINTR)
      return true;
    (void)close(lock->descriptor);
    lock->descriptor = -1;
    (void)nanosleep(&(struct timespec){.tv_nsec = 50000000}, NULL);
  }
  return QK_FAIL(error, "%s is being written by another qkep run, which holds %s", path,
                 lock->path);
}

void qk_lock_release(qk_lock *lock) {
  if (lock->descriptor < 0)
    return;
  (void)unlink(lock->path); /* one left behind does no harm */
  (void)close(lock->descriptor);
  lock->descriptor = -1;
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
  const char *slash = strrchr(path, '/');
  return through_descriptor(path, folder_of(path).text, slash ? slash + 1 : path, name, error);
}

void qk_mpi_path_release(qk_mpi_path *name) {
  if (name->descriptor >= 0)
    (void)close(name->descriptor);
  name->descriptor = -1;
}
