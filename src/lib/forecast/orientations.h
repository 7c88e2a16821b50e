/* How a signal's SNR² divides between its polarisations, in each orientation of the views. */
#ifndef QK_ORIENTATIONS_H
#define QK_ORIENTATIONS_H

#include "forecast/gram.h"

enum { QK_INCLINATIONS = 64, QK_MOST_AZIMUTHS = 8 };

/* The inclinations are even in the cosine. */
static inline double qk_cos_inclination(int inclination) {
  return (2.0 * inclination + 1) / QK_INCLINATIONS - 1;
}

/* By inclination, and then by azimuth. A plane that does not turn needs only one azimuth. */
typedef struct {
  int count;
  qk_polarised_power of[QK_INCLINATIONS * QK_MOST_AZIMUTHS];
  bool ignores_precession; /* the spins are tilted, but their rotation cannot be followed */
} qk_oriented_powers;

/* `factors` are those of each inclination. False when out of memory. */
bool qk_orient_gram(qk_signal *signal, const qk_gram *gram, const qk_mode_factors *factors,
                    qk_oriented_powers *powers);

#endif
