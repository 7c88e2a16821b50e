/* Mean square strain, integrated over time and sorted into cells of ln ω. It knows no detector and
 * no mass, so one serves any noise at any redshift. G = c = M = 1. */
#ifndef QK_POWER_CELLS_H
#define QK_POWER_CELLS_H

#include "base/scratch.h"
#include "detector/noise.h"

/* The power that a line emits while it sweeps from `low` to `high`, and its power-weighted mean
 * frequency. Frequencies here are QK_CELLS_PER_E_FOLD × ln ω. */
typedef struct {
  double low, high, centre, power;
} qk_sweep;

/* Starts as zeros. */
typedef struct {
  qk_scratch cells; /* the power in each cell, from `first` on */
  int first, count;
  qk_scratch narrow; /* the sweeps that cross too few cells to be put in them */
  size_t narrow_count;
} qk_power;

/* A sweep that spans fewer cells than this is kept as it is, and not spread over them. */
enum { QK_FEWEST_CELLS = 2 };

static inline void qk_power_clear(qk_power *power) {
  power->count = 0;
  power->narrow_count = 0;
}

void qk_power_release(qk_power *power);

/* The cells from `first` up to `end`, to be added to. NULL when out of memory. */
double *qk_power_cells(qk_power *power, int first, int end);

/* Adds a sweep's power. Returns false when out of memory. */
bool qk_power_add_sweep(qk_power *power, qk_sweep sweep);

/* Σ power / S_n over the detector's band, with S_n in 1/Hz, for a binary whose redshifted GM/c³ is
 * `mass_seconds`. */
double qk_noise_weighted_power(const qk_power *power, const qk_noise_cells *noise,
                               double mass_seconds);

#endif
