/* A binary's ⟨|h̃₊|² + |h̃×|²⟩, averaged over its orientation and over the phase of its orbit. The
 * averaged SNR² is four times the integral of this over S_n, and a population's Ω_gw is in
 * proportion to f³ times its sum. */
#ifndef QK_ENERGY_SPECTRUM_H
#define QK_ENERGY_SPECTRUM_H

#include "forecast/power_store.h"

/* Bins of frequency that are even in ln f. */
typedef struct {
  double min, max; /* Hz: the outer edges */
  size_t count;    /* 0 if no spectrum is wanted */
} qk_frequency_bins;

/* The frequency at a number of bins from the lower edge: k for an edge, and k + 1/2 for a centre.
 */
static inline double qk_bin_frequency(const qk_frequency_bins *bins, double position) {
  return bins->min * pow(bins->max / bins->min, position / (double)bins->count);
}

/* Its mean over each bin, in 1/Hz², for the whole of a decaying signal that has a mass. `scale`
 * takes Σ ξ to the strain. False when out of memory. */
bool qk_find_energy_spectrum(qk_signal *signal, qk_workspace *work, qk_power_store *powers,
                             double scale, const qk_frequency_bins *bins, double *spectrum);

#endif
