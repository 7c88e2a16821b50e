/* A frequency series while it is being summed: its angular frequencies in units of 1/M, and the
 * arrays that the inspiral and the merger are added to. */
#ifndef QK_FREQUENCY_SERIES_H
#define QK_FREQUENCY_SERIES_H

#include "base/scratch.h"
#include "physics/modes.h"
#include "series/channel_sum.h"

typedef struct {
  size_t count;
  const double *omega;              /* 2πf in 1/M, not negative and never falling */
  double complex *h_plus, *h_cross; /* in strain/Hz */
  size_t split_stride; /* for a series that is split by m, the distance between its parts; else 0 */
  qk_channel_sum *channel_sum; /* NULL, or what takes each term out of h₊ and h× once it is added */
} qk_frequency_series;

/* A series can be split into one part for each m from −QK_MAX_L to QK_MAX_L. Adding φ to
 * `periastron_angle` multiplies part m by exp(imφ). The parts of negative m hold the lines whose
 * frequency mΩ + jn is negative. */
enum { QK_SPLIT_PARTS = 2 * QK_MAX_L + 1 };

/* The index at which part m begins; 0 in a series that is not split. */
static inline size_t qk_split_offset(const qk_frequency_series *series, int m) {
  return (size_t)(QK_MAX_L + m) * series->split_stride;
}

/* For each of two ω, finds the index of the first frequency that is at least ω, or `count` if there
 * is none. Each step of a binary search waits on the last, so two interleaved searches without
 * branches take no longer than one. */
static inline void qk_first_frequencies_from(const qk_frequency_series *series,
                                             const double omega[2], size_t first[2]) {
  first[0] = first[1] = 0;
  for (size_t left = series->count; left > 1; left -= left / 2)
    for (int k = 0; k < 2; k++)
      first[k] += series->omega[first[k] + left / 2 - 1] < omega[k] ? left / 2 : 0;
  for (int k = 0; k < 2; k++)
    first[k] += series->count && series->omega[first[k]] < omega[k];
}

static inline size_t qk_first_frequency_from(const qk_frequency_series *series, double omega) {
  size_t first[2];
  qk_first_frequencies_from(series, (double[]){omega, omega}, first);
  return first[0];
}

/* A record of which lines made a series, on which pieces of the track, and at which frequencies. A
 * neighbouring binary's series can replay it. No line then begins or ends at a different frequency
 * in the two series, so their difference is smooth. Initialise it to zeros, and free `chirps.data`
 * afterwards. */
typedef struct {
  qk_scratch chirps;
  size_t count;
  bool is_complete; /* if false, the next series records the mesh; if true, it replays it */
} qk_chirp_mesh;

#endif
