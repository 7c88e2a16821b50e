/* Writes the attributes that name a status column's values, and brings them up to date in a resumed
 * file. */
#include "result/flags.h"

#include <stdio.h>
#include <string.h>

typedef struct {
  uint8_t values[UINT8_MAX + 1];
  size_t count;
  char meanings[2048];
} flag_list;

static flag_list flags_of(qk_type type) {
  int count = 0;
  const qk_status_info *names = qk_names_of_values(type, &count);
  flag_list flags = {0};
  for (int code = 0; code < count; code++) {
    const size_t used = strlen(flags.meanings);
    (void)snprintf(flags.meanings + used, sizeof flags.meanings - used, "%s%s", used ? " " : "",
                   names[code].name);
    flags.values[flags.count++] = (uint8_t)code;
  }
  return flags;
}

bool qk_flags_write(hid_t dataset, qk_type type) {
  const flag_list flags = flags_of(type);
  return flags.count == 0 ||
         (qk_h5_unset(dataset, "flag_values") && qk_h5_unset(dataset, "flag_meanings") &&
          qk_h5_set(dataset, "flag_values", H5T_NATIVE_UINT8, flags.count, flags.values) &&
          qk_h5_set_text(dataset, "flag_meanings", flags.meanings));
}

static bool lacks_values(hid_t file, const char *path, qk_type type) {
  const flag_list flags = flags_of(type);
  /* A file of an earlier release goes on without the columns that were added since. */
  if (flags.count == 0 || H5Lexists(file, path, H5P_DEFAULT) == 0)
    return false;
  uint8_t stored[UINT8_MAX + 1];
  const hid_t attribute = H5Aopen_by_name(file, path, "flag_values", H5P_DEFAULT, H5P_DEFAULT);
  const hid_t space = H5Aget_space(attribute);
  const hssize_t count = H5Sget_simple_extent_npoints(space);
  bool complete = count > 0 && count <= (hssize_t)sizeof stored &&
                  H5Aread(attribute, H5T_NATIVE_UINT8, stored) >= 0;
  for (size_t k = 0; complete && k < flags.count; k++)
    complete = memchr(stored, flags.values[k], (size_t)count);
  (void)qk_h5_close(space);
  (void)qk_h5_close(attribute);
  return !complete;
}

bool qk_flags_outdated(hid_t file, const qk_layout *layout) {
  bool outdated = lacks_values(file, "status", QK_POINT_STATUS);
  for (size_t k = 0; !outdated && k < layout->count; k++)
    outdated = lacks_values(file, layout->fields[k].path, layout->fields[k].column.type);
  return outdated;
}

static bool refresh(hid_t file, const char *path, qk_type type) {
  if (!lacks_values(file, path, type))
    return true;
  const hid_t dataset = H5Dopen2(file, path, H5P_DEFAULT);
  const bool written = qk_flags_write(dataset, type);
  return qk_h5_close(dataset) && written;
}

bool qk_flags_refresh(hid_t file, const qk_layout *layout) {
  bool ok = refresh(file, "status", QK_POINT_STATUS);
  for (size_t k = 0; ok && k < layout->count; k++)
    ok = refresh(file, layout->fields[k].path, layout->fields[k].column.type);
  return ok;
}
