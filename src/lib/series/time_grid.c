/* Chooses a time series' step and length, and finds which of its samples lie inside the signal. */
#include "series/time_grid.h"

#include "physics/constants.h"

double qk_end_shift(const qk_signal *signal, const qk_time *time) {
  if (!time->align_peak)
    return 0;
  return time->after_peak / signal->source.mass_seconds + qk_time_to_peak(signal) -
         qk_time_after_track(signal);
}

void qk_time_grid_size(const qk_signal *signal, const qk_time *time, qk_time_grid *grid) {
  const qk_source *source = &signal->source;
  if (time->samples_per_orbit > 0) {
    grid->step = QK_TWO_PI / (source->orbit.elements->n * time->samples_per_orbit);
    grid->step_seconds = grid->step * source->mass_seconds;
  } else {
    grid->step_seconds = 1 / time->sample_rate;
    grid->step = grid->step_seconds / source->mass_seconds;
  }
  grid->samples = (double)time->samples;
  if (time->samples)
    return;
  const double duration = qk_signal_duration(signal) + qk_end_shift(signal, time);
  /* A grid that is counted back from the end rounds down, so that no sample precedes the signal. */
  grid->samples = fmax(1, (time->align_end ? floor : ceil)(duration / grid->step));
  grid->samples += !time->align_end && grid->samples * grid->step < duration;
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
    /* The spline covers 0.1% more than is needed, as its own end point counts as outside it. */
    const double reach = fmax(
        0, 1.001 * duration - (align_end ? qk_time_after_track(signal) + sampler->end_shift : 0));
    /* Unless the user gave a start, a series that is aligned to the end may reach back before
     * t = 0. */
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

/* The time of a sample, since the spline's anchor. It repeats the sampler's arithmetic, so that the
 * two agree on which samples are inside the signal. */
static double time_of(const qk_sampler *sampler, const qk_time_grid *grid, bool align_end,
                      double sample) {
  return sampler->anchor + (sample - (align_end ? grid->samples : 0)) * grid->step;
}

/* The first sample at or after the time `when`, or the number of samples if there is none. */
static int64_t first_from(const qk_sampler *sampler, const qk_time_grid *grid, bool align_end,
                          double when) {
  double sample = floor((when - sampler->anchor) / grid->step) + (align_end ? grid->samples : 0);
  for (sample = fmax(0, fmin(grid->samples, sample - 1));
       sample < grid->samples && time_of(sampler, grid, align_end, sample) < when;)
    sample++;
  return (int64_t)sample;
}

double qk_peak_frequency(const qk_sampler *sampler, double time) {
  if (sampler->signal->merges && time >= sampler->join)
    return creal(sampler->signal->merger.modes[0].ringing);
  qk_elements elements;
  qk_track_elements(&sampler->signal->track, qk_spline_log_x(&sampler->spline, time), &elements);
  double phi_dot = 0;
  sampler->work->kernel->sample(&(qk_orbit){&elements, 0, 0}, NULL, &(qk_times){.count = 1},
                                &(qk_samples){.phi_dot = &phi_dot});
  return 2 * phi_dot;
}

void qk_time_grid_describe(const qk_sampler *sampler, bool align_end, qk_time_grid *grid) {
  grid->start = sampler->spline.anchor.t + time_of(sampler, grid, align_end, 0);
  grid->start_seconds = grid->start * sampler->signal->source.mass_seconds;
  const double since_peak =
      time_of(sampler, grid, align_end, 0) - sampler->join - qk_time_to_peak(sampler->signal);
  grid->start_since_epoch = sampler->signal->source.model->epoch_at_start
                                ? grid->start_seconds
                                : since_peak * sampler->signal->source.mass_seconds;
  grid->first = first_from(sampler, grid, align_end, sampler->begin);
  grid->count = first_from(sampler, grid, align_end, sampler->end) - grid->first;
  grid->cut_short = align_end ? sampler->end_shift < 0
                              : grid->samples * grid->step < qk_signal_duration(sampler->signal);
  grid->above_nyquist = false;
  for (int end = 0; grid->count && end < 2; end++) {
    const double sample = (double)(grid->first + end * (grid->count - 1));
    grid->above_nyquist |=
        qk_peak_frequency(sampler, time_of(sampler, grid, align_end, sample)) * grid->step > QK_PI;
  }
}
