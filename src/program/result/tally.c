/* Counts in one pass over the file, with bounded memory. Medians come from histograms. */
#include "result/tally.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Sizes are binned by the leading bits of their float: 2048 bins to each power of two. */
enum { DROPPED_BITS = 12, BINS = 1 << (31 - DROPPED_BITS) };

typedef struct {
  uint64_t first;
  uint8_t status[QK_READER_PIECE], part[QK_READER_PIECE], bytes[QK_READER_PIECE];
  uint8_t counted[QK_READER_PIECE]; /* 1 or 0 */
  double numbers[QK_READER_PIECE];
  uint64_t histograms[][BINS]; /* for each row; only the pages in use take memory */
} piece;

static void add_size(double size, uint64_t *histogram, qk_tally *tally) {
  if (isnan(size))
    return;
  const float rounded = (float)size;
  uint32_t bits = 0;
  memcpy(&bits, &rounded, sizeof bits);
  histogram[bits >> DROPPED_BITS]++;
  tally->count++;
  tally->largest = fmax(tally->largest, size);
}

/* The root alone sums up every point, so these loops have no branch that depends on the data. */
static uint64_t count_passing(const qk_tally_row *row, const piece *p, size_t count) {
  const qk_tally_kind kind = row->kind;
  const double threshold = row->threshold;
  uint64_t passing = 0;
  for (size_t k = 0; k < count; k++)
    passing += p->counted[k] & (kind == QK_TALLY_EQUAL   ? p->numbers[k] == threshold
                                : kind == QK_TALLY_ABOVE ? p->numbers[k] > threshold
                                                         : p->numbers[k] < threshold);
  return passing;
}

/* Counts each byte value, with the given weights or else 1. It keeps several counters for each, as
 * a run of one value would wait on a single counter. */
static void count_values(const uint8_t *values, const uint8_t *weights, size_t count,
                         qk_tally *tally) {
  enum { LANES = 4 };
  uint32_t lanes[UINT8_MAX + 1][LANES] = {{0}};
  for (size_t k = 0; k < count; k++)
    lanes[values[k]][k % LANES] += weights ? weights[k] : 1;
  for (size_t k = 0; k < (size_t)(UINT8_MAX + 1) * LANES; k++)
    tally->by_value[k / LANES] += lanes[k / LANES][k % LANES];
}

static bool count_row(const qk_reader *reader, const qk_tally_row *row, piece *p,
                      uint64_t *histogram, qk_tally *tally) {
  if ((row->where_ok && !qk_reader_bytes(reader, row->where_ok, p->first, p->part)) ||
      !(row->kind == QK_TALLY_BY_VALUE || row->kind == QK_TALLY_FLAG
            ? qk_reader_bytes_at(reader, row->path, p->first, row->index, p->bytes)
            : qk_reader_numbers(reader, row->path, p->first, p->numbers)))
    return false;
  const size_t count = qk_reader_piece(reader, p->first);
  const bool any_part = !row->where_ok;
  for (size_t k = 0; k < count; k++)
    p->counted[k] = qk_is_done(p->status[k]) & (any_part | (p->part[k] == QK_PART_OK));
  if (row->kind == QK_TALLY_BY_VALUE)
    count_values(p->bytes, p->counted, count, tally);
  else if (row->kind == QK_TALLY_FLAG)
    for (size_t k = 0; k < count; k++)
      tally->count += p->counted[k] & (p->bytes[k] == 1);
  else if (row->kind != QK_TALLY_SIZES)
    tally->count += count_passing(row, p, count);
  else
    for (size_t k = 0; k < count; k++)
      add_size(p->counted[k] ? fabs(p->numbers[k]) : NAN, histogram, tally);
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

static double median_of(const uint64_t *histogram, const qk_tally *tally) {
  const uint64_t count = tally->count;
  return fmin(tally->largest,
              (ranked(histogram, (count - 1) / 2) + ranked(histogram, count / 2)) / 2);
}

bool qk_tally_file(const qk_reader *reader, const qk_tally_row *rows, size_t row_count,
                   qk_tally *points, qk_tally *tallies, qk_error *error) {
  piece *p = calloc(1, sizeof *p + row_count * sizeof p->histograms[0]);
  if (!p)
    return QK_OUT_OF_MEMORY(error);
  *points = (qk_tally){.present = true};
  for (size_t r = 0; r < row_count; r++)
    tallies[r] =
        (qk_tally){.present = qk_reader_has(reader, rows[r].path) &&
                              (!rows[r].where_ok || qk_reader_has(reader, rows[r].where_ok))};
  bool ok = true;
  for (; ok && p->first < reader->points; p->first += QK_READER_PIECE) {
    ok = qk_marks_read(reader, p->first, p->status);
    count_values(p->status, NULL, qk_reader_piece(reader, p->first), points);
    for (size_t r = 0; ok && r < row_count; r++)
      ok = !tallies[r].present || count_row(reader, &rows[r], p, p->histograms[r], &tallies[r]);
  }
  for (size_t r = 0; ok && r < row_count; r++)
    if (rows[r].kind == QK_TALLY_SIZES && tallies[r].count > 0)
      tallies[r].median = median_of(p->histograms[r], &tallies[r]);
  free(p);
  return ok || qk_reader_damaged(reader->path, error);
}
