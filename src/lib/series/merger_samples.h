/* The end of a merging signal as evenly spaced samples in time, for an FFT. It runs from the start
 * of the fade (see source/signal.h) to the end of the ringdown. The inspiral in it is summed from
 * the lines in double precision, so that it is as smooth in the parameters as they are.
 *
 * A channel is one complex series, such as a mode or a polarisation. The caller opens the samples,
 * adds each stretch's lines to the channels, and then finishes them, which adds the merger. G = c =
 * M = 1. */
#ifndef QK_MERGER_SAMPLES_H
#define QK_MERGER_SAMPLES_H

#include "orbit/spline.h"
#include "source/line_table.h"

/* Sample j lies at the time (j − join) × step after the join. The arrays belong to the
 * workspace. */
typedef struct {
  const qk_signal *signal;
  const qk_kernel *kernel;
  double step;
  size_t count, join;
  size_t skip; /* the lines are summed at every `skip`-th sample, and interpolated between */
  size_t size; /* the length of the FFT, a power of two */
  size_t channel_count;
  double complex *channels; /* `count` samples for each channel, in units of Σ ξ */
  double complex *sparse;   /* each channel's sum of lines, at every `skip`-th sample */
  double complex *spectra;  /* space for two FFTs */
  double *window;           /* space for one real factor for each sample */
  qk_spline spline;
} qk_merger_samples;

/* The Nyquist angular frequency of the samples, π / step. */
double qk_merger_nyquist(const qk_signal *signal);

/* Sets up channels of zeros. The FFT's length is at least `padding` times the number of samples.
 * Returns false when out of memory. */
bool qk_merger_samples_open(const qk_signal *signal, qk_workspace *work, size_t channel_count,
                            double padding, qk_merger_samples *samples);

static inline double complex *qk_merger_channel(const qk_merger_samples *samples, size_t channel) {
  return samples->channels + channel * samples->count;
}

static inline double qk_merger_sample_time(const qk_merger_samples *samples, size_t sample) {
  return ((double)sample - (double)samples->join) * samples->step;
}

/* The time since the join of one of the sparse samples, at which the lines are summed. */
static inline double qk_merger_sparse_time(const qk_merger_samples *samples, size_t sample) {
  return qk_merger_sample_time(samples, samples->join % samples->skip + samples->skip * sample);
}

/* The array to which a channel's lines are added, as pairs of real and imaginary parts. */
double *qk_merger_channel_lines(const qk_merger_samples *samples, size_t channel);

/* Evaluates sums of lines at the samples that lie in one stretch, whose table this is. Each sum is
 * added to its `out`, which must come from qk_merger_channel_lines. */
void qk_merger_samples_add_lines(const qk_merger_samples *samples, int stretch,
                                 const qk_line_table *table, const qk_line_sum *sums,
                                 size_t sum_count);

/* Describes the sum over the table's lines of one m, with amplitudes from row `row` on. It is
 * trimmed to the range of j in which one of the next `rows` rows exceeds `least` at some node. The
 * caller sets `out`. */
qk_line_sum qk_line_sum_of(const qk_line_table *table, int m, size_t row, size_t rows,
                           double least);

/* Call this once all lines are added. It interpolates them to every sample, multiplies them by the
 * cross-fade's 1 − B, and adds weights[c][k] × the merger's mode k to each channel c. */
void qk_merger_samples_finish(const qk_merger_samples *samples,
                              double complex weights[][QK_MERGER_MODES]);

/* The part of that which concerns the lines, without the merger. */
void qk_merger_samples_fill_in(const qk_merger_samples *samples);

/* Writes the FFT's window at every sample: the share G before the join, and after it a taper to
 * zero over the ringdown's last damping time. */
void qk_merger_window(const qk_merger_samples *samples, double *window);

#endif
