/* The detectors that have been set on a binary, and their way to the driver. */
#ifndef QK_API_DETECTORS_H
#define QK_API_DETECTORS_H

#include "pipeline/driver.h"

/* The last one set. It outlives qkep_binary_clear, with what the driver has made of it. */
typedef struct {
  qk_scratch values;
  size_t rows;
  bool is_noise; /* and not a built-in one */
} qk_curve;

typedef struct {
  char name[QK_INSTRUMENT_NAME_SIZE];
  qk_settings settings; /* of `detector`'s keys */
  qk_curve curve;
} qk_instrument;

typedef struct {
  qk_curve curve; /* of `detector`, whose keys are among the binary's */
  size_t count;
  qk_instrument instruments[QK_MOST_INSTRUMENTS];
} qk_detectors;

void qk_detectors_release(qk_detectors *detectors);

/* The one of this name, which is added if it is new. NULL, with a message, if it cannot be. */
qk_instrument *qk_instrument_named(qk_detectors *detectors, const char *name, size_t size,
                                   qk_error *error);

/* The length of the dimension: without others, the reach is that of `detector`. */
size_t qk_instrument_count(const qk_detectors *detectors, const qk_settings *settings);
const char *qk_instrument_name(const qk_detectors *detectors, const qk_settings *settings,
                               size_t index);

/* Checks them against the binary, and gives them to the driver. */
bool qk_detectors_take(const qk_detectors *detectors, const qk_settings *settings,
                       qk_parameter_set given, qk_driver *driver, qk_error *error);

#endif
