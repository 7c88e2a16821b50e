/* Walks an HDF5 file to the table that the study means, and lists its datasets or members. */
#include "hdf5/hdf5_headings.h"

#include "hdf5/hdf5_storage.h"
#include "text/cells.h"

#include <stdio.h>
#include <string.h>

enum { DEEPEST_SEARCH = 8, LONGEST_LIST = 400 };

/* A broken link counts as a column, so that a parameter which it holds does not take its default.
 */
typedef enum { NEITHER, BROKEN_LINK, COLUMN, GROUP, COMPOUND } object_kind;

static object_kind kind_of(hid_t parent, const char *name) {
  const hid_t object = H5Oopen(parent, name, H5P_DEFAULT);
  const H5I_type_t kind = object < 0 ? H5I_BADID : H5Iget_type(object);
  const hid_t type = kind == H5I_DATASET ? H5Dget_type(object) : H5I_INVALID_HID;
  const bool compound = type > 0 && H5Tget_class(type) == H5T_COMPOUND;
  qk_hdf5_release(type);
  qk_hdf5_release(object);
  if (strstr(name, QK_ASTROPY_META))
    return NEITHER;
  if (object < 0 && H5Lexists(parent, name, H5P_DEFAULT) > 0)
    return BROKEN_LINK;
  return kind == H5I_GROUP ? GROUP : compound ? COMPOUND : kind == H5I_DATASET ? COLUMN : NEITHER;
}

/* The names in a group, each ended by a zero byte. */
typedef struct {
  qk_buffer columns, tables;
  size_t column_count, table_count, broken_links;
} contents;

static herr_t add_member(hid_t group, const char *name, const H5L_info_t *link, void *data) {
  (void)link;
  contents *found = data;
  const object_kind kind = kind_of(group, name);
  if (kind != NEITHER) {
    qk_buffer_add(kind <= COLUMN ? &found->columns : &found->tables, name, strlen(name) + 1);
    ++*(kind <= COLUMN ? &found->column_count : &found->table_count);
    found->broken_links += kind == BROKEN_LINK;
  }
  return found->columns.failed || found->tables.failed ? -1 : 0;
}

static void free_contents(contents *found) {
  qk_buffer_free(&found->columns);
  qk_buffer_free(&found->tables);
  *found = (contents){0};
}

static bool list(hid_t file, const char *path, contents *found, qk_error *error) {
  free_contents(found);
  return H5Literate_by_name(file, path, H5_INDEX_NAME, H5_ITER_INC, NULL, add_member, found,
                            H5P_DEFAULT) >= 0 ||
         QK_FAIL(error, "cannot list the group %s", path);
}

/* Puts the tables in a group after the message. */
static bool fail_with_tables(const contents *found, qk_error *error) {
  const char *name = found->tables.data;
  for (size_t k = 0; k < found->table_count; k++, name += strlen(name) + 1) {
    const qk_error start = *error;
    const bool last = strlen(start.message) > LONGEST_LIST;
    qk_error_set(error, "%s%s%s", start.message, k ? ", " : "; it holds ",
                 last ? "..." : qk_excerpt_of(qk_span_of(name)).text);
    if (last)
      break;
  }
  return false;
}

/* Finds the table at the place's path, going down through groups that hold nothing but one other
 * group or compound dataset. */
static bool find_table(hid_t file, qk_hdf5_place *place, contents *found, qk_error *error) {
  for (int depth = 0;; depth++) {
    const object_kind kind = kind_of(file, place->path);
    if (kind == NEITHER) {
      qk_error_set(error, "the file has no group or dataset \"%s\"", place->path);
      return list(file, "/", found, error) && fail_with_tables(found, error);
    }
    if (kind == BROKEN_LINK) {
      qk_hdf5_explain_link(file, place->path, error);
      return QK_FAIL_WITHIN(error, "%s: ", place->path);
    }
    if (kind == COLUMN)
      return QK_FAIL(error,
                     "%s has no named columns: give a group of datasets, or a compound dataset",
                     place->path);
    if (H5Aexists_by_name(file, place->path, "pandas_type", H5P_DEFAULT) > 0)
      return QK_FAIL(error,
                     "%s is in pandas' own format; export it first, with pandas.read_hdf(FILE, "
                     "\"%s\").to_csv(\"table.csv\", index=False)",
                     place->path, place->path);
    place->compound = kind == COMPOUND;
    if (place->compound)
      return true;
    if (!list(file, place->path, found, error))
      return false;
    if (found->column_count > (found->table_count ? found->broken_links : 0))
      return true;
    const size_t used = strlen(place->path);
    if (found->table_count != 1 || depth == DEEPEST_SEARCH ||
        used + found->tables.size + 1 > sizeof place->path) {
      qk_error_set(error, "the group %s has no columns: name the table with group or dataset",
                   place->path);
      return fail_with_tables(found, error);
    }
    (void)snprintf(place->path + used, sizeof place->path - used, "%s%s",
                   place->path[used - 1] == '/' ? "" : "/", found->tables.data);
  }
}

static bool list_members(hid_t file, const char *path, contents *found, qk_error *error) {
  const hid_t dataset = H5Dopen2(file, path, H5P_DEFAULT);
  const hid_t type = H5Dget_type(dataset);
  const int count = H5Tget_nmembers(type);
  free_contents(found);
  for (int k = 0; k < count; k++) {
    char *name = H5Tget_member_name(type, (unsigned)k);
    if (!name)
      break;
    qk_buffer_add(&found->columns, name, strlen(name) + 1);
    found->column_count++;
    (void)H5free_memory(name);
  }
  qk_hdf5_release(type);
  qk_hdf5_release(dataset);
  return ((int)found->column_count == count && !found->columns.failed) ||
         QK_FAIL(error, "cannot read the columns of %s", path);
}

static bool describe(const contents *found, const qk_table_request *request,
                     qk_selection *selection, qk_error *error) {
  if (found->column_count > QK_MOST_CELLS)
    return QK_FAIL(error, "more columns than the limit of %d", QK_MOST_CELLS);
  if (!qk_selection_start(selection, request, found->column_count, error))
    return false;
  const char *name = found->columns.data;
  for (size_t c = 0; c < found->column_count; c++, name += strlen(name) + 1)
    qk_span_copy(selection->columns[c].heading, QK_HEADING_SIZE, qk_span_of(name));
  return true;
}

bool qk_hdf5_headings_read(hid_t file, const qk_table_request *request, qk_hdf5_place *place,
                           qk_selection *selection, qk_error *error) {
  contents found = {0};
  (void)snprintf(place->path, sizeof place->path, "%s", *request->object ? request->object : "/");
  const bool valid = find_table(file, place, &found, error) &&
                     (!place->compound || list_members(file, place->path, &found, error)) &&
                     describe(&found, request, selection, error);
  free_contents(&found);
  return valid;
}
