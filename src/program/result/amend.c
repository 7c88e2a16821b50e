/* Copies a result's metadata to a sparse file, lets HDF5 edit that, and journals the blocks that
 * differ. */
#include "result/amend.h"

#include "result/disk.h"
#include "result/journal.h"
#include "result/reader.h"
#include "result/side_files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct {
  uint64_t start, end;
} extent;

typedef struct {
  const char *path;
  qk_path copy_path;
  int file, copy;
  uint64_t size;  /* of the file */
  qk_buffer data; /* extents of the datasets' values, in order */
  qk_journal journal;
} amendment;

static void note_extent(const qk_dataset_info *dataset, void *extents) {
  if (dataset->address != HADDR_UNDEF)
    qk_buffer_add(extents, &(extent){dataset->address, dataset->address + dataset->bytes},
                  sizeof(extent));
}

static int by_start(const void *a, const void *b) {
  const extent *left = a;
  const extent *right = b;
  return (left->start > right->start) - (left->start < right->start);
}

static bool find_data(amendment *a, qk_error *error) {
  qk_reader reader;
  if (!qk_reader_open(a->path, &reader, error))
    return false;
  const bool listed = qk_reader_list(&reader, note_extent, &a->data, error);
  qk_reader_close(&reader);
  if (!listed || a->data.failed)
    return listed && QK_OUT_OF_MEMORY(error);
  qsort(a->data.data, a->data.size / sizeof(extent), sizeof(extent), by_start);
  return true;
}

/* Calls `visit` for each block of `range` that lies outside the datasets' values. */
static bool each_block(amendment *a, extent range, bool (*visit)(amendment *, uint64_t, size_t)) {
  const extent *data = (const extent *)a->data.data;
  const size_t count = a->data.size / sizeof *data;
  uint64_t at = range.start;
  for (size_t k = 0; k <= count; k++) {
    const uint64_t end = k < count && data[k].start < range.end ? data[k].start : range.end;
    for (size_t size = 0; at < end; at += size) {
      size = end - at < QK_JOURNAL_BLOCK ? end - at : QK_JOURNAL_BLOCK;
      if (!visit(a, at, size))
        return false;
    }
    if (k < count && data[k].end > at)
      at = data[k].end;
  }
  return true;
}

static bool copy_block(amendment *a, uint64_t offset, size_t size) {
  static const char zeros[QK_JOURNAL_BLOCK];
  char block[QK_JOURNAL_BLOCK];
  errno = ENOSPC; /* the cause of a short write */
  return pread(a->file, block, size, (off_t)offset) == (ssize_t)size &&
         (memcmp(block, zeros, size) == 0 ||
          pwrite(a->copy, block, size, (off_t)offset) == (ssize_t)size);
}

static bool compare_block(amendment *a, uint64_t offset, size_t size) {
  char before[QK_JOURNAL_BLOCK] = {0};
  char after[QK_JOURNAL_BLOCK] = {0};
  if (pread(a->file, before, size, (off_t)offset) < 0 ||
      pread(a->copy, after, size, (off_t)offset) < 0)
    return false;
  if (offset >= a->size || memcmp(before, after, size) != 0)
    qk_journal_add(&a->journal, offset, size, before, after);
  return true;
}

static bool system_failure(const amendment *a, qk_error *error) {
  return QK_FAIL(error, "cannot update %s: %s", a->path, strerror(errno));
}

static bool make_copy(amendment *a, qk_error *error) {
  if (!qk_disk_remove(a->copy_path.text, error))
    return false;
  a->file = open(a->path, O_RDONLY | O_CLOEXEC);
  a->copy = open(a->copy_path.text, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
  const off_t size = a->file >= 0 && a->copy >= 0 ? lseek(a->file, 0, SEEK_END) : -1;
  a->size = (uint64_t)size;
  return (size > 0 && ftruncate(a->copy, size) == 0 &&
          each_block(a, (extent){0, a->size}, copy_block)) ||
         system_failure(a, error);
}

/* What is new at the end goes first, then the superblock, which holds the file's length, and only
 * then the headers that point there. */
static bool find_changes(amendment *a, qk_error *error) {
  const off_t size = lseek(a->copy, 0, SEEK_END);
  return (size > 0 && each_block(a, (extent){a->size, (uint64_t)size}, compare_block) &&
          each_block(a, (extent){0, a->size}, compare_block)) ||
         system_failure(a, error);
}

bool qk_amend(const char *path, bool (*edit)(hid_t file, const void *context), const void *context,
              qk_error *error) {
  amendment a = {.path = path, .file = -1, .copy = -1};
  if (!qk_side_path(path, QK_PARTIAL_FILE, &a.copy_path, error))
    return false;
  bool ok =
      find_data(&a, error) && make_copy(&a, error) &&
      (qk_h5_edit(a.copy_path.text, edit, context) || qk_h5_fail(error, "cannot update", path)) &&
      find_changes(&a, error);
  if (a.file >= 0)
    (void)close(a.file); /* only read */
  if (a.copy >= 0)
    (void)close(a.copy); /* no longer needed */
  ok = ok && qk_journal_commit(path, &a.journal, error);
  (void)unlink(a.copy_path.text);
  qk_buffer_free(&a.data);
  qk_buffer_free(&a.journal);
  return ok;
}
