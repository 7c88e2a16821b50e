/* The results: the one table that the file, `qkep point`, the help and the C interface come from.
 */
#ifndef QK_COLUMNS_H
#define QK_COLUMNS_H

#include "binary/record.h"

typedef enum {
  QK_FLOAT64,
  QK_FLOAT32,
  QK_COMPLEX128,
  QK_COMPLEX64,
  QK_INT64,
  QK_INT32,
  QK_POINT_STATUS, /* a byte: qk_status */
  QK_PART_STATUS,  /* a byte: qk_part_status */
  QK_FLAG,         /* a byte: 0 or 1 */
  QK_TEXT,
} qk_type;

/* What a column has beyond the point, and so what its offset is into. */
typedef enum {
  QK_PER_POINT,  /* qk_record */
  QK_PER_SAMPLE, /* qk_samples */
  QK_PER_LINE,   /* qk_line */
} qk_shape;

/* What a study must have for a column to be stored. */
enum {
  QK_NEEDS_MASS = 1,
  QK_NEEDS_TIME = 2,
  QK_NEEDS_PHASING = 4,
  QK_NEEDS_WAVEFORM = 8,
  QK_NEEDS_REFERENCE = 16,
  QK_NEEDS_SPECTRUM = 32,
  QK_NEEDS_DETECTOR = 64,
};

typedef struct {
  const char *group;
  const char *name;
  const char *unit; /* NULL for a strain, whose unit depends on whether there is a distance */
  const char *description;
  qk_type type;
  qk_shape shape;
  size_t offset;
  unsigned needs;
} qk_column;

enum { QK_MAX_COLUMNS = 160 };

/* The columns whose needs are met, the parameters first. Returns their number. */
size_t qk_columns_for(qk_parameter_set given, unsigned available,
                      qk_column columns[QK_MAX_COLUMNS]);

/* Its offset is the mode's index. */
qk_column qk_mode_column(qk_parameter_set given, int l, int m);

/* The value of a per-point column of doubles. */
double qk_column_value(const qk_column *column, const qk_record *record);

/* Where the kernel is told to put a per-sample column. */
static inline double **qk_column_series(const qk_column *column, qk_samples *samples) {
  return (double **)((char *)samples + column->offset);
}

#endif
