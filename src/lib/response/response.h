/* How a binary's modes become the channels that are observed. A response gives channel c as
 *
 *   Re Σ_lm W_c,lm h_lm,   summed over m ≥ 0.
 *
 * Here the channels are h₊ and h× at one inclination, and the weights W are constant. */
#ifndef QK_RESPONSE_H
#define QK_RESPONSE_H

#include "physics/harmonics.h"
#include "source/record.h"

typedef struct {
  double inclination; /* rad */
  double scale;       /* 2η M/R, which takes the amplitude Σ ξ to the strain */
} qk_response;

/* Of a record that has an orbit. */
static inline qk_response qk_response_of(const qk_record *record) {
  return (qk_response){record->point.value[QK_INCLINATION],
                       2 * record->bodies.eta * record->inverse_distance};
}

/* The weights W, times `scale`: sums[m][0] is that m's part of h₊, and sums[m][1] its part of h×.
 */
void qk_polarisation_sums(double cos_i, double scale, qk_mode_sum sums[QK_MAX_L + 1][2]);

#endif
