#include "series/merger_samples.h"

#include "physics/constants.h"

/* The lines are summed at every third sample, back from the join. Ω is under a thirtieth of the
 * Nyquist frequency, so a polynomial through MARGIN of them on each side fills in the others. An
 * eccentric plunge has harmonics that are too fast for that, and skips none. */
enum { SKIP = 3, MARGIN = 8 };

_Static_assert((int)QK_LINE_NODES <= (int)QK_MOST_FIT_NODES, "raise QK_MOST_FIT_NODES");

static size_t sparse_count(size_t join, size_t skip) {
  return join / skip + 2 * (size_t)MARGIN;
}

double *qk_merger_channel_lines(const qk_merger_samples *late, size_t channel) {
  return (double *)(late->sparse + channel * sparse_count(late->join, late->skip) + MARGIN);
}

static double sparse_time(const qk_merger_samples *late, size_t sample) {
  return qk_merger_sample_time(late, late->join % late->skip + late->skip * sample);
}

/* The (5,5) mode rings at under three times the frequency of the (2,2) mode. */
double qk_merger_nyquist(const qk_signal *signal) {
  return 4 * creal(signal->merger.modes[0].ringing);
}

static double padded_count(const qk_signal *signal, double padding) {
  return padding * (signal->fade_time + QK_FADE_LEAD + signal->merger.duration) *
         qk_merger_nyquist(signal) / QK_PI;
}

bool qk_merger_samples_open(const qk_signal *signal, qk_workspace *work, size_t channel_count,
                            double padding, qk_merger_samples *late) {
  const qk_track *track = &signal->track;
  const double step = QK_PI / qk_merger_nyquist(signal);
  const size_t join = (size_t)((signal->fade_time + QK_FADE_LEAD) / step);
  const size_t count = join + 1 + (size_t)(signal->merger.duration / step);
  const qk_signal *first = signal->like && signal->like->merges ? signal->like : signal;
  const size_t size = (size_t)2 << ilogb(padded_count(first, padding));
  const size_t skip = first->merger.elements.e_t > QK_ECCENTRIC_PLUNGE ? 1 : SKIP;
  const size_t values = channel_count * (count + sparse_count(join, skip));
  *late = (qk_merger_samples){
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
  if (!late->channels)
    return false;
  late->sparse = qk_merger_channel(late, channel_count);
  late->spectra = late->channels + values;
  late->window = (double *)(late->spectra + 2 * size);
  memset(late->channels, 0, values * sizeof *late->channels);
  const bool laid = qk_spline_lay(&late->spline, track,
                                  (qk_interval){track->end, signal->fade.from - track->end});
  work->scratch[QK_FOR_MERGER_SPLINE] = late->spline.memory;
  return laid;
}

/* The first sparse one that is not before a segment; at the spline's end, that of the join. */
static size_t first_sample_in(const qk_merger_samples *late, size_t segment) {
  const size_t join = late->join / late->skip;
  if (segment == 0 || segment == late->spline.count)
    return segment ? join : 0;
  const qk_segment *s = &late->spline.segments[segment];
  return (size_t)fmax(0, (double)join +
                             ceil((s->middle - s->half) / ((double)late->skip * late->step)));
}

void qk_merger_samples_add_lines(const qk_merger_samples *late, int stretch,
                                 const qk_line_table *table, const qk_line_sum *sums,
                                 size_t sum_count) {
  const qk_segment *segments = late->spline.segments;
  size_t earliest = 0;
  size_t past = 0;
  for (size_t k = 0; k < late->spline.count; k++) {
    earliest += segments[k].stretch > stretch;
    past += segments[k].stretch >= stretch;
  }
  const size_t end = first_sample_in(late, past);
  for (size_t first = first_sample_in(late, earliest); first < end; first += QK_BLOCK) {
    double times[QK_BLOCK];
    qk_line_sum shifted[QK_MODE_COUNT];
    const size_t count = end - first < QK_BLOCK ? end - first : QK_BLOCK;
    for (size_t j = 0; j < count; j++)
      times[j] = sparse_time(late, first + j);
    for (size_t s = 0; s < sum_count; s++) {
      shifted[s] = sums[s];
      shifted[s].out += 2 * first;
    }
    late->kernel->add_lines(shifted, sum_count,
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

/* Lagrange's, for the sample that follows a sparse one: half the sum and half the difference of the
 * weights of the k-th sparse samples before it and after it. */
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

/* To the real and the imaginary parts in turn. */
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

/* Fades a channel's lines out, and gives it all their samples. */
static void fill_in_lines(const qk_merger_samples *late, size_t channel) {
  _Static_assert(SKIP == 3, "the two samples between mirror each other");
  const size_t count = late->join / late->skip;
  double complex *sparse = (double complex *)qk_merger_channel_lines(late, channel);
  double complex *out = qk_merger_channel(late, channel) + late->join % late->skip;
  for (size_t j = count - (size_t)(QK_CROSS_FADE_TIME / ((double)late->skip * late->step));
       j < count; j++)
    sparse[j] *= 1 - qk_merger_share(sparse_time(late, j));
  if (late->skip == 1) {
    memcpy(out, sparse, count * sizeof *out);
    return;
  }
  double weights[2][MARGIN];
  find_stencil(weights[0], weights[1]);
  double complex *even = late->spectra;
  double complex *odd = even + count;
  apply_stencil((double *)sparse, 2 * (ptrdiff_t)count, weights[0], weights[1], (double *)even,
                (double *)odd);
  for (size_t j = 0; j < count; j++, out += SKIP) {
    out[0] = sparse[j];
    out[1] = even[j] + odd[j];
    out[2] = even[j] - odd[j];
  }
}

static void add_mode(double complex weight, const double complex *restrict mode, size_t count,
                     double complex *restrict channel) {
  for (size_t j = 0; j < (weight != 0 ? count : 0); j++)
    channel[j] += qk_product(weight, mode[j]);
}

void qk_merger_samples_finish(const qk_merger_samples *late,
                              double complex weights[][QK_MERGER_MODES]) {
  for (size_t c = 0; c < late->channel_count; c++)
    fill_in_lines(late, c);
  for (size_t first = late->join - (size_t)(QK_CROSS_FADE_TIME / late->step); first < late->count;
       first += QK_BLOCK) {
    const size_t count = late->count - first < QK_BLOCK ? late->count - first : QK_BLOCK;
    double times[QK_BLOCK];
    double complex modes[QK_MERGER_MODES][QK_BLOCK];
    for (size_t j = 0; j < count; j++)
      times[j] = qk_merger_sample_time(late, first + j);
    qk_merger_modes(&late->signal->merger, late->kernel, count, times, modes);
    for (size_t c = 0; c < late->channel_count; c++) {
      double complex *channel = qk_merger_channel(late, c) + first;
      for (int k = 0; k < QK_MERGER_MODES; k++)
        add_mode(weights[c][k], modes[k], count, channel);
    }
  }
}

void qk_merger_window(const qk_merger_samples *late, double *window) {
  const qk_signal *signal = late->signal;
  const int join = (int)late->join;
  const double rise = late->step / signal->fade_time;
  const double at_join = 1 + QK_FADE_LEAD / signal->fade_time;
  const double fall = late->step / signal->merger.damping_time;
  const double left = signal->merger.duration / signal->merger.damping_time;
  for (int j = 0; j < join; j++)
    window[j] = qk_smooth_step(at_join + (j - join) * rise);
  for (int j = join; j < (int)late->count; j++)
    window[j] = qk_smooth_step(left - (j - join) * fall);
}
