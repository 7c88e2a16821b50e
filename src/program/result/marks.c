/* Reads /status, detects entries that a crash or another program has damaged, and lists the points
 * that are left. */
#include "result/marks.h"

#include "result/disk.h"
#include "result/h5.h"

#include <math.h>
#include <string.h>

/* Marks as damaged each finished point whose entry in the status column `path` is unset, or not
 * under `codes`. The file need not have that column. */
static bool check_codes(const qk_reader *reader, const char *path, int codes, uint64_t first,
                        uint8_t *status) {
  uint8_t part[QK_READER_PIECE];
  if (!qk_reader_has(reader, path))
    return true;
  if (!qk_reader_bytes(reader, path, first, part))
    return false;
  for (size_t k = 0, count = qk_reader_piece(reader, first); k < count; k++)
    if (qk_is_done(status[k]) && (part[k] == QK_PART_NOT_COMPUTED || part[k] >= codes))
      status[k] = QK_DAMAGED;
  return true;
}

static bool check_part(const qk_reader *reader, const char *path, uint64_t first, uint8_t *status) {
  return check_codes(reader, path, QK_PART_STATUS_COUNT, first, status);
}

bool qk_marks_read(const qk_reader *reader, uint64_t first, uint8_t status[QK_READER_PIECE]) {
  const size_t count = qk_reader_piece(reader, first);
  if (!qk_reader_bytes(reader, "status", first, status))
    return false;
  if (status[0] == QK_NOT_COMPUTED && memcmp(status, status + 1, count - 1) == 0)
    return true;
  /* Positive with an orbit, NaN without, and 0 where nothing was written. */
  double sizes[QK_READER_PIECE];
  if (!qk_reader_numbers(reader, "elements/a_r", first, sizes))
    return false;
  /* A circular binary that is given after the join with its merger has no elements. */
  const bool has_mergers = qk_reader_has(reader, "merger");
  for (size_t k = 0; k < count; k++)
    if (has_mergers && status[k] == QK_STRONG_FIELD && isnan(sizes[k]))
      continue;
    else if (status[k] >= QK_STATUS_COUNT ||
             (status[k] != QK_NOT_COMPUTED &&
              !(qk_has_orbit(status[k]) ? sizes[k] > 0 : isnan(sizes[k]))))
      status[k] = QK_DAMAGED;
  return check_part(reader, "reference/status", first, status) &&
         (!has_mergers || check_part(reader, "merger/merger_status", first, status)) &&
         check_codes(reader, "detection/detection_status", QK_DETECTION_STATUS_COUNT, first,
                     status) &&
         check_codes(reader, "template/template_status", QK_TEMPLATE_STATUS_COUNT, first, status) &&
         check_codes(reader, "fisher/fisher_status", QK_FISHER_STATUS_COUNT, first, status) &&
         check_part(reader, "spectrum/status", first, status) &&
         (!qk_reader_has(reader, "inspiral") ||
          check_part(reader, "inspiral/snr_status", first, status));
}

static void join_closest(qk_work *work) {
  qk_gap *gaps = work->gaps;
  int closest = 1;
  for (int k = 2; k < work->count; k++)
    if (gaps[k].first - gaps[k - 1].end < gaps[closest].first - gaps[closest - 1].end)
      closest = k;
  work->points += gaps[closest].first - gaps[closest - 1].end;
  gaps[closest - 1].end = gaps[closest].end;
  memmove(gaps + closest, gaps + closest + 1, (size_t)(--work->count - closest) * sizeof *gaps);
}

static void add_point(qk_work *work, uint64_t point) {
  if (work->count == 0 || work->gaps[work->count - 1].end < point)
    work->gaps[work->count++].first = point;
  work->gaps[work->count - 1].end = point + 1;
  work->points++;
  if (work->count > QK_MAX_GAPS)
    join_closest(work);
}

bool qk_marks_find_work(const qk_reader *reader, qk_work *work, qk_error *error) {
  uint8_t status[QK_READER_PIECE];
  *work = (qk_work){0};
  for (uint64_t first = 0; first < reader->points; first += QK_READER_PIECE) {
    if (!qk_marks_read(reader, first, status))
      return qk_reader_damaged(reader->path, error);
    for (size_t k = 0; k < qk_reader_piece(reader, first); k++) {
      work->damaged += status[k] == QK_DAMAGED;
      if (!qk_is_done(status[k]))
        add_point(work, first + k);
    }
  }
  return true;
}

static bool clear_gaps(hid_t file, const void *context) {
  static const uint8_t zeros[QK_READER_PIECE];
  const qk_work *work = context;
  const hid_t status = H5Dopen2(file, "status", H5P_DEFAULT);
  bool ok = true;
  for (const qk_gap *gap = work->gaps; gap < work->gaps + work->count; gap++)
    for (uint64_t first = gap->first; ok && first < gap->end; first += sizeof zeros) {
      const uint64_t count = gap->end - first < sizeof zeros ? gap->end - first : sizeof zeros;
      ok = qk_h5_write(status, H5T_NATIVE_UINT8, (qk_h5_slab){{first}, {count}}, zeros);
    }
  return qk_h5_close(status) && ok;
}

bool qk_marks_clear(const char *path, const qk_work *work, qk_error *error) {
  return (qk_h5_edit(path, clear_gaps, work) || qk_h5_fail(error, "cannot update", path)) &&
         qk_disk_sync(path, error);
}
