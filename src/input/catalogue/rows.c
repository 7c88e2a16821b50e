/* Rows are read a part at a time, and given out only if the part's digest is the same as when the
 * study was read. The file's time of modification would miss some changes, and report others that
 * alter no value. */
#include "catalogue/rows.h"

#include "catalogue/catalogue.h"
#include "text/fingerprint.h"

#include <stdlib.h>
#include <string.h>

struct qk_rows {
  const qk_table *table;
  qk_catalogue catalogue;
  char *block;
  uint64_t first, held; /* the rows in the block */
  bool broken;
};

static bool changed(const qk_rows *rows, qk_error *error) {
  return QK_FAIL(error, "%s: the table has changed since the study was read", rows->table->path);
}

static bool unreadable(qk_error *error) {
  return QK_FAIL_WITHIN(error, "the table has changed since the study was read, or cannot be "
                               "read again: ");
}

static bool start(qk_rows *rows, const qk_table *table, qk_error *error) {
  rows->table = table;
  if (!table->path)
    return QK_FAIL(error, "the study has no table");
  if (!qk_catalogue_open(&rows->catalogue, table->path, &table->request, error))
    return unreadable(error);
  if (rows->catalogue.selection.parameters != table->format.parameters)
    return changed(rows, error);
  qk_catalogue_adopt(&rows->catalogue, &table->conventions);
  rows->block = calloc(QK_PART_ROWS, table->format.size);
  return rows->block || QK_OUT_OF_MEMORY(error);
}

qk_rows *qk_rows_open(const qk_table *table, qk_error *error) {
  qk_rows *rows = calloc(1, sizeof *rows);
  if (rows ? start(rows, table, error) : QK_OUT_OF_MEMORY(error))
    return rows;
  qk_rows_close(rows);
  return NULL;
}

void qk_rows_close(qk_rows *rows) {
  if (!rows)
    return;
  qk_catalogue_close(&rows->catalogue);
  free(rows->block);
  free(rows);
}

static bool store(const qk_catalogue *catalogue, const qk_row_format *format, char *record) {
  if (catalogue->ended || catalogue->name.size > format->name_width)
    return false;
  memset(record, 0, format->size);
  memcpy(record, catalogue->values, format->name_offset);
  memcpy(record + format->name_offset, catalogue->name.text, catalogue->name.size);
  for (size_t k = 0; k < format->kept_count; k++)
    if (!qk_kept_store(&format->kept[k], &catalogue->kept[k], record))
      return false;
  return true;
}

/* Reads a part's rows into the block, and verifies their digest. Unless it is NULL, `fingerprint`
 * is updated with each row. */
static bool read_part(qk_rows *rows, const qk_part *part, uint64_t *fingerprint, qk_error *error) {
  const qk_table *table = rows->table;
  qk_catalogue *catalogue = &rows->catalogue;
  const bool last = part + 1 == table->parts + table->part_count;
  uint64_t digest = 0;
  rows->first = part->start.row;
  rows->held = (last ? table->rows : part[1].start.row) - rows->first;
  if (!qk_catalogue_go_to(catalogue, part->start, error))
    return unreadable(error);
  for (size_t k = 0; k < rows->held; k++) {
    if (!qk_catalogue_next(catalogue, error))
      return unreadable(error);
    if (!store(catalogue, &table->format, rows->block + k * table->format.size))
      return changed(rows, error);
    digest = qk_digest_join(digest, qk_catalogue_row_digest(catalogue), 1);
    if (fingerprint)
      *fingerprint = qk_catalogue_fingerprint(catalogue, *fingerprint);
  }
  if (last && !qk_catalogue_next(catalogue, error))
    return unreadable(error);
  return (digest == part->digest && catalogue->ended == last) || changed(rows, error);
}

static const qk_part *part_with(const qk_table *table, uint64_t row) {
  size_t low = 0;
  for (size_t high = table->part_count; high - low > 1;) {
    const size_t middle = low + (high - low) / 2;
    *(table->parts[middle].start.row <= row ? &low : &high) = middle;
  }
  return &table->parts[low];
}

const char *qk_rows_at(qk_rows *rows, uint64_t row, qk_error *error) {
  const qk_table *table = rows->table;
  if (rows->broken || row >= table->rows) {
    qk_error_set(error, "%s: %s", table->path,
                 rows->broken ? "an earlier read failed" : "there is no such row");
    return NULL;
  }
  if (row < rows->first || row >= rows->first + rows->held)
    rows->broken = !read_part(rows, part_with(table, row), NULL, error);
  return rows->broken ? NULL : rows->block + (row - rows->first) * table->format.size;
}

bool qk_rows_copy(qk_rows *rows, uint64_t first, size_t count, void *records, qk_error *error) {
  const size_t size = rows->table->format.size;
  for (size_t k = 0; k < count; k++) {
    const char *record = qk_rows_at(rows, first + k, error);
    if (!record)
      return false;
    memcpy((char *)records + k * size, record, size);
  }
  return true;
}

bool qk_table_fingerprint(const qk_table *table, uint64_t *fingerprint, qk_error *error) {
  qk_rows *rows = qk_rows_open(table, error);
  bool valid = rows;
  *fingerprint = rows ? rows->catalogue.columns_digest : 0;
  for (size_t k = 0; valid && k < table->part_count; k++)
    valid = read_part(rows, &table->parts[k], fingerprint, error);
  qk_rows_close(rows);
  return valid;
}
