#include "result/lock.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <time.h>
#include <unistd.h>

static void let_go(int *descriptor) {
  if (*descriptor >= 0)
    (void)close(*descriptor); /* nothing was written */
  *descriptor = -1;
}

/* A holder removes the lock file as it lets go, so the one just locked may no longer be it. */
static bool is_current(const qk_lock *lock) {
  struct stat held;
  struct stat named;
  return fstat(lock->side, &held) == 0 && stat(lock->path.text, &named) == 0 &&
         held.st_ino == named.st_ino;
}

bool qk_lock_take(const char *path, qk_lock *lock, qk_error *error) {
  if (!qk_side_path(path, QK_LOCK_FILE, &lock->path, error))
    return false;
  /* The ranks of a killed mpirun live on for about a second, so wait for two. */
  for (int attempt = 0; attempt < 40; attempt++) {
    lock->side = open(lock->path.text, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (lock->side < 0) {
      lock->read_only = errno == EACCES || errno == EPERM || errno == EROFS;
      return QK_FAIL(error, "cannot create %s: %s", lock->path.text, strerror(errno));
    }
    lock->enforced = flock(lock->side, LOCK_EX | LOCK_NB) == 0;
    if (lock->enforced ? is_current(lock) : errno != EWOULDBLOCK && errno != EINTR)
      return true;
    let_go(&lock->side);
    (void)nanosleep(&(struct timespec){.tv_nsec = 50000000}, NULL);
  }
  return QK_FAIL(error, "%s is being written by another qkep run, which holds %s", path,
                 lock->path.text);
}

/* Some network file systems make a flock a lock on all the bytes, and MPI-IO would wait behind it
 * for ever. NFS does, and may answer the question from its cache. */
static bool blocks_byte_locks(int descriptor) {
  struct statfs system;
  struct flock bytes = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
  return fstatfs(descriptor, &system) != 0 || system.f_type == NFS_SUPER_MAGIC ||
         fcntl(descriptor, F_GETLK, &bytes) != 0 || bytes.l_type != F_UNLCK;
}

bool qk_lock_guard(const char *path, qk_lock *lock, qk_error *error) {
  lock->result = open(path, O_RDWR | O_CLOEXEC);
  if (lock->result < 0)
    return QK_FAIL(error, "cannot write to %s: %s", path, strerror(errno));
  const bool held = flock(lock->result, LOCK_SH | LOCK_NB) == 0;
  if (!held && errno == EWOULDBLOCK)
    return QK_FAIL(error, "%s is open for writing in another program: close it there first", path);
  lock->guarded = held && !blocks_byte_locks(lock->result);
  if (!lock->guarded)
    let_go(&lock->result);
  return true;
}

void qk_lock_release(qk_lock *lock) {
  let_go(&lock->result);
  if (lock->side >= 0)
    (void)unlink(lock->path.text); /* one left behind does no harm */
  let_go(&lock->side);
}
