/* Sums the inspiral's lines on a coarse grid, interpolates them to every sample, and adds the
 * merger's modes. */
#include "series/merger_samples.h"

#include "physics/constants.h"

/* The lines are summed at every third sample, counted back from the join; these are the sparse
 * samples. Ω is under a thirtieth of the Nyquist frequency, so a polynomial through MARGIN sparse
 * samples on each side fills in the others. An eccentric plunge has harmonics that are too fast for
 * that, so its lines are summed at every sample. */
enum { SKIP = 3, MARGIN = 8 };

_Static_assert((int)QK_LINE_NODES <= (int)QK_MOST_FIT_NODES, "raise QK_MOST_FIT_NODES");

/* The length of a channel's sparse array, with MARGIN zeros at each end for the interpolation. */
static size_t sparse_count(size_t join, size_t skip) {
  return join / skip + 2 * (size_t)MARGIN;
}

double *qk_merger_channel_lines(const qk_merger_samples *samples, size_t channel) {
  return (double *)(samples->sparse + channel * sparse_count(samples->join, samples->skip) +
                    MARGIN);
}

/* The highest mode, (5,5), rings at under three times the frequency of the (2,2) mode, so four
 * times that frequency leaves room. */
double qk_merger_nyquist(const qk_signal *signal) {
  return 4 * creal(signal->merger.modes[0].ringing);
}

/* `padding` times the number of samples, before any rounding. */
static double padded_count(const qk_signal *signal, double padding) {
  return padding * (signal->fade_time + QK_FADE_LEAD + signal->merger.duration) *
         qk_merger_nyquist(signal) / QK_PI;
}

bool qk_merger_samples_open(const qk_signal *signal, qk_workspace *work, size_t channel_count,
                            double padding, qk_merger_samples *samples) {
  const qk_track *track = &signal->track;
  const double step = QK_PI / qk_merger_nyquist(signal);
  const size_t join = (size_t)((signal->fade_time + QK_FADE_LEAD) / step);
  const size_t count = join + 1 + (size_t)(signal->merger.duration / step);
  /* A neighbour takes the FFT's length and the skip from the signal that it is built like, so that
   * neither jumps between the two. */
  const qk_signal *first = signal->like && signal->like->merges ? signal->like : signal;
  const size_t size = (size_t)2 << ilogb(padded_count(first, padding));
  const size_t skip = first->merger.elements.e_t > QK_ECCENTRIC_PLUNGE ? 1 : SKIP;
  const size_t values = channel_count * (count + sparse_count(join, skip));
  *samples = (qk_merger_samples){
      signal,
      work->kernel,
      step,
      count,
      join,
      skip,
      size,
      channel_count,
      qk_scratch_for(&work->scratch[QK_FOR_MERGER_SAMPLES], values + 2 * size + count,
                     sizeof(double complex)),
      .spline = {.only_phases = true, .memory = work->scratch[QK_FOR_MERGER_SPLINE]}};
  if (!samples->channels)
    return false;
  samples->sparse = qk_merger_channel(samples, channel_count);
  samples->spectra = samples->channels + values;
  samples->window = (double *)(samples->spectra + 2 * size);
  memset(samples->channels, 0, values * sizeof *samples->channels);
  const bool laid = qk_spline_lay(&samples->spline, track,
                                  (qk_interval){track->end, signal->fade.from - track->end});
  work->scratch[QK_FOR_MERGER_SPLINE] = samples->spline.memory;
  return laid;
}

/* The first sparse sample that is not before the start of a segment. One past the last segment, it
 * is the sample at the join. */
static size_t first_sample_in(const qk_merger_samples *samples, size_t segment) {
  const size_t join = samples->join / samples->skip;
  if (segment == 0 || segment == samples->spline.count)
    return segment ? join : 0;
  const qk_segment *s = &samples->spline.segments[segment];
  return (size_t)fmax(0, (double)join +
                             ceil((s->middle - s->half) / ((double)samples->skip * samples->step)));
}

void qk_merger_samples_add_lines(const qk_merger_samples *samples, int stretch,
                                 const qk_line_table *table, const qk_line_sum *sums,
                                 size_t sum_count) {
  const qk_segment *segments = samples->spline.segments;
  /* The stretch has the segments from `earliest` up to, but not including, `past`. */
  size_t earliest = 0;
  size_t past = 0;
  for (size_t k = 0; k < samples->spline.count; k++) {
    earliest += segments[k].stretch > stretch;
    past += segments[k].stretch >= stretch;
  }
  const size_t end = first_sample_in(samples, past);
  for (size_t first = first_sample_in(samples, earliest); first < end; first += QK_BLOCK) {
    double times[QK_BLOCK];
    qk_line_sum shifted[QK_MODE_COUNT];
    const size_t count = end - first < QK_BLOCK ? end - first : QK_BLOCK;
    for (size_t j = 0; j < count; j++)
      times[j] = qk_merger_sparse_time(samples, first + j);
    for (size_t s = 0; s < sum_count; s++) {
      shifted[s] = sums[s];
      shifted[s].out += 2 * first;
    }
    samples->kernel->add_lines(shifted, sum_count,
                               &(qk_line_samples){segments + earliest, segments + past - 1, count,
                                                  times, table->middle, table->scale,
                                                  table->fit.basis[0], QK_MOST_FIT_NODES});
  }
}

qk_line_sum qk_line_sum_of(const qk_line_table *table, int m, size_t row, size_t rows,
                           double least) {
  qk_line_sum sum = {m, .stride = table->width * QK_LINE_NODES};
  for (int j = table->all[m].first; j < table->all[m].first + table->all[m].count; j++) {
    const double *values = qk_line_values(table, m, j) + row * QK_LINE_NODES;
    bool is_there = false;
    for (size_t k = 0; k < rows * QK_LINE_NODES; k++)
      is_there |= fabs(values[k]) > least;
    if (is_there && !sum.count) {
      sum.first = j;
      sum.values = values;
    }
    sum.count = is_there ? j + 1 - sum.first : sum.count;
  }
  return sum;
}

/* Finds Lagrange's weights for the sample that follows a sparse one. even[k] is half the sum, and
 * odd[k] half the difference, of the weights of the k-th sparse samples before it and after it. By
 * symmetry, the next sample has the same weights with the sign of `odd` reversed. */
static void find_stencil(double even[MARGIN], double odd[MARGIN]) {
  const double x = 0.5 - 1.0 / SKIP;
  for (int k = 0; k < MARGIN; k++) {
    double above = 0.5;
    double below = 1;
    for (int other = 0; other < MARGIN; other++) {
      above *= other == k ? 1 : x * x - (other + 0.5) * (other + 0.5);
      below *= other == k ? 1 : (k - other) * (k + other + 1);
    }
    even[k] = above / below;
    odd[k] = even[k] * x / (k + 0.5);
  }
}

/* Applies the even and the odd weights to `count` doubles, which are real and imaginary parts in
 * turn. */
static void apply_stencil(const double *restrict parts, ptrdiff_t count,
                          const double *restrict of_sums, const double *restrict of_differences,
                          double *restrict even, double *restrict odd) {
  for (ptrdiff_t j = 0; j < count; j++) {
    double sums[2] = {0};
    for (ptrdiff_t k = 0; k < MARGIN; k++) {
      sums[0] += of_sums[k] * (parts[j - 2 * k] + parts[j + 2 * k + 2]);
      sums[1] += of_differences[k] * (parts[j - 2 * k] - parts[j + 2 * k + 2]);
    }
    even[j] = sums[0];
    odd[j] = sums[1];
  }
}

/* Multiplies a channel's sparse samples by the cross-fade's 1 − B, and interpolates them to all
 * samples before the join. */
static void fill_in_lines(const qk_merger_samples *samples, size_t channel) {
  _Static_assert(SKIP == 3, "the two samples between mirror each other");
  const size_t count = samples->join / samples->skip;
  double complex *sparse = (double complex *)qk_merger_channel_lines(samples, channel);
  double complex *out = qk_merger_channel(samples, channel) + samples->join % samples->skip;
  for (size_t j = count - (size_t)(QK_CROSS_FADE_TIME / ((double)samples->skip * samples->step));
       j < count; j++)
    sparse[j] *= 1 - qk_merger_share(qk_merger_sparse_time(samples, j));
  if (samples->skip == 1) {
    memcpy(out, sparse, count * sizeof *out);
    return;
  }
  double weights[2][MARGIN];
  find_stencil(weights[0], weights[1]);
  double complex *even = samples->spectra;
  double complex *odd = even + count;
  apply_stencil((double *)sparse, 2 * (ptrdiff_t)count, weights[0], weights[1], (double *)even,
                (double *)odd);
  for (size_t j = 0; j < count; j++, out += SKIP) {
    out[0] = sparse[j];
    out[1] = even[j] + odd[j];
    out[2] = even[j] - odd[j];
  }
}

void qk_merger_samples_fill_in(const qk_merger_samples *samples) {
  for (size_t c = 0; c < samples->channel_count; c++)
    fill_in_lines(samples, c);
}

static void add_mode(double complex weight, const double complex *restrict mode, size_t count,
                     double complex *restrict channel) {
  for (size_t j = 0; j < (weight != 0 ? count : 0); j++)
    channel[j] += qk_product(weight, mode[j]);
}

void qk_merger_samples_finish(const qk_merger_samples *samples,
                              double complex weights[][QK_MERGER_MODES]) {
  qk_merger_samples_fill_in(samples);
  for (size_t first = samples->join - (size_t)(QK_CROSS_FADE_TIME / samples->step);
       first < samples->count; first += QK_BLOCK) {
    const size_t count = samples->count - first < QK_BLOCK ? samples->count - first : QK_BLOCK;
    double times[QK_BLOCK];
    double complex modes[QK_MERGER_MODES][QK_BLOCK];
    for (size_t j = 0; j < count; j++)
      times[j] = qk_merger_sample_time(samples, first + j);
    qk_merger_modes(&samples->signal->merger, samples->kernel, count, times, modes);
    for (size_t c = 0; c < samples->channel_count; c++) {
      double complex *channel = qk_merger_channel(samples, c) + first;
      for (int k = 0; k < QK_MERGER_MODES; k++)
        add_mode(weights[c][k], modes[k], count, channel);
    }
  }
}

void qk_merger_window(const qk_merger_samples *samples, double *window) {
  const qk_signal *signal = samples->signal;
  const int join = (int)samples->join;
  const double rise = samples->step / signal->fade_time;
  const double at_join = 1 + QK_FADE_LEAD / signal->fade_time;
  const double fall = samples->step / signal->merger.damping_time;
  const double left = signal->merger.duration / signal->merger.damping_time;
  for (int j = 0; j < join; j++)
    window[j] = qk_smooth_step(at_join + (j - join) * rise);
  for (int j = join; j < (int)samples->count; j++)
    window[j] = qk_smooth_step(left - (j - join) * fall);
}
