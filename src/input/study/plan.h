/* What a study asks for, as plain data with no pointers, so that it can be sent to every rank. */
#ifndef QK_PLAN_H
#define QK_PLAN_H

#include "columns/row_format.h"
#include "forecast/detection.h"
#include "physics/model.h"
#include "physics/modes.h"
#include "pipeline/neighbour_settings.h"
#include "series/time_grid.h"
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
} qk_axis;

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
} qk_space;

/* Bytes in a record of the table; 0 without one. */
static inline size_t qk_row_size(const qk_space *space) {
  return space->row.size;
}

/* Frequency k is min + k × step, in Hz. */
typedef struct {
  uint64_t count; /* 0 without a `frequency` group */
  double min, step;
} qk_frequency_grid;

static inline double qk_frequency_at(const qk_frequency_grid *frequencies, uint64_t k) {
  return frequencies->min + (double)k * frequencies->step;
}

enum {
  QK_STORE_PHASING = 1,
  QK_STORE_WAVEFORM = 2,
  QK_STORE_REFERENCE = 4,
  QK_STORE_MODES = 8,
  QK_STORE_SPECTRUM = 16,
  QK_STORE_TRACK = 32,
  QK_STORE_FREQUENCY_SERIES = 64,
};

typedef enum { QK_NO_DETECTOR, QK_DETECTOR_BUILT_IN, QK_DETECTOR_CURVE } qk_detector_kind;

typedef struct {
  qk_detector_kind kind;
  int built_in;                   /* its place in qk_built_ins */
  double observing_time;          /* s; infinite for an inspiral that is heard to its end */
  bool align_end;                 /* as in qk_noise */
  bool confusion;                 /* LISA: add the foreground of Galactic binaries */
  bool nearest_fit;               /* as in qk_noise; only a resume sets it */
  size_t curve_start, curve_rows; /* in the study's `noise_curve` */
  qk_band limits;                 /* as in qk_noise */
} qk_detector;

typedef struct {
  qk_space space;
  qk_model model;
  qk_time time;
  qk_frequency_grid frequencies;
  qk_detector detector;
  size_t instrument_count;
  qk_detector instruments[QK_MOST_INSTRUMENTS];
  char instrument_names[QK_MOST_INSTRUMENTS][QK_INSTRUMENT_NAME_SIZE];
  double reach_snr; /* 0 without a reach */
  qk_neighbour_requests requests;
  size_t curve_values; /* in the study's `noise_curve` */
  unsigned store;      /* QK_STORE_* */
  bool single_precision;
  bool modes[QK_MAX_L + 1][QK_MAX_L + 1]; /* [l][m]: stored; all false unless `store` has modes */
  size_t lines;                           /* stored for each spectrum */
  double sync_interval;                   /* s */
  uint64_t alignment; /* bytes that large datasets start on a multiple of; 0: not set */
  char hints[2048];   /* for MPI-IO: lines of key=value */
} qk_plan;

#endif
