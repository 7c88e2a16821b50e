/* The datasets that a study fills, and a block of their values in memory. No HDF5 here. */
#ifndef QK_LAYOUT_H
#define QK_LAYOUT_H

#include "binary/columns.h"
#include "study/plan.h"

#define QK_FORMAT_VERSION 1

typedef enum {
  QK_FROM_RECORD,
  QK_FROM_KERNEL,
  QK_FROM_MODE, /* the column's offset is the mode's index */
  QK_FROM_LINE,
  QK_FROM_ROW, /* the column's offset is into the table's record */
  QK_FROM_INDEX,
} qk_origin;

typedef struct {
  qk_column column;
  qk_origin origin;
  char path[16 + QK_KEPT_NAME_SIZE];
  size_t size;    /* of an element, in bytes */
  uint64_t width; /* elements for each point */
} qk_field;

enum { QK_MAX_FIELDS = QK_MAX_COLUMNS + QK_MODE_COUNT + QK_MOST_KEPT + 2 };

/* Everything but /status and the index of samples, which are written at other times. */
typedef struct {
  qk_field fields[QK_MAX_FIELDS];
  size_t count;
  uint64_t points, samples, lines; /* the last two are 0 where nothing has that dimension */
  size_t bytes_per_point;          /* without the series */
  size_t bytes_per_sample;
} qk_layout;

/* The layout points into the plan. */
void qk_layout_of(const qk_plan *plan, qk_layout *layout);

/* Of the whole file, to within its megabyte of metadata. A double, since it may not fit 64 bits. */
double qk_layout_bytes(const qk_layout *layout);

/* Whole points, or one piece of a single point's long series. */
typedef struct {
  uint64_t first_point, points;
  uint64_t first_sample, samples;
} qk_share;

/* A point's own values go with the last piece of its series. */
static inline bool qk_share_ends_points(const qk_layout *layout, const qk_share *share) {
  return share->first_sample + share->samples == layout->samples;
}

typedef struct {
  qk_share share;
  void *data[QK_MAX_FIELDS];
  uint8_t *status;
} qk_batch;

#endif
