/* The datasets that a study fills, and a block of their values in memory. No HDF5 here. */
#ifndef QK_LAYOUT_H
#define QK_LAYOUT_H

#include "pipeline/columns.h"
#include "study/plan.h"

#define QK_FORMAT_VERSION 1

/* Where a field's values come from: the driver's results, the catalogue's row, or the point's
 * number. */
typedef enum {
  QK_FROM_DRIVER,
  QK_FROM_ROW,  /* the column's offset is into the table's record */
  QK_FROM_DRAW, /* the column's offset is into qk_draw_weights */
  QK_FROM_INDEX,
} qk_origin;

/* One dataset of the result file. */
typedef struct {
  qk_column column;
  qk_origin origin;
  char path[16 + QK_KEPT_NAME_SIZE];
  size_t size;       /* of an element, in bytes */
  uint64_t width;    /* elements for each point, or for each of its channels */
  uint64_t channels; /* 1, but for the strain */
} qk_field;

enum {
  QK_MAX_FIELDS = QK_MAX_COLUMNS + QK_SIGNED_MODE_COUNT + QK_MOST_KEPT + QK_PARAMETER_COUNT + 4
};

/* Everything but /status and the index of samples, which are written at other times. */
typedef struct {
  qk_field fields[QK_MAX_FIELDS];
  size_t count;
  uint64_t points;
  uint64_t widths[QK_SHAPE_COUNT]; /* 0 for a dimension that nothing has */
  uint64_t samples;                /* of the longest series, in time or in frequency */
  size_t bytes_per_point;          /* without the series */
  size_t bytes_per_sample;         /* of one value of every series */
} qk_layout;

/* The layout points into the plan. */
void qk_layout_of(const qk_plan *plan, qk_layout *layout);

/* Series can be longer than memory, and are made and written in pieces. */
static inline bool qk_is_series(const qk_field *field) {
  return qk_is_series_shape(field->column.shape);
}

/* Whether a file that is resumed may lack the field, and go on without it. */
static inline bool qk_is_optional(const qk_field *field) {
  return field->column.needs & QK_ADDED_LATER;
}

/* The size of all that is stored for one point. */
double qk_point_bytes(const qk_layout *layout);

/* The size of the whole file, without its megabyte or so of metadata. It is a double, since it may
 * not fit 64 bits. */
double qk_layout_bytes(const qk_layout *layout);

/* A share is a unit of a rank's work: consecutive whole points, or one piece of a single point's
 * long series. */
typedef struct {
  uint64_t first_point, points;
  uint64_t first_sample, samples;
} qk_share;

/* How many of the share's samples a series of this length has. */
static inline uint64_t qk_share_within(const qk_share *share, uint64_t length) {
  const uint64_t left = length > share->first_sample ? length - share->first_sample : 0;
  return left < share->samples ? left : share->samples;
}

/* Whether the share finishes its points. A point's other values are stored with the last piece of
 * its series. */
static inline bool qk_share_ends_points(const qk_layout *layout, const qk_share *share) {
  return share->first_sample + share->samples == layout->samples;
}

/* The results of a share, with one array for each field of the layout. */
typedef struct {
  qk_share share;
  void *data[QK_MAX_FIELDS];
  uint8_t *status;
} qk_batch;

#endif
