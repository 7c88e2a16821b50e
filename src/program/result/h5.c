/* Wraps HDF5's calls so that each closes what it opens, and so that a failure keeps its first
 * cause. */
#include "result/h5.h"

#include "result/disk.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

/* HDF5 clears its error stack at every call, clean-up included, so the first cause is kept here. */
static qk_error first_cause;

static herr_t note_cause(unsigned depth, const H5E_error2_t *entry, void *unused) {
  (void)unused;
  if (depth == 0 && !first_cause.message[0]) {
    const char *system = strstr(entry->desc, "error message = '");
    const char *text = system ? strchr(system, '\'') + 1 : entry->desc;
    qk_error_set(&first_cause, "%.*s", (int)strcspn(text, system ? "'" : "\n"), text);
  }
  return 0;
}

static herr_t on_error(hid_t stack, void *unused) {
  return H5Ewalk2(stack, H5E_WALK_UPWARD, note_cause, unused);
}

void qk_h5_start(void) {
  /* If either fails, the only harm is a lock or a longer message. */
  (void)setenv("HDF5_USE_FILE_LOCKING", "FALSE", 1);
  (void)H5Eset_auto2(H5E_DEFAULT, on_error, NULL);
  first_cause.message[0] = '\0';
}

bool qk_h5_fail(qk_error *error, const char *action, const char *path) {
  qk_error_set(error, "%s %s: %s", action, path,
               first_cause.message[0] ? first_cause.message : strerror(errno));
  struct rlimit limit;
  const size_t used = strlen(error->message);
  if (strcmp(first_cause.message, strerror(EFBIG)) == 0 && getrlimit(RLIMIT_FSIZE, &limit) == 0 &&
      limit.rlim_cur != RLIM_INFINITY)
    (void)snprintf(error->message + used, sizeof error->message - used,
                   "; the file size limit (ulimit -f) is %s",
                   qk_format_size((double)limit.rlim_cur).text);
  first_cause.message[0] = '\0';
  return false;
}

bool qk_h5_close(hid_t id) {
  if (id <= 0)
    return false;
  return (H5Iget_type(id) == H5I_FILE ? H5Fclose(id) : H5Idec_ref(id)) >= 0;
}

/* Returns the identifier if `ok`; otherwise closes it and returns an invalid one. */
static hid_t checked(hid_t id, bool ok) {
  if (!ok)
    (void)qk_h5_close(id);
  return ok ? id : H5I_INVALID_HID;
}

static hid_t complex_type(hid_t part, size_t size) {
  const hid_t type = H5Tcreate(H5T_COMPOUND, size);
  return checked(type,
                 H5Tinsert(type, "r", 0, part) >= 0 && H5Tinsert(type, "i", size / 2, part) >= 0);
}

static hid_t text_type(size_t size) {
  const hid_t type = H5Tcopy(H5T_C_S1);
  return checked(type, H5Tset_size(type, size) >= 0 && H5Tset_cset(type, H5T_CSET_UTF8) >= 0 &&
                           (size == H5T_VARIABLE || H5Tset_strpad(type, H5T_STR_NULLPAD) >= 0));
}

hid_t qk_h5_type(qk_type type, size_t size) {
  switch (type) {
  case QK_FLOAT64:
    return H5Tcopy(H5T_NATIVE_DOUBLE);
  case QK_FLOAT32:
    return H5Tcopy(H5T_NATIVE_FLOAT);
  case QK_COMPLEX128:
    return complex_type(H5T_NATIVE_DOUBLE, size);
  case QK_COMPLEX64:
    return complex_type(H5T_NATIVE_FLOAT, size);
  case QK_INT64:
    return H5Tcopy(H5T_NATIVE_INT64);
  case QK_INT32:
    return H5Tcopy(H5T_NATIVE_INT32);
  case QK_TEXT:
    return text_type(size);
  default:
    return H5Tcopy(H5T_NATIVE_UINT8);
  }
}

hid_t qk_h5_access(void) {
  const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
  return checked(access, H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18) >= 0);
}

bool qk_h5_edit(const char *path, bool (*edit)(hid_t file, const void *context),
                const void *context) {
  qk_h5_start();
  const hid_t access = qk_h5_access();
  const hid_t file = H5Fopen(path, H5F_ACC_RDWR, access);
  const bool edited = file > 0 && edit(file, context);
  const bool closed = qk_h5_close(file);
  return qk_h5_close(access) && edited && closed;
}

bool qk_h5_set(hid_t object, const char *name, hid_t type, size_t count, const void *values) {
  const hsize_t length = count;
  const hid_t space = count ? H5Screate_simple(1, &length, NULL) : H5Screate(H5S_SCALAR);
  const hid_t attribute = H5Aexists(object, name) > 0
                              ? H5Aopen(object, name, H5P_DEFAULT)
                              : H5Acreate2(object, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
  const bool written = H5Awrite(attribute, type, values) >= 0;
  const bool closed = qk_h5_close(attribute);
  return qk_h5_close(space) && written && closed;
}

bool qk_h5_set_text(hid_t object, const char *name, const char *text) {
  const hid_t type = text_type(H5T_VARIABLE);
  const bool written = qk_h5_set(object, name, type, 0, &text);
  return qk_h5_close(type) && written;
}

bool qk_h5_unset(hid_t object, const char *name) {
  return H5Aexists(object, name) == 0 || H5Adelete(object, name) >= 0;
}

bool qk_h5_get(hid_t object, const char *name, hid_t type, void *value) {
  const hid_t attribute = H5Aopen(object, name, H5P_DEFAULT);
  const hid_t space = H5Aget_space(attribute);
  const bool read =
      H5Sget_simple_extent_npoints(space) == 1 && H5Aread(attribute, type, value) >= 0;
  const bool closed = qk_h5_close(space);
  return qk_h5_close(attribute) && read && closed;
}

char *qk_h5_get_text(hid_t object, const char *name) {
  const hid_t type = text_type(H5T_VARIABLE);
  char *stored = NULL;
  char *text = qk_h5_get(object, name, type, &stored) ? strdup(stored ? stored : "") : NULL;
  (void)H5free_memory(stored);
  (void)qk_h5_close(type);
  return text;
}

/* Writes `source`, or reads into `target`. */
static bool transfer(hid_t dataset, hid_t type, qk_h5_slab slab, const void *source, void *target) {
  const hid_t in_file = H5Dget_space(dataset);
  const int rank = H5Sget_simple_extent_ndims(in_file);
  hsize_t count[3] = {0};
  const bool fits = rank >= 1 && rank <= 3 && H5Sget_simple_extent_dims(in_file, count, NULL) >= 0;
  const hsize_t start[] = {slab.start[0], rank == 2 ? slab.start[1] : 0,
                           rank == 3 ? slab.start[1] : 0};
  if (rank == 3 && slab.count[1])
    count[2] = slab.count[1];
  memcpy(count, slab.count, (rank == 2 ? 2 : 1) * sizeof *count);
  const hid_t in_memory = fits ? H5Screate_simple(rank, count, NULL) : H5I_INVALID_HID;
  const bool moved =
      in_memory > 0 &&
      H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start, NULL, count, NULL) >= 0 &&
      (source ? H5Dwrite(dataset, type, in_memory, in_file, H5P_DEFAULT, source)
              : H5Dread(dataset, type, in_memory, in_file, H5P_DEFAULT, target)) >= 0;
  const bool closed = qk_h5_close(in_memory);
  return qk_h5_close(in_file) && moved && closed;
}

bool qk_h5_write(hid_t dataset, hid_t type, qk_h5_slab slab, const void *values) {
  return transfer(dataset, type, slab, values, NULL);
}

bool qk_h5_read(hid_t dataset, hid_t type, qk_h5_slab slab, void *values) {
  return transfer(dataset, type, slab, NULL, values);
}

bool qk_h5_write_index(hid_t dataset, uint64_t first, uint64_t count) {
  int64_t *values = malloc(count * sizeof *values);
  for (uint64_t k = 0; values && k < count; k++)
    values[k] = (int64_t)(first + k);
  const bool written =
      values && qk_h5_write(dataset, H5T_NATIVE_INT64, (qk_h5_slab){{first}, {count}}, values);
  free(values);
  return written;
}
