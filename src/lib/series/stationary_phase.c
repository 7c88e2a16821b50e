/* Goes along the track one stretch at a time; a stretch is an interval of ln x over which the
 * lines' amplitudes are interpolated between nodes. For each, it tabulates the lines of both
 * polarisations, drops the weak ones, and passes the rest to series/chirps.c and, near a merger, to
 * the FFT's samples. A signal is called tilted if its spins make the orbit's plane precess. */
#include "series/stationary_phase.h"

#include "base/nan.h"
#include "physics/constants.h"
#include "response/precession.h"
#include "series/chirps.h"
#include "series/merger_transform.h"
#include "series/turned_lines.h"

#include <float.h>

/* A weak line is fitted less accurately: its tolerances grow as its share of the power to the −1/4,
 * up to this factor. */
#define MOST_SLACK 30
/* The fraction of `power_loss` that is spent on weak lines. The rest allows for the fits' errors.
 */
#define FADED_SHARE 0.7

/* The table's rows for each line: Re and Im of h₊ and of h×, then the line's share of the power,
 * then the reciprocal of that share. A tilted signal has QK_MODE_PARTS rows in place of the first
 * four, so its shares are averages over the direction of view. */
enum { SHARE = QK_LINE_PARTS, WIDTH = SHARE + 2, NODES = QK_LINE_NODES };

/* The part of the signal that the series covers. It reaches back to `series_start` if that is
 * earlier than the signal's start. */
qk_observed qk_transformed_part(const qk_signal *signal, const qk_transform_request *request) {
  qk_observed observed =
      qk_observe(signal, request->duration > 0 ? request->duration : INFINITY, request->from_end);
  if (signal->series_start < signal->start)
    observed.interval =
        (qk_interval){signal->series_start, signal->track.end - signal->series_start};
  return observed;
}

/* Lines whose relative amplitude is under √power_loss are left out of a series anyway, so they need
 * not be followed back. */
bool qk_start_series_earliest(qk_signal *signal, double lowest) {
  const double tolerance = fmax(QK_LINE_TOLERANCE, sqrt(signal->source.model->power_loss));
  return qk_earliest_start(signal, lowest, tolerance, &signal->series_start);
}

/* The time at `log_x`, measured from the model's `phase_origin`, and the phases λ and ℓ there.
 * Whole turns made before that origin are left out, to keep the phases' digits. */
static qk_change since_origin(const qk_signal *signal, double log_x) {
  const qk_track *track = &signal->track;
  const double origin = signal->source.model->phase_origin == QK_PHASE_OF_ZERO ? 0 : track->end;
  const qk_moment moment = qk_track_moment(track, origin);
  qk_change change = qk_track_across(track, (qk_interval){origin, log_x - origin});
  if (signal->source.model->phase_origin == QK_PHASE_OF_ZERO)
    change.of[QK_TIME] += moment.t;
  else if (signal->source.model->phase_origin == QK_PHASE_OF_PEAK && signal->merges)
    change.of[QK_TIME] -= signal->merger.to_peak;
  change.of[QK_MEAN_PHASE] += remainder(moment.mean_phase, QK_TWO_PI);
  change.of[QK_RADIAL_PHASE] += remainder(moment.mean_anomaly, QK_TWO_PI);
  return change;
}

/* Returns QK_OK if a tilted signal's mass ratio allows stationary phase, and the rotation of its
 * plane is known wherever its lines can reach ω = `lowest`. */
static qk_status precession_status(const qk_signal *signal, qk_interval interval, double lowest) {
  const double q = QK_LEAST_PRECESSING_RATIO;
  if (signal->source.bodies->eta < (1 - 1e-12) * q / ((1 + q) * (1 + q)))
    return QK_PRECESSES_TOO_FAST;
  const double end = interval.from + interval.length;
  if (qk_can_follow_rotation(signal, interval.from, end))
    return QK_OK;
  for (int stretch = qk_stretch_at(&signal->track, interval.from); stretch >= 0; stretch--) {
    const qk_interval part = qk_part_in_stretch(&signal->track, interval, stretch);
    if (part.length > 0 &&
        qk_line_bounds_of(&signal->track, part, QK_LINE_TOLERANCE).highest_omega > lowest)
      return qk_can_follow_rotation(signal, part.from, end) ? QK_OK : QK_PRECESSES_TOO_LONG;
  }
  return signal->merges ? QK_PRECESSES_TOO_LONG : QK_OK;
}

qk_status qk_frequency_status(const qk_signal *signal, const qk_transform_request *request,
                              double lowest, double highest) {
  const qk_track *track = &signal->track;
  const qk_interval interval = qk_transformed_part(signal, request).interval;
  const qk_status precession =
      signal->is_tilted ? precession_status(signal, interval, lowest) : QK_OK;
  if (precession != QK_OK)
    return precession;
  /* Most signals are far from the limits on e and on the phase throughout. */
  if (qk_track_orbit(track, interval.from).e < 0.9 &&
      highest * (fabs(since_origin(signal, interval.from).of[QK_TIME]) +
                 qk_track_across(track, interval).of[QK_TIME]) <
          QK_MAX_PHASE)
    return QK_OK;
  for (int stretch = qk_stretch_at(track, interval.from); stretch >= 0; stretch--) {
    const qk_interval part = qk_part_in_stretch(track, interval, stretch);
    if (part.length < 0)
      break;
    const qk_line_bounds bounds = qk_line_bounds_of(track, part, QK_LINE_TOLERANCE);
    if (bounds.highest_omega <= lowest)
      continue;
    if (bounds.too_eccentric)
      return QK_TOO_ECCENTRIC;
    for (int end = 0; end < 2; end++) {
      const double log_x = part.from + end * part.length;
      const double omega = fmin(highest, 2 * qk_track_motion(track, log_x).mean_anomaly[0]);
      if (!(omega * fabs(since_origin(signal, log_x).of[QK_TIME]) < QK_MAX_PHASE))
        return QK_NUMERIC_OVERFLOW;
    }
  }
  return QK_OK;
}

/* Fills in one node of the table with each line's amplitudes A₊ and A×, where a polarisation is the
 * real part of Σ A exp(−i (mλ + jℓ)). At m = 0, line −j is conjugated and added to line j. Returns
 * false when out of memory. */
static bool take_polarisations(qk_workspace *work, qk_tail_choice tails, qk_mode_sum mode_sums[][2],
                               const qk_line_table *table, int node) {
  for (int m = 0; m <= QK_MAX_L; m++) {
    qk_line_set set;
    if (!qk_sum_mode_lines(work, &table->lines[node], mode_sums[m], 2, tails, &set))
      return false;
    for (int k = 0; m && k < set.count; k++) {
      double *values = qk_line_values(table, m, set.first) + (size_t)k * WIDTH * NODES + node;
      for (size_t part = 0; part < QK_LINE_PARTS; part++)
        values[part * NODES] = ((double *)&set.of[part / 2][k])[part % 2];
    }
    for (int k = 0; m == 0 && k < set.count; k++) {
      const int j = abs(set.first + k);
      if (j < table->all[m].first || j >= table->all[m].first + table->all[m].count)
        continue;
      double *values = qk_line_values(table, m, j) + node;
      const double sign = j == set.first + k ? 1 : -1;
      for (size_t p = 0; p < 2; p++) {
        values[2 * p * NODES] += creal(set.of[p][k]);
        values[(2 * p + 1) * NODES] += sign * cimag(set.of[p][k]);
      }
    }
  }
  return true;
}

/* These are compiled for each number of rows that come before the shares. */
#define FOR_EACH_WIDTH static inline __attribute__((always_inline))

/* A line's row of shares, which its row of their reciprocals follows. */
static inline double *shares_of(const qk_line_table *table, size_t parts, size_t line) {
  return table->values + (line * (parts + 2) + parts) * NODES;
}

/* Sets each line's share at each node: the larger of its fractions of the mean square strain, Σ
 * |A|², and of the flux, Σ ω² |A|². Until the last loop, the two rows hold those terms
 * themselves. */
FOR_EACH_WIDTH void find_shares(const qk_line_table *table, size_t parts) {
  double advance[NODES] = {0};
  double strain[NODES] = {0};
  double flux[NODES] = {0};
  for (int node = 0; node < table->fit.count; node++)
    advance[node] = table->lines[node].elements.advance;
  QK_EACH_LINE(table, m, j) {
    double(*rows)[NODES] = (double(*)[NODES])qk_line_values(table, m, j);
    for (int node = 0; node < NODES; node++) {
      double power = 0;
      for (size_t part = 0; part < parts; part++)
        power += rows[part][node] * rows[part][node];
      rows[parts][node] = power;
      rows[parts + 1][node] = power * (m + j + m * advance[node]) * (m + j + m * advance[node]);
      strain[node] += power;
      flux[node] += rows[parts + 1][node];
    }
  }
  for (int node = 0; node < NODES; node++) {
    strain[node] = strain[node] > 0 ? 1 / strain[node] : 0;
    flux[node] = flux[node] > 0 ? 1 / flux[node] : 0;
  }
  for (size_t k = 0; k < table->line_count; k++) {
    double *shares = shares_of(table, parts, k);
    for (int node = 0; node < NODES; node++) {
      const double of_strain = shares[node] * strain[node];
      const double of_flux = shares[NODES + node] * flux[node];
      shares[node] = of_strain > of_flux ? of_strain : of_flux;
      shares[NODES + node] = 1 / (shares[node] + DBL_MIN);
    }
  }
}

/* Multiplies each line by max(0, 1 − threshold / share), so that weak lines vanish with no jump,
 * either along the track or with the parameters. The power lost from a line is then min(share,
 * threshold² / share). Three passes lower each node's threshold to bring the sum of those to
 * FADED_SHARE of `power_loss`. */
FOR_EACH_WIDTH void fade_weak_lines(const qk_line_table *table, size_t parts, double power_loss) {
  double threshold[NODES];
  for (int node = 0; node < NODES; node++)
    threshold[node] = FADED_SHARE * power_loss;
  for (int pass = 0; pass < 3; pass++) {
    double lost[NODES] = {0};
    for (size_t k = 0; k < table->line_count; k++) {
      const double *shares = shares_of(table, parts, k);
      for (int node = 0; node < NODES; node++) {
        const double if_strong = threshold[node] * threshold[node] * shares[NODES + node];
        lost[node] += shares[node] < if_strong ? shares[node] : if_strong;
      }
    }
    for (int node = 0; node < NODES; node++)
      threshold[node] *=
          lost[node] > FADED_SHARE * power_loss ? FADED_SHARE * power_loss / lost[node] : 1;
  }
  for (size_t k = 0; k < table->line_count; k++) {
    double(*rows)[NODES] = (double(*)[NODES])table->values + k * (parts + 2);
#pragma GCC unroll 1 /* so that nodes make vectors */
    for (int node = 0; node < NODES; node++) {
      const double faded = threshold[node] * rows[parts + 1][node];
      for (size_t row = 0; row <= parts; row++)
        rows[row][node] *= 1 - (faded < 1 ? faded : 1);
    }
  }
}

/* Lists in the job the lines that are not zero at every node. Returns false when out of memory. */
static bool list_lines(qk_chirp_job *job, qk_workspace *work) {
  job->lines = qk_scratch_for(&work->scratch[QK_FOR_CHIRP_LINES], job->table->line_count,
                              sizeof *job->lines);
  job->line_count = 0;
  if (!job->lines)
    return false;
  QK_EACH_LINE(job->table, m, j) {
    const double *shares = qk_line_values(job->table, m, j) + (job->table->width - 2) * NODES;
    double share = 0;
    for (int node = 0; node < NODES; node++)
      share = shares[node] > share ? shares[node] : share;
    if (share > 0)
      job->lines[job->line_count++] =
          (qk_chirp_line){m, j, .slack = fmin(MOST_SLACK, 1 / sqrt(sqrt(share)))};
  }
  return true;
}

/* Adds the job's lines over an interval of its stretch, which may be empty. */
static bool add_chirps(qk_chirp_job *job, qk_interval part) {
  if (!(part.length > 0) || job->series->count == 0)
    return true;
  job->part = part;
  job->first = since_origin(job->signal, part.from);
  return qk_add_chirps(job);
}

/* Tabulates the polarisations' lines over a part of a stretch, with the weak ones faded out.
 * Returns false when out of memory. */
static bool fill_table(qk_signal *signal, qk_workspace *work, qk_mode_sum mode_sums[][2],
                       int stretch, qk_interval part, qk_line_table *table) {
  if (!qk_line_table_of(signal, work, stretch, part, QK_LINE_TOLERANCE, table) ||
      !qk_line_table_clear(table, work, WIDTH))
    return false;
  for (int node = 0; node < table->fit.count; node++)
    if (!take_polarisations(work, qk_signal_tails(signal), mode_sums, table, node))
      return false;
  find_shares(table, SHARE);
  fade_weak_lines(table, SHARE, signal->source.model->power_loss);
  return true;
}

/* The same for a tilted signal, with the modes that are `chosen`, or all. */
static bool fill_mode_table(qk_signal *signal, qk_workspace *work, const bool *chosen, int stretch,
                            qk_interval part, qk_line_table *table) {
  if (!qk_line_table_of(signal, work, stretch, part, QK_LINE_TOLERANCE, table) ||
      !qk_line_table_clear(table, work, QK_MODE_PARTS + 2))
    return false;
  for (int node = 0; node < table->fit.count; node++)
    if (!qk_take_mode_lines(work, qk_signal_tails(signal), chosen, table, node))
      return false;
  find_shares(table, QK_MODE_PARTS);
  fade_weak_lines(table, QK_MODE_PARTS, signal->source.model->power_loss);
  return true;
}

/* The FFT's channel for a polarisation (0 for h₊, 1 for h×). All m share one unless the series is
 * split. */
static size_t channel_of(const qk_merger_samples *samples, int m, size_t polarisation) {
  return (samples->channel_count > 2 ? 2 * (size_t)m : 0) + polarisation;
}

/* Adds a stretch's lines to the time samples of the FFT. */
static void add_lines_to_fft(const qk_merger_samples *samples, int stretch,
                             const qk_line_table *table) {
  qk_line_sum sums[QK_STRAIN_PARTS];
  size_t count = 0;
  for (int m = 0; m <= QK_MAX_L; m++) {
    const qk_line_sum both = qk_line_sum_of(table, m, SHARE, 1, 0);
    for (size_t polarisation = 0; both.count && polarisation < 2; polarisation++) {
      sums[count] = both;
      sums[count].values = qk_line_values(table, m, both.first) + 2 * polarisation * NODES;
      sums[count++].out = qk_merger_channel_lines(samples, channel_of(samples, m, polarisation));
    }
  }
  qk_merger_samples_add_lines(samples, stretch, table, sums, count);
}

/* Adds the merger's modes to the time samples. */
static void finish_samples(const qk_merger_samples *samples, qk_mode_sum mode_sums[][2]) {
  const qk_signal *signal = samples->signal;
  double complex weights[QK_STRAIN_PARTS][QK_MERGER_MODES] = {{0}};
  for (int k = 0; k < QK_MERGER_MODES; k++) {
    const qk_merger_mode *mode = &signal->merger.modes[k];
    for (size_t polarisation = 0; polarisation < 2; polarisation++)
      weights[channel_of(samples, mode->m, polarisation)][k] =
          mode_sums[mode->m][polarisation].weight[mode->l];
  }
  qk_merger_samples_finish(samples, weights);
}

/* Computes the whole series. `sight` is NULL unless the signal is tilted. Returns false when out of
 * memory. */
static bool sum_lines(qk_signal *signal, qk_workspace *work, qk_response view,
                      const qk_line_of_sight *sight, const qk_transform_request *request,
                      const qk_frequency_series *series) {
  const qk_track *track = &signal->track;
  const size_t values = request->split ? QK_SPLIT_PARTS * series->split_stride : series->count;
  const double scale = view.scale * signal->source.mass_seconds;
  const qk_observed observed = qk_transformed_part(signal, request);
  const qk_interval fade = observed.has_merger ? signal->fade : (qk_interval){INFINITY, 0};
  const bool has_fft =
      observed.has_merger && qk_first_frequency_from(series, qk_merger_nyquist(signal)) > 0;
  qk_mode_sum mode_sums[QK_MAX_L + 1][2];
  qk_polarisation_sums(cos(view.inclination), 1, mode_sums);
  for (int m = 0; request->modes && m <= QK_MAX_L; m++)
    for (int l = qk_lowest_l(m); l <= QK_MAX_L; l++)
      if (!request->modes[qk_mode_index(l, m)])
        mode_sums[m][0].weight[l] = mode_sums[m][1].weight[l] = 0;
  memset(series->h_plus, 0, values * sizeof *series->h_plus);
  memset(series->h_cross, 0, values * sizeof *series->h_cross);
  qk_merger_samples samples;
  qk_turned_merger turned;
  const bool is_by_m = !sight && (request->split || request->channel_sum);
  if (has_fft && (!qk_merger_samples_open(signal, work, is_by_m ? QK_STRAIN_PARTS : 2,
                                          QK_MERGER_PADDING, &samples) ||
                  (sight && !qk_turned_merger_open(&samples, work, &turned))))
    return false;
  qk_line_table table;
  /* The series, cut short for each stretch at the highest frequency that its lines reach. */
  qk_frequency_series reached = *series;
  /* Of the factor √(π/2), √(2π) is from stationary phase and 1/2 from taking the real part. */
  qk_chirp_job job = {signal,
                      work->kernel,
                      &reached,
                      request->mesh,
                      scale * sqrt(QK_PI / 2),
                      observed.has_merger,
                      .table = &table,
                      .sight = sight};
  for (int stretch = qk_stretch_at(track, observed.interval.from); stretch >= 0; stretch--) {
    const qk_interval part = qk_part_in_stretch(track, observed.interval, stretch);
    const bool reaches_fft = has_fft && part.from + part.length > fade.from;
    if (!(part.length > 0))
      continue;
    reached.count = qk_first_frequency_from(
        series, qk_line_bounds_of(track, part, QK_LINE_TOLERANCE).highest_omega);
    if (reached.count == 0 && !reaches_fft)
      continue;
    if (!(sight ? fill_mode_table(signal, work, request->modes, stretch, part, &table)
                : fill_table(signal, work, mode_sums, stretch, part, &table)) ||
        !list_lines(&job, work))
      return false;
    /* A stretch has two intervals: before the fade, and within it. */
    job.number = 2 * stretch;
    job.is_fading = false;
    if (!add_chirps(&job, qk_between(part, -INFINITY, fade.from)))
      return false;
    job.number++;
    job.is_fading = true;
    if (observed.has_merger &&
        !add_chirps(&job, qk_between(part, fade.from, fade.from + fade.length)))
      return false;
    if (reaches_fft && sight)
      qk_turned_merger_add_lines(&turned, stretch, &table);
    else if (reaches_fft)
      add_lines_to_fft(&samples, stretch, &table);
  }
  if (request->mesh)
    request->mesh->is_complete = true;
  if (has_fft && !sight)
    finish_samples(&samples, mode_sums);
  return !has_fft ||
         ((!sight || qk_turned_merger_finish(&turned, signal, sight, request->modes)) &&
          qk_add_merger_transform(&samples, work, since_origin(signal, track->end).of[QK_TIME],
                                  scale, series));
}

/* Computes the series of a tilted signal. Its split by m comes from whole series, of the binary
 * turned by several angles. The first is not turned, so that it is the one that a mesh records. */
static bool sum_tilted_lines(qk_signal *signal, qk_workspace *work, qk_response view,
                             const qk_transform_request *request,
                             const qk_frequency_series *series) {
  qk_transform_request whole = *request;
  qk_frequency_series part = *series;
  whole.split = false;
  part.split_stride = 0;
  for (int k = 0; k < (request->split ? QK_SPLIT_PARTS : 1); k++) {
    qk_line_of_sight sight;
    qk_line_of_sight_at(view.inclination, qk_split_angle(k), &sight);
    part.h_plus = series->h_plus + (size_t)k * series->count;
    part.h_cross = series->h_cross + (size_t)k * series->count;
    if (!sum_lines(signal, work, view, &sight, &whole, &part))
      return false;
  }
  if (request->split) {
    qk_split_by_angles(series->h_plus, series->count);
    qk_split_by_angles(series->h_cross, series->count);
  }
  return true;
}

bool qk_binary_frequencies(qk_binary *binary, qk_workspace *work, size_t count,
                           const double *frequencies, const qk_transform_request *request,
                           double complex *h_plus, double complex *h_cross) {
  request = request ? request : &(qk_transform_request){0};
  if (!qk_has_orbit(binary->record.status)) {
    count *= request->split ? QK_SPLIT_PARTS : 1;
    qk_fill_with_nan(h_plus, count * sizeof *h_plus);
    qk_fill_with_nan(h_cross, count * sizeof *h_cross);
    return true;
  }
  double *omega = qk_scratch_for(&work->scratch[QK_FOR_FREQUENCIES], count, sizeof *omega);
  const double to_omega = QK_TWO_PI * binary->record.mass_seconds;
  for (size_t k = 0; omega && k < count; k++)
    omega[k] = frequencies[k] * to_omega;
  const qk_frequency_series series = {
      count, omega, h_plus, h_cross, request->split ? count : 0, request->channel_sum};
  const qk_response view = qk_response_of(&binary->record);
  return omega && (binary->signal.is_tilted
                       ? sum_tilted_lines(&binary->signal, work, view, request, &series)
                       : sum_lines(&binary->signal, work, view, NULL, request, &series));
}
