/* Adds the terms of a frequency series to detectors' channels. A line that has the frequency f at
 * the time t adds R₊(t, f) h̃₊ + R×(t, f) h̃×, so each line must be projected before the lines are
 * summed. Frequencies are in Hz, and times in seconds since the epoch. */
#ifndef QK_CHANNEL_SUM_H
#define QK_CHANNEL_SUM_H

#include "base/scratch.h"
#include "kernel/kernel.h"
#include "response/antenna.h"

/* A site, and the times between which it observes. They may be infinite. */
typedef struct {
  const qk_site *site;
  double from, to;
} qk_station;

/* The source's own frame, and two more for each of its three derivatives on the sky. */
enum { QK_MOST_FRAMES = 7, QK_MOST_STATIONS = 32, QK_CLOCK_NODES = 26 };

/* When the orbit has a frequency: the times between nodes are interpolated, and those beyond them
 * are the first and the last. */
typedef struct {
  size_t count;
  double frequency[QK_CLOCK_NODES], time[QK_CLOCK_NODES]; /* Ω/2π rises */
} qk_orbit_clock;

/* Starts as zeros. */
typedef struct {
  qk_epoch epoch;
  size_t frame_count, station_count;
  qk_wave_frame frames[QK_MOST_FRAMES];
  qk_station stations[QK_MOST_STATIONS];

  /* The series at hand. Each frame has a row of `count` values for each channel of each station. */
  const qk_kernel *kernel;
  size_t count;
  const double *frequencies;
  double complex *channels;
  double complex *plus, *cross; /* where a term is put before it is taken; zeros otherwise */
  double *times;                /* working memory */
  double mass_seconds;

  /* The lines' times. A series that follows a mesh keeps those of the series that recorded it, so
   * that a derivative of the signal holds no change of the response. */
  double origin; /* of the series' phases */
  qk_orbit_clock clock;
  qk_scratch chirp_clocks;
} qk_channel_sum;

size_t qk_channel_total(const qk_channel_sum *sum);

/* Each of these takes the term that lies in `plus` and `cross` from `first` up to `end`. */

/* The times are those at which m times the clock's frequency is the term's. */
void qk_take_clocked_term(const qk_channel_sum *sum, int m, size_t first, size_t end);

/* The times are the slope of a fitted chirp's phase. `slot` is the chirp's index in its mesh, or 0
 * without one. If `is_new` its times are kept there, and otherwise those that were kept are used.
 * False when out of memory. */
bool qk_take_chirp(qk_channel_sum *sum, const qk_chirps *chirps, size_t which, size_t slot,
                   bool is_new, size_t first, size_t end);

#endif
