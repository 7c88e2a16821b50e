/* What a study asks for, as plain data that can be sent to every rank. Its only pointers are those
 * of the detectors' curves, which each rank links to its own copy. */
#ifndef QK_PLAN_H
#define QK_PLAN_H

#include "columns/row_format.h"
#include "distribution/distribution.h"
#include "distribution/merger_rate.h"
#include "physics/modes.h"
#include "pipeline/setup.h"
#include "source/parameters.h"

#include <stddef.h>

typedef enum { QK_AXIS_VALUE, QK_AXIS_LIST, QK_AXIS_RANGE } qk_axis_kind;

/* One key of the `parameters` group. */
typedef struct {
  qk_parameter parameter;
  qk_axis_kind kind;
  uint64_t count;  /* of its values: 1 for a value, and 0 for a range that is sampled */
  double min, max; /* of a range; a single value is in `min` */
  bool log_scale;
  size_t list_start; /* where a list's values begin in the study's `list_values` */
  /* Of a sampled range. Without the key `distribution`, it is uniform on the range's scale. */
  bool has_distribution;
  qk_distribution distribution;
} qk_axis;

/* Whether the axis is sampled, and has more than one value to draw. */
static inline bool qk_is_drawn(const qk_axis *axis) {
  return axis->count == 0 && axis->min < axis->max;
}

typedef enum { QK_GRID, QK_RANDOM, QK_SOBOL, QK_LATIN_HYPERCUBE } qk_sampling_method;

/* The points. Table rows vary slowest, then axes in the order written, then the draws. */
typedef struct {
  uint64_t point_count;
  qk_parameter_set given; /* by axes and table columns together */
  qk_axis axes[QK_PARAMETER_COUNT];
  int axis_count;
  size_t list_value_count;
  qk_sampling_method method;
  uint64_t draws; /* sampling.points; 1 for a grid */
  uint64_t seed;
  uint64_t table_rows; /* 0 without a table */
  qk_parameter_set table_columns;
  qk_row_format row;
  bool stores_densities; /* of the draws */
  qk_population population;
} qk_space;

/* Bytes in a record of the table; 0 without one. */
static inline size_t qk_row_size(const qk_space *space) {
  return space->row.size;
}

enum {
  QK_STORE_PHASING = 1,
  QK_STORE_WAVEFORM = 2,
  QK_STORE_REFERENCE = 4,
  QK_STORE_MODES = 8,
  QK_STORE_SPECTRUM = 16,
  QK_STORE_TRACK = 32,
  QK_STORE_FREQUENCY_SERIES = 64,
  QK_STORE_STABILITY = 128,
  QK_STORE_STRAIN = 256,
};

typedef struct {
  qk_space space;
  qk_setup setup;
  size_t curve_values; /* in the study's `noise_curve` */
  unsigned store;      /* QK_STORE_* */
  bool single_precision;
  bool modes[QK_MAX_L + 1][QK_MAX_L + 1]; /* [l][m]: stored; all false unless `store` has modes */
  double sync_interval;                   /* s */
  uint64_t alignment; /* bytes that large datasets start on a multiple of; 0: not set */
  char hints[2048];   /* for MPI-IO: lines of key=value */
} qk_plan;

#endif
