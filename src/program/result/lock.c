/* Takes file locks in the ways that local, NFS and parallel file systems each need. */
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

/* Whether the locked file still has the lock file's name. A holder removes that file as it lets go,
 * so one that was opened just before may be stale. */
static bool is_current(const qk_lock *lock) {
  struct stat held;
  struct stat named;
  return fstat(lock->side, &held) == 0 && stat(lock->path.text, &named) == 0 &&
         held.st_ino == named.st_ino;
}

typedef enum { UNSUPPORTED, HELD, BUSY } outcome;

static outcome outcome_of(int result) {
  return result == 0                                                 ? HELD
         : errno == EWOULDBLOCK || errno == EACCES || errno == EINTR ? BUSY
                                                                     : UNSUPPORTED;
}

/* This kind of fcntl lock belongs to the open file. The older kind, which kernels before 3.15 fall
 * back on, belongs to the process, and is lost when it closes any descriptor of the file. */
static outcome lock_bytes(int descriptor) {
  struct flock bytes = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
  const int result = fcntl(descriptor, F_OFD_SETLK, &bytes);
  return outcome_of(result != 0 && errno == EINVAL ? fcntl(descriptor, F_SETLK, &bytes) : result);
}

/* On GPFS only an fcntl lock holds between nodes, and qkep up to 0.3.0 heeds only a flock. */
static outcome lock_both_ways(int descriptor) {
  const outcome whole = outcome_of(flock(descriptor, LOCK_EX | LOCK_NB));
  if (whole == BUSY)
    return BUSY;
  outcome bytes = lock_bytes(descriptor);
  /* Where a flock is itself a lock on the bytes, ours may be what is in the way. One lock then does
   * the work of both, so it does not matter if the flock cannot be taken again. */
  if (bytes == BUSY && whole == HELD && flock(descriptor, LOCK_UN) == 0) {
    bytes = lock_bytes(descriptor);
    (void)flock(descriptor, LOCK_EX | LOCK_NB);
  }
  return bytes == UNSUPPORTED ? whole : bytes;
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
    const outcome taken = lock_both_ways(lock->side);
    lock->enforced = taken == HELD;
    if (taken == UNSUPPORTED || (taken == HELD && is_current(lock)))
      return true;
    let_go(&lock->side);
    (void)nanosleep(&(struct timespec){.tv_nsec = 50000000}, NULL);
  }
  return QK_FAIL(error, "%s is being written by another qkep run, which holds %s", path,
                 lock->path.text);
}

/* Whether our flock would block MPI-IO's locks on byte ranges, which would then wait for ever. Some
 * network file systems make a flock a lock on all the bytes. NFS does, and its answer to F_GETLK
 * may come from a cache, so it is recognised by its type. */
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
