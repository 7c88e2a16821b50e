/* The line spectrum of a binary's orbit at t = 0. */
#ifndef QK_SPECTRUM_H
#define QK_SPECTRUM_H

#include "source/signal.h"

/* One term of h_lm = Σ amplitude exp(i phase − 2πi frequency t). */
typedef struct {
  int32_t l, m, j;
  double frequency; /* (mΩ + jn) / 2π, in 1/M; it can be negative */
  double frequency_hz;
  double amplitude, phase;
  double power; /* c⁵/G, with the mirror line at −m, −j */
} qk_line;

/* Space for the `count` strongest lines. During the search it is a heap with the weakest on top;
 * afterwards it is sorted. Slots without a line are zeros. */
typedef struct {
  qk_line *lines;
  size_t count;
} qk_strongest;

typedef struct {
  double luminosity;        /* c⁵/G */
  double captured_fraction; /* of the luminosity, in the strongest lines */
  /* |frequency| of the strongest line, in 1/M and in Hz */
  double peak_frequency, peak_frequency_hz;
  double e_gw;    /* the eccentricity as measured from the (2,2) mode */
  uint8_t status; /* a qk_part_status */
} qk_spectrum;

/* Fills the `strongest` lines, strongest first, and leaves all of them in `lines`, in the
 * workspace's own memory. `inverse_distance` is M/R, or 1 for amplitudes of R h / M. False when out
 * of memory. */
bool qk_find_spectrum(qk_signal *signal, qk_workspace *work, double inverse_distance,
                      qk_strongest *strongest, qk_lines *lines, qk_spectrum *spectrum);

/* Gives the spectrum this status, and NaN for every value. */
void qk_spectrum_fail(qk_part_status status, qk_strongest *strongest, qk_spectrum *spectrum);

#endif
