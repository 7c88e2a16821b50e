#include "series/time_grid.h"

#include "physics/constants.h"

void qk_time_grid_size(const qk_signal *signal, const qk_time *time, qk_time_grid *window) {
  const qk_source *source = &signal->source;
  if (time->samples_per_orbit > 0) {
    window->step = QK_TWO_PI / (source->orbit.elements->n * time->samples_per_orbit);
    window->step_seconds = window->step * source->mass_seconds;
  } else {
    window->step_seconds = 1 / time->sample_rate;
    window->step = window->step_seconds / source->mass_seconds;
  }
  window->samples = (double)time->samples;
  if (time->samples)
    return;
  const double duration = qk_signal_duration(signal);
  /* From the end, one more would lie before the signal. */
  window->samples = fmax(1, (time->align_end ? floor : ceil)(duration / window->step));
  window->samples += !time->align_end && window->samples * window->step < duration;
}

bool qk_time_grid_open(qk_sampler *sampler, qk_signal *signal, qk_workspace *work, double duration,
                       bool align_end, qk_response view, const qk_wanted *wanted,
                       qk_status *status) {
  const qk_model *model = signal->source.model;
  const qk_elements *elements = signal->source.orbit.elements;
  qk_track *track = &signal->track;
  qk_interval interval = {0};
  sampler->duration = duration;
  double phase = elements->n * (1 + elements->advance) * duration;
  if (model->decay) {
    /* A little more, as the spline's end is not part of it. */
    const double reach = fmax(0, 1.001 * duration - (align_end ? qk_time_after_track(signal) : 0));
    const bool runs_back =
        align_end && model->inspiral.start_frequency + model->inspiral.start_x == 0;
    if (runs_back && !qk_track_extend(track, -INFINITY, reach))
      return false;
    interval.from = align_end ? track->end : signal->start;
    interval.length = qk_track_length_of(track, interval.from, QK_TIME, align_end ? -reach : reach);
    if (!runs_back)
      interval.length = fmax(interval.length, signal->start - track->end);
    phase = qk_track_across(track, interval).of[QK_MEAN_PHASE];
  }
  if (isfinite(duration) && fabs(phase) < QK_MAX_PHASE)
    return qk_sampler_open(sampler, signal, work, interval, align_end, view, wanted, status);
  *status = QK_NUMERIC_OVERFLOW;
  return true;
}

/* By the sampler's own arithmetic. */
static double time_of(const qk_sampler *sampler, const qk_time_grid *window, bool align_end,
                      double sample) {
  return sampler->anchor + (sample - (align_end ? window->samples : 0)) * window->step;
}

/* The first sample that is not before the time. */
static int64_t first_from(const qk_sampler *sampler, const qk_time_grid *window, bool align_end,
                          double when) {
  double sample =
      floor((when - sampler->anchor) / window->step) + (align_end ? window->samples : 0);
  for (sample = fmax(0, fmin(window->samples, sample - 1));
       sample < window->samples && time_of(sampler, window, align_end, sample) < when;)
    sample++;
  return (int64_t)sample;
}

/* The angular frequency of the (2,2) mode, as a periastron passage at this time would have it; in a
 * merger, the ringdown's. */
static double peak_frequency(const qk_sampler *sampler, double time) {
  if (sampler->signal->merges && time >= sampler->join)
    return creal(sampler->signal->merger.modes[0].ringing);
  qk_elements elements;
  qk_track_elements(&sampler->signal->track, qk_spline_log_x(&sampler->spline, time), &elements);
  double phi_dot = 0;
  sampler->work->kernel->sample(&(qk_orbit){&elements, 0, 0}, NULL, &(qk_times){.count = 1},
                                &(qk_samples){.phi_dot = &phi_dot});
  return 2 * phi_dot;
}

void qk_time_grid_describe(const qk_sampler *sampler, bool align_end, qk_time_grid *window) {
  window->start = sampler->spline.anchor.t + time_of(sampler, window, align_end, 0);
  window->start_seconds = window->start * sampler->signal->source.mass_seconds;
  window->first = first_from(sampler, window, align_end, sampler->begin);
  window->count = first_from(sampler, window, align_end, sampler->end) - window->first;
  window->cut_short =
      !align_end && window->samples * window->step < qk_signal_duration(sampler->signal);
  window->above_nyquist = false;
  for (int end = 0; window->count && end < 2; end++) {
    const double sample = (double)(window->first + end * (window->count - 1));
    window->above_nyquist |=
        peak_frequency(sampler, time_of(sampler, window, align_end, sample)) * window->step > QK_PI;
  }
}
