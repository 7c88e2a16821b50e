/* The results: the one table that the file, `qkep point`, the help and the C interface come from.
 */
#ifndef QK_COLUMNS_H
#define QK_COLUMNS_H

#include "pipeline/driver.h"

enum { QK_MAX_COLUMNS = 224 };

/* The needs that the model itself meets. */
unsigned qk_needs_met_by(const qk_model *model);

/* The columns whose needs are met, the parameters first. Returns their number. */
size_t qk_columns_for(qk_parameter_set given, unsigned available,
                      qk_column columns[QK_MAX_COLUMNS]);

/* Its offset is the mode's index. */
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
