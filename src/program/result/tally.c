/* Counts over a result file's points, a piece at a time. */
#include "result/h5.h"
#include "result/reader.h"

#include <stdlib.h>
#include <string.h>

/* Errors are binned by the leading bits of their float: 2048 bins to each power of two. */
enum { PIECE = 1 << 16, DROPPED_BITS = 12, BINS = 1 << (31 - DROPPED_BITS) };

typedef struct {
  uint8_t status[PIECE], part[PIECE];
  double errors[PIECE];
  uint64_t histogram[BINS];
} scratch;

static bool read_piece(const qk_reader *reader, const char *path, hid_t type, uint64_t first,
                       size_t count, void *values) {
  const hid_t dataset = H5Dopen2(reader->file, path, H5P_DEFAULT);
  const bool read = qk_h5_read(dataset, type, (qk_h5_slab){{first}, {count}}, values);
  return qk_h5_close(dataset) && read;
}

static size_t piece_at(const qk_reader *reader, uint64_t first) {
  return reader->points - first < PIECE ? reader->points - first : PIECE;
}

bool qk_reader_done_prefix(const qk_reader *reader, uint64_t *count, qk_error *error) {
  uint8_t status[PIECE];
  for (*count = 0; *count < reader->points;) {
    const size_t piece = piece_at(reader, *count);
    if (!read_piece(reader, "status", H5T_NATIVE_UINT8, *count, piece, status))
      return qk_h5_fail(error, "cannot read", reader->path);
    const uint8_t *gap = memchr(status, QK_NOT_COMPUTED, piece);
    *count += gap ? (size_t)(gap - status) : piece;
    if (gap)
      break;
  }
  return true;
}

/* Reads a byte column into `part`, and counts its values at the finished points. */
static bool count_part(const qk_reader *reader, const char *path, uint64_t first, scratch *s,
                       uint64_t counts[QK_PART_STATUS_COUNT]) {
  const size_t count = piece_at(reader, first);
  if (!read_piece(reader, path, H5T_NATIVE_UINT8, first, count, s->part))
    return false;
  for (size_t k = 0; k < count; k++)
    if (s->status[k] != QK_NOT_COMPUTED && s->part[k] < QK_PART_STATUS_COUNT)
      counts[s->part[k]]++;
  return true;
}

static bool count_errors(const qk_reader *reader, uint64_t first, scratch *s, qk_tally *tally) {
  const size_t count = piece_at(reader, first);
  if (!count_part(reader, "reference/status", first, s, tally->references) ||
      !read_piece(reader, "reference/advance_error", H5T_NATIVE_DOUBLE, first, count, s->errors))
    return false;
  for (size_t k = 0; k < count; k++) {
    if (s->status[k] == QK_NOT_COMPUTED || s->part[k] != QK_PART_OK)
      continue;
    const float size = fabsf((float)s->errors[k]);
    uint32_t bits = 0;
    memcpy(&bits, &size, sizeof bits);
    s->histogram[bits >> DROPPED_BITS]++;
    tally->worst_error = fmax(tally->worst_error, fabs(s->errors[k]));
  }
  return true;
}

/* The middle of the bin that holds the value of this rank, counted from 0. */
static double ranked(const uint64_t *histogram, uint64_t rank) {
  uint32_t bin = 0;
  for (uint64_t seen = histogram[0]; seen <= rank; seen += histogram[bin])
    bin++;
  const uint32_t bits = bin ? bin << DROPPED_BITS | 1U << (DROPPED_BITS - 1) : 0;
  float value = 0;
  memcpy(&value, &bits, sizeof value);
  return value;
}

static bool has(const qk_reader *reader, const char *path) {
  return H5Lexists(reader->file, path, H5P_DEFAULT) > 0;
}

static bool count_all(const qk_reader *reader, scratch *s, qk_tally *tally) {
  uint64_t flags[QK_PART_STATUS_COUNT] = {0};
  for (uint64_t first = 0; first < reader->points; first += PIECE) {
    const size_t count = piece_at(reader, first);
    if (!read_piece(reader, "status", H5T_NATIVE_UINT8, first, count, s->status))
      return false;
    for (size_t k = 0; k < count; k++)
      if (s->status[k] < QK_STATUS_COUNT)
        tally->points[s->status[k]]++;
    if ((tally->has_reference && !count_errors(reader, first, s, tally)) ||
        (tally->has_spectrum && !count_part(reader, "spectrum/status", first, s, tally->spectra)) ||
        (tally->has_detector && !count_part(reader, "spectrum/drifting", first, s, flags)))
      return false;
  }
  tally->drifting = flags[1];
  const uint64_t errors = tally->references[QK_PART_OK];
  if (errors > 0)
    tally->median_error =
        fmin(tally->worst_error,
             (ranked(s->histogram, (errors - 1) / 2) + ranked(s->histogram, errors / 2)) / 2);
  return true;
}

bool qk_reader_tally(const qk_reader *reader, qk_tally *tally, qk_error *error) {
  *tally = (qk_tally){.has_reference = has(reader, "reference"),
                      .has_spectrum = has(reader, "spectrum")};
  tally->has_detector = tally->has_spectrum && has(reader, "spectrum/drifting");
  scratch *s = calloc(1, sizeof *s);
  if (!s)
    return QK_OUT_OF_MEMORY(error);
  const bool ok = count_all(reader, s, tally);
  free(s);
  return ok || qk_h5_fail(error, "cannot read", reader->path);
}
