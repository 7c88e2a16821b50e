/* Rows are read ahead to the next checkpoint, and given out only if its fingerprint is the same as
 * when the study was read. Times of modification would miss some changes and invent others. */
#include "table/rows.h"

#include "table/catalogue.h"

#include <stdlib.h>
#include <string.h>

struct qk_rows {
  const qk_table *table;
  qk_catalogue catalogue;
  char *block;
  size_t held, given; /* records in the block */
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
  rows->block = calloc(QK_CHECKPOINT_ROWS, table->format.size);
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

static bool read_block(qk_rows *rows, qk_error *error) {
  const qk_table *table = rows->table;
  qk_catalogue *catalogue = &rows->catalogue;
  const uint64_t checkpoint = catalogue->rows / QK_CHECKPOINT_ROWS;
  const size_t size = table->format.size;
  const size_t name_offset = table->format.name_offset;
  if (catalogue->rows == table->rows)
    return QK_FAIL(error, "%s: no rows are left to read", rows->table->path);
  memset(rows->block, 0, QK_CHECKPOINT_ROWS * size);
  rows->given = rows->held = 0;
  while (rows->held < QK_CHECKPOINT_ROWS || catalogue->rows == table->rows) {
    if (!qk_catalogue_next(catalogue, error))
      return unreadable(error);
    if (catalogue->ended)
      break;
    if (catalogue->rows > table->rows || catalogue->name.size > table->format.name_width)
      return changed(rows, error);
    char *record = rows->block + rows->held++ * size;
    memcpy(record, catalogue->values, name_offset);
    memcpy(record + name_offset, catalogue->name.text, catalogue->name.size);
    for (size_t k = 0; k < table->format.kept_count; k++)
      if (!qk_kept_store(&table->format.kept[k], &catalogue->kept[k], record))
        return changed(rows, error);
  }
  return (rows->held && catalogue->fingerprint == rows->table->checkpoints[checkpoint]) ||
         changed(rows, error);
}

bool qk_rows_read(qk_rows *rows, size_t count, void *records, qk_error *error) {
  const size_t size = rows->table->format.size;
  if (rows->broken)
    return QK_FAIL(error, "%s: an earlier read failed", rows->table->path);
  for (size_t done = 0; done < count;) {
    if (rows->given == rows->held && !read_block(rows, error)) {
      rows->broken = true;
      return false;
    }
    const size_t ready = rows->held - rows->given;
    const size_t taken = ready < count - done ? ready : count - done;
    if (records)
      memcpy((char *)records + done * size, rows->block + rows->given * size, taken * size);
    rows->given += taken;
    done += taken;
  }
  return true;
}
