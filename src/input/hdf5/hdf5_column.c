/* Reads a dataset or an attribute into memory as doubles, 64-bit integers or text, whatever its
 * type in the file. */
#include "hdf5/hdf5_column.h"

#include "hdf5/hdf5_storage.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_FIXED_TEXT = 4096 };

/* Opens a dataset with a cache that holds a whole chunk, so that a large compressed chunk is not
 * unpacked again for every block. */
static hid_t open_dataset(hid_t parent, const char *name, size_t *chunk_bytes) {
  const hid_t dataset = H5Dopen2(parent, name, H5P_DEFAULT);
  const hid_t creation = H5Dget_create_plist(dataset);
  const hid_t type = H5Dget_type(dataset);
  hsize_t chunk = 0;
  const bool chunked =
      H5Pget_layout(creation) == H5D_CHUNKED && H5Pget_chunk(creation, 1, &chunk) == 1;
  *chunk_bytes = chunked ? (size_t)chunk * H5Tget_size(type) : 0;
  qk_hdf5_release(type);
  qk_hdf5_release(creation);
  if (*chunk_bytes < 1 << 19)
    return dataset;
  qk_hdf5_release(dataset);
  const hid_t access = H5Pcreate(H5P_DATASET_ACCESS);
  const hid_t cached = H5Pset_chunk_cache(access, 101, 2 * *chunk_bytes, 1) < 0
                           ? H5I_INVALID_HID
                           : H5Dopen2(parent, name, access);
  qk_hdf5_release(access);
  return cached;
}

/* Sets the kind, and returns the type of an element in memory; negative if there is none. */
static hid_t element_type(hid_t stored, qk_hdf5_kind *kind) {
  const H5T_class_t class = H5Tget_class(stored);
  if (class == H5T_STRING) {
    *kind = H5Tis_variable_str(stored) > 0 ? QK_HDF5_FREE_TEXT : QK_HDF5_FIXED_TEXT;
    return H5Tget_size(stored) <= LONGEST_FIXED_TEXT ? H5Tget_native_type(stored, H5T_DIR_DEFAULT)
                                                     : H5I_INVALID_HID;
  }
  *kind = class == H5T_FLOAT                                            ? QK_HDF5_REAL
          : class == H5T_INTEGER && H5Tget_sign(stored) == H5T_SGN_NONE ? QK_HDF5_UNSIGNED
                                                                        : QK_HDF5_SIGNED;
  if (class != H5T_FLOAT && class != H5T_INTEGER && class != H5T_ENUM)
    return H5I_INVALID_HID;
  return H5Tcopy(*kind == QK_HDF5_REAL     ? H5T_NATIVE_DOUBLE
                 : *kind == QK_HDF5_SIGNED ? H5T_NATIVE_INT64
                                           : H5T_NATIVE_UINT64);
}

/* Chooses the column's type in memory, and returns false if it has none. It releases `whole`, the
 * type in the file. */
static bool choose_type(qk_hdf5_column *column, hid_t whole, const char *member) {
  const hid_t stored = member
                           ? H5Tget_member_type(whole, (unsigned)H5Tget_member_index(whole, member))
                           : H5Tcopy(whole);
  const hid_t element = element_type(stored, &column->kind);
  column->single = column->kind == QK_HDF5_REAL && H5Tget_size(stored) == sizeof(float);
  column->encoding = (qk_hdf5_encoding){.least = -INFINITY, .most = INFINITY, .scale = 1};
  column->size = element < 0 ? 0 : H5Tget_size(element);
  column->type = member ? H5Tcreate(H5T_COMPOUND, column->size) : H5Tcopy(element);
  const bool chosen = column->size && column->type > 0 &&
                      (!member || H5Tinsert(column->type, member, 0, element) >= 0);
  qk_hdf5_release(element);
  qk_hdf5_release(stored);
  qk_hdf5_release(whole);
  return chosen;
}

bool qk_hdf5_column_open(qk_hdf5_column *column, hid_t parent, const char *name, const char *member,
                         qk_error *error) {
  column->dataset = open_dataset(parent, name, &column->chunk_bytes);
  if (column->dataset < 0) {
    qk_hdf5_explain_link(parent, name, error);
    return false;
  }
  const hid_t space = H5Dget_space(column->dataset);
  const int dimensions = H5Sget_simple_extent_ndims(space);
  column->rows = (uint64_t)H5Sget_simple_extent_npoints(space);
  qk_hdf5_release(space);
  if (dimensions != 1)
    return QK_FAIL(error, "it has %d dimensions, but a column has one", dimensions);
  if (!choose_type(column, H5Dget_type(column->dataset), member))
    return QK_FAIL(error, "it holds neither numbers nor short texts");
  if (!qk_hdf5_check_storage(column->dataset, error))
    return false;
  column->block = calloc(QK_HDF5_BLOCK, column->size);
  return column->block || QK_OUT_OF_MEMORY(error);
}

bool qk_hdf5_attribute_read(qk_hdf5_column *values, hid_t object, const char *name,
                            const char *member) {
  const hid_t attribute = H5Aopen(object, name, H5P_DEFAULT);
  const hid_t space = H5Aget_space(attribute);
  const hid_t type = H5Aget_type(attribute);
  const bool compound = H5Tget_class(type) == H5T_COMPOUND && member;
  const hssize_t count =
      compound && H5Tget_member_index(type, member) < 0 ? 0 : H5Sget_simple_extent_npoints(space);
  values->of_member = compound;
  if (count > 0 && choose_type(values, H5Tcopy(type), compound ? member : NULL))
    values->block = calloc((size_t)count, values->size);
  if (values->block && H5Aread(attribute, values->type, values->block) >= 0)
    values->held = (hsize_t)count;
  qk_hdf5_release(type);
  qk_hdf5_release(space);
  qk_hdf5_release(attribute);
  return (hssize_t)values->held == count;
}

static void free_texts(qk_hdf5_column *column) {
  for (size_t k = 0; column->kind == QK_HDF5_FREE_TEXT && k < column->held; k++) {
    char **text = (char **)(void *)column->block + k;
    (void)H5free_memory(*text);
    *text = NULL;
  }
  column->held = 0;
}

void qk_hdf5_column_close(qk_hdf5_column *column) {
  free_texts(column);
  free(column->block);
  qk_hdf5_release(column->type);
  qk_hdf5_release(column->dataset);
}

bool qk_hdf5_column_load(qk_hdf5_column *column, uint64_t first) {
  const hsize_t start = first;
  const hsize_t count = column->rows - first < QK_HDF5_BLOCK ? column->rows - first : QK_HDF5_BLOCK;
  free_texts(column);
  const hid_t in_file = H5Dget_space(column->dataset);
  const hid_t in_memory = H5Screate_simple(1, &count, NULL);
  const bool loaded =
      H5Sselect_hyperslab(in_file, H5S_SELECT_SET, &start, NULL, &count, NULL) >= 0 &&
      H5Dread(column->dataset, column->type, in_memory, in_file, H5P_DEFAULT, column->block) >= 0;
  qk_hdf5_release(in_memory);
  qk_hdf5_release(in_file);
  column->held = loaded ? count : 0;
  return loaded;
}

static double stored_number(const qk_hdf5_column *column, size_t index) {
  const void *block = column->block;
  if (column->kind == QK_HDF5_REAL)
    return ((const double *)block)[index] + 0.0; /* never −0, as in text */
  return column->kind == QK_HDF5_SIGNED ? (double)((const int64_t *)block)[index]
                                        : (double)((const uint64_t *)block)[index];
}

double qk_hdf5_column_number(const qk_hdf5_column *column, size_t index) {
  const qk_hdf5_encoding *encoding = &column->encoding;
  const double stored = stored_number(column, index);
  bool gap = stored < encoding->least || stored > encoding->most;
  for (int k = 0; k < encoding->missing_count; k++)
    gap |= stored == encoding->missing[k];
  return gap ? NAN : isnan(stored) ? stored : stored * encoding->scale + encoding->offset;
}

qk_span qk_hdf5_column_text(const qk_hdf5_column *column, size_t index) {
  const char *text = column->block + index * column->size;
  if (column->kind == QK_HDF5_FIXED_TEXT)
    return (qk_span){text, text + strnlen(text, column->size)};
  text = ((char *const *)(const void *)column->block)[index];
  return qk_span_of(text ? text : "");
}

bool qk_hdf5_column_cell(const qk_hdf5_column *column, size_t index, qk_kept_cell *cell) {
  cell->mark = 0;
  if (column->kind >= QK_HDF5_FIXED_TEXT) {
    const qk_span text = qk_span_trim(qk_hdf5_column_text(column, index));
    qk_span_copy(cell->text, sizeof cell->text, text);
    if (!qk_is_utf8(text))
      qk_make_printable(cell->text);
    cell->type = QK_KEPT_TEXT;
    cell->size = strlen(cell->text);
    return qk_span_size(text) <= QK_LONGEST_NAME;
  }
  cell->real = qk_hdf5_column_number(column, index);
  cell->whole = ((const int64_t *)(const void *)column->block)[index];
  const bool real = column->kind == QK_HDF5_REAL || isnan(cell->real) ||
                    column->encoding.scale != 1 || column->encoding.offset != 0;
  cell->type = real                                                  ? QK_KEPT_REAL
               : column->kind == QK_HDF5_UNSIGNED && cell->whole < 0 ? QK_KEPT_TEXT
                                                                     : QK_KEPT_WHOLE;
  /* A whole number may serve as a name. */
  cell->size = real ? 0
                    : (size_t)snprintf(cell->text, sizeof cell->text,
                                       column->kind == QK_HDF5_SIGNED ? "%" PRId64 : "%" PRIu64,
                                       cell->whole);
  return true;
}
