/* One binary's SNR and reach in each of a list of detectors, averaged over sky and orientation. */
#ifndef QK_DETECTION_H
#define QK_DETECTION_H

#include "detector/detector.h"
#include "forecast/power_store.h"
#include "source/binary.h"

/* The numbers are stored in result files: add to the end only. */
typedef enum {
  QK_DETECTION_NOT_COMPUTED,
  QK_DETECTION_OK,
  QK_DETECTION_LOWER_BOUND,
  QK_DETECTION_REACH_LOWER_BOUND,
  QK_DETECTION_NO_ORBIT,
  QK_DETECTION_NOT_CONVERGED,
  QK_DETECTION_APPROXIMATE, /* only for an optimal SNR or a probability */
  QK_DETECTION_NO_LINES,
  QK_DETECTION_STATUS_COUNT
} qk_detection_status;

extern const qk_status_info qk_detection_statuses[QK_DETECTION_STATUS_COUNT];

/* The results of one detector. A value that does not apply, or was not found, is NaN. */
typedef struct {
  double snr, reach_redshift;
  double drift_bins;  /* how far a fixed orbit's lines would drift while observed, in bins of 1/T */
  uint8_t status;     /* a qk_detection_status, of the SNR and the reach together */
  uint8_t snr_status; /* a qk_part_status, of the SNR alone */
  uint8_t snr_is_lower_bound, starts_in_band, long_observation; /* flags of an inspiral */
  uint8_t drifting;                                             /* drift_bins is over 1 */
  /* At the source's position, from qk_find_optimal_snrs. */
  uint8_t optimal_status; /* a qk_detection_status */
  double optimal_snr;
} qk_detection;

/* The results of one network. */
typedef struct {
  double average_snr, optimal_snr, reach_redshift;
  uint8_t status; /* the gravest qk_detection_status among its members and its own reach */
  /* From qk_find_probabilities. */
  uint8_t probability_status; /* a qk_detection_status */
  double probability;
} qk_network_detection;

/* What all the detectors of a list share. */
typedef struct {
  qk_binary *binary;
  qk_workspace *work;
  qk_power_store *powers; /* of that binary */
  double reach_snr;       /* 0 if no reach is wanted */
  /* For a fixed orbit, all of its lines and the strongest, as qk_binary_find_spectrum left them. */
  const qk_lines *lines;
  const qk_line *strongest;
} qk_detection_task;

/* Fills out[k] for each of `count` detectors, whose noises have been set in cells[k], and sums
 * their SNRs in quadrature. False when out of memory. */
bool qk_detect(const qk_detection_task *task, size_t count, const qk_detector *detectors,
               qk_noise_cells *cells, qk_detection *out, double *network_snr);

/* The same for each network of the list, from its instruments' cells and detections. The optimal
 * SNRs are read only if the binary has a position. False when out of memory. */
bool qk_detect_in_networks(const qk_detection_task *task, const qk_detector_list *list,
                           qk_noise_cells *cells, const qk_detection *detections,
                           qk_network_detection *out);

#endif
