/* The frequencies of a series in units of M, and the arrays that its parts are added to. */
#ifndef QK_FREQUENCY_SERIES_H
#define QK_FREQUENCY_SERIES_H

#include "base/scratch.h"
#include "physics/modes.h"

typedef struct {
  size_t count;
  const double *omega;              /* 2πf in 1/M, not negative and never falling */
  double complex *h_plus, *h_cross; /* in strain/Hz */
  size_t split_stride; /* 0, or the values in each part of a series that is split by m */
} qk_frequency_series;

/* A split series has a part for each m from −QK_MAX_L up, which `periastron_angle` turns by
 * exp(imφ). A negative m is that of lines that run against the orbit. */
enum { QK_SPLIT_PARTS = 2 * QK_MAX_L + 1 };

static inline size_t qk_split_offset(const qk_frequency_series *series, int m) {
  return (size_t)(QK_MAX_L + m) * series->split_stride;
}

/* For each of two ω, the index of the first frequency that is not under it. Each step of a search
 * waits on the last, so two searches without branches take no longer than one. */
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

/* Which lines made a series, over which pieces of the track, and at which of its frequencies. A
 * signal that is built like the first can make its own from the same, so that nothing begins or
 * ends between the two. Starts as zeros; free `chirps.data`. */
typedef struct {
  qk_scratch chirps;
  size_t count;
  bool is_complete; /* false: a series records it. True: a series follows it */
} qk_chirp_mesh;

#endif
