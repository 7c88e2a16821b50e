/* A partial period is integrated either from the lines of frozen orbits, which have the elements of
 * one point of the track, or at high e from the spectrum of one passage. ρ is the SNR. */
#include "forecast/partial_period.h"

#include "forecast/passage_power.h"
#include "forecast/whitened_orbit.h"
#include "physics/constants.h"

/* The spacing in ln x of the frozen orbits, if the period holds all of ρ². It grows as the period's
 * share falls. */
#define FROZEN_SPACING 0.008
/* The passage's estimate is good enough for a period that holds less than this fraction of ρ². */
#define SMALL_SHARE 0.01
/* From this e_t up to QK_MOST_LINED_E, the result passes smoothly from the lines' to the
 * passage's. */
#define FIRST_MIXED_E 0.985

enum { MOST_SPACINGS = 8 };

qk_partial_period qk_period_to_apastron(const qk_track *track, double from, double most) {
  const double anomaly = remainder(qk_track_moment(track, from).mean_anomaly, QK_TWO_PI);
  const double length =
      qk_track_length_of(track, from, QK_RADIAL_PHASE, copysign(QK_PI, most) - anomaly);
  return (qk_partial_period){{from, fabs(length) < fabs(most) ? length : most}, .anomaly = anomaly};
}

/* Integrates one frozen orbit, with the weights of `part` at three points that lie `lengths` in ln
 * x into the period. The orbit is frozen at the first point that has a weight. The integral and the
 * mean are divided by n, so that they are over time and not over ℓ. */
static bool whiten_frozen_orbit(const qk_observed_signal *observed, qk_partial_period period,
                                const double lengths[3], qk_orbit_part part,
                                qk_whitened_power *whitened) {
  qk_signal *signal = observed->signal;
  const double log_x = period.interval.from + lengths[part.weights[0] == 0];
  qk_lines lines;
  if (!qk_signal_lines(signal, observed->work, QK_LINE_TOLERANCE, 1, &log_x, &lines))
    return false;
  for (int side = 0; side < 3; side++)
    part.anomalies[period.interval.length > 0 ? side : 2 - side] =
        period.anomaly +
        qk_track_across(&signal->track, (qk_interval){period.interval.from, lengths[side]})
            .of[QK_RADIAL_PHASE];
  part.rest *= lines.elements.n;
  if (!qk_whiten_orbit(signal, observed->work, &observed->noise->noise, &lines, &part, whitened))
    return false;
  whitened->mean /= lines.elements.n;
  whitened->integral *= (period.fades ? qk_line_share(signal, log_x) : 1) / lines.elements.n;
  return true;
}

/* Adds the period to `sum`, by interpolating its integrand linearly between frozen orbits at the
 * same ℓ. A first frozen orbit, for the whole period, estimates the period's share of ρ², and so
 * how many are needed. */
static bool add_by_lines(const qk_observed_signal *observed, qk_partial_period period,
                         double seconds, double *sum) {
  const double length = period.interval.length;
  qk_whitened_power whitened = {.integral = NAN};
  if (!whiten_frozen_orbit(observed, period, (double[]){0, length, length},
                           (qk_orbit_part){.weights = {1, 1, 1}, .rest = *sum, .seconds = seconds},
                           &whitened))
    return false;
  const double share = *sum > 0 ? whitened.mean / (whitened.mean + *sum / QK_TWO_PI) : 1;
  if (!(fabs(length) * share > 2e-6)) {
    *sum += whitened.integral;
    return true;
  }
  const int spacings = (int)fmin(MOST_SPACINGS, ceil(fabs(length) * sqrt(share) / FROZEN_SPACING));
  const double step = length / spacings;
  for (int k = 0; k <= spacings && !isnan(*sum); k++) {
    if (!whiten_frozen_orbit(
            observed, period,
            (double[]){fmax(0, k - 1) * step, k * step, fmin(spacings, k + 1) * step},
            (qk_orbit_part){.weights = {0, 1, 0}, .rest = *sum, .seconds = seconds}, &whitened))
      return false;
    *sum += whitened.integral;
  }
  return true;
}

/* Finds the period's integral from one passage, whose orbit is frozen as near to periastron as the
 * period comes. `whole` gets the integral over all of that passage. */
static bool integrate_passage(const qk_observed_signal *observed, qk_partial_period period,
                              double seconds, double *integral, double *whole) {
  qk_signal *signal = observed->signal;
  const qk_track *track = &signal->track;
  const qk_interval interval = period.interval;
  const double other = period.anomaly + qk_track_across(track, interval).of[QK_RADIAL_PHASE];
  const double from = fmax(-QK_PI, fmin(period.anomaly, other));
  const double to = fmin(QK_PI, fmax(period.anomaly, other));
  const double log_x = interval.from + qk_track_length_of(track, interval.from, QK_RADIAL_PHASE,
                                                          fmax(from, fmin(to, 0)) - period.anomaly);
  const double lowest = QK_TWO_PI * observed->noise->band.lowest * seconds;
  qk_elements elements;
  qk_track_elements(track, log_x, &elements);
  qk_passage passage;
  double share = 0;
  if (!qk_find_passage(signal, observed->work, log_x, lowest,
                       qk_passage_has_lines(&elements, lowest), &passage) ||
      !qk_whiten_passage(&passage, observed->noise, seconds, &observed->powers->passage, whole))
    return false;
  const double n_ratio = passage.elements.n / elements.n; /* 1, unless e is extremely near 1 */
  if (!qk_passage_share(&passage, observed->work, observed->noise, seconds, n_ratio * from,
                        n_ratio * to, &share))
    return false;
  *integral = *whole * share * (period.fades ? qk_line_share(signal, log_x) : 1);
  return true;
}

bool qk_add_partial_period(const qk_observed_signal *observed, qk_partial_period period,
                           double seconds, double *sum) {
  const qk_track *track = &observed->signal->track;
  const qk_interval interval = period.interval;
  if (interval.length == 0 || isnan(*sum) ||
      qk_line_bounds_of(track, interval, QK_LINE_TOLERANCE).highest_omega <
          QK_TWO_PI * observed->noise->band.lowest * seconds)
    return true;
  const double e = qk_track_orbit(track, interval.from + fmin(0, interval.length)).e;
  double by_passage = 0;
  double weight = 0;
  if (e > QK_LEAST_PASSAGE_E) {
    double whole = 0;
    if (!integrate_passage(observed, period, seconds, &by_passage, &whole))
      return false;
    weight = period.is_rough || whole < SMALL_SHARE * *sum
                 ? 1
                 : qk_smooth_step((e - FIRST_MIXED_E) / (QK_MOST_LINED_E - FIRST_MIXED_E));
  }
  double with_lines = *sum;
  if (weight < 1 && !add_by_lines(observed, period, seconds, &with_lines))
    return false;
  *sum = weight * (*sum + by_passage) + (1 - weight) * with_lines;
  return true;
}
