/* Reads the units that an HDF5 file states for a table's columns. A unit that cannot be tied to
 * one column is recorded as a doubt: nothing is converted by it, but the study may have to give the
 * unit itself (see qk_selection_doubt_unit). */
#include "hdf5/hdf5_headings.h"

#include "columns/ecsv.h"
#include "text/cells.h"
#include "text/units.h"

#include <stdio.h>
#include <string.h>

#define ORIGIN "an attribute" /* where a message says that the unit was stated */

/* What the attributes that are being read belong to: a column, the table, or a group above
 * it. */
typedef struct {
  qk_selection *selection;
  size_t column; /* whose dataset has the attributes, or QK_NO_COLUMN */
  bool compound; /* they belong to a compound table, whose columns have an order */
} attribute_owner;

/* Lists the texts of an array, or the items of one text such as "Msun,Msun,day". One text is
 * left whole if it is itself a unit, or has a colon. */
static void list_texts(const qk_hdf5_column *texts, qk_cells *items) {
  const qk_span whole = qk_span_trim(qk_hdf5_column_text(texts, 0));
  qk_unit unit;
  if (texts->held == 1 && !qk_unit_named(whole, &unit) &&
      !memchr(whole.start, ':', qk_span_size(whole)))
    for (const char *delimiter = ",;| "; *delimiter; delimiter++)
      if (qk_cells_split(items, whole, *delimiter) == QK_SPLIT_DONE && items->count > 1)
        return;
  for (items->count = 0; items->count < texts->held && items->count < QK_MOST_CELLS; items->count++)
    items->cell[items->count].text = qk_span_trim(qk_hdf5_column_text(texts, items->count));
}

/* Records an attribute's texts as units, or as doubts if they cannot be tied to columns.
 * `is_unit` is whether the attribute's name says that it is the unit, and not just something about
 * it. A compound table's list is tied to its columns in order, if it has one item for each. */
static void record_texts(const attribute_owner *of, size_t column, bool is_unit,
                         const qk_hdf5_column *texts) {
  qk_selection *selection = of->selection;
  if (is_unit && column != QK_NO_COLUMN) {
    for (size_t k = 0; k < texts->held; k++)
      qk_file_column_add_unit(&selection->columns[column],
                              qk_span_trim(qk_hdf5_column_text(texts, k)), ORIGIN);
    return;
  }
  qk_cells items;
  list_texts(texts, &items);
  for (size_t k = 0; k < items.count; k++)
    if (is_unit && of->compound && items.count == selection->count)
      qk_file_column_add_unit(&selection->columns[k], items.cell[k].text, ORIGIN);
    else
      qk_selection_doubt_unit(selection, column, items.cell[k].text, ORIGIN);
}

/* Reads one attribute about units, or one `member` of it. A number in it, such as a factor to
 * cgs, counts as a unit that is not known. It is only a doubt if it is 1, or belongs to no one
 * column. */
static void record_attribute(const attribute_owner *of, size_t column, bool is_unit, hid_t object,
                             const char *name, const char *member) {
  qk_hdf5_column values = {0};
  const bool read = qk_hdf5_attribute_read(&values, object, name, member);
  if (values.held && values.kind >= QK_HDF5_FIXED_TEXT) {
    record_texts(of, column, is_unit, &values);
  } else if (!read || values.held) {
    if (column == QK_NO_COLUMN || (values.held == 1 && qk_hdf5_column_number(&values, 0) == 1))
      qk_selection_doubt_unit(of->selection, column, qk_span_of(name), ORIGIN);
    else
      qk_file_column_add_unit(&of->selection->columns[column], qk_span_of(name), "the attributes");
  }
  qk_hdf5_column_close(&values);
}

/* HDF5 calls this for each attribute. It takes those with "unit" in their names. A compound
 * attribute named "units" is read as having a member for each column. */
static herr_t read_attribute(hid_t object, const char *name, const H5A_info_t *info, void *data) {
  (void)info;
  const attribute_owner *of = data;
  const qk_selection *selection = of->selection;
  const qk_word word = qk_word_of(qk_span_of(name));
  if (!strstr(word.text, "unit") || strstr(word.text, "unity"))
    return 0;
  const size_t named = qk_selection_owner_of_unit(selection, qk_span_of(name));
  const size_t column = of->column != QK_NO_COLUMN ? of->column : named;
  const bool is_unit =
      qk_span_is_any(qk_span_of(name), "unit|units") || (named != QK_NO_COLUMN && named == column);
  const hid_t attribute = H5Aopen(object, name, H5P_DEFAULT);
  const hid_t type = H5Aget_type(attribute);
  const bool by_member = is_unit && column == QK_NO_COLUMN && H5Tget_class(type) == H5T_COMPOUND;
  qk_hdf5_release(type);
  qk_hdf5_release(attribute);
  for (size_t c = 0; c < (by_member ? selection->count : 1); c++)
    record_attribute(of, by_member ? c : column, is_unit, object, name,
                     by_member ? selection->columns[c].heading : NULL);
  return type < 0 ? -1 : 0;
}

static bool read_attributes(hid_t file, const char *path, attribute_owner of, qk_error *error) {
  return H5Aiterate_by_name(file, path, H5_INDEX_NAME, H5_ITER_NATIVE, NULL, read_attribute, &of,
                            H5P_DEFAULT) >= 0 ||
         QK_FAIL(error, "cannot read the attributes of %s", path);
}

/* Reads the units from astropy's dataset of text, which holds the lines of an ECSV header. */
static bool read_yaml(hid_t file, const char *path, qk_selection *selection, qk_error *error) {
  qk_hdf5_column lines = {0};
  qk_ecsv ecsv = {0};
  bool valid =
      qk_hdf5_column_open(&lines, file, path, NULL, error) && lines.kind >= QK_HDF5_FIXED_TEXT;
  for (uint64_t first = 0; valid && first < lines.rows; first += QK_HDF5_BLOCK) {
    valid = qk_hdf5_column_load(&lines, first);
    for (size_t k = 0; k < lines.held; k++)
      qk_ecsv_read(&ecsv, qk_hdf5_column_text(&lines, k), selection);
  }
  qk_hdf5_column_close(&lines);
  return valid || QK_FAIL(error, "cannot read the units in %s", path);
}

bool qk_hdf5_units_read(hid_t file, const qk_hdf5_place *place, qk_selection *selection,
                        qk_error *error) {
  char path[sizeof place->path + QK_HEADING_SIZE + 1];
  for (size_t c = 0; !place->compound && c < selection->count; c++) {
    (void)snprintf(path, sizeof path, "%s/%s", place->path, selection->columns[c].heading);
    /* A broken link that is used has its own complaint. */
    if (!read_attributes(file, path, (attribute_owner){selection, c, false}, error) &&
        qk_selection_uses(selection, c) && H5Oexists_by_name(file, path, H5P_DEFAULT) > 0)
      return false;
  }
  (void)snprintf(path, sizeof path, "%s" QK_ASTROPY_META, place->path);
  if (place->compound && H5Lexists(file, path, H5P_DEFAULT) > 0 &&
      !read_yaml(file, path, selection, error))
    return false;
  /* The table itself, then each group above it. */
  (void)snprintf(path, sizeof path, "/%s", place->path + (*place->path == '/'));
  for (bool own = true;; own = false) {
    if (!read_attributes(file, path,
                         (attribute_owner){selection, QK_NO_COLUMN, own && place->compound}, error))
      return false;
    char *slash = strrchr(path, '/');
    if (!path[1])
      return true;
    /* This drops the last name of the path, but keeps the slash of the root. */
    slash[slash == path] = '\0';
  }
}
