/* Turns a detector's observing time into an interval of the track, and a range of time around the
 * merger. */
#include "forecast/observation.h"

#include "physics/constants.h"

/* A passage's continuous spectrum matches the lines only on average over their spacing. So where
 * the lines can be found, it replaces them only if the observation spans this much of ln x, so that
 * they sweep across that spacing. */
#define LEAST_SWEEP 1.0

double qk_least_omega(const qk_observed_signal *observed) {
  return QK_TWO_PI * observed->noise->band.lowest * observed->least_seconds;
}

bool qk_observed_part_of(const qk_observed_signal *observed, double seconds, qk_observed_part *o) {
  qk_signal *signal = observed->signal;
  const qk_track *track = &signal->track;
  const double duration = observed->observation.duration / seconds;
  double start = signal->start;
  if (signal->source.model->inspiral.from_earliest && qk_observes_the_past(observed->observation) &&
      !qk_earliest_start(signal, qk_least_omega(observed), QK_LINE_TOLERANCE, &start))
    return false;
  const double begins =
      start < track->end ? -qk_track_time_left(track, start) : signal->start_after_join;
  const double ends = qk_time_after_track(signal);
  *o = (qk_observed_part){{start, track->end - start}, .from = begins, .to = INFINITY};
  if (!observed->observation.align_end) {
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

qk_power_request qk_power_request_of(const qk_observed_signal *observed,
                                     const qk_observed_part *o) {
  return (qk_power_request){o->interval, o->has_merger, qk_least_omega(observed), QK_LINE_TOLERANCE,
                            o->interval.length > LEAST_SWEEP};
}
