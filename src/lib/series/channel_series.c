#include "series/channel_series.h"

#include "physics/constants.h"

/* The lines beside the main one have about this share of a circular binary's amplitude, and about
 * e_t of an eccentric one's. */
#define LEAST_OTHER_LINES 0.1

void qk_channel_series_release(qk_channel_series *series) {
  free(series->memory.data);
  free(series->sum.chirp_clocks.data);
}

double qk_track_end_time(const qk_signal *signal) {
  return signal->source.mass_seconds * (signal->source.model->epoch_at_start
                                            ? qk_track_moment(&signal->track, signal->track.end).t
                                            : -qk_time_to_peak(signal));
}

void qk_channel_series_aim(qk_channel_series *series, const qk_binary *binary,
                           double time_tolerance) {
  const double *v = binary->record.point.value;
  series->sum.epoch = qk_epoch_at(v[QK_GEOCENT_TIME]);
  series->sum.frames[0] = qk_wave_frame_at(v[QK_RA], v[QK_DEC], v[QK_PSI]);
  series->sum.frame_count = 1;
  series->end_time = qk_track_end_time(&binary->signal);
  series->time_tolerance = time_tolerance;
}

static double time_at(const qk_channel_series *series, const qk_signal *signal, double log_x) {
  return series->end_time - signal->source.mass_seconds * qk_track_time_left(&signal->track, log_x);
}

static double origin_time(const qk_channel_series *series, const qk_signal *signal) {
  const qk_phase_origin origin = signal->source.model->phase_origin;
  const double since_end = origin == QK_PHASE_OF_ZERO
                               ? -qk_track_moment(&signal->track, signal->track.end).t
                           : origin == QK_PHASE_OF_PEAK ? qk_time_to_peak(signal)
                                                        : 0;
  return series->end_time + signal->source.mass_seconds * since_end;
}

/* From a point on the track to its end, and then to the merger's peak. */
static void set_clock(qk_channel_series *series, const qk_signal *signal, double from) {
  qk_orbit_clock *clock = &series->sum.clock;
  const double seconds = signal->source.mass_seconds;
  for (clock->count = 0; clock->count < QK_CLOCK_NODES - 1; clock->count++) {
    const double log_x =
        from + (signal->track.end - from) * (double)clock->count / (QK_CLOCK_NODES - 2);
    const double x = signal->track.origin.orbit.x * exp(log_x);
    clock->frequency[clock->count] = x * sqrt(x) / (QK_TWO_PI * seconds);
    clock->time[clock->count] = time_at(series, signal, log_x);
  }
  if (!signal->merges)
    return;
  const qk_merger *merger = &signal->merger;
  const double peak_rate = qk_merger_phase(merger, merger->plunge_time) -
                           qk_merger_phase(merger, merger->plunge_time - 1);
  clock->frequency[clock->count] =
      fmax(peak_rate / (QK_TWO_PI * seconds), 1.01 * clock->frequency[clock->count - 1]);
  clock->time[clock->count++] = series->end_time + seconds * merger->to_peak;
}

/* A very short signal has one time. A short one has its main line's time at each frequency. Any
 * other gives each line its own, and needs the clock only for the merger's FFT. */
static void choose_times(qk_channel_series *series, const qk_signal *signal,
                         const qk_transform_request *request) {
  qk_channel_sum *sum = &series->sum;
  const qk_observed observed = qk_transformed_part(signal, request);
  const double from = observed.interval.from;
  const double duration = series->end_time - time_at(series, signal, from);
  series->is_summed = duration * fmax(LEAST_OTHER_LINES, qk_track_orbit(&signal->track, from).e) <=
                      series->time_tolerance;
  for (const qk_station *s = sum->stations; s < sum->stations + sum->station_count; s++)
    series->is_summed &= s->site->kind == QK_ON_GROUND && isinf(s->from) && isinf(s->to);
  sum->origin = origin_time(series, signal);
  if (series->is_summed && duration <= series->time_tolerance)
    sum->clock = (qk_orbit_clock){
        1, {0}, {series->end_time + signal->source.mass_seconds * qk_time_to_peak(signal)}};
  else if (series->is_summed || observed.has_merger)
    set_clock(series, signal, series->is_summed ? from : signal->fade.from);
}

bool qk_binary_channels(qk_binary *binary, qk_workspace *work, qk_channel_series *series,
                        size_t count, const double *frequencies,
                        const qk_transform_request *request, double complex *channels) {
  qk_channel_sum *sum = &series->sum;
  sum->plus = qk_scratch_for(&series->memory, 3 * count, sizeof *sum->plus);
  if (!sum->plus)
    return false;
  sum->cross = sum->plus + count;
  sum->times = (double *)(sum->cross + count);
  sum->kernel = work->kernel;
  sum->count = count;
  sum->frequencies = frequencies;
  sum->channels =
      memset(channels, 0, sum->frame_count * qk_channel_total(sum) * count * sizeof *channels);
  sum->mass_seconds = binary->record.mass_seconds;
  if (!request->mesh || !request->mesh->is_complete)
    choose_times(series, &binary->signal, request);
  qk_transform_request own = *request;
  own.split = false;
  own.channel_sum = series->is_summed ? NULL : sum;
  if (!qk_binary_frequencies(binary, work, count, frequencies, &own, sum->plus, sum->cross))
    return false;
  if (series->is_summed)
    qk_take_clocked_term(sum, 2, 0, count);
  return true;
}

bool qk_binary_strain(qk_binary *binary, qk_workspace *work, qk_channel_series *series,
                      size_t count, const double *frequencies, const qk_transform_request *request,
                      double complex *channels) {
  const qk_model *given = binary->signal.source.model;
  qk_model model = *given;
  model.phase_origin = model.epoch_at_start ? QK_PHASE_OF_ZERO : QK_PHASE_OF_PEAK;
  binary->signal.source.model = &model;
  const bool ok = qk_binary_channels(binary, work, series, count, frequencies, request, channels);
  binary->signal.source.model = given;
  return ok;
}
