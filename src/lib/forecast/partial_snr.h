/* The SNR² that a part of a track holds at one inclination, with its lines added in power:
 *
 *   ρ² = ∫ Σ_mj (|A₊|² + |A×|²) / S_n(|mΩ + jn| / 2π) dt.
 *
 * It needs no frequency series. It errs on the high side, by up to some tens of percent where the
 * noise is steep, so that a part which it calls faint is faint. */
#ifndef QK_PARTIAL_SNR_H
#define QK_PARTIAL_SNR_H

#include "detector/noise.h"
#include "series/sampler.h"

typedef struct {
  qk_signal *signal;
  qk_workspace *work;
  qk_response view;
  const qk_noise *noise;
} qk_viewed_signal;

typedef struct {
  double log_x;       /* where the sum stopped */
  double snr_squared; /* up to there */
} qk_partial_snr;

/* Sums from the interval's start to its end, or until the sum reaches `limit`. It also stops before
 * a part that is too eccentric for its lines to be found, unless a bound on that part is under the
 * limit. False when out of memory. */
bool qk_sum_partial_snr(const qk_viewed_signal *viewed, qk_interval interval, double limit,
                        qk_partial_snr *sum);

#endif
