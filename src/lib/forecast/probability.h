/* The probability that a network detects a binary: the share of all views in which its SNR is above
 * a threshold, summed over the sets of detectors that can be on, with their duty cycles' weights.
 */
#ifndef QK_PROBABILITY_H
#define QK_PROBABILITY_H

#include "forecast/detection.h"
#include "forecast/views.h"

/* A network can have this many detectors whose duty is under 1, as each doubles the sets. */
enum { QK_MOST_INTERMITTENT = 12 };

/* Starts as zeros, and is kept from one binary to the next. */
typedef struct {
  qk_views *views;
  qk_scratch grams, squares;
} qk_probability_memory;

void qk_probability_memory_release(qk_probability_memory *memory);

/* Sets each network's `probability` and its status. `cells` and `detections` run along the list's
 * instruments, and are as qk_detect left them. False when out of memory. */
bool qk_find_probabilities(const qk_detection_task *task, const qk_detector_list *list,
                           qk_noise_cells *cells, const qk_detection *detections, double threshold,
                           qk_probability_memory *memory, qk_network_detection *networks);

#endif
