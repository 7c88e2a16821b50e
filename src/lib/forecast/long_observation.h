/* Without an observing time a detector follows a signal to its end, which can take ages. */
#ifndef QK_LONG_OBSERVATION_H
#define QK_LONG_OBSERVATION_H

#include "forecast/observation.h"

#define QK_LONG_OBSERVATION                                                                        \
  "the snr is that of over 20 years in the band; give the detector a realistic observing_time"

/* Whether the loudest harmonic, by Wen's fit, is observed inside the band for over 20 years. The
 * binary's GM/c³ is `seconds`. False when out of memory. */
bool qk_observation_is_long(const qk_observed_signal *observed, double seconds, bool *is_long);

#endif
