/* The results: the one table that the file, `qkep point`, the help and the C interface come from.
 */
#ifndef QK_COLUMNS_H
#define QK_COLUMNS_H

#include "pipeline/driver.h"

enum { QK_MAX_COLUMNS = 352 };

/* The needs of the groups that are computed only if the user asks for them. */
enum {
  QK_OPTIONAL_NEEDS = QK_NEEDS_REFERENCE | QK_NEEDS_PHASING | QK_NEEDS_WAVEFORM |
                      QK_NEEDS_SPECTRUM | QK_NEEDS_TRACK | QK_NEEDS_STRAIN | QK_NEEDS_FREQUENCIES |
                      QK_NEEDS_STABILITY
};

/* Lists the columns of binaries with this setup and these parameters, the parameters first, and
 * returns their number. `wanted` holds the QK_OPTIONAL_NEEDS of the groups to include, where the
 * setup allows them. Modes are not listed: see qk_mode_column. */
size_t qk_columns_of(const qk_setup *setup, qk_parameter_set given, unsigned wanted,
                     qk_column columns[QK_MAX_COLUMNS]);

/* The name of each shape's dimension, and the number of values along it. The length of a series is
 * 0 where the setup leaves that to the caller or to the signal. */
extern const char *const qk_dimension_names[QK_SHAPE_COUNT];
uint64_t qk_length_along(const qk_setup *setup, qk_shape shape);

/* The name of the instrument or the network at this index; NULL for any other shape. */
const char *qk_label_along(const qk_setup *setup, qk_shape shape, size_t index);

/* Lists the parameters, and the rows of the table whose needs are all among `available`. */
size_t qk_columns_for(qk_parameter_set given, unsigned available,
                      qk_column columns[QK_MAX_COLUMNS]);

/* The column of the mode h_lm. Its offset is the mode's index. */
qk_column qk_mode_column(qk_parameter_set given, int l, int m);

/* A column's number in the record, line, node or detection that its shape names. */
double qk_column_value(const qk_column *column, const void *values);

/* The names of a byte column's values, and their number; NULL for a column of another type. */
const qk_status_info *qk_names_of_values(qk_type type, int *count);

/* Tells the sampler where to put a per-sample column. */
static inline void qk_direct_series(const qk_column *column, double *values, qk_series_out *out) {
  if (column->type == QK_COMPLEX128 || column->type == QK_COMPLEX64)
    out->modes[column->offset] = (double complex *)values;
  else
    *(double **)((char *)&out->of + column->offset) = values;
}

#endif
