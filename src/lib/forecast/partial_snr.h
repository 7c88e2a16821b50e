/* An estimate of the SNR² in an interval of a track, at one inclination, with the lines added in
 * power:
 *
 *   ρ² = ∫ Σ_mj (|A₊|² + |A×|²) / S_n(|mΩ + jn| / 2π) dt.
 *
 * It needs no frequency series. It errs on the high side, by up to some tens of percent where the
 * noise is steep, so an interval that it calls faint really is. */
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

/* Sums from the interval's start to its end, or until the sum reaches `limit`. A beginning that is
 * too eccentric for lines is replaced by an upper bound; if that bound is not under the limit, the
 * sum stops at the start. Returns false when out of memory. */
bool qk_sum_partial_snr(const qk_viewed_signal *viewed, qk_interval interval, double limit,
                        qk_partial_snr *sum);

#endif
