/* Opens a result file with serial HDF5, and reads its attributes and columns. */
#include "result/reader.h"

#include "result/h5.h"
#include "result/journal.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Adds to the message what the user can do about a damaged file, and returns false. */
static bool advise(const char *path, qk_error *error) {
  const qk_error cause = *error;
  return QK_FAIL(error, "%s\n  %s", cause.message,
                 qk_journal_exists(path)
                     ? "A run was killed while it updated the file: `qkep run --resume` mends it."
                     : "If it was a result, put back a whole copy; or run the study again, with -o "
                       "for a new file or --overwrite to discard this one.");
}

bool qk_reader_damaged(const char *path, qk_error *error) {
  return qk_h5_fail(error, "the file is damaged or incomplete: cannot read", path) ||
         advise(path, error);
}

/* Takes the number of points from /status, which has an entry for each. */
static bool count_points(qk_reader *reader) {
  const hid_t status = H5Dopen2(reader->file, "status", H5P_DEFAULT);
  const hid_t space = H5Dget_space(status);
  const hssize_t points = H5Sget_simple_extent_npoints(space);
  reader->points = (uint64_t)points;
  const bool closed = qk_h5_close(space);
  return qk_h5_close(status) && closed && points > 0;
}

static bool check_format(qk_reader *reader, qk_error *error) {
  int format = 0;
  const bool has_format = qk_h5_get(reader->file, "format_version", H5T_NATIVE_INT, &format);
  if (has_format && format != QK_FORMAT_VERSION)
    return QK_FAIL(error, "%s has format version %d, and this qkep knows format version %d",
                   reader->path, format, QK_FORMAT_VERSION);
  if (!has_format && H5Aexists(reader->file, "format_version") == 0)
    return QK_FAIL(error, "%s is not a qkep result file", reader->path) ||
           advise(reader->path, error);
  return (has_format && count_points(reader)) || qk_reader_damaged(reader->path, error);
}

bool qk_reader_open(const char *path, qk_reader *reader, qk_error *error) {
  if (access(path, R_OK) != 0)
    return QK_FAIL(error, "cannot read %s: %s", path, strerror(errno));
  qk_h5_start();
  *reader = (qk_reader){H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT), path, 0};
  if (reader->file < 0)
    return qk_h5_fail(error, "not a qkep result file, or a damaged one:", path) ||
           advise(path, error);
  if (check_format(reader, error))
    return true;
  qk_reader_close(reader);
  return false;
}

void qk_reader_close(qk_reader *reader) {
  (void)qk_h5_close(reader->file); /* nothing was written */
}

bool qk_reader_has(const qk_reader *reader, const char *path) {
  /* HDF5 fails on a path whose group is missing. A failure is left for the read to report. */
  char group[64];
  (void)snprintf(group, sizeof group, "%.*s", (int)strcspn(path + 1, "/") + 1, path);
  return H5Lexists(reader->file, group, H5P_DEFAULT) != 0 &&
         H5Lexists(reader->file, path, H5P_DEFAULT) != 0;
}

bool qk_reader_has_attribute(const qk_reader *reader, const char *name) {
  return H5Aexists(reader->file, name) != 0;
}

static bool read_piece(const qk_reader *reader, const char *path, hid_t type, uint64_t first,
                       uint64_t index, void *values) {
  const hid_t dataset = H5Dopen2(reader->file, path, H5P_DEFAULT);
  const bool read = qk_h5_read(
      dataset, type, (qk_h5_slab){{first, index}, {qk_reader_piece(reader, first), 1}}, values);
  return qk_h5_close(dataset) && read;
}

bool qk_reader_bytes(const qk_reader *reader, const char *path, uint64_t first, uint8_t *values) {
  return qk_reader_bytes_at(reader, path, first, 0, values);
}

bool qk_reader_bytes_at(const qk_reader *reader, const char *path, uint64_t first, uint64_t index,
                        uint8_t *values) {
  return read_piece(reader, path, H5T_NATIVE_UINT8, first, index, values);
}

bool qk_reader_instruments(const qk_reader *reader, qk_instruments *instruments) {
  *instruments = (qk_instruments){0};
  if (!qk_reader_has(reader, "instrument"))
    return true;
  const hid_t scale = H5Dopen2(reader->file, "instrument", H5P_DEFAULT);
  const hid_t type = qk_h5_type(QK_TEXT, QK_INSTRUMENT_NAME_SIZE);
  const hsize_t count = H5Dget_storage_size(scale) / QK_INSTRUMENT_NAME_SIZE;
  bool ok = count <= QK_MOST_INSTRUMENTS &&
            qk_h5_read(scale, type, (qk_h5_slab){{0}, {count, 1}}, instruments->names);
  for (; ok && instruments->count < count; instruments->count++)
    instruments->names[instruments->count][QK_INSTRUMENT_NAME_SIZE - 1] = '\0';
  ok = qk_h5_close(type) && ok;
  return qk_h5_close(scale) && ok;
}

bool qk_reader_mark_scale(const qk_reader *reader, qk_mark_scale *marks) {
  *marks = (qk_mark_scale){0};
  if (!qk_reader_has(reader, "mark"))
    return true;
  const hid_t scale = H5Dopen2(reader->file, "mark", H5P_DEFAULT);
  const hsize_t count = H5Dget_storage_size(scale) / sizeof(double);
  char *unit = qk_h5_get_text(scale, "units");
  const bool ok =
      unit && count <= QK_MOST_MARKS &&
      qk_h5_read(scale, H5T_NATIVE_DOUBLE, (qk_h5_slab){{0}, {count, 1}}, marks->values);
  marks->count = ok ? count : 0;
  marks->in_hertz = ok && strcmp(unit, "Hz") == 0;
  free(unit);
  return qk_h5_close(scale) && ok;
}

bool qk_reader_numbers(const qk_reader *reader, const char *path, uint64_t first, double *values) {
  return qk_reader_numbers_at(reader, path, first, 0, values);
}

bool qk_reader_numbers_at(const qk_reader *reader, const char *path, uint64_t first, uint64_t index,
                          double *values) {
  return read_piece(reader, path, H5T_NATIVE_DOUBLE, first, index, values);
}

bool qk_reader_holds(const qk_reader *reader, const char *path, uint64_t bytes, qk_error *error) {
  const hid_t dataset = H5Dopen2(reader->file, path, H5P_DEFAULT);
  if (dataset < 0)
    return qk_reader_damaged(reader->path, error);
  const bool whole = H5Dget_storage_size(dataset) == bytes && H5Dget_offset(dataset) != HADDR_UNDEF;
  (void)qk_h5_close(dataset);
  return whole ||
         QK_FAIL(error, "%s in %s has been resized, chunked or compressed", path, reader->path) ||
         advise(reader->path, error);
}

char *qk_reader_attribute(const qk_reader *reader, const char *name, qk_error *error) {
  const hid_t attribute = H5Aopen(reader->file, name, H5P_DEFAULT);
  const hid_t type = H5Aget_type(attribute);
  char short_text[64] = "";
  char *text = NULL;
  double number = 0;
  if (H5Tis_variable_str(type) > 0)
    text = qk_h5_get_text(reader->file, name);
  else if (H5Tget_class(type) == H5T_STRING) {
    if (H5Tget_size(type) < sizeof short_text && qk_h5_get(reader->file, name, type, short_text))
      text = strdup(short_text);
  } else if (qk_h5_get(reader->file, name, H5T_NATIVE_DOUBLE, &number) &&
             snprintf(short_text, sizeof short_text, "%g", number) > 0)
    text = strdup(short_text);
  (void)qk_h5_close(type);
  (void)qk_h5_close(attribute);
  if (!text)
    (void)qk_reader_damaged(reader->path, error);
  return text;
}

char *qk_reader_attribute_or_empty(const qk_reader *reader, const char *name, qk_error *error) {
  if (qk_reader_has_attribute(reader, name))
    return qk_reader_attribute(reader, name, error);
  char *empty = strdup("");
  if (!empty)
    qk_error_set(error, "out of memory");
  return empty;
}

typedef struct {
  void (*visit)(const qk_dataset_info *, void *);
  void *context;
} listing;

/* HDF5 calls this for each link in the file. Only hard links to datasets are listed. */
static herr_t list_link(hid_t root, const char *path, const H5L_info_t *link, void *data) {
  if (link->type != H5L_TYPE_HARD)
    return 0;
  const listing *list = data;
  const hid_t object = H5Oopen(root, path, H5P_DEFAULT);
  bool ok = true;
  if (H5Iget_type(object) == H5I_DATASET) {
    const hid_t space = H5Dget_space(object);
    hsize_t shape[H5S_MAX_RANK] = {0};
    ok = H5Sget_simple_extent_dims(space, shape, NULL) >= 0;
    ok = qk_h5_close(space) && ok;
    char *unit = qk_h5_get_text(object, "units");
    list->visit(&(qk_dataset_info){path, unit ? unit : "", shape[0], shape[1],
                                   H5Dget_offset(object), H5Dget_storage_size(object)},
                list->context);
    free(unit);
  }
  return qk_h5_close(object) && ok ? 0 : -1;
}

bool qk_reader_list(const qk_reader *reader, void (*visit)(const qk_dataset_info *, void *),
                    void *context, qk_error *error) {
  listing list = {visit, context};
  return H5Lvisit(reader->file, H5_INDEX_NAME, H5_ITER_INC, list_link, &list) >= 0 ||
         qk_reader_damaged(reader->path, error);
}
