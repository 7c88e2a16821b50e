#include "detector/snr.h"

#include "detector/cut_merger.h"
#include "detector/part_orbit.h"
#include "detector/partial_period.h"
#include "physics/constants.h"
#include "waveform/passage.h"

/* If the faint lines give more than this share of ρ², all are found again, down to round-off. */
#define FAINT_SHARE 1e-4
#define FINE_TOLERANCE 1e-12
/* A continuous spectrum stands for lines only on average over their spacing. So where the lines
 * can be found, it is used only if the observation lasts this long in ln x, and they sweep. */
#define LEAST_SWEEP 1.0
/* Below this e_t, the lines' interference moves ρ by less than 3e-5. */
#define NEARLY_CIRCULAR 1e-5
/* A signal starts in the band if that loses this share of ρ². */
#define CUT_OFF_SHARE 0.01
/* In ln x. A period that reaches this far back began with e = 1, to within 1% of its anomaly. */
#define FARTHEST_BURST 5.0

/* No ringdown has much power above this ω. */
#define HIGHEST_RINGING 3.0

/* The band's lowest ω, at any redshift at which the signal will be observed. */
static double least_omega(const qk_hearing *hearing) {
  return QK_TWO_PI * hearing->noise->band.lowest * hearing->least_seconds;
}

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

bool qk_observation_of(const qk_hearing *hearing, double seconds, qk_observation *o) {
  qk_signal *signal = hearing->signal;
  const qk_track *track = &signal->track;
  const qk_noise *noise = &hearing->noise->noise;
  const double duration = noise->observing_time / seconds;
  double start = signal->start;
  if (signal->source.model->inspiral.from_earliest && qk_observes_the_past(noise) &&
      !qk_earliest_start(signal, least_omega(hearing), QK_LINE_TOLERANCE, &start))
    return false;
  const double begins =
      start < track->end
          ? -qk_track_across(track, (qk_interval){start, track->end - start}).of[QK_TIME]
          : signal->late_start;
  const double ends = qk_time_after_track(signal);
  *o = (qk_observation){{start, track->end - start}, .from = begins, .to = INFINITY};
  if (!noise->align_end) {
    o->to = begins + duration;
    o->interval.length = qk_track_length_of(track, start, QK_TIME, duration);
  } else if (ends - duration > begins) {
    o->from = ends - duration;
    o->interval.length = -qk_track_length_of(track, track->end, QK_TIME, fmin(0, o->from));
    o->interval.from = track->end - o->interval.length;
  }
  o->is_whole = o->from == begins && o->to >= ends;
  o->has_merger = signal->merges && o->to > -QK_FADE_LEAD - signal->fade_time;
  return true;
}

qk_power_request qk_power_request_of(const qk_hearing *hearing, const qk_observation *o) {
  return (qk_power_request){o->interval, o->has_merger, least_omega(hearing), QK_LINE_TOLERANCE,
                            o->interval.length > LEAST_SWEEP};
}

/* Whether it matters at which phase of the orbit the observation begins and ends. If not, that
 * moves ρ by under 3e-5. */
static bool has_partial_periods(const qk_track *track, const qk_observation *o) {
  return qk_track_orbit(track, o->interval.from).e > NEARLY_CIRCULAR &&
         (o->has_merger || o->interval.length >= 1e-3 ||
          qk_track_across(track, o->interval).of[QK_RADIAL_PHASE] <= 2e4 * QK_TWO_PI);
}

/* Whole periods, in which the lines add in power, and the merger. */
static bool integrate_power(const qk_hearing *hearing, const qk_observation *o, double seconds,
                            double *sum) {
  const qk_noise_cells *noise = hearing->noise;
  qk_power_request request = qk_power_request_of(hearing, o);
  for (int pass = 0; pass < 2; pass++) {
    const qk_track_power *power =
        qk_power_of(hearing->powers, hearing->signal, hearing->work, &request);
    double share = 1;
    if (!power || (o->has_merger && !qk_observed_share(&power->late, o->from, o->to, hearing->work,
                                                       &noise->noise, seconds, &share)))
      return false;
    const double faint = qk_power_heard(&power->faint, noise, seconds);
    *sum = faint + qk_power_heard(&power->strong, noise, seconds) +
           share * qk_power_heard(&power->merger, noise, seconds);
    if (!(faint > FAINT_SHARE * *sum))
      break;
    request.tolerance = FINE_TOLERANCE;
    request.prefers_passages = false;
  }
  return true;
}

bool qk_hear_inspiral(const qk_hearing *hearing, double seconds, double scale, double *snr) {
  const qk_track *track = &hearing->signal->track;
  qk_observation between;
  if (!qk_noise_cells_find(hearing->noise) || !qk_observation_of(hearing, seconds, &between))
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
       !integrate_power(hearing, &between, seconds, &sum)) ||
      !qk_add_partial_period(hearing, first, seconds, &sum) ||
      !qk_add_partial_period(hearing, last, seconds, &sum))
    return false;
  *snr = scale * sqrt(sum * seconds / QK_TWO_PI);
  return true;
}

/* Adds what the track holds before `to` and within `spare` of time, a stretch at a time. It stops
 * once the sum is over `enough`, or clearly will not be. */
static bool add_earlier_power(const qk_hearing *hearing, double seconds, double to, double spare,
                              double enough, double *sum) {
  qk_signal *signal = hearing->signal;
  qk_track *track = &signal->track;
  const double lowest = QK_TWO_PI * hearing->noise->band.lowest * seconds;
  double previous = 0;
  for (int stretch = qk_stretch_at(track, to); !(*sum > enough) && spare > 0; stretch++) {
    if (qk_line_bounds_of(track, (qk_interval){to, 0}, QK_LINE_TOLERANCE).highest_omega < lowest)
      break;
    const double edge = qk_stretch_edge(track, stretch + 1);
    if (!qk_track_extend(track, edge, INFINITY))
      return false;
    const double length = fmin(to - edge, -qk_track_length_of(track, to, QK_TIME, -spare));
    const qk_power_request request = {
        {to - length, length}, false, least_omega(hearing), QK_LINE_TOLERANCE, true};
    const qk_track_power *power = qk_power_of(hearing->powers, signal, hearing->work, &request);
    if (!power)
      return false;
    const double added = qk_power_heard(&power->strong, hearing->noise, seconds) +
                         qk_power_heard(&power->faint, hearing->noise, seconds);
    *sum += added;
    if (length < to - edge || (added < previous && added < enough / 20))
      break;
    spare -= qk_track_across(track, request.interval).of[QK_TIME];
    previous = added;
    to = edge;
  }
  return true;
}

bool qk_starts_in_band(const qk_hearing *hearing, double seconds, double scale, double snr,
                       bool *starts_in_band) {
  qk_signal *signal = hearing->signal;
  qk_track *track = &signal->track;
  const qk_noise *noise = &hearing->noise->noise;
  double spare = noise->observing_time / seconds - qk_signal_duration(signal);
  *starts_in_band = false;
  if (signal->source.model->inspiral.from_earliest || !(spare > 0 && snr >= 0) ||
      !qk_observes_the_past(noise))
    return true;
  const double enough =
      CUT_OFF_SHARE / (1 - CUT_OFF_SHARE) * (snr / scale) * (snr / scale) * QK_TWO_PI / seconds;
  double lost = 0;
  double to = signal->start;
  if (signal->late_start > 0) {
    const qk_observation since_join = {
        {track->end, 0}, true, fmax(0, signal->late_start - spare), signal->late_start, false};
    if (!integrate_power(hearing, &since_join, seconds, &lost))
      return false;
    spare -= signal->late_start;
  } else if (qk_track_orbit(track, to).e > QK_LEAST_PASSAGE_E &&
             qk_line_bounds_of(track, (qk_interval){to, 0}, QK_LINE_TOLERANCE).highest_omega >
                 QK_TWO_PI * hearing->noise->band.lowest * seconds) {
    /* The start may cut a burst in two. */
    if (!qk_track_extend(track, to - FARTHEST_BURST, INFINITY))
      return false;
    qk_partial_period period = qk_period_to_apastron(
        track, to, fmax(-FARTHEST_BURST, qk_track_length_of(track, to, QK_TIME, -spare)));
    period.is_rough = true;
    if (!qk_add_partial_period(hearing, period, seconds, &lost))
      return false;
    spare += qk_track_across(track, period.interval).of[QK_TIME];
    if (period.interval.length == -FARTHEST_BURST) /* this is the first passage since e was 1 */
      spare = 0;
    to += period.interval.length;
  }
  if (!add_earlier_power(hearing, seconds, to, spare, enough, &lost))
    return false;
  *starts_in_band = lost > enough;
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
