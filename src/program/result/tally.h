/* Counts over a result file's points, for the summary. */
#ifndef QK_TALLY_H
#define QK_TALLY_H

#include "result/marks.h"

typedef enum {
  QK_TALLY_BY_VALUE, /* a byte column: the points with each named value */
  QK_TALLY_FLAG,     /* the points whose byte is 1 */
  QK_TALLY_EQUAL,    /* the points where the column equals the threshold, */
  QK_TALLY_ABOVE,    /* is above it, */
  QK_TALLY_BELOW,    /* or is below it */
  QK_TALLY_SIZES,    /* the median and the largest of the column's absolute values */
} qk_tally_kind;

/* What to count, among the points that are done. */
typedef struct {
  const char *label;
  const char *path;
  qk_tally_kind kind;
  int value_count;
  const qk_status_info *values; /* the names of a byte column's values */
  double threshold;
  const char *meaning;  /* of passing the threshold */
  const char *where_ok; /* NULL, or a part's status: only the points where it is `ok` */
  size_t index;         /* along the second dimension of a byte column */
} qk_tally_row;

typedef struct {
  bool present; /* whether the file has the column */
  uint64_t by_value[UINT8_MAX + 1];
  uint64_t count;         /* of points that pass the threshold, or that have a size */
  double median, largest; /* the median to 1 part in 4000 */
} qk_tally;

/* Of every point, by its status or as QK_DAMAGED, in `points`; and a tally for each row. */
bool qk_tally_file(const qk_reader *reader, const qk_tally_row *rows, size_t row_count,
                   qk_tally *points, qk_tally *tallies, qk_error *error);

#endif
