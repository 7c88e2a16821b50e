/* Reads how a column's numbers are encoded, from the attributes of netCDF's conventions. A
 * stored value is a gap if it is a fill value or outside the valid range. Otherwise it stands for
 * scale_factor × stored + add_offset, which netCDF calls packing. */
#include "hdf5/hdf5_column.h"

#include "text/cells.h"
#include "text/number.h"

#include <math.h>

typedef enum { MISSING, LEAST, MOST, RANGE, SCALE, OFFSET, UNSIGNED, MEANING_COUNT } meaning;

/* The names of the attributes that have each meaning, with "|" between alternatives. */
static const char *const names[MEANING_COUNT] = {
    "_FillValue|FillValue|fill_value|missing_value|missing_values|nodata",
    "valid_min",
    "valid_max",
    "valid_range",
    "scale_factor|bscale",
    "add_offset|bzero",
    "_Unsigned"};

typedef struct {
  qk_hdf5_column *column;
  const char *member; /* the column's name in a compound table; else NULL */
  bool of_group;      /* the attributes are those of the table's group */
  bool real_range;    /* a bound of the valid range is stored in floating point */
  qk_error *error;
} reading;

/* Reads value k of an attribute. With `single`, it is rounded to a float, so that a double's −99.9
 * matches a column of floats. */
static bool read_value(const qk_hdf5_column *values, size_t k, bool single, double *value) {
  qk_number number = {.value = NAN};
  if (values->kind < QK_HDF5_FIXED_TEXT)
    number.value = qk_hdf5_column_number(values, k);
  else if (!qk_is_gap(qk_hdf5_column_text(values, k)) &&
           !qk_number_scan(qk_hdf5_column_text(values, k), &number))
    return false;
  *value = single ? (float)number.value : number.value;
  return true;
}

/* Adds an attribute's meaning to the column's encoding. Returns false if it cannot be applied
 * safely. */
static bool apply(reading *in, meaning what, const qk_hdf5_column *values) {
  qk_hdf5_encoding *encoding = &in->column->encoding;
  if (what == UNSIGNED)
    return in->column->kind != QK_HDF5_SIGNED ||
           (values->kind >= QK_HDF5_FIXED_TEXT &&
            qk_span_is(qk_hdf5_column_text(values, 0), "false"));
  /* One number cannot be meant for all the members of a table, unless it marks gaps. */
  if (what == MISSING ? values->held > (hsize_t)(QK_HDF5_MOST_MISSING - encoding->missing_count)
                      : values->held != 1U + (what == RANGE) || (in->member && !values->of_member))
    return false;
  in->real_range |= what >= LEAST && what <= RANGE && values->kind == QK_HDF5_REAL;
  for (size_t k = 0; k < values->held; k++) {
    double *value = what == MISSING     ? &encoding->missing[encoding->missing_count++]
                    : what == SCALE     ? &encoding->scale
                    : what == OFFSET    ? &encoding->offset
                    : what == MOST || k ? &encoding->most
                                        : &encoding->least;
    if (!read_value(values, k, in->column->single && what < SCALE, value) ||
        (what >= SCALE && !isfinite(*value)))
      return false;
  }
  return true;
}

/* HDF5 calls this for each attribute. Of a group's attributes, only those that mark gaps apply
 * to its columns. */
static herr_t read_attribute(hid_t object, const char *name, const H5A_info_t *info, void *data) {
  (void)info;
  reading *in = data;
  meaning what = MISSING;
  while (what < MEANING_COUNT && !qk_span_is_any(qk_span_of(name), names[what]))
    what++;
  if (what == MEANING_COUNT || (in->of_group && what != MISSING))
    return 0;
  qk_hdf5_column values = {0};
  const bool valid = qk_hdf5_attribute_read(&values, object, name, in->member) &&
                     (!values.held || apply(in, what, &values));
  qk_hdf5_column_close(&values);
  if (!valid)
    qk_error_set(in->error, "its attribute %s cannot be applied: write the table with plain values",
                 name);
  return valid ? 0 : -1;
}

/* Treats the dataset's own fill value as a gap, since netCDF states its default fills in no
 * attribute. A value smaller in size than netCDF's −32767 for short integers is left alone, as it
 * may be a real default. */
static bool add_default_fill(qk_hdf5_column *column) {
  const hid_t creation = H5Dget_create_plist(column->dataset);
  H5D_fill_value_t state;
  double fill = 0;
  const bool valid = H5Pfill_value_defined(creation, &state) >= 0 &&
                     (state != H5D_FILL_VALUE_USER_DEFINED ||
                      H5Pget_fill_value(creation, H5T_NATIVE_DOUBLE, &fill) >= 0);
  qk_hdf5_release(creation);
  if (fabs(fill) >= 32767)
    column->encoding.missing[column->encoding.missing_count++] = fill;
  return valid;
}

bool qk_hdf5_encoding_read(qk_hdf5_column *column, hid_t file, const char *table,
                           const char *member, qk_error *error) {
  reading own = {column, member, .error = error};
  reading shared = {column, .of_group = true, .error = error};
  qk_error_set(error, "its attributes cannot be read");
  if ((!member && !add_default_fill(column)) ||
      H5Aiterate2(column->dataset, H5_INDEX_NAME, H5_ITER_NATIVE, NULL, read_attribute, &own) < 0 ||
      (!member && H5Aiterate_by_name(file, table, H5_INDEX_NAME, H5_ITER_NATIVE, NULL,
                                     read_attribute, &shared, H5P_DEFAULT) < 0))
    return false;
  /* Bounds in floating point on packed integers could be meant for either kind of value. */
  const bool packed = column->encoding.scale != 1 || column->encoding.offset != 0;
  return !packed || !own.real_range || column->kind == QK_HDF5_REAL ||
         QK_FAIL(error, "its valid range may be of the packed or of the unpacked values: write the "
                        "table with plain values");
}
