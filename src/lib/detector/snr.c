#include "detector/snr.h"

#include "detector/cut_merger.h"
#include "detector/part_orbit.h"
#include "physics/constants.h"

/* If the faint lines give more than this share of ρ², all are found again, down to round-off. */
#define FAINT_SHARE 1e-4
#define FINE_TOLERANCE 1e-12
/* In ln x, between the frozen orbits that stand for a part of a period which holds all of ρ². */
#define FROZEN_SPACING 0.008

/* No ringdown has much power above this ω. */
#define HIGHEST_RINGING 3.0

enum { MOST_SPACINGS = 8 };

bool qk_hear_fixed_orbit(qk_signal *signal, qk_workspace *work, const qk_noise *noise, double scale,
                         const qk_lines *lines, const qk_line *strongest, qk_spectrum *spectrum) {
  const qk_source *source = &signal->source;
  const qk_elements *el = source->orbit.elements;
  const double time = noise->observing_time / source->mass_seconds;
  const double from = remainder(source->orbit.mean_anomaly, QK_TWO_PI);
  const double left = fmod(el->n * time, QK_TWO_PI);
  const qk_orbit_part part = {{from, from, from + left},
                              {1, 1, 1},
                              .periods = rint((el->n * time - left) / QK_TWO_PI),
                              .seconds = source->mass_seconds};
  qk_heard heard = {.integral = NAN};
  if (isfinite(left) && !qk_hear_orbit(signal, work, noise, lines, &part, &heard))
    return false;
  spectrum->snr = scale * sqrt(heard.integral / el->n * source->mass_seconds / QK_TWO_PI);
  /* Line (m, j) drifts at about |m + j| ṅ / 2π, and a bin is 1/T. */
  const double harmonic = fmax(abs(strongest->m + strongest->j), heard.mean_harmonic);
  spectrum->drift_bins =
      harmonic * qk_peters_n_dot(el, source->bodies->eta) / QK_TWO_PI * time * time;
  spectrum->drifting = spectrum->drift_bins > 1;
  return true;
}

/* At most a period, which leads away from an end of the observation, in either direction. */
typedef struct {
  qk_interval interval;
  double anomaly; /* at that end */
  bool fades;     /* as the merger is observed too */
} partial_period;

/* From an end of the observation to the next apastron, where the lines' interference sums to
 * nothing. */
static partial_period to_apastron(const qk_track *track, double from, double most) {
  const double anomaly = remainder(qk_track_moment(track, from).mean_anomaly, QK_TWO_PI);
  const double length =
      qk_track_length_of(track, from, QK_RADIAL_PHASE, copysign(QK_PI, most) - anomaly);
  return (partial_period){{from, fabs(length) < fabs(most) ? length : most}, anomaly, false};
}

/* For three places, at `lengths` into the period. The orbit is frozen at the first that has a
 * weight. Its integral and its mean are then over time, and not over ℓ. */
static bool hear_frozen(const qk_hearing *hearing, partial_period period, const double lengths[3],
                        qk_orbit_part part, qk_heard *heard) {
  qk_signal *signal = hearing->signal;
  const double place = period.interval.from + lengths[part.weights[0] == 0];
  qk_lines lines;
  if (!qk_signal_lines(signal, hearing->work, QK_LINE_TOLERANCE, 1, &place, &lines))
    return false;
  for (int side = 0; side < 3; side++)
    part.anomalies[period.interval.length > 0 ? side : 2 - side] =
        period.anomaly +
        qk_track_across(&signal->track, (qk_interval){period.interval.from, lengths[side]})
            .of[QK_RADIAL_PHASE];
  part.rest *= lines.elements.n;
  if (!qk_hear_orbit(signal, hearing->work, &hearing->noise->noise, &lines, &part, heard))
    return false;
  heard->mean /= lines.elements.n;
  heard->integral *= (period.fades ? qk_line_share(signal, place) : 1) / lines.elements.n;
  return true;
}

/* The integrand over n is interpolated between frozen orbits, at the same ℓ. A first one, for the
 * whole period, says how many it takes, by the share of ρ² that a period can hold. `sum` is ∫ dt of
 * what is heard. */
static bool add_period(const qk_hearing *hearing, partial_period period, double seconds,
                       double *sum) {
  const double length = period.interval.length;
  if (length == 0 || isnan(*sum))
    return true;
  const qk_line_bounds bounds =
      qk_line_bounds_of(&hearing->signal->track, period.interval, QK_LINE_TOLERANCE);
  if (bounds.highest_omega < QK_TWO_PI * hearing->noise->band.lowest * seconds)
    return true;
  qk_heard heard = {.integral = NAN};
  if (!bounds.too_eccentric &&
      !hear_frozen(hearing, period, (double[]){0, length, length},
                   (qk_orbit_part){.weights = {1, 1, 1}, .rest = *sum, .seconds = seconds}, &heard))
    return false;
  const double share = *sum > 0 ? heard.mean / (heard.mean + *sum / QK_TWO_PI) : 1;
  if (bounds.too_eccentric || !(fabs(length) * share > 2e-6)) {
    *sum += heard.integral;
    return true;
  }
  const int spacings = (int)fmin(MOST_SPACINGS, ceil(fabs(length) * sqrt(share) / FROZEN_SPACING));
  const double step = length / spacings;
  for (int k = 0; k <= spacings && !isnan(*sum); k++) {
    if (!hear_frozen(hearing, period,
                     (double[]){fmax(0, k - 1) * step, k * step, fmin(spacings, k + 1) * step},
                     (qk_orbit_part){.weights = {0, 1, 0}, .rest = *sum, .seconds = seconds},
                     &heard))
      return false;
    *sum += heard.integral;
  }
  return true;
}

/* Then where the observation cuts a period moves ρ by under 3e-5. */
static bool is_long_and_steady(const qk_track *track, const qk_observed *part) {
  return !part->has_merger && part->interval.length < 1e-3 &&
         qk_track_across(track, part->interval).of[QK_RADIAL_PHASE] > 2e4 * QK_TWO_PI;
}

/* The lines are heard only for as long as the observation lasts, also in the merger's fade. */
static qk_observed heard_part(const qk_signal *signal, const qk_noise *noise, double seconds) {
  const qk_track *track = &signal->track;
  qk_observed part = qk_observe(signal, noise->observing_time / seconds, noise->align_end);
  const qk_merger_cut cut = part.cut;
  if (cut.is_cut && noise->align_end) {
    const double length = -qk_track_length_of(track, track->end, QK_TIME, fmin(0, cut.from));
    part.interval = (qk_interval){track->end - length, length};
  } else if (cut.is_cut) {
    part.interval.length = fmax(
        0, part.interval.length + qk_track_length_of(track, track->end, QK_TIME, fmin(0, cut.to)));
  }
  return part;
}

bool qk_hear_inspiral(const qk_hearing *hearing, double seconds, double scale, double *snr) {
  qk_signal *signal = hearing->signal;
  qk_workspace *work = hearing->work;
  const qk_noise_cells *noise = hearing->noise;
  if (!qk_noise_cells_find(hearing->noise))
    return false;
  const qk_track *track = &signal->track;
  const double lowest = QK_TWO_PI * noise->band.lowest * seconds;
  qk_observed between = heard_part(signal, &noise->noise, seconds);
  const qk_merger_cut cut = between.cut;
  const qk_interval whole = between.interval;
  const double most = is_long_and_steady(track, &between) ? 0 : whole.length;
  partial_period first = to_apastron(track, whole.from, most);
  const double left = whole.length - first.interval.length;
  const partial_period last = to_apastron(
      track,
      !noise->noise.align_end && whole.length < track->end - whole.from ? whole.from + whole.length
                                                                        : track->end,
      between.has_merger || most == 0 ? -0.0 : -left);
  first.fades = between.has_merger;
  between.interval = (qk_interval){whole.from + first.interval.length, left + last.interval.length};
  double sum = 0;
  for (int pass = 0;
       pass < 2 && (between.has_merger || between.interval.length > 1e-9 * whole.length); pass++) {
    const qk_track_power *power =
        qk_power_of(hearing->powers, signal, work, &between, cut.is_cut,
                    QK_TWO_PI * noise->band.lowest * hearing->least_seconds,
                    pass ? FINE_TOLERANCE : QK_LINE_TOLERANCE);
    if (!power)
      return false;
    const double faint = qk_power_heard(&power->faint, noise, seconds);
    sum =
        power->unresolved >= lowest ? NAN : faint + qk_power_heard(&power->strong, noise, seconds);
    if (cut.is_cut && !qk_hear_cut_merger(&power->late, cut, work, &noise->noise, seconds, &sum))
      return false;
    if (!(faint > FAINT_SHARE * sum))
      break;
  }
  if (!add_period(hearing, first, seconds, &sum) || !add_period(hearing, last, seconds, &sum))
    return false;
  *snr = scale * sqrt(sum * seconds / QK_TWO_PI);
  return true;
}

bool qk_snr_is_lower_bound(const qk_signal *signal, const qk_noise *noise, double seconds) {
  const double x = qk_track_orbit(&signal->track, signal->track.end).x;
  const qk_band band = qk_band_of(noise);
  return !signal->merges &&
         (noise->align_end || noise->observing_time / seconds >= qk_signal_duration(signal)) &&
         x * sqrt(x) < QK_PI * seconds * band.highest &&
         QK_TWO_PI * seconds * band.lowest < HIGHEST_RINGING;
}
