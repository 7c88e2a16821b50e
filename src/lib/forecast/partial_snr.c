/* Sums the lines' noise-weighted power in steps of ln x, and bounds the very eccentric beginning of
 * a track without its lines. */
#include "forecast/partial_snr.h"

#include "base/root.h"
#include "physics/constants.h"
#include "source/line_table.h"

/* The steps in ln x. An orbit with over MANY_LINES lines has a smooth sum, for which the longer
 * step will do. */
#define STEP 0.01
#define LONG_STEP 0.05
enum { MANY_LINES = 1000 };

/* The ω, in 1/M, at which the detector's band begins. */
static double lowest_omega(const qk_viewed_signal *v) {
  return QK_TWO_PI * qk_band_of(v->noise).lowest * v->signal->source.mass_seconds;
}

/* Fills the table with √(|A₊|² + |A×|²) of each line. At m = 0, the amplitudes of the lines j and
 * −j are added, which is an upper bound. Returns false when out of memory. */
static bool tabulate(const qk_viewed_signal *v, int stretch, qk_interval part,
                     qk_line_table *table) {
  qk_mode_sum mode_sums[QK_MAX_L + 1][2];
  qk_polarisation_sums(cos(v->view.inclination), 1, mode_sums);
  if (!qk_line_table_of(v->signal, v->work, stretch, part, QK_LINE_TOLERANCE, table) ||
      !qk_line_table_clear(table, v->work, 1))
    return false;
  for (int node = 0; node < table->fit.count; node++)
    for (int m = 0; m <= QK_MAX_L; m++) {
      const qk_harmonics all = table->all[m];
      qk_line_set set;
      if (!qk_sum_mode_lines(v->work, &table->lines[node], mode_sums[m], 2,
                             qk_signal_tails(v->signal), &set))
        return false;
      for (int k = 0; k < set.count; k++) {
        const int j = m ? set.first + k : abs(set.first + k);
        if (j >= all.first && j < all.first + all.count)
          qk_line_values(table, m, j)[node] += sqrt(qk_norm(set.of[0][k]) + qk_norm(set.of[1][k]));
      }
    }
  return true;
}

/* dρ²/dt, with t in M. */
static double rate_at(const qk_viewed_signal *v, const qk_line_table *table, double log_x,
                      const qk_motion *motion) {
  const double seconds = v->signal->source.mass_seconds;
  const double lowest = lowest_omega(v);
  double weights[QK_LINE_NODES];
  qk_noise_piece piece = {0};
  double sum = 0;
  qk_line_weights(table, log_x, weights);
  QK_EACH_LINE(table, m, j) {
    const double omega = fabs(m * motion->mean_phase[0] + j * motion->mean_anomaly[0]);
    if (omega < lowest)
      continue;
    const double amplitude = qk_interpolated(qk_line_values(table, m, j), weights);
    sum += amplitude * amplitude /
           qk_sensitivity_near(v->noise, omega / (QK_TWO_PI * seconds), &piece);
  }
  return v->view.scale * v->view.scale * seconds * sum;
}

/* Adds an interval within one stretch to the sum, stopping at `limit`. Each step takes the larger
 * of the rates at its ends, since a line may enter the band within it. */
static void add_steps(const qk_viewed_signal *v, const qk_line_table *table, qk_interval part,
                      double limit, qk_partial_snr *sum) {
  const qk_track *track = &v->signal->track;
  const int count = (int)ceil(part.length / (table->line_count > MANY_LINES ? LONG_STEP : STEP));
  const double step = part.length / count;
  double before = 0;
  for (int k = 0; k <= count; k++) {
    const double log_x = part.from + k * step;
    const qk_motion motion = qk_track_motion(track, log_x);
    const double by_log_x = rate_at(v, table, log_x, &motion) / motion.log_x[0];
    const double added = k ? step * fmax(before, by_log_x) : 0;
    if (sum->snr_squared + added > limit) {
      *sum = (qk_partial_snr){log_x - step * (1 - (limit - sum->snr_squared) / added), limit};
      return;
    }
    *sum = (qk_partial_snr){log_x, sum->snr_squared + added};
    before = by_log_x;
  }
}

/* Bounds the part of the interval in which e_t is over `eccentricity`. That part is a train of
 * bursts, whose spectrum depends on the periastron and hardly on e_t. The periastron only shrinks,
 * so no burst is louder than the one at `eccentricity`. The bound is infinite if that orbit's lines
 * do not sample the whole band, or the track never has it. */
static bool bound_bursts(const qk_viewed_signal *v, qk_interval interval, double eccentricity,
                         qk_partial_snr *bound) {
  const qk_track *track = &v->signal->track;
  qk_eccentricity_search search = {track, eccentricity};
  const qk_trial first = {interval.from, qk_eccentricity_miss(interval.from, &search)};
  const qk_trial last = {track->end, qk_eccentricity_miss(track->end, &search)};
  *bound = (qk_partial_snr){interval.from, first.value > 0 ? INFINITY : 0};
  if (first.value <= 0 || last.value >= 0)
    return true;
  const double log_x = qk_root_between(qk_eccentricity_miss, &search, first, last, 1e-10);
  const qk_interval bursts = qk_between(interval, -INFINITY, log_x);
  const qk_motion motion = qk_track_motion(track, log_x);
  bound->log_x = bursts.from + bursts.length;
  if (qk_line_bounds_of(track, bursts, QK_LINE_TOLERANCE).highest_omega < lowest_omega(v)) {
    bound->snr_squared = 0;
  } else if (motion.mean_anomaly[0] < lowest_omega(v)) {
    qk_line_table table;
    if (!tabulate(v, 0, (qk_interval){log_x, 0}, &table))
      return false;
    const double anomaly = qk_track_across(track, bursts).of[QK_RADIAL_PHASE] + QK_TWO_PI;
    bound->snr_squared = rate_at(v, &table, log_x, &motion) * anomaly / motion.mean_anomaly[0];
  }
  return true;
}

bool qk_sum_partial_snr(const qk_viewed_signal *v, qk_interval interval, double limit,
                        qk_partial_snr *sum) {
  const qk_track *track = &v->signal->track;
  /* Lines are costly above e_t = 0.9, so the looser bound from there is used if it is under 2% of
   * the limit. */
  if (!bound_bursts(v, interval, 0.9, sum) ||
      (!(sum->snr_squared < 0.02 * limit) && !bound_bursts(v, interval, 0.99, sum)))
    return false;
  if (!(sum->snr_squared < limit)) {
    *sum = (qk_partial_snr){interval.from, 0};
    return true;
  }
  const qk_interval rest = qk_between(interval, sum->log_x, INFINITY);
  for (int stretch = qk_stretch_at(track, rest.from); stretch >= 0 && sum->snr_squared < limit;
       stretch--) {
    const qk_interval part = qk_part_in_stretch(track, rest, stretch);
    qk_line_table table;
    if (!(part.length > 0))
      continue;
    if (qk_line_bounds_of(track, part, QK_LINE_TOLERANCE).highest_omega < lowest_omega(v))
      sum->log_x = part.from + part.length;
    else if (tabulate(v, stretch, part, &table))
      add_steps(v, &table, part, limit, sum);
    else
      return false;
  }
  return true;
}
