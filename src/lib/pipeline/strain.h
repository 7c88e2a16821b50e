/* The strain of the driver's binary in each channel of its instruments. Each of these follows
 * qk_driver_prepare, gives NaN without an orbit, and is false when out of memory. */
#ifndef QK_PIPELINE_STRAIN_H
#define QK_PIPELINE_STRAIN_H

#include "pipeline/driver.h"

/* `count` samples of the request's grid from number `first` on, which is a multiple of QK_BLOCK.
 * Each channel's row begins `stride` values after the last. */
bool qk_driver_strain_samples(qk_driver *driver, const qk_request *request, uint64_t first,
                              size_t count, double *channels, size_t stride);

/* A row of `count` values for each channel, at frequencies in Hz that never fall. Their phases are
 * those of times since `geocent_time`. */
bool qk_driver_strain_frequencies(qk_driver *driver, const qk_request *request, size_t count,
                                  const double *frequencies, double complex *channels);

#endif
