/* Adds the end of a merging signal to a frequency series: the FFT of its windowed samples,
 * interpolated to the series' frequencies. */
#ifndef QK_MERGER_TRANSFORM_H
#define QK_MERGER_TRANSFORM_H

#include "series/frequency_series.h"
#include "series/merger_samples.h"

/* With the samples padded by this factor, the interpolated FFT is within 1e-4 of the true
 * transform. */
#define QK_MERGER_PADDING 2.0

/* Adds scale × exp(−iω delay) ∫ G h(t) exp(−iωt) dt for each polarisation, with t in M since the
 * join. So `delay` is the join's time in the series' own convention, and `scale` is the strain of a
 * unit sample times M in seconds. h₊ and h× are the real parts of the channels 2g and 2g + 1, where
 * g is m if the series is split, and else 0. Returns false when out of memory. */
bool qk_add_merger_transform(const qk_merger_samples *samples, qk_workspace *work, double delay,
                             double scale, const qk_frequency_series *series);

#endif
