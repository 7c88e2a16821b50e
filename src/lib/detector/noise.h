/* A detector's sensitivity S_n, in the sense of Robson, Cornish and Liu (2019): its noise power
 * over its sky- and polarisation-averaged response. */
#ifndef QK_NOISE_H
#define QK_NOISE_H

#include "base/error.h"
#include "detector/built_in.h"

#include <stdbool.h>

typedef struct {
  const double *curve; /* pairs of frequency (Hz, rising) and S_n (1/Hz); NULL for a built-in */
  size_t curve_rows;
  unsigned curve_revision; /* changes when other values are written to the same `curve` */
  int built_in;            /* its index in qk_built_ins */
  qk_band limits; /* minimum_frequency and maximum_frequency; each is 0 if it is not given */
  bool confusion; /* LISA: with the foreground of unresolved Galactic binaries */
  double foreground_time; /* s: the mission's length, over which that foreground is subtracted */
  bool nearest_fit; /* as in 0.1.0, the foreground's fit for the nearest time, not interpolated */
  double response; /* Σ⟨F₊²⟩ of the site that has this built-in curve; 0 for the curve's own */
} qk_noise;

/* Whether the limits leave some of the curve. The message begins with the key at fault. */
bool qk_noise_check(const qk_noise *noise, qk_error *error);

/* The rows of a tabulated curve, as pairs that begin with the frequency in Hz; they may reach
 * past the limits. For a curve that is a formula it returns NULL, and a count of 0. */
const double *qk_noise_rows(const qk_noise *noise, size_t *count);

/* The band in which the noise is finite: that of its curve, within its limits. */
qk_band qk_band_of(const qk_noise *noise);

/* S_n in 1/Hz, at a frequency in Hz. It is infinite outside the detector's band. */
double qk_sensitivity(const qk_noise *noise, double frequency);

/* The power law between two rows of a table: S_n = value × (f / low)^exponent, for f from `low` to
 * `high` in Hz. It starts as zeros. */
typedef struct {
  double low, high, value, exponent;
} qk_noise_piece;

/* The same as qk_sensitivity, but quicker while the frequency stays in the piece of the last
 * call. */
double qk_sensitivity_near(const qk_noise *noise, double frequency, qk_noise_piece *piece);

/* Whether LISA's foreground is on, with an observing time between two of the published fits.
 * Only then does `nearest_fit` make a difference. */
bool qk_noise_is_between_fits(const qk_noise *noise);

enum { QK_CELLS_PER_E_FOLD = 256 };

/* A noise with the mean of 1/S_n over each cell of ln f, so that a line which sweeps across a
 * band's edge or a narrow feature needs no fine steps. */
typedef struct {
  qk_noise noise;
  qk_band band;
  int count;       /* of cells, from the band's start */
  double *inverse; /* a 0, the cells, and a 0; NULL until they are found */
} qk_noise_cells;

/* Sets the noise. The cells that have been computed are kept if they are those of this noise
 * too. A change of the curve's values is seen only through `curve_revision`. */
void qk_noise_cells_set(qk_noise_cells *cells, const qk_noise *noise);
void qk_noise_cells_release(qk_noise_cells *cells);

/* Computes the cells of the noise that has been set, unless that is done. False when out of
 * memory. */
bool qk_noise_cells_find(qk_noise_cells *cells);

#endif
