/* The parts of a precessing binary's frequency series that differ from an aligned one's. Its table
 * of lines has a row for each co-precessing mode, as the modes' weights change along the track.
 * Every function that returns a bool is false only when out of memory. */
#ifndef QK_TURNED_LINES_H
#define QK_TURNED_LINES_H

#include "series/frequency_series.h"
#include "series/merger_samples.h"

/* Stationary phase needs the plane to turn slowly beside the lines' sweep. Its mismatch with the
 * FFT is 2e-3 at this mass ratio, and 0.3 at 1/100. */
#define QK_LEAST_PRECESSING_RATIO (1.0 / 20)

/* Fills in one node of the first QK_MODE_PARTS rows of a cleared table. `chosen` marks the modes
 * to take, or is NULL for all. */
bool qk_take_mode_lines(qk_workspace *work, qk_tail_choice tails, const bool *chosen,
                        const qk_line_table *table, int node);

/* The merger's samples, with the lines of each mode summed apart. */
typedef struct {
  const qk_merger_samples *samples; /* with two channels, for h₊ and h× */
  size_t count;                     /* of the samples at which lines are summed */
  double complex *memory;
  double complex *modes[QK_MODE_COUNT]; /* NULL for those that have no lines so far */
} qk_turned_merger;

bool qk_turned_merger_open(const qk_merger_samples *samples, qk_workspace *work,
                           qk_turned_merger *turned);

/* As qk_merger_samples_add_lines, for all of a table's modes. */
void qk_turned_merger_add_lines(qk_turned_merger *turned, int stretch, const qk_line_table *table);

/* As qk_merger_samples_finish. The channels get h₊ and h× as their real parts. */
bool qk_turned_merger_finish(const qk_turned_merger *turned, qk_signal *signal,
                             const qk_line_of_sight *sight, const bool *chosen);

/* `periastron_angle` turns a precessing binary rigidly, and so turns its inertial modes by their n.
 * The strain is a Fourier series of degree QK_MAX_L in that angle. So a series is split by n from
 * its values at QK_SPLIT_PARTS angles, of which this gives number k. */
double qk_split_angle(int k);

/* Replaces the series at those angles, of `count` values each, by the parts of a split series. */
void qk_split_by_angles(double complex *series, size_t count);

#endif
