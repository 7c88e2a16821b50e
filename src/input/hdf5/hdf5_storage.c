/* Checks each kind of storage in its own way: contiguous, chunked, in external files, or virtual,
 * whose sources are checked in turn. */
#include "hdf5/hdf5_storage.h"

#include "text/span.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { DEEPEST_SOURCE = 8 };

#define UNREADABLE "the description of its storage cannot be read"

hid_t qk_hdf5_open_file(const char *path) {
  (void)H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
  const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 11, 0))
  /* Many cluster file systems have no locks, and the fingerprints notice any change. */
  (void)H5Pset_file_locking(access, false, true);
#endif
  const hid_t file = H5Fopen(path, H5F_ACC_RDONLY, access);
  qk_hdf5_release(access);
  return file;
}

void qk_hdf5_explain_link(hid_t parent, const char *name, qk_error *error) {
  char value[2 * PATH_MAX] = "";
  const char *file = "this file";
  const char *object = value;
  H5L_info_t link;
  if (H5Lget_info(parent, name, &link, H5P_DEFAULT) < 0 || link.type == H5L_TYPE_HARD ||
      H5Lget_val(parent, name, value, sizeof value - 1, H5P_DEFAULT) < 0 ||
      (link.type == H5L_TYPE_EXTERNAL &&
       H5Lunpack_elink_val(value, link.u.val_size, NULL, &file, &object) < 0))
    qk_error_set(error, "it cannot be opened as a dataset");
  else
    qk_error_set(error, "it is a link to %s in %s, which is missing", object, file);
}

typedef struct {
  hid_t dataset, creation, access, space;
  int rank;
  hsize_t size[H5S_MAX_RANK];
  hsize_t first[H5S_MAX_RANK], last[H5S_MAX_RANK]; /* the corners of what is read */
  bool has_fill;                                   /* that its writer chose */
} stored;

static bool refuse_unwritten(hsize_t row, qk_error *error) {
  return QK_FAIL(error,
                 "row %llu was never written, and would be read as 0: write it, or give the "
                 "dataset a fill value",
                 (unsigned long long)row);
}

static bool check_chunks(const stored *s, qk_error *error) {
  hsize_t chunk[H5S_MAX_RANK];
  hsize_t at[H5S_MAX_RANK] = {0};
  if (H5Pget_chunk(s->creation, s->rank, chunk) != s->rank)
    return QK_FAIL(error, UNREADABLE);
  for (int d = 0; d < s->rank; d++)
    at[d] = s->first[d] - s->first[d] % chunk[d];
  for (hsize_t bytes = 0; at[0] <= s->last[0]; at[0] += chunk[0])
    if (H5Dget_chunk_storage_size(s->dataset, at, &bytes) < 0 || bytes == 0)
      return refuse_unwritten(at[0], error);
  return true;
}

/* Checks that each external file exists and is long enough. Their names are relative to the working
 * directory, unless HDF5_EXTFILE_PREFIX is set. */
static bool check_external_files(const stored *s, int count, qk_error *error) {
  char prefix[PATH_MAX] = "";
  const hid_t type = H5Dget_type(s->dataset);
  hsize_t left = H5Tget_size(type) * (hsize_t)H5Sget_simple_extent_npoints(s->space);
  qk_hdf5_release(type);
  for (int k = 0; k < count && left; k++) {
    char name[PATH_MAX] = "";
    char path[2 * PATH_MAX];
    off_t offset = 0;
    hsize_t bytes = 0;
    struct stat file;
    if (H5Pget_efile_prefix(s->access, prefix, sizeof prefix) < 0 ||
        H5Pget_external(s->creation, (unsigned)k, sizeof name - 1, name, &offset, &bytes) < 0)
      return QK_FAIL(error, UNREADABLE);
    const bool is_prefixed = *prefix && *name != '/';
    (void)snprintf(path, sizeof path, "%s%s%s", is_prefixed ? prefix : "", is_prefixed ? "/" : "",
                   name);
    bytes = bytes < left ? bytes : left;
    left -= bytes;
    const bool found = stat(path, &file) == 0;
    if (!found || (hsize_t)file.st_size < (hsize_t)offset + bytes)
      return QK_FAIL(error, "its values are in the file %s, which is %s", path,
                     found ? "cut short" : "missing");
  }
  return true;
}

static hid_t open_in(qk_span folder, const char *name) {
  char path[2 * PATH_MAX];
  (void)snprintf(path, sizeof path, "%.*s/%s", (int)qk_span_size(folder), folder.start, name);
  return qk_hdf5_open_file(path);
}

static hid_t open_beside(const char *file, const char *name) {
  const char *slash = strrchr(file, '/');
  return open_in(slash ? (qk_span){file, slash} : qk_span_of("."), name);
}

/* Opens the source file of a virtual dataset, looking where HDF5 would and in the same order (see
 * H5Pset_virtual). */
static hid_t open_source_file(const stored *s, const char *name) {
  char own[PATH_MAX] = "";
  char real[PATH_MAX];
  char prefixes[PATH_MAX] = "";
  if (strcmp(name, ".") == 0)
    return H5Iget_file_id(s->dataset);
  hid_t file = *name == '/' ? qk_hdf5_open_file(name) : H5I_INVALID_HID;
  name = *name == '/' ? strrchr(name, '/') + 1 : name;
  if (H5Pget_virtual_prefix(s->access, prefixes, sizeof prefixes) < 0 ||
      H5Fget_name(s->dataset, own, sizeof own) < 0)
    return file;
  for (const char *at = prefixes; file < 0 && *at; at += *at == ':') {
    const qk_span folder = {at, at + strcspn(at, ":")};
    file = open_in(folder, name);
    at = folder.end;
  }
  file = file < 0 ? open_beside(own, name) : file;
  file = file < 0 ? qk_hdf5_open_file(name) : file;
  return file < 0 && realpath(own, real) ? open_beside(real, name) : file;
}

static bool check(hid_t dataset, hid_t selection, hssize_t count, int depth, qk_error *error);

/* Turns %% into %. False for a name with %b, which stands for as many sources as there are. */
static bool unescape(char *name) {
  for (char *at = strchr(name, '%'); at; at = strchr(at + 1, '%')) {
    if (at[1] != '%')
      return false;
    memmove(at, at + 1, strlen(at));
  }
  return true;
}

// NOLINTNEXTLINE(misc-no-recursion): as deep as DEEPEST_SOURCE
static bool check_source(const stored *s, size_t k, hssize_t count, int depth, qk_error *error) {
  char file_name[PATH_MAX] = "";
  char name[PATH_MAX] = "";
  if (H5Pget_virtual_filename(s->creation, k, file_name, sizeof file_name) < 0 ||
      H5Pget_virtual_dsetname(s->creation, k, name, sizeof name) < 0)
    return QK_FAIL(error, UNREADABLE);
  if (!unescape(file_name) || !unescape(name))
    return true;
  const hid_t file = open_source_file(s, file_name);
  const hid_t source = H5Dopen2(file, name, H5P_DEFAULT);
  const hid_t selection = H5Pget_virtual_srcspace(s->creation, k);
  const bool valid = file < 0     ? QK_FAIL(error, "the file is missing, or cannot be opened")
                     : source < 0 ? QK_FAIL(error, "the file has no such dataset")
                                  : check(source, selection, count, depth + 1, error);
  qk_hdf5_release(selection);
  qk_hdf5_release(source);
  qk_hdf5_release(file);
  return valid ||
         QK_FAIL_WITHIN(error, "it is a virtual dataset, made from %s in %s: ", name, file_name);
}

/* The number of values in a selection, or −1 if it grows with its source. */
static hssize_t count_selected(hid_t selection) {
  hsize_t counts[H5S_MAX_RANK];
  hsize_t blocks[H5S_MAX_RANK];
  if (H5Sget_select_type(selection) == H5S_SEL_HYPERSLABS &&
      H5Sis_regular_hyperslab(selection) > 0 &&
      H5Sget_regular_hyperslab(selection, NULL, NULL, counts, blocks) >= 0)
    for (int d = 0; d < H5Sget_simple_extent_ndims(selection); d++)
      if (counts[d] == H5S_UNLIMITED || blocks[d] == H5S_UNLIMITED)
        return -1;
  return H5Sget_select_npoints(selection);
}

// NOLINTNEXTLINE(misc-no-recursion): likewise
static bool check_sources(const stored *s, int depth, qk_error *error) {
  size_t sources = 0;
  if (depth == DEEPEST_SOURCE || H5Pget_virtual_count(s->creation, &sources) < 0)
    return QK_FAIL(error, UNREADABLE);
  hssize_t unmapped = H5Sget_simple_extent_npoints(s->space);
  for (size_t k = 0; k < sources; k++) {
    const hid_t selection = H5Pget_virtual_vspace(s->creation, k);
    const hssize_t count = count_selected(selection);
    qk_hdf5_release(selection);
    if (count != 0 && !check_source(s, k, count, depth, error))
      return false;
    unmapped = count < 0 ? 0 : unmapped - count;
  }
  return unmapped <= 0 || s->has_fill ||
         QK_FAIL(error,
                 "it is a virtual dataset, and %lld of its values have no source, so they "
                 "would be read as 0",
                 (long long)unmapped);
}

/* `count` values are read, unless that is negative; they are those of `selection`, if it is valid.
 */
// NOLINTNEXTLINE(misc-no-recursion): likewise
static bool check_open(stored *s, hid_t selection, hssize_t count, int depth, qk_error *error) {
  H5D_fill_value_t fill;
  s->rank = H5Sget_simple_extent_dims(s->space, s->size, NULL);
  if (s->rank < 0 || s->access < 0 || H5Pfill_value_defined(s->creation, &fill) < 0)
    return QK_FAIL(error, UNREADABLE);
  s->has_fill = fill == H5D_FILL_VALUE_USER_DEFINED;
  const hssize_t held = H5Sget_simple_extent_npoints(s->space);
  const bool is_part = count > 0 && H5Sget_select_type(selection) == H5S_SEL_HYPERSLABS &&
                       H5Sget_select_bounds(selection, s->first, s->last) >= 0;
  bool is_short = held < count;
  for (int d = 0; d < s->rank; d++) {
    s->last[d] = is_part ? s->last[d] : s->size[d] - 1;
    is_short |= is_part && s->last[d] >= s->size[d];
  }
  if (is_short)
    return QK_FAIL(error, "that dataset is shorter than the part which is taken from it");
  const H5D_layout_t layout = H5Pget_layout(s->creation);
  const int external_files = H5Pget_external_count(s->creation);
  if (layout == H5D_VIRTUAL)
    return check_sources(s, depth, error);
  if (external_files > 0)
    return check_external_files(s, external_files, error);
  if (s->has_fill || held == 0)
    return true;
  return layout == H5D_CHUNKED ? check_chunks(s, error)
                               : H5Dget_storage_size(s->dataset) > 0 || refuse_unwritten(0, error);
}

// NOLINTNEXTLINE(misc-no-recursion): likewise
static bool check(hid_t dataset, hid_t selection, hssize_t count, int depth, qk_error *error) {
  stored s = {dataset, H5Dget_create_plist(dataset), H5Dget_access_plist(dataset),
              .space = H5Dget_space(dataset)};
  const bool valid = check_open(&s, selection, count, depth, error);
  qk_hdf5_release(s.space);
  qk_hdf5_release(s.access);
  qk_hdf5_release(s.creation);
  return valid;
}

bool qk_hdf5_check_storage(hid_t dataset, qk_error *error) {
  return check(dataset, H5I_INVALID_HID, -1, 0, error);
}
