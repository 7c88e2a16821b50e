/* What each of several detectors makes of one binary. */
#ifndef QK_DETECTION_H
#define QK_DETECTION_H

#include "forecast/power_store.h"
#include "source/record.h"

enum { QK_MOST_INSTRUMENTS = 32, QK_INSTRUMENT_NAME_SIZE = 32 };

/* The numbers are stored in result files: add to the end only. */
typedef enum {
  QK_DETECTION_NOT_COMPUTED,
  QK_DETECTION_OK,
  QK_DETECTION_LOWER_BOUND,
  QK_DETECTION_REACH_LOWER_BOUND,
  QK_DETECTION_NO_ORBIT,
  QK_DETECTION_NOT_CONVERGED,
  QK_DETECTION_STATUS_COUNT
} qk_detection_status;

extern const qk_status_info qk_detection_statuses[QK_DETECTION_STATUS_COUNT];

typedef struct {
  double snr, reach_redshift;
  uint8_t status, starts_in_band, long_observation;
} qk_detection;

/* Starts as zeros. Its noises are set with qk_noise_cells_set. */
typedef struct {
  size_t count;
  double reach_snr; /* 0 if no reach is wanted */
  qk_noise_cells noises[QK_MOST_INSTRUMENTS];
  qk_detection detections[QK_MOST_INSTRUMENTS];
} qk_network;

/* Whether a detector can have this name, which becomes part of paths and of columns' names. The
 * message does not give it. */
bool qk_instrument_name_check(const char *name, size_t size, qk_error *error);

/* Fills the detections and the record's `network_snr`. False when out of memory. */
bool qk_detect(qk_signal *signal, qk_workspace *work, qk_power_store *powers, qk_network *network,
               qk_record *record);

#endif
