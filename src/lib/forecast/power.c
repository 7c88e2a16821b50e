/* Goes along the track one stretch at a time, and sorts each line's power into cells of ln ω. Very
 * eccentric stretches are summed as periastron passages instead, and a merger's modes by an FFT. */
#include "forecast/power.h"

#include "forecast/passage_power.h"
#include "physics/constants.h"
#include "series/merger_samples.h"

/* The longest step in ln x. Within a step, a line's power per unit of ln ω is taken as linear. */
#define LONGEST_STEP 0.04
/* A line is faint if it is less than this many times as strong as the weakest that are kept. */
#define FAINT 100

/* Of a passage's first harmonics, one is faint below this share of the strongest's amplitude. */
#define FAINT_HARMONIC 1e-3

/* Lines under this share of the (2,2) mode are left out of a merger's FFT. */
#define LEAST_FFT_LINE 3e-5

enum { MOST_STEPS = 10 };

/* The table's rows for each line. The first two are √(Σ_l |c_lmj|²), over the modes that end at the
 * join and over those that go on into the merger; the root interpolates better than the sum. The
 * real and imaginary parts of the latter modes' c_lmj follow. */
enum { PLAIN, MERGING, FIRST_MODE, MERGER_WIDTH = FIRST_MODE + 4 };

void qk_track_power_release(qk_track_power *power) {
  qk_power_release(&power->strong);
  qk_power_release(&power->faint);
  qk_power_release(&power->merger);
  free(power->merger_ffts.spectra.data);
}

/* The table's first row for a merging mode. Each m has at most two such modes, which have its two
 * lowest l. */
static size_t row_of_mode(const qk_merger_mode *mode) {
  return FIRST_MODE + 2 * (size_t)(mode->l - qk_lowest_l(mode->m));
}

/* Fills in the table's rows at one node. Returns false when out of memory. */
static bool take_amplitudes(const qk_signal *signal, qk_workspace *work, const qk_line_table *table,
                            int node) {
  for (int m = 0; m <= QK_MAX_L; m++) {
    qk_line_set set;
    if (!qk_line_set_of(work, &table->lines[node], m, qk_signal_tails(signal), &set))
      return false;
    size_t rows[QK_MAX_L + 1] = {0};
    for (int k = 0; table->width > 1 && k < QK_MERGER_MODES; k++)
      if (signal->merger.modes[k].m == m)
        rows[signal->merger.modes[k].l] = row_of_mode(&signal->merger.modes[k]);
    for (int k = m || set.first > 0 ? 0 : 1 - set.first; k < set.count; k++) {
      double *values = qk_line_values(table, m, set.first + k) + node;
      double powers[2] = {0};
      for (int l = qk_lowest_l(m); l <= QK_MAX_L; l++) {
        const double complex line = set.of[l] ? set.of[l][k] : 0;
        powers[rows[l] ? MERGING : PLAIN] += qk_norm(line);
        if (rows[l]) {
          values[rows[l] * QK_LINE_NODES] = creal(line);
          values[(rows[l] + 1) * QK_LINE_NODES] = cimag(line);
        }
      }
      for (size_t kind = PLAIN; kind <= MERGING && kind < table->width; kind++)
        values[kind * QK_LINE_NODES] = sqrt(powers[kind]);
    }
  }
  return true;
}

double qk_line_share(const qk_signal *signal, double log_x) {
  const double amplitude =
      cos(QK_PI / 2 * qk_fft_share(signal, -qk_track_time_left(&signal->track, log_x)));
  return amplitude * amplitude;
}

enum { MOST_POINTS = 2 * MOST_STEPS + 1 };

/* What all lines share at the ends and the middles of the steps. */
typedef struct {
  int count;
  double omega[MOST_POINTS], n[MOST_POINTS], weights[QK_LINE_NODES][MOST_POINTS];
  double time[2][MOST_POINTS]; /* that a step would take at this rate, × the share of each kind of
                                  mode */
} steps;

/* Divides an interval into `s->count` steps, and fills in their ends and middles. */
static void find_steps(const qk_signal *signal, const qk_line_table *table, qk_interval part,
                       steps *s) {
  const qk_track *track = &signal->track;
  const bool reaches_fft = table->width > 1;
  for (int k = 0; k <= 2 * s->count; k++) {
    const double log_x = part.from + part.length * k / (2 * s->count);
    const qk_motion motion = qk_track_motion(track, log_x);
    s->omega[k] = motion.mean_phase[0];
    s->n[k] = motion.mean_anomaly[0];
    const double time = part.length / s->count / motion.log_x[0];
    const double kept = reaches_fft ? 1 - qk_merger_share(-qk_track_time_left(track, log_x)) : 1;
    s->time[PLAIN][k] = time * kept * kept;
    s->time[MERGING][k] = reaches_fft ? time * qk_line_share(signal, log_x) : 0;
    double weights[QK_LINE_NODES];
    qk_line_weights(table, log_x, weights);
    for (int node = 0; node < QK_LINE_NODES; node++)
      s->weights[node][k] = weights[node];
  }
}

/* Adds one line's power in each step, by Simpson's rule. The factor 2 counts its mirror image at
 * −m, −j. */
static bool add_line(const qk_kernel *kernel, const steps *s, const qk_line_table *table, int m,
                     int j, qk_power *p) {
  const double *line = qk_line_values(table, m, j);
  const int count = 2 * s->count + 1;
  double log_omega[MOST_POINTS + QK_MOST_LANES];
  double powers[MOST_POINTS] = {0};
  for (int k = 0; k < count;
       k++) /* the floor of 1e-12 n keeps ln ω finite where ω passes through 0 */
    log_omega[k] = fabs(m * s->omega[k] + j * s->n[k]) + 1e-12 * s->n[k];
  kernel->logarithms((size_t)count, log_omega);
  for (size_t kind = PLAIN; kind <= MERGING && kind < table->width; kind++)
    for (int k = 0; k < count; k++) {
      double amplitude = 0;
      for (int node = 0; node < QK_LINE_NODES; node++)
        amplitude += s->weights[node][k] * line[kind * QK_LINE_NODES + node];
      powers[k] += 2 * amplitude * amplitude * s->time[kind][k];
    }
  for (int k = 1; k < count; k += 2) {
    const double before = log_omega[k - 1], middle = log_omega[k], after = log_omega[k + 1];
    const double sum = powers[k - 1] + 4 * powers[k] + powers[k + 1];
    const double low = before < after ? before : after;
    const double high = before < after ? after : before;
    if (sum > 0 &&
        !qk_power_add_sweep(
            p, (qk_sweep){QK_CELLS_PER_E_FOLD * (middle < low ? middle : low),
                          QK_CELLS_PER_E_FOLD * (middle > high ? middle : high),
                          QK_CELLS_PER_E_FOLD * (middle + ((before - middle) * powers[k - 1] +
                                                           (after - middle) * powers[k + 1]) /
                                                              sum),
                          sum * (1.0 / 6)}))
      return false;
  }
  return true;
}

/* Adds all the table's lines over an interval. A faint line takes one step, and one that stays well
 * under ω = `lowest` is skipped. */
static bool add_lines(const qk_signal *signal, const qk_kernel *kernel, const qk_line_table *table,
                      qk_interval part, double lowest, qk_track_power *power) {
  steps fine = {.count = (int)fmin(MOST_STEPS, ceil(part.length / LONGEST_STEP))};
  steps coarse = {.count = 1};
  find_steps(signal, table, part, &fine);
  find_steps(signal, table, part, &coarse);
  QK_EACH_LINE(table, m, j) {
    bool is_under = true;
    for (int k = 0; k < 3; k++)
      is_under &= fabs(m * coarse.omega[k] + j * coarse.n[k]) < 0.9 * lowest;
    if (is_under)
      continue;
    const double *line = qk_line_values(table, m, j);
    bool is_faint = true;
    for (int node = 0; node < table->fit.count; node++)
      is_faint &= line[node] + (table->width > 1 ? line[QK_LINE_NODES + node] : 0) <
                  FAINT * table->lines[node].least;
    if (!add_line(kernel, is_faint ? &coarse : &fine, table, m, j,
                  is_faint ? &power->faint : &power->strong))
      return false;
  }
  return true;
}

static void add_lines_to_fft(const qk_merger_samples *merger, int stretch,
                             const qk_line_table *table) {
  qk_line_sum sums[QK_MERGER_MODES];
  size_t count = 0;
  for (size_t k = 0; k < QK_MERGER_MODES; k++) {
    const qk_merger_mode *mode = &merger->signal->merger.modes[k];
    sums[count] = qk_line_sum_of(table, mode->m, row_of_mode(mode), 2,
                                 LEAST_FFT_LINE * table->lines[0].size[qk_mode_index(2, 2)]);
    sums[count].out = qk_merger_channel_lines(merger, k);
    count += sums[count].count > 0;
  }
  qk_merger_samples_add_lines(merger, stretch, table, sums, count);
}

/* Finishes the samples of each merging mode, and takes its FFT. The window is sin(πG/2), so that
 * its power and the lines' cos² add up to 1. Returns false when out of memory. */
static bool transform_merger_modes(const qk_merger_samples *merger, qk_workspace *work,
                                   qk_merger_spectra *out) {
  double complex weights[QK_MERGER_MODES][QK_MERGER_MODES] = {{0}};
  for (int k = 0; k < QK_MERGER_MODES; k++)
    weights[k][k] = 1;
  qk_merger_samples_finish(merger, weights);
  *out = (qk_merger_spectra){out->spectra, merger->size, .step = merger->step,
                             .start = qk_merger_sample_time(merger, 0)};
  double complex *spectrum =
      qk_scratch_for(&out->spectra, QK_MERGER_MODES * merger->size, sizeof *spectrum);
  if (!spectrum)
    return false;
  double *window = merger->window;
  qk_merger_window(merger, window);
  for (size_t j = 0; j < merger->count; j++)
    window[j] = sin(QK_PI / 2 * window[j]);
  for (size_t k = 0; k < QK_MERGER_MODES; k++) {
    const double complex *channel = qk_merger_channel(merger, k);
    if (channel[merger->join] == 0) /* the odd modes of equal bodies */
      continue;
    for (size_t j = 0; j < merger->size; j++)
      spectrum[j] = j < merger->count ? window[j] * channel[j] : 0;
    if (!qk_fourier_transform(&work->fourier, spectrum, merger->size, -1))
      return false;
    spectrum += merger->size;
    out->mode_of[out->modes++] = (uint8_t)k;
  }
  return true;
}

/* Adds the power of the merger's FFTs. Neighbouring bins are merged until they are wide enough for
 * the cells. `sums` is working space. */
static bool add_merger_power(const qk_merger_spectra *merger, double *sums, qk_power *power) {
  memset(sums, 0, merger->size / 2 * sizeof *sums);
  const double complex *spectrum = merger->spectra.data;
  for (size_t k = 0; k < merger->modes; k++, spectrum += merger->size)
    for (size_t j = 1; j < merger->size / 2; j++)
      sums[j] += qk_norm(spectrum[j]) + qk_norm(spectrum[merger->size - j]);
  const double spacing = QK_TWO_PI / ((double)merger->size * merger->step);
  for (size_t first = 1, end = 1; end + 1 < merger->size / 2; first = end) {
    double sum = 0;
    double moment = 0;
    for (; end + 1 < merger->size / 2 &&
           (double)(end - first) * QK_CELLS_PER_E_FOLD < 1.1 * QK_FEWEST_CELLS * (double)first;
         end++) {
      sum += sums[end];
      moment +=
          sums[end] * (double)end + (sums[end + 1] - sums[end - 1]) / 24; /* the slope within it */
    }
    if (sum > 0 && !qk_power_add_sweep(
                       power, (qk_sweep){QK_CELLS_PER_E_FOLD * log(spacing * ((double)first - 0.5)),
                                         QK_CELLS_PER_E_FOLD * log(spacing * ((double)end - 0.5)),
                                         QK_CELLS_PER_E_FOLD *
                                             log(spacing * fmax((double)first - 0.5, moment / sum)),
                                         2 * sum * merger->step / (double)merger->size}))
      return false;
  }
  return true;
}

/* Adds the power of an interval as a train of periastron passages. It uses Gauss's rule in x, since
 * each passage adds about the same to x. The first harmonics are interpolated between the same
 * nodes. */
static bool add_passages(qk_signal *signal, qk_workspace *work, qk_interval part, double lowest,
                         qk_track_power *power) {
  const int count = part.length < 1e-7 ? 1 : 3;
  const double fall = expm1(-part.length);
  const double to = part.from + part.length;
  qk_line_table table = {.fit.count = count,
                         .middle = part.from + part.length / 2,
                         .scale = count > 1 ? 2 / part.length : 0};
  qk_elements last;
  qk_track_elements(&signal->track, to, &last);
  const bool has_lines = qk_passage_has_lines(&last, lowest);
  for (int m = 0; m <= QK_MAX_L; m++)
    table.lines[0].kept[m] =
        (qk_harmonics){-QK_PASSAGE_HARMONICS - m, 2 * QK_PASSAGE_HARMONICS + 1};
  if (has_lines && !qk_line_table_clear(&table, work, 1))
    return false;
  double positions[3];
  for (int node = 0; node < count; node++) {
    const double change = fall * (count > 1 ? 1 + (1 - node) * sqrt(0.6) : 1) / 2;
    const double weight = count == 1 ? 1 : node == 1 ? 8.0 / 18 : 5.0 / 18;
    const qk_motion motion = qk_track_motion(&signal->track, to + log1p(change));
    const double passages =
        weight * -fall / (1 + change) * motion.mean_anomaly[0] / motion.log_x[0] / QK_TWO_PI;
    positions[node] = 1 + log1p(change) * table.scale;
    qk_passage passage;
    if (!qk_find_passage(signal, work, to + log1p(change), lowest, has_lines, &passage) ||
        !qk_add_continuum(&passage, passages, &power->strong, &power->faint))
      return false;
    if (!passage.harmonics)
      continue;
    QK_EACH_LINE(&table, m, j) {
      const double amplitude = sqrt(qk_harmonic_power(&passage, m, m + j));
      qk_line_values(&table, m, j)[node] = amplitude;
      table.lines[node].least = fmax(table.lines[node].least, FAINT_HARMONIC / FAINT * amplitude);
    }
  }
  qk_fit_of(positions, count, &table.fit);
  return !has_lines || add_lines(signal, work->kernel, &table, part, lowest, power);
}

static bool goes_by_passages(const qk_track *track, qk_interval part, const qk_power_request *r) {
  return qk_is_too_eccentric(qk_track_orbit(track, part.from).e) ||
         (r->prefers_passages &&
          qk_track_orbit(track, part.from + part.length).e > QK_LEAST_PASSAGE_E);
}

/* Bursts hardly change while e is near 1, so consecutive stretches of that kind are taken together,
 * unless their first harmonics are wanted. Returns the last such stretch from this one on. */
static int last_stretch_alike(const qk_track *track, int stretch, double lowest) {
  for (; stretch > 0; stretch--) {
    qk_elements next;
    qk_track_elements(track, qk_stretch_edge(track, stretch - 1), &next);
    if (!qk_is_too_eccentric(next.e_t) || qk_passage_has_lines(&next, lowest))
      break;
  }
  return stretch;
}

/* Tabulates a stretch's lines over the interval `tabled`, and adds the requested part of their
 * power. If it reaches the fade, the lines are also added to the merger's samples, which are
 * otherwise NULL. */
static bool add_stretch(qk_signal *signal, qk_workspace *work, const qk_power_request *r,
                        int stretch, qk_interval tabled, const qk_merger_samples *merger,
                        qk_track_power *power) {
  qk_line_table table;
  if (!qk_line_table_of(signal, work, stretch, tabled, r->tolerance, &table) ||
      !qk_line_table_clear(&table, work, merger ? MERGER_WIDTH : 1))
    return false;
  for (int node = 0; node < table.fit.count; node++)
    if (!take_amplitudes(signal, work, &table, node))
      return false;
  if (merger)
    add_lines_to_fft(merger, stretch, &table);
  const qk_interval part = qk_part_in_stretch(&signal->track, r->interval, stretch);
  return !(part.length > 0) || add_lines(signal, work->kernel, &table, part, r->lowest, power);
}

bool qk_find_power(qk_signal *signal, qk_workspace *work, const qk_power_request *r,
                   qk_track_power *power) {
  const qk_track *track = &signal->track;
  qk_power_clear(&power->strong);
  qk_power_clear(&power->faint);
  qk_power_clear(&power->merger);
  qk_merger_samples merger;
  if (r->has_merger && !qk_merger_samples_open(signal, work, QK_MERGER_MODES, 1.25, &merger))
    return false;
  /* The FFT takes all of the fade, even where the observation does not. */
  const double first = r->has_merger ? fmin(r->interval.from, signal->fade.from) : r->interval.from;
  for (int stretch = qk_stretch_at(track, first); stretch >= 0; stretch--) {
    if (r->has_merger && qk_stretch_edge(track, stretch) > signal->fade.from) {
      const qk_interval tabled = qk_part_in_stretch(track, (qk_interval){first, INFINITY}, stretch);
      if (tabled.length > 0 && !add_stretch(signal, work, r, stretch, tabled, &merger, power))
        return false;
      continue;
    }
    qk_interval part = qk_part_in_stretch(track, r->interval, stretch);
    if (!(part.length > 0) ||
        qk_line_bounds_of(track, part, QK_LINE_TOLERANCE).highest_omega < r->lowest)
      continue;
    if (!goes_by_passages(track, part, r)) {
      if (!add_stretch(signal, work, r, stretch, part, NULL, power))
        return false;
      continue;
    }
    const int earliest = stretch;
    stretch = last_stretch_alike(track, stretch, r->lowest);
    part = qk_between(r->interval, qk_stretch_edge(track, earliest + 1),
                      qk_stretch_edge(track, stretch));
    if (!add_passages(signal, work, part, r->lowest, power))
      return false;
  }
  return !r->has_merger ||
         (transform_merger_modes(&merger, work, &power->merger_ffts) &&
          add_merger_power(&power->merger_ffts, (double *)merger.spectra, &power->merger));
}
