/* The late part of a merging signal as evenly spaced samples, for an FFT: the lines from where they
 * start to fade, and the merger. It is summed from the lines in doubles, so that it is as smooth in
 * the parameters as they are. Every function that returns a bool is false only when out of memory.
 */
#ifndef QK_MERGER_SAMPLES_H
#define QK_MERGER_SAMPLES_H

#include "orbit/spline.h"
#include "source/line_table.h"

/* Sample j is at (j − join) × step after the join. */
typedef struct {
  const qk_signal *signal;
  const qk_kernel *kernel;
  double step;
  size_t count, join;
  size_t skip; /* samples from one that has its lines summed to the next */
  size_t size; /* a power of two, for the FFT */
  size_t channel_count;
  double complex *channels; /* `count` samples each, as parts of Σ ξ */
  double complex *sparse;   /* each channel's lines, which are slow enough to skip samples */
  double complex *spectra;  /* space for two FFTs */
  double *window;           /* and for a factor on each sample */
  qk_spline spline;
} qk_merger_samples;

/* The highest ω that it holds. */
double qk_merger_nyquist(const qk_signal *signal);

/* With channels of zeros. The FFT has `padding` times as many points as the samples, or more. */
bool qk_merger_samples_open(const qk_signal *signal, qk_workspace *work, size_t channel_count,
                            double padding, qk_merger_samples *late);

static inline double complex *qk_merger_channel(const qk_merger_samples *late, size_t channel) {
  return late->channels + channel * late->count;
}

static inline double qk_merger_sample_time(const qk_merger_samples *late, size_t sample) {
  return ((double)sample - (double)late->join) * late->step;
}

/* Where a channel's lines are summed. */
double *qk_merger_channel_lines(const qk_merger_samples *late, size_t channel);

/* Adds a stretch's lines. Each sum's `out` is a channel's qk_merger_channel_lines. */
void qk_merger_samples_add_lines(const qk_merger_samples *late, int stretch,
                                 const qk_line_table *table, const qk_line_sum *sums,
                                 size_t sum_count);

/* The harmonics of one m whose values, from row `row` of the table on, are over `least` at a node.
 */
qk_line_sum qk_line_sum_of(const qk_line_table *table, int m, size_t row, size_t rows,
                           double least);

/* After all lines: fades them out, and adds weights[c][k] × the merger's mode k to channel c. */
void qk_merger_samples_finish(const qk_merger_samples *late,
                              double complex weights[][QK_MERGER_MODES]);

/* G at every sample, faded at the signal's very end. */
void qk_merger_window(const qk_merger_samples *late, double *window);

#endif
