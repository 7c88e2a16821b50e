#include "forecast/partial_period.h"

#include "forecast/passage_power.h"
#include "forecast/whitened_orbit.h"
#include "physics/constants.h"

/* In ln x, between the frozen orbits that stand for a part of a period which holds all of ρ². */
#define FROZEN_SPACING 0.008
/* One passage stands for a period that holds less than this share of ρ². */
#define SMALL_SHARE 0.01
/* From this e_t to the most at which lines are found, they give way to the passage. */
#define FIRST_MIXED_E 0.985

enum { MOST_SPACINGS = 8 };

qk_partial_period qk_period_to_apastron(const qk_track *track, double from, double most) {
  const double anomaly = remainder(qk_track_moment(track, from).mean_anomaly, QK_TWO_PI);
  const double length =
      qk_track_length_of(track, from, QK_RADIAL_PHASE, copysign(QK_PI, most) - anomaly);
  return (qk_partial_period){{from, fabs(length) < fabs(most) ? length : most}, .anomaly = anomaly};
}

/* For three places, at `lengths` into the period. The orbit is frozen at the first that has a
 * weight. Its integral and its mean are then over time, and not over ℓ. */
static bool whiten_frozen_orbit(const qk_observed_signal *observed, qk_partial_period period,
                                const double lengths[3], qk_orbit_part part,
                                qk_whitened_power *heard) {
  qk_signal *signal = observed->signal;
  const double place = period.interval.from + lengths[part.weights[0] == 0];
  qk_lines lines;
  if (!qk_signal_lines(signal, observed->work, QK_LINE_TOLERANCE, 1, &place, &lines))
    return false;
  for (int side = 0; side < 3; side++)
    part.anomalies[period.interval.length > 0 ? side : 2 - side] =
        period.anomaly +
        qk_track_across(&signal->track, (qk_interval){period.interval.from, lengths[side]})
            .of[QK_RADIAL_PHASE];
  part.rest *= lines.elements.n;
  if (!qk_whiten_orbit(signal, observed->work, &observed->noise->noise, &lines, &part, heard))
    return false;
  heard->mean /= lines.elements.n;
  heard->integral *= (period.fades ? qk_line_share(signal, place) : 1) / lines.elements.n;
  return true;
}

/* The integrand over n is interpolated between frozen orbits, at the same ℓ. A first one, for the
 * whole period, says how many it takes, by the share of ρ² that a period can hold. `sum` is ∫ dt of
 * what is heard. */
static bool add_by_lines(const qk_observed_signal *observed, qk_partial_period period,
                         double seconds, double *sum) {
  const double length = period.interval.length;
  qk_whitened_power heard = {.integral = NAN};
  if (!whiten_frozen_orbit(observed, period, (double[]){0, length, length},
                           (qk_orbit_part){.weights = {1, 1, 1}, .rest = *sum, .seconds = seconds},
                           &heard))
    return false;
  const double share = *sum > 0 ? heard.mean / (heard.mean + *sum / QK_TWO_PI) : 1;
  if (!(fabs(length) * share > 2e-6)) {
    *sum += heard.integral;
    return true;
  }
  const int spacings = (int)fmin(MOST_SPACINGS, ceil(fabs(length) * sqrt(share) / FROZEN_SPACING));
  const double step = length / spacings;
  for (int k = 0; k <= spacings && !isnan(*sum); k++) {
    if (!whiten_frozen_orbit(
            observed, period,
            (double[]){fmax(0, k - 1) * step, k * step, fmin(spacings, k + 1) * step},
            (qk_orbit_part){.weights = {0, 1, 0}, .rest = *sum, .seconds = seconds}, &heard))
      return false;
    *sum += heard.integral;
  }
  return true;
}

/* The orbit is frozen as near to its periastron as the period comes. `whole` is what all of that
 * passage would give. */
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
  const double stretch = passage.elements.n / elements.n; /* 1, unless the passage is borrowed */
  if (!qk_passage_share(&passage, observed->work, observed->noise, seconds, stretch * from,
                        stretch * to, &share))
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
