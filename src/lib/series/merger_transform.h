/* The part of a frequency series that comes from the FFT of a late series. */
#ifndef QK_MERGER_TRANSFORM_H
#define QK_MERGER_TRANSFORM_H

#include "series/frequency_series.h"
#include "series/merger_samples.h"

/* The FFT is interpolated by B-splines, which then miss it by under 1e-4. */
#define QK_MERGER_PADDING 2.0

/* h₊ and h× are the real parts of the channels 2g and 2g + 1, where g is m if the series is split,
 * and else 0. `delay` is the join's time, and `scale` takes the channels to strain/Hz per M. False
 * when out of memory. */
bool qk_add_merger_transform(const qk_merger_samples *late, qk_workspace *work, double delay,
                             double scale, const qk_frequency_series *series);

#endif
