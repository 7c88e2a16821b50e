/* Opens the selected columns of an HDF5 table, and reads them a block of rows at a time. Each
 * process opens the file for itself, so none of this needs MPI to have started. */
#include "hdf5/hdf5_table.h"

#include "columns/select.h"
#include "hdf5/hdf5_headings.h"
#include "hdf5/hdf5_storage.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

struct qk_hdf5_table {
  hid_t file;
  const qk_selection *selection;
  qk_hdf5_column *columns; /* one for each of the selection's; only those in use are open */
  uint64_t rows;
  bool loaded;
  uint64_t first; /* row in the columns' blocks */
  size_t index;   /* of the present row in them */
};

bool qk_is_hdf5(const char *path) {
  static const char signature[] = "\x89HDF\r\n\x1a\n";
  struct stat status;
  FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rbe") : NULL;
  bool found = false;
  char bytes[sizeof signature - 1];
  /* A block of the user's own, of a power of two from 512 bytes, may come first. */
  for (off_t at = 0;
       file && !found && fseeko(file, at, SEEK_SET) == 0 && fread(bytes, sizeof bytes, 1, file);
       at = at ? 2 * at : 512)
    found = memcmp(bytes, signature, sizeof bytes) == 0;
  if (file)
    (void)fclose(file); /* only read, so nothing can be lost */
  return found;
}

static bool open_column(qk_hdf5_table *table, const qk_hdf5_place *place, size_t c,
                        qk_error *error) {
  const qk_selection *selection = table->selection;
  const char *heading = selection->columns[c].heading;
  const bool is_mask = selection->columns[c].describes_another;
  qk_hdf5_column *column = &table->columns[c];
  char path[sizeof place->path + QK_HEADING_SIZE + 1];
  (void)snprintf(path, sizeof path, "%s/%s", place->path, heading);
  if (!qk_hdf5_column_open(column, table->file, place->compound ? place->path : path,
                           place->compound ? heading : NULL, error))
    return false;
  if (column->kind < QK_HDF5_FIXED_TEXT && !is_mask &&
      !qk_hdf5_encoding_read(column, table->file, place->path, place->compound ? heading : NULL,
                             error))
    return false;
  if (column->kind >= QK_HDF5_FIXED_TEXT && qk_selection_reads_number(selection, c))
    return QK_FAIL(error, "it holds text, not numbers");
  return column->kind != QK_HDF5_REAL || c != selection->name_column ||
         QK_FAIL(error, "a name is a text or a whole number");
}

static void open_columns(qk_hdf5_table *table, const qk_hdf5_place *place,
                         qk_selection *selection) {
  const char *first = NULL;
  for (size_t c = 0; c < selection->count; c++) {
    qk_error fault;
    if (!qk_selection_uses(selection, c))
      continue;
    if (!open_column(table, place, c, &fault)) {
      qk_selection_complain(selection, c, "%s", fault.message);
    } else if (!first) {
      first = selection->columns[c].heading;
      table->rows = table->columns[c].rows;
    } else if (table->columns[c].rows != table->rows) {
      qk_selection_complain(selection, c, "it has %" PRIu64 " rows, but %s has %" PRIu64,
                            table->columns[c].rows, qk_excerpt_of(qk_span_of(first)).text,
                            table->rows);
    }
  }
}

static bool start(qk_hdf5_table *table, const char *path, const qk_table_request *request,
                  qk_selection *selection, qk_error *error) {
  qk_hdf5_place place;
  table->selection = selection;
  table->file = qk_hdf5_open_file(path);
  if (table->file < 0)
    return QK_FAIL(error, "cannot open this HDF5 file: it is cut short, damaged or being written");
  if (!qk_hdf5_headings_read(table->file, request, &place, selection, error))
    return false;
  table->columns = calloc(selection->count + 1, sizeof *table->columns);
  if (!table->columns)
    return QK_OUT_OF_MEMORY(error);
  qk_select_columns(selection, false);
  open_columns(table, &place, selection);
  return qk_hdf5_units_read(table->file, &place, selection, error);
}

qk_hdf5_table *qk_hdf5_table_open(const char *path, const qk_table_request *request,
                                  qk_selection *selection, qk_error *error) {
  qk_hdf5_table *table = calloc(1, sizeof *table);
  if (table ? start(table, path, request, selection, error) : QK_OUT_OF_MEMORY(error))
    return table;
  qk_hdf5_table_close(table);
  return NULL;
}

void qk_hdf5_table_close(qk_hdf5_table *table) {
  if (!table)
    return;
  for (size_t c = 0; table->columns && c < table->selection->count; c++)
    qk_hdf5_column_close(&table->columns[c]);
  free(table->columns);
  qk_hdf5_release(table->file);
  free(table);
}

bool qk_hdf5_table_next(qk_hdf5_table *table, uint64_t row, bool *ended, qk_error *error) {
  *ended = row >= table->rows;
  table->index = row % QK_HDF5_BLOCK;
  /* Every reader has the same blocks, and so meets damage at the same row. */
  const uint64_t first = row - table->index;
  if (*ended || (table->loaded && first == table->first))
    return true;
  table->first = first;
  table->loaded = false;
  for (size_t c = 0; c < table->selection->count; c++)
    if (table->columns[c].block && !qk_hdf5_column_load(&table->columns[c], first))
      return QK_FAIL(
          error,
          "cannot read %s from row %" PRIu64
          ": the file is damaged, or is compressed by a filter that this HDF5 lacks, such as LZF",
          qk_excerpt_of(qk_span_of(table->selection->columns[c].heading)).text, first);
  table->loaded = true;
  return true;
}

double qk_hdf5_table_number(const qk_hdf5_table *table, size_t column) {
  return qk_hdf5_column_number(&table->columns[column], table->index);
}

bool qk_hdf5_table_cell(const qk_hdf5_table *table, size_t column, qk_kept_cell *cell) {
  return qk_hdf5_column_cell(&table->columns[column], table->index, cell);
}

bool qk_hdf5_table_has_large_chunks(const qk_hdf5_table *table) {
  for (size_t c = 0; c < table->selection->count; c++)
    if (table->columns[c].chunk_bytes > QK_HDF5_LARGE_CHUNK)
      return true;
  return false;
}
