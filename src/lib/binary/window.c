#include "binary/window.h"

#include "physics/constants.h"

#include <gsl/gsl_poly.h>

void qk_set_step(const qk_time *time, qk_record *record) {
  if (time->samples_per_orbit > 0) {
    record->step = QK_TWO_PI / (record->elements.n * time->samples_per_orbit);
    record->step_seconds = record->step * record->mass_seconds;
  } else {
    record->step_seconds = 1 / time->sample_rate;
    record->step = record->step_seconds / record->mass_seconds;
  }
}

static double phase_at(const qk_spline *spline, double time) {
  const qk_segment *segment = &spline->segments[qk_spline_segment_at(spline, time)];
  return gsl_poly_eval(segment->mean_phase, QK_PHASE_TERMS, qk_segment_position(segment, time));
}

bool qk_window_lay(qk_record *record, const qk_inspiral_options *options, double duration,
                   bool align_end, qk_spline *spline) {
  const qk_inspiral *inspiral = &record->inspiral;
  const bool has_start = !align_end || options->start_frequency > 0 || options->start_x > 0;
  /* A whole signal is laid in the same way, and so has the same bits, however long the series. */
  const bool whole = has_start && duration >= inspiral->end.t - inspiral->start.t;
  const double far_x = !align_end ? inspiral->end.orbit.x : has_start ? inspiral->start.orbit.x : 0;
  if (!qk_spline_lay(spline, &record->resummed, align_end ? &inspiral->end : &inspiral->start,
                     far_x, whole ? INFINITY : duration))
    return false;
  if (spline->status != QK_OK)
    qk_record_fail(spline->status, record);
  else if (!isfinite(duration) ||
           (spline->segment_count &&
            !(fabs(phase_at(spline, align_end ? -duration : duration)) < QK_MAX_PHASE)))
    qk_record_fail(QK_NUMERIC_OVERFLOW, record);
  return true;
}

/* The first sample that is not before the time, by the sampler's own arithmetic. */
static int64_t first_from(const qk_time *time, double step, double when) {
  const double anchor = qk_anchor_sample(time);
  int64_t sample = (int64_t)fmax(0, fmin((double)time->samples, floor(when / step) + anchor - 1));
  while (sample < (int64_t)time->samples && ((double)sample - anchor) * step < when)
    sample++;
  return sample;
}

/* The angular frequency of the (2,2) mode, as a periastron passage at this time would have it. */
static double peak_frequency(const qk_spline *spline, const qk_kernel *kernel, double time) {
  const qk_segment *segment = &spline->segments[qk_spline_segment_at(spline, time)];
  qk_elements elements;
  qk_spline_elements(spline, segment, qk_segment_position(segment, time), &elements);
  double phi_dot = 0;
  kernel->sample(&(qk_orbit){&elements, 0, 0}, NULL, &(qk_times){.count = 1},
                 &(qk_samples){.phi_dot = &phi_dot});
  return 2 * phi_dot;
}

void qk_window_describe(const qk_spline *spline, const qk_time *time, const qk_kernel *kernel,
                        qk_record *record) {
  const double anchor = qk_anchor_sample(time);
  const double step = record->step;
  record->start = spline->anchor.t - anchor * step;
  record->start_seconds = record->start * record->mass_seconds;
  record->first = first_from(time, step, spline->begin);
  record->count = first_from(time, step, spline->end) - record->first;
  record->cut_short = !time->align_end && (double)time->samples * step <
                                              record->inspiral.end.t - record->inspiral.start.t;
  record->above_nyquist = false;
  for (int end = 0; record->count && end < 2; end++) {
    const double sample = (double)(record->first + end * (record->count - 1));
    record->above_nyquist |=
        peak_frequency(spline, kernel, (sample - anchor) * step) * step > QK_PI;
  }
}
