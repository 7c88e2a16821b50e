/* A journal is a list of changes, each with its old bytes and its new ones. Applying it twice does
 * no harm. */
#include "result/journal.h"

#include "result/disk.h"
#include "result/side_files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* In the journal each is followed by its bytes as they were, then as they are to be. */
typedef struct {
  uint64_t offset, size;
} change;

void qk_journal_add(qk_journal *journal, uint64_t offset, size_t size, const void *before,
                    const void *after) {
  qk_buffer_add(journal, &(change){offset, size}, sizeof(change));
  qk_buffer_add(journal, before, size);
  qk_buffer_add(journal, after, size);
}

/* The bytes of the change at `*at`, which moves past it. NULL if no whole change is left. */
static const char *next_change(const qk_journal *journal, size_t *at, change *c) {
  if (journal->size - *at < sizeof *c)
    return NULL;
  memcpy(c, journal->data + *at, sizeof *c);
  if (c->size > QK_JOURNAL_BLOCK || journal->size - *at - sizeof *c < 2 * c->size)
    return NULL;
  *at += sizeof *c + 2 * c->size;
  return journal->data + *at - 2 * c->size;
}

/* It is this file's journal if every byte that it covers is either as before or as after. */
static bool check_match(int file, const qk_journal *journal, bool *matches) {
  size_t at = 0;
  change c;
  *matches = true;
  for (const char *bytes = NULL; (bytes = next_change(journal, &at, &c));) {
    char now[QK_JOURNAL_BLOCK] = {0};
    if (pread(file, now, c.size, (off_t)c.offset) < 0)
      return false;
    for (size_t k = 0; k < c.size; k++)
      *matches = *matches && (now[k] == bytes[k] || now[k] == bytes[c.size + k]);
  }
  *matches = *matches && at == journal->size;
  return true;
}

static bool write_changes(int file, const qk_journal *journal) {
  size_t at = 0;
  change c;
  errno = ENOSPC; /* the cause of a short write */
  for (const char *bytes = NULL; (bytes = next_change(journal, &at, &c));)
    if (pwrite(file, bytes + c.size, c.size, (off_t)c.offset) != (ssize_t)c.size)
      return false;
  return fsync(file) == 0;
}

static bool apply(const char *path, const qk_journal *journal, qk_error *error) {
  const int file = open(path, O_RDWR | O_CLOEXEC);
  bool matches = false;
  const bool ok = file >= 0 && check_match(file, journal, &matches) &&
                  (!matches || write_changes(file, journal));
  const int cause = errno;
  return (file >= 0 && close(file) == 0 && ok) ||
         QK_FAIL(error, "cannot update %s: %s", path, strerror(ok ? errno : cause));
}

static bool save(const char *path, const qk_journal *journal, qk_error *error) {
  FILE *file = fopen(path, "wbe");
  const bool written = file && fwrite(journal->data, 1, journal->size, file) == journal->size;
  return ((file && fclose(file) == 0 && written) ||
          QK_FAIL(error, "cannot write to %s: %s", path, strerror(errno))) &&
         qk_disk_sync(path, error);
}

bool qk_journal_commit(const char *path, const qk_journal *journal, qk_error *error) {
  qk_path partial;
  qk_path saved;
  if (journal->failed)
    return QK_OUT_OF_MEMORY(error);
  /* The journal takes its name only when it is whole. */
  return journal->size == 0 ||
         (qk_side_path(path, QK_PARTIAL_FILE, &partial, error) &&
          qk_side_path(path, QK_JOURNAL_FILE, &saved, error) &&
          qk_disk_inherit(partial.text, path, error) && save(partial.text, journal, error) &&
          qk_disk_rename(partial.text, saved.text, error) && apply(path, journal, error) &&
          qk_disk_remove(saved.text, error));
}

static bool load(const char *path, qk_journal *journal, qk_error *error) {
  FILE *file = fopen(path, "rbe");
  char block[QK_JOURNAL_BLOCK];
  while (file && !feof(file) && !ferror(file))
    qk_buffer_add(journal, block, fread(block, 1, sizeof block, file));
  const bool read = file && !ferror(file);
  return ((file && fclose(file) == 0 && read) ||
          QK_FAIL(error, "cannot read %s: %s", path, strerror(errno))) &&
         (!journal->failed || QK_OUT_OF_MEMORY(error));
}

bool qk_journal_recover(const char *path, qk_error *error) {
  if (!qk_journal_exists(path))
    return true;
  qk_path saved;
  qk_journal journal = {0};
  const bool ok = qk_side_path(path, QK_JOURNAL_FILE, &saved, error) &&
                  load(saved.text, &journal, error) && apply(path, &journal, error) &&
                  qk_disk_remove(saved.text, error);
  qk_buffer_free(&journal);
  return ok;
}

bool qk_journal_exists(const char *path) {
  qk_path saved;
  qk_error unused;
  return qk_side_path(path, QK_JOURNAL_FILE, &saved, &unused) && access(saved.text, F_OK) == 0;
}
