/* Writes batches through parallel HDF5. At a checkpoint the data is synced first, and only then are
 * the statuses written, so a point that is marked as done is always on the disk. */
#include "result/writer.h"

#include "parallel/mpi_io.h"
#include "result/h5.h"
#include "result/side_files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/statvfs.h>
#include <unistd.h>

enum { HELD_POINTS = 1 << 22, HELD_SPANS = 1 << 14, WORTH_STREAMING = 1 << 16 };

typedef struct {
  uint64_t first, count;
} span;

typedef struct {
  hid_t dataset, type; /* 0 where an older file lacks it */
  uint64_t address;    /* of its first byte in the file */
  span in_flight;      /* bytes that the last round started towards the disk */
} target;

struct qk_writer {
  const qk_ranks *ranks;
  const char *path;
  const qk_layout *layout;
  qk_mpi_path mpi_path;
  int descriptor; /* on the same file, for what MPI-IO has no call for */
  off_t size;     /* of the file, which never changes */
  hid_t file, status, sample;
  target targets[QK_MAX_FIELDS];
  size_t most_points, held_points, held_spans;
  span spans[HELD_SPANS];
  uint8_t held[HELD_POINTS];
};

static bool system_failure(const qk_writer *w, const char *action, qk_error *error) {
  return QK_FAIL(error, "cannot %s %s: %s", action, w->path, strerror(errno));
}

/* What can fail on one rank alone is tried before the collective open. */
static bool prepare(qk_writer *w, const char *hints, hid_t *access, qk_error *error) {
  memset(w->held, 0xff, sizeof w->held); /* touched now, so that memory use is flat */
  w->descriptor = open(w->path, O_RDWR | O_CLOEXEC);
  w->size = w->descriptor < 0 ? -1 : lseek(w->descriptor, 0, SEEK_END);
  if (w->size < 0)
    return system_failure(w, "open", error);
  qk_mpi_io io;
  qk_h5_start();
  *access = qk_h5_access();
  const bool ok = qk_mpi_io_prepare(hints, &io, error) &&
                  qk_mpi_path_of(w->path, &w->mpi_path, error) &&
                  ((H5Pset_fapl_mpio(*access, io.everyone, io.hints) >= 0 &&
                    H5Pset_all_coll_metadata_ops(*access, true) >= 0) ||
                   qk_h5_fail(error, "cannot open", w->path));
  qk_mpi_io_release(&io);
  return ok;
}

static bool open_target(hid_t file, const qk_field *field, uint64_t points, target *t) {
  if (qk_is_optional(field) && H5Lexists(file, field->path, H5P_DEFAULT) == 0)
    return true;
  t->dataset = H5Dopen2(file, field->path, H5P_DEFAULT);
  t->type = qk_h5_type(field->column.type, field->size);
  t->address = H5Dget_offset(t->dataset);
  errno = EINVAL; /* the cause to report if only the size is wrong */
  return t->type > 0 &&
         H5Dget_storage_size(t->dataset) == points * field->channels * field->width * field->size;
}

static bool open_datasets(qk_writer *w, hid_t access, qk_error *error) {
  w->file = H5Fopen(w->mpi_path.text, H5F_ACC_RDWR, access);
  w->status = H5Dopen2(w->file, "status", H5P_DEFAULT);
  bool ok = qk_h5_close(access) && w->status > 0;
  if (w->layout->widths[QK_PER_SAMPLE]) {
    w->sample = H5Dopen2(w->file, "sample", H5P_DEFAULT);
    ok = ok && w->sample > 0;
  }
  for (size_t k = 0; k < w->layout->count; k++)
    ok = open_target(w->file, &w->layout->fields[k], w->layout->points, &w->targets[k]) && ok;
  return ok || qk_h5_fail(error, "cannot open the datasets of", w->path);
}

qk_writer *qk_writer_open(const qk_ranks *ranks, const char *path, const char *hints,
                          const qk_layout *layout, size_t most_points, qk_error *error) {
  qk_writer *w = calloc(1, sizeof *w);
  hid_t access = H5I_INVALID_HID;
  if (w) {
    w->ranks = ranks;
    w->path = path;
    w->layout = layout;
    w->most_points = most_points;
  }
  const bool ready = w ? prepare(w, hints, &access, error) : QK_OUT_OF_MEMORY(error);
  if (qk_ranks_agree(ranks, ready, error) && w &&
      qk_ranks_agree(ranks, open_datasets(w, access, error), error))
    return w;
  free(w);
  return NULL;
}

static bool sync_range(const qk_writer *w, span bytes, unsigned flags) {
  return bytes.count < WORTH_STREAMING ||
         sync_file_range(w->descriptor, (off_t)bytes.first, (off_t)bytes.count, flags) == 0 ||
         (errno != EIO && errno != ENOSPC && errno != EDQUOT); /* anything else: not supported */
}

/* Starts these bytes on their way to the disk, which takes them while the next round is computed,
 * and waits for the previous round's. That bounds the backlog, so a checkpoint is quick enough for
 * mpirun's one second of grace. */
static bool stream(qk_writer *w, target *t, span bytes, bool is_series, qk_error *error) {
  const span earlier = t->in_flight;
  t->in_flight = bytes;
  if (!sync_range(w, bytes, SYNC_FILE_RANGE_WRITE) ||
      !sync_range(w, earlier, SYNC_FILE_RANGE_WAIT_BEFORE))
    return system_failure(w, "write to", error);
  /* No series is read back, so its pages can serve the next round. It is only advice. */
  if (is_series && earlier.count >= WORTH_STREAMING)
    (void)posix_fadvise(w->descriptor, (off_t)earlier.first, (off_t)earlier.count,
                        POSIX_FADV_DONTNEED);
  return true;
}

/* MPI-IO's messages seldom say why, but the system call under it has left its cause in errno. A
 * write that a full disk cut short leaves none. */
static bool write_failure(const qk_writer *w, qk_error *error) {
  if (errno == ENOSPC || errno == EDQUOT || errno == EFBIG || errno == EIO)
    return system_failure(w, "write to", error);
  struct statvfs disk;
  const bool full = fstatvfs(w->descriptor, &disk) == 0 && disk.f_blocks > 0 &&
                    disk.f_bavail * disk.f_frsize < 1 << 20;
  return qk_h5_fail(error, full ? "no space left: cannot write to" : "cannot write to", w->path);
}

bool qk_writer_number_rows(qk_writer *w, uint64_t rows, qk_error *error) {
  enum { PIECE = 1 << 15 };
  const hid_t scale = H5Dopen2(w->file, "grid/row", H5P_DEFAULT);
  const uint64_t stride = (uint64_t)w->ranks->size * PIECE;
  bool ok = scale > 0;
  errno = 0;
  for (uint64_t first = (uint64_t)w->ranks->rank * PIECE; ok && first < rows; first += stride)
    ok = qk_h5_write_index(scale, first, rows - first < PIECE ? rows - first : PIECE);
  return qk_ranks_agree(w->ranks, ok || write_failure(w, error), error) &&
         qk_ranks_agree(w->ranks, qk_h5_close(scale) || write_failure(w, error), error);
}

bool qk_writer_put(qk_writer *w, const qk_batch *batch, qk_error *error) {
  const qk_share *share = &batch->share;
  errno = 0;
  if (share->points == 0)
    return true;
  const uint64_t times = qk_share_within(share, w->layout->widths[QK_PER_SAMPLE]);
  if (share->first_point == 0 && times && !qk_h5_write_index(w->sample, share->first_sample, times))
    return write_failure(w, error);
  for (size_t k = 0; k < w->layout->count; k++) {
    const qk_field *field = &w->layout->fields[k];
    const bool series = qk_is_series(field);
    const uint64_t width = series ? qk_share_within(share, field->width) : field->width;
    target *t = &w->targets[k];
    if (!t->dataset || width == 0 || (!series && !qk_share_ends_points(w->layout, share)))
      continue;
    const qk_h5_slab slab = {{share->first_point, series ? share->first_sample : 0},
                             {share->points, field->column.shape == QK_PER_PAIR ? 0 : width}};
    if (!qk_h5_write(t->dataset, t->type, slab, batch->data[k]))
      return write_failure(w, error);
    const span bytes = {
        t->address + (slab.start[0] * field->channels * field->width + slab.start[1]) * field->size,
        ((share->points * field->channels - 1) * field->width + width) * field->size};
    if (!stream(w, t, bytes, series, error))
      return false;
  }
  return true;
}

void qk_writer_hold(qk_writer *w, const qk_batch *batch) {
  const qk_share *share = &batch->share;
  if (share->points == 0 || !qk_share_ends_points(w->layout, share))
    return;
  const uint64_t count = share->points;
  w->spans[w->held_spans++] = (span){share->first_point, count};
  memcpy(w->held + w->held_points, batch->status, count);
  w->held_points += count;
}

bool qk_writer_nearly_full(const qk_writer *w) {
  return w->held_spans + 2 > HELD_SPANS || w->held_points + 2 * w->most_points > HELD_POINTS;
}

/* Syncs this rank's writes, and checks the file's length. No lock keeps another program from
 * emptying the file, as h5py's mode "w" does before it asks for one. */
static bool sync_alone(const qk_writer *w, qk_error *error) {
  const off_t size = fdatasync(w->descriptor) == 0 ? lseek(w->descriptor, 0, SEEK_END) : -1;
  if (size < 0)
    return system_failure(w, "sync", error);
  return size >= w->size || QK_FAIL(error, "another program has cut %s short", w->path);
}

/* Each rank syncs alone first, as one that failed inside the collective flush would leave the
 * others waiting. The flush then covers whatever an MPI library buffers for itself. */
static bool sync_all(qk_writer *w, qk_error *error) {
  return qk_ranks_agree(w->ranks, sync_alone(w, error), error) &&
         qk_ranks_agree(w->ranks,
                        H5Fflush(w->file, H5F_SCOPE_LOCAL) >= 0 ||
                            qk_h5_fail(error, "cannot sync", w->path),
                        error);
}

static bool mark_held(qk_writer *w, qk_error *error) {
  const uint8_t *statuses = w->held;
  errno = 0;
  for (size_t k = 0; k < w->held_spans; statuses += w->spans[k++].count)
    if (!qk_h5_write(w->status, H5T_NATIVE_UINT8,
                     (qk_h5_slab){{w->spans[k].first}, {w->spans[k].count}}, statuses))
      return write_failure(w, error);
  w->held_spans = w->held_points = 0;
  return true;
}

bool qk_writer_checkpoint(qk_writer *w, qk_error *error) {
  /* The second sync shows the marks to readers on other nodes. */
  return sync_all(w, error) && qk_ranks_agree(w->ranks, mark_held(w, error), error) &&
         sync_all(w, error);
}

bool qk_writer_close(qk_writer *w, qk_error *error) {
  if (!qk_writer_checkpoint(w, error))
    return false;
  bool ok = qk_h5_close(w->status);
  ok = (!w->sample || qk_h5_close(w->sample)) && ok;
  for (size_t k = 0; k < w->layout->count; k++) {
    if (!w->targets[k].dataset)
      continue;
    ok = qk_h5_close(w->targets[k].dataset) && ok;
    ok = qk_h5_close(w->targets[k].type) && ok;
  }
  ok = (qk_h5_close(w->file) && ok) || qk_h5_fail(error, "cannot close", w->path);
  ok = (close(w->descriptor) == 0 || system_failure(w, "close", error)) && ok;
  ok = qk_ranks_agree(w->ranks, ok, error);
  qk_mpi_path_release(&w->mpi_path);
  free(w);
  return ok;
}
