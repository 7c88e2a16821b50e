#include "result/reader.h"

#include "result/h5.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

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
  return (has_format && count_points(reader)) ||
         QK_FAIL(error, "%s is not a qkep result file", reader->path);
}

bool qk_reader_open(const char *path, qk_reader *reader, qk_error *error) {
  if (access(path, R_OK) != 0)
    return QK_FAIL(error, "cannot read %s: %s", path, strerror(errno));
  qk_h5_start();
  *reader = (qk_reader){H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT), path, 0};
  if (reader->file < 0)
    return qk_h5_fail(error, "not a qkep result file:", path);
  if (check_format(reader, error))
    return true;
  qk_reader_close(reader);
  return false;
}

void qk_reader_close(qk_reader *reader) {
  (void)qk_h5_close(reader->file); /* nothing was written */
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
    (void)qk_h5_fail(error, "cannot read the attributes of", reader->path);
  return text;
}

typedef struct {
  void (*visit)(const qk_dataset_info *, void *);
  void *context;
} listing;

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
    list->visit(&(qk_dataset_info){path, unit ? unit : "", shape[0], shape[1]}, list->context);
    free(unit);
  }
  return qk_h5_close(object) && ok ? 0 : -1;
}

bool qk_reader_list(const qk_reader *reader, void (*visit)(const qk_dataset_info *, void *),
                    void *context, qk_error *error) {
  listing list = {visit, context};
  return H5Lvisit(reader->file, H5_INDEX_NAME, H5_ITER_INC, list_link, &list) >= 0 ||
         qk_h5_fail(error, "cannot read", reader->path);
}
