/* Splits an observation at its first and last apastron. The whole radial periods between them come
 * from forecast/power.h, and the partial periods outside them from forecast/partial_period.h. Both
 * give sums in the units of qk_noise_weighted_power, and ρ² = scale² × sum × (GM/c³) / 2π. */
#include "forecast/snr.h"

#include "forecast/cut_merger.h"
#include "forecast/partial_period.h"
#include "forecast/whitened_orbit.h"
#include "physics/constants.h"
#include "source/passage.h"

/* If the faintest lines give more than this fraction of ρ², those that were left out may matter
 * too, so the lines are found again to FINE_TOLERANCE. */
#define FAINT_SHARE 1e-4
#define FINE_TOLERANCE 1e-12
/* Below this e_t, the lines' interference moves ρ by less than 3e-5. */
#define NEARLY_CIRCULAR 1e-5
/* A signal counts as starting in the band if what comes before its start would be this fraction of
 * ρ². */
#define CUT_OFF_SHARE 0.01
/* A radial period that reaches this far back in ln x began with e = 1, to within 1% of its mean
 * anomaly. */
#define FARTHEST_BURST 5.0

/* No ringdown has much power above this ω, in 1/M. */
#define HIGHEST_RINGING 3.0

bool qk_fixed_orbit_snr(const qk_observed_signal *observed, double scale, const qk_lines *lines,
                        const qk_line *strongest, double *snr, double *drift_bins) {
  qk_signal *signal = observed->signal;
  const qk_source *source = &signal->source;
  const qk_elements *el = source->orbit.elements;
  const double time = observed->observation.duration / source->mass_seconds;
  const double from = remainder(source->orbit.mean_anomaly, QK_TWO_PI);
  const double left = fmod(el->n * time, QK_TWO_PI);
  const qk_orbit_part part = {{from, from, from + left},
                              {1, 1, 1},
                              .periods = rint((el->n * time - left) / QK_TWO_PI),
                              .seconds = source->mass_seconds};
  qk_whitened_power whitened = {.integral = NAN};
  if (isfinite(left) &&
      !qk_whiten_orbit(signal, observed->work, &observed->noise->noise, lines, &part, &whitened))
    return false;
  *snr = scale * sqrt(whitened.integral / el->n * source->mass_seconds / QK_TWO_PI);
  /* Line (m, j) drifts at about |m + j| ṅ / 2π, and a bin is 1/T. */
  const double harmonic = fmax(abs(strongest->m + strongest->j), whitened.mean_harmonic);
  *drift_bins = harmonic * qk_peters_n_dot(el, source->bodies->eta) / QK_TWO_PI * time * time;
  return true;
}

/* Whether the partial first and last radial periods need their own treatment. They do not if the
 * orbit is nearly circular, or if a nearly steady one is observed for so many periods that they
 * change the SNR by less than 3e-5. */
static bool has_partial_periods(const qk_track *track, const qk_observed_part *o) {
  return qk_track_orbit(track, o->interval.from).e > NEARLY_CIRCULAR &&
         (o->has_merger || o->interval.length >= 1e-3 ||
          qk_track_across(track, o->interval).of[QK_RADIAL_PHASE] <= 2e4 * QK_TWO_PI);
}

/* Sets `sum` to the noise-weighted power of whole periods, in which the lines add in power, and of
 * the observed part of the merger. */
static bool integrate_power(const qk_observed_signal *observed, const qk_observed_part *o,
                            double seconds, double *sum) {
  const qk_noise_cells *noise = observed->noise;
  qk_power_request request = qk_power_request_of(observed, o);
  for (int pass = 0; pass < 2; pass++) {
    const qk_track_power *power =
        qk_power_of(observed->powers, observed->signal, observed->work, &request);
    double share = 1;
    if (!power ||
        (o->has_merger && !qk_observed_share(&power->merger_ffts, o->from, o->to, observed->work,
                                             &noise->noise, seconds, &share)))
      return false;
    const double faint = qk_noise_weighted_power(&power->faint, noise, seconds);
    *sum = faint + qk_noise_weighted_power(&power->strong, noise, seconds) +
           share * qk_noise_weighted_power(&power->merger, noise, seconds);
    if (!(faint > FAINT_SHARE * *sum))
      break;
    request.tolerance = FINE_TOLERANCE;
    request.prefers_passages = false;
  }
  return true;
}

bool qk_inspiral_snr(const qk_observed_signal *observed, double seconds, double scale,
                     double *snr) {
  const qk_track *track = &observed->signal->track;
  qk_observed_part between;
  if (!qk_noise_cells_find(observed->noise) || !qk_observed_part_of(observed, seconds, &between))
    return false;
  const qk_interval whole = between.interval;
  const double most = has_partial_periods(track, &between) ? whole.length : 0;
  qk_partial_period first = qk_period_to_apastron(track, whole.from, most);
  const double left = whole.length - first.interval.length;
  const bool has_faded = between.has_merger && between.to >= -QK_FADE_LEAD;
  qk_partial_period last =
      qk_period_to_apastron(track, between.to < 0 ? whole.from + whole.length : track->end,
                            has_faded || most == 0 ? -0.0 : -left);
  first.fades = last.fades = between.has_merger;
  between.interval = (qk_interval){whole.from + first.interval.length, left + last.interval.length};
  double sum = 0;
  if (((between.has_merger || between.interval.length > 1e-9 * whole.length) &&
       !integrate_power(observed, &between, seconds, &sum)) ||
      !qk_add_partial_period(observed, first, seconds, &sum) ||
      !qk_add_partial_period(observed, last, seconds, &sum))
    return false;
  *snr = scale * sqrt(sum * seconds / QK_TWO_PI);
  return true;
}

/* Adds to `sum` the noise-weighted power of the track before the log_x `to`, going back one stretch
 * at a time, for at most the time `spare`. It stops once the sum is over `enough`, or clearly will
 * not be. */
static bool add_earlier_power(const qk_observed_signal *observed, double seconds, double to,
                              double spare, double enough, double *sum) {
  qk_signal *signal = observed->signal;
  qk_track *track = &signal->track;
  const double lowest = QK_TWO_PI * observed->noise->band.lowest * seconds;
  double previous = 0;
  for (int stretch = qk_stretch_at(track, to); !(*sum > enough) && spare > 0; stretch++) {
    if (qk_line_bounds_of(track, (qk_interval){to, 0}, QK_LINE_TOLERANCE).highest_omega < lowest)
      break;
    const double edge = qk_stretch_edge(track, stretch + 1);
    if (!qk_track_extend(track, edge, INFINITY))
      return false;
    const double length = fmin(to - edge, -qk_track_length_of(track, to, QK_TIME, -spare));
    const qk_power_request request = {
        {to - length, length}, false, qk_least_omega(observed), QK_LINE_TOLERANCE, true};
    const qk_track_power *power = qk_power_of(observed->powers, signal, observed->work, &request);
    if (!power)
      return false;
    const double added = qk_noise_weighted_power(&power->strong, observed->noise, seconds) +
                         qk_noise_weighted_power(&power->faint, observed->noise, seconds);
    *sum += added;
    if (length < to - edge || (added < previous && added < enough / 20))
      break;
    spare -= qk_track_across(track, request.interval).of[QK_TIME];
    previous = added;
    to = edge;
  }
  return true;
}

bool qk_starts_in_band(const qk_observed_signal *observed, double seconds, double scale, double snr,
                       bool *starts_in_band) {
  qk_signal *signal = observed->signal;
  qk_track *track = &signal->track;
  double spare = observed->observation.duration / seconds - qk_signal_duration(signal);
  *starts_in_band = false;
  if (signal->source.model->inspiral.from_earliest || !(spare > 0 && snr >= 0) ||
      !qk_observes_the_past(observed->observation))
    return true;
  const double enough =
      CUT_OFF_SHARE / (1 - CUT_OFF_SHARE) * (snr / scale) * (snr / scale) * QK_TWO_PI / seconds;
  double lost = 0;
  double to = signal->start;
  if (signal->start_after_join > 0) {
    const qk_observed_part since_join = {{track->end, 0},
                                         true,
                                         fmax(0, signal->start_after_join - spare),
                                         signal->start_after_join,
                                         false};
    if (!integrate_power(observed, &since_join, seconds, &lost))
      return false;
    spare -= signal->start_after_join;
  } else if (qk_track_orbit(track, to).e > QK_LEAST_PASSAGE_E &&
             qk_line_bounds_of(track, (qk_interval){to, 0}, QK_LINE_TOLERANCE).highest_omega >
                 QK_TWO_PI * observed->noise->band.lowest * seconds) {
    /* The start may cut a burst in two. */
    if (!qk_track_extend(track, to - FARTHEST_BURST, INFINITY))
      return false;
    qk_partial_period period = qk_period_to_apastron(
        track, to, fmax(-FARTHEST_BURST, qk_track_length_of(track, to, QK_TIME, -spare)));
    period.is_rough = true;
    if (!qk_add_partial_period(observed, period, seconds, &lost))
      return false;
    spare += qk_track_across(track, period.interval).of[QK_TIME];
    if (period.interval.length == -FARTHEST_BURST) /* this is the first passage since e was 1 */
      spare = 0;
    to += period.interval.length;
  }
  if (!add_earlier_power(observed, seconds, to, spare, enough, &lost))
    return false;
  *starts_in_band = lost > enough;
  return true;
}

bool qk_snr_is_lower_bound(const qk_observed_signal *observed, double seconds) {
  const qk_signal *signal = observed->signal;
  const double x = qk_track_orbit(&signal->track, signal->track.end).x;
  const qk_band band = observed->noise->band;
  return !signal->merges &&
         (observed->observation.align_end ||
          observed->observation.duration / seconds >= qk_signal_duration(signal)) &&
         x * sqrt(x) < QK_PI * seconds * band.highest &&
         QK_TWO_PI * seconds * band.lowest < HIGHEST_RINGING;
}
