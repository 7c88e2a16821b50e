/* Converts frequencies and marks to points on a track, and reads an inspiral's summary and nodes
 * from it. */
#include "orbit/inspiral.h"

#include "orbit/wen_marks.h"
#include "physics/constants.h"

/* The frequency Ω/π in Hz, for a binary whose GM/c³ is `mass_seconds`. */
static double frequency_of(double x, double mass_seconds) {
  return x * sqrt(x) / (QK_PI * mass_seconds);
}

double qk_log_x_of(const qk_track *track, double mass_seconds, double gw_frequency, double x,
                   double otherwise) {
  if (gw_frequency == 0 && x == 0)
    return otherwise;
  if (x == 0)
    x = 1 / qk_newtonian_axis(QK_SIZE_OMEGA, QK_PI * gw_frequency * mass_seconds, 0);
  const double log_x = log(x / track->origin.orbit.x);
  return fabs(log_x) < 1e-15 ? 0 : log_x; /* round-off must not move it off the origin */
}

/* On a circular orbit Wen's harmonic is the second. */
static bool needs_wen(const qk_track *track, const qk_inspiral_options *options) {
  return options->marks_by_wen && track->origin.orbit.e > 0;
}

double qk_log_x_of_mark(const qk_track *track, const qk_inspiral_options *options,
                        double mass_seconds, size_t k) {
  const double mark = options->marks[k];
  return needs_wen(track, options)
             ? qk_log_x_of_wen(track, QK_TWO_PI * mark * mass_seconds)
             : qk_log_x_of(track, mass_seconds, mark, options->x_marks ? mark : 0, 0);
}

bool qk_extend_to_marks(qk_track *track, const qk_inspiral_options *options, double mass_seconds) {
  bool ok = true;
  for (size_t k = 0; ok && k < qk_mark_count(options); k++)
    ok = needs_wen(track, options)
             ? qk_track_extend_to_wen(track, QK_TWO_PI * options->marks[k] * mass_seconds)
             : qk_track_extend(track, qk_log_x_of_mark(track, options, mass_seconds, k), INFINITY);
  return ok;
}

bool qk_describe_inspiral(const qk_track *track, double start, double mass_seconds,
                          qk_inspiral *out) {
  const qk_rates rates = qk_resummed_rates(track->orbit, track->origin.orbit);
  const qk_change whole = qk_track_across(track, (qk_interval){0, track->end});
  out->start = qk_track_moment(track, start);
  out->end = qk_track_moment(track, track->end);
  out->time_to_end_seconds = out->end.t * mass_seconds;
  out->orbits = whole.of[QK_MEAN_PHASE] / QK_TWO_PI;
  out->radial_periods = whole.of[QK_RADIAL_PHASE] / QK_TWO_PI;
  out->end_frequency = frequency_of(out->end.orbit.x, mass_seconds);
  out->decay_per_orbit = QK_TWO_PI / (rates.n * rates.time);
  return !isinf(fmax(out->end.t, -out->start.t) * mass_seconds) && !isinf(out->end_frequency) &&
         isfinite(out->decay_per_orbit + out->end.t + out->start.t);
}

void qk_find_nodes(const qk_track *track, double start, double mass_seconds, size_t count,
                   qk_track_node *nodes) {
  const double spacing = (track->end - start) / (double)(count - 1);
  for (size_t done = 0; done < count;) {
    const size_t wanted = count - done < QK_MOST_LANES ? count - done : QK_MOST_LANES;
    double log_x[QK_MOST_LANES];
    for (size_t k = 0; k < wanted; k++)
      log_x[k] = done + k + 1 < count ? start + spacing * (double)(done + k) : track->end;
    qk_track_reading readings[QK_MOST_LANES];
    const size_t read = qk_track_read(track, wanted, log_x, readings);
    for (const qk_track_reading *r = readings; r < readings + read; r++)
      nodes[done++] = (qk_track_node){r->moment,
                                      frequency_of(r->moment.orbit.x, mass_seconds),
                                      r->periastron_advance,
                                      r->periastron,
                                      {0}};
  }
  /* The ends have the very bits of the inspiral's own columns. */
  nodes[0].moment = qk_track_moment(track, start);
  nodes[count - 1].moment = qk_track_moment(track, track->end);
}
