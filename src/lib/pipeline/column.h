/* How one column of results is described: its type, its shape, and what it needs. */
#ifndef QK_COLUMN_H
#define QK_COLUMN_H

#include <stdbool.h>
#include <stddef.h>

typedef enum {
  QK_FLOAT64,
  QK_FLOAT32,
  QK_COMPLEX128,
  QK_COMPLEX64,
  QK_INT64,
  QK_INT32,
  QK_POINT_STATUS,     /* a byte: qk_status */
  QK_PART_STATUS,      /* a byte: qk_part_status */
  QK_END_REASON,       /* a byte: qk_end_reason */
  QK_DETECTION_STATUS, /* a byte: qk_detection_status */
  QK_TEMPLATE_STATUS,  /* a byte: qk_forecast_status */
  QK_FISHER_STATUS,    /* the same */
  QK_FLAG,             /* a byte: 0 or 1 */
  QK_TEXT,
} qk_type;

/* The dimension that a column has beside the point's. The comment on each names the structure that
 * such a column's offset is into. */
typedef enum {
  QK_PER_POINT,      /* qk_driver */
  QK_PER_SAMPLE,     /* qk_samples */
  QK_PER_LINE,       /* qk_line */
  QK_PER_MARK,       /* qk_driver, where it is an array */
  QK_PER_NODE,       /* qk_track_node */
  QK_PER_FREQUENCY,  /* none: the offset is 0 for h₊ and 1 for h× */
  QK_PER_INSTRUMENT, /* qk_detection */
  QK_PER_PAIR,       /* of the Fisher matrix's parameters; qk_driver, where it is an array */
  QK_PER_BIN,        /* of the energy spectrum; none, as each is one number */
  QK_PER_NETWORK,    /* qk_network_detection */
  QK_SHAPE_COUNT
} qk_shape;

/* A series can be longer than memory, and is made in pieces and not kept by the driver. */
static inline bool qk_is_series_shape(qk_shape shape) {
  return shape == QK_PER_SAMPLE || shape == QK_PER_FREQUENCY;
}

/* What must be available for a column to exist. Each row becomes a bit, QK_NEEDS_NAME. */
/* clang-format off */
#define QK_EACH_NEED(NEED) \
  NEED(MASS) \
  NEED(TIME) \
  NEED(PHASING) \
  NEED(WAVEFORM) \
  NEED(REFERENCE) \
  NEED(SPECTRUM) \
  NEED(DETECTOR) \
  NEED(RESUMMED) \
  NEED(DECAY) \
  NEED(FIXED_ORBIT) \
  NEED(MARKS) \
  NEED(TRACK) \
  NEED(FREQUENCIES) \
  NEED(SAMPLE_COUNT) /* the length of the grid, which costs less than its series */ \
  NEED(MERGER) \
  NEED(PRECESSION) \
  NEED(TILTS) /* the spins followed along the track, which is always possible but can be dear */ \
  NEED(STABILITY) \
  NEED(INSTRUMENTS) \
  NEED(POSITION) /* with instruments */ \
  NEED(NETWORKS) \
  NEED(STRAIN) \
  NEED(REACH) \
  NEED(PROBABILITY) \
  NEED(ENERGY_SPECTRUM) \
  NEED(TEMPLATE) \
  NEED(FISHER)
/* clang-format on */

#define QK_NEED_NUMBER(name) QK_NUMBER_OF_##name,
#define QK_NEED_BIT(name) QK_NEEDS_##name = 1 << QK_NUMBER_OF_##name,
enum { QK_EACH_NEED(QK_NEED_NUMBER) QK_NEED_COUNT };
_Static_assert(QK_NEED_COUNT < 31, "the needs and the mark below must fit in an int");
enum {
  QK_EACH_NEED(QK_NEED_BIT)
  /* Not a need but a mark: an unfinished file of an earlier release lacks the column. */
  QK_ADDED_LATER = 1 << QK_NEED_COUNT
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

/* Such a column has a series for each channel of the instruments. */
static inline bool qk_has_channels(const qk_column *column) {
  return qk_is_series_shape(column->shape) && (column->needs & QK_NEEDS_STRAIN);
}

#endif
