/* What became of a point. The numbers are stored in result files: add to the end only. */
#ifndef QK_STATUS_H
#define QK_STATUS_H

#include <stdbool.h>

typedef enum {
  QK_NOT_COMPUTED,
  QK_OK,
  QK_STRONG_FIELD,
  QK_NO_SOLUTION,
  QK_ECCENTRICITY_REACHES_ONE,
  QK_KEPLER_NOT_MONOTONIC,
  QK_PERIASTRON_TOO_SMALL,
  QK_NO_SUCH_ORBIT,
  QK_IMPOSSIBLE_MASSES,
  QK_NUMERIC_OVERFLOW,
  QK_MISSING_INPUT,
  QK_BEYOND_MODEL,
  QK_ENDS_BEFORE_START,
  QK_TOO_ECCENTRIC,
  QK_INVALID_INPUT,
  QK_SPIN_TOO_LARGE,
  QK_MISSES_SPINS_AT,
  QK_PRECESSES_TOO_LONG,
  QK_PRECESSES_TOO_FAST,
  QK_STATUS_COUNT
} qk_status;

/* The optional results have a status of their own, which leaves the point's as it is. */
typedef enum {
  QK_PART_NOT_COMPUTED,
  QK_PART_OK,
  QK_PART_UNTRUSTED,
  QK_PART_NO_ORBIT, /* as in /status, 3 and up mean NaN */
  QK_PART_NO_STABLE_ORBIT,
  QK_PART_NOT_CONVERGED,
  QK_PART_NOT_BLACK_HOLES, /* this and the next three are why a binary has no merger */
  QK_PART_MASS_RATIO_TOO_SMALL,
  QK_PART_TOO_ECCENTRIC,
  QK_PART_STOPPED,
  QK_PART_BORN_ABOVE, /* this and the next are why a mark has no value */
  QK_PART_ENDS_BELOW,
  QK_PART_PRECESSES_TOO_LONG,
  QK_PART_STATUS_COUNT
} qk_part_status;

typedef struct {
  const char *name;
  const char *meaning;
} qk_status_info;

extern const qk_status_info qk_statuses[QK_STATUS_COUNT];
extern const qk_status_info qk_part_statuses[QK_PART_STATUS_COUNT];

static inline bool qk_has_orbit(qk_status status) {
  return status == QK_OK || status == QK_STRONG_FIELD;
}

#endif
