/* Each detector's SNR at the source's position and orientation: ρ² = 4 ∫ |h̃|² / N df, summed over
 * its channels. */
#ifndef QK_OPTIMAL_SNR_H
#define QK_OPTIMAL_SNR_H

#include "forecast/detection.h"
#include "forecast/neighbours.h"

/* For a solved binary with a position, and each instrument of the list. `cells` and `detections`
 * are those of the instruments, after qk_detect. This sets each one's `optimal_snr` and
 * `optimal_status`. False when out of memory. */
bool qk_find_optimal_snrs(qk_neighbours *all, qk_binary *binary, const qk_detector_list *list,
                          qk_noise_cells *cells, qk_detection *detections);

#endif
