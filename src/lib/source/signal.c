/* Integrates a signal's track, places its start and its merger, and caches its lines. */
#include "source/signal.h"

#include "base/root.h"
#include "physics/constants.h"

/* A start that is moved back to fill the data stops at this e_t, beyond which the lines grow too
 * many. */
#define MOST_FILLING_ECCENTRICITY 0.9

/* The cache of lines is emptied once it exceeds this size, 16 MB. */
enum { MOST_DOUBLES_KEPT = 2 << 20 };

/* The cached lines at one point of the track. */
typedef struct {
  double log_x, tolerance;
  bool is_stored; /* false once the cache is emptied; the count and the kept ranges remain */
  qk_lines lines;
} node;

/* The duration of the fade: five times 1/√(η y¹¹) at the join. That is the scale of the
 * stationary-phase width 1/√ω̇, as ω̇ ∝ η y¹¹, so the window is slow enough for that method. */
static double fade_duration(double eta, double y_join) {
  return 5 / sqrt(eta * pow(y_join, 11));
}

/* Attaches the merger to a track that has reached the join, and finds the fade. `given` is the
 * log_x of t = 0. Returns false when out of memory. */
static bool join_merger(qk_signal *signal, double given) {
  qk_track *track = &signal->track;
  qk_merger *merger = &signal->merger;
  if (signal->source.x_after_join > 0) { /* the track's origin is the join, and t = 0 comes later */
    const double time = qk_merger_time_of(merger, track->origin.orbit.x * exp(given));
    track->origin.t = -time;
    track->origin.mean_phase -= qk_merger_phase(merger, time);
  }
  if (signal->start > track->end && track->origin.orbit.e == 0) {
    signal->start_after_join =
        qk_merger_time_of(merger, track->origin.orbit.x * exp(signal->start));
    signal->start = isnan(signal->start_after_join) ? INFINITY : track->end;
  }
  qk_merger_join(merger, track->kernel, track);
  signal->source.orbit.elements =
      signal->source.x_after_join > 0 ? &merger->elements : signal->source.orbit.elements;
  signal->fade_time = fade_duration(signal->source.bodies->eta, merger->calibration.y_join);
  if (!qk_track_extend(track, -INFINITY, QK_FADE_LEAD + signal->fade_time))
    return false;
  const double to = track->end + qk_track_length_of(track, track->end, QK_TIME, -QK_FADE_LEAD);
  const double length = qk_track_length_of(track, to, QK_TIME, -signal->fade_time);
  signal->fade = (qk_interval){to + length, -length};
  return true;
}

/* Moves the start back until the signal lasts the model's `data_duration` or, if that is 0, to half
 * the starting frequency. It stops early where the model does, or at MOST_FILLING_ECCENTRICITY.
 * `asked` is the log_x of the start that was given, which may lie after the track's end. Returns
 * false when out of memory. */
static bool fill_data(qk_signal *signal, double asked) {
  qk_track *track = &signal->track;
  const double duration = signal->source.model->inspiral.data_duration;
  const double on_track =
      fmax(0, duration / signal->source.mass_seconds - qk_time_after_track(signal));
  const double octave_lower = asked - 2 * M_LN2 / 3;
  if (!(duration > 0 ? qk_track_extend(track, -INFINITY, on_track)
                     : qk_track_extend(track, octave_lower, INFINITY)))
    return false;
  const double wanted = duration > 0
                            ? track->end + qk_track_length_of(track, track->end, QK_TIME, -on_track)
                            : octave_lower;
  const double first = fmax(wanted, track->first);
  if (!(first < signal->start))
    return true;
  qk_eccentricity_search search = {track, MOST_FILLING_ECCENTRICITY};
  const qk_trial early = {first, qk_eccentricity_miss(first, &search)};
  const qk_trial given = {signal->start, qk_eccentricity_miss(signal->start, &search)};
  if (early.value <= 0)
    signal->start = first;
  else if (given.value < 0)
    signal->start = qk_root_between(qk_eccentricity_miss, &search, early, given, 1e-12);
  return true;
}

/* Integrates the track forwards to its end, attaches any merger, and extends the track back to the
 * signal's start and its marks. `status` is changed if there is no such signal. Returns false when
 * out of memory. */
static bool integrate_track(qk_signal *signal, qk_status *status) {
  const qk_inspiral_options *options = &signal->source.model->inspiral;
  const double seconds = signal->source.mass_seconds;
  qk_track *track = &signal->track;
  const double given = qk_log_x_of(track, seconds, 0, signal->source.x_after_join, 0);
  const double stop =
      qk_log_x_of(track, seconds, options->stop_frequency, options->stop_x, INFINITY);
  signal->start = qk_log_x_of(track, seconds, options->start_frequency, options->start_x, given);
  track->end_reason = QK_END_NONE;
  if (stop < given) {
    *status = QK_BEYOND_MODEL;
    return true;
  }
  if (!qk_track_follow(track, stop))
    return false;
  signal->merges = track->end_reason == QK_END_PLUNGE &&
                   qk_track_orbit(track, track->end).e <= QK_MOST_JOIN_ECCENTRICITY;
  const bool overflow = track->overflow;
  const double asked = signal->start;
  if (options->fills_data)
    signal->start = fmin(asked, track->end);
  if ((signal->merges && !join_merger(signal, given)) ||
      (options->fills_data && !overflow && !fill_data(signal, asked)))
    return false;
  if (isnan(track->origin.t))
    *status = QK_BEYOND_MODEL;
  else if (overflow || signal->start > track->end)
    *status = overflow ? QK_NUMERIC_OVERFLOW : QK_ENDS_BEFORE_START;
  else if (!qk_track_extend(track, signal->start, INFINITY) ||
           !qk_extend_to_marks(track, options, signal->source.mark_mass_seconds))
    return false;
  else if (signal->start < track->first)
    *status = track->overflow ? QK_NUMERIC_OVERFLOW : QK_BEYOND_MODEL;
  return true;
}

bool qk_signal_build(qk_signal *signal, const qk_kernel *kernel, const qk_signal *like,
                     qk_status *status) {
  const qk_source *source = &signal->source;
  signal->like = like;
  signal->has_modes = signal->merges = signal->is_tilted = false;
  signal->start_after_join = 0;
  signal->node_count = signal->rows_used = 0;
  if (!source->model->decay)
    return true;
  const qk_orbit *orbit = &source->orbit;
  signal->track.kernel = kernel;
  signal->track.orbit = source->resummed;
  signal->track.like = like ? &like->track : NULL;
  signal->track.origin =
      (qk_moment){qk_at(orbit->elements->x, orbit->elements->e_t), 0,
                  orbit->periastron_angle + (1 + orbit->elements->advance) * orbit->mean_anomaly,
                  orbit->mean_anomaly};
  const bool has_memory = integrate_track(signal, status);
  signal->series_start = signal->start;
  return has_memory;
}

void qk_signal_release(qk_signal *signal) {
  qk_track_release(&signal->track);
  qk_spin_track_release(&signal->spins);
  free(signal->nodes.data);
  free(signal->rows.data);
}

double qk_signal_duration(const qk_signal *signal) {
  return qk_track_time_left(&signal->track, signal->start) +
         (qk_time_after_track(signal) - signal->start_after_join);
}

qk_observed qk_observe(const qk_signal *signal, double duration, bool from_end) {
  const qk_track *track = &signal->track;
  const double whole = qk_signal_duration(signal);
  const double end = qk_time_after_track(signal);
  qk_observed observed = {{signal->start, track->end - signal->start},
                          .has_merger = signal->merges};
  qk_merger_cut *cut = &observed.cut;
  if (from_end) {
    *cut = (qk_merger_cut){signal->merges && duration < whole &&
                               end - duration > -QK_FADE_LEAD - signal->fade_time,
                           end - duration, INFINITY};
    const double length = -qk_track_length_of(track, track->end, QK_TIME, fmin(0, cut->from));
    if (length < observed.interval.length)
      observed.interval = (qk_interval){track->end - length, length};
  } else {
    observed.has_merger &= end + (duration - whole) > -QK_FADE_LEAD;
    *cut = (qk_merger_cut){observed.has_merger && duration < whole, -INFINITY,
                           end + (duration - whole)};
    if (!observed.has_merger)
      observed.interval.length = qk_track_length_of(track, signal->start, QK_TIME, duration);
  }
  if (observed.has_merger && observed.interval.from > signal->fade.from)
    observed.interval = (qk_interval){signal->fade.from, track->end - signal->fade.from};
  return observed;
}

const qk_modes *qk_signal_modes(qk_signal *signal, qk_workspace *work) {
  if (!work->projection)
    work->projection = qk_projection_new();
  if (!work->projection)
    return NULL;
  if (!signal->has_modes)
    signal->modes = *qk_project(work->projection, signal->source.model, signal->source.bodies);
  signal->has_modes = true;
  return &signal->modes;
}

const qk_modes *qk_signal_modes_at(qk_signal *signal, qk_workspace *work,
                                   const qk_elements *elements) {
  const qk_modes *modes = qk_signal_modes(signal, work);
  if (modes && signal->merges)
    qk_merger_calibration_terms(&signal->merger, elements, &signal->modes);
  return modes;
}

static bool find_lines(qk_signal *signal, qk_workspace *work, double tolerance, qk_scratch *store,
                       qk_lines *lines) {
  const qk_modes *modes = qk_signal_modes_at(signal, work, &lines->elements);
  return modes && qk_lines_find(work, modes, tolerance, store, lines);
}

bool qk_signal_own_lines(qk_signal *signal, qk_workspace *work, qk_lines *lines) {
  return find_lines(signal, work, 0, &work->scratch[QK_FOR_OWN_LINES], lines);
}

/* The cached node of this tolerance that is nearest to `log_x`, or NULL if there is none. */
static node *nearest_node(const qk_signal *signal, double log_x, double tolerance) {
  node *nodes = signal->nodes.data;
  node *nearest = NULL;
  for (size_t k = 0; k < signal->node_count; k++)
    if (nodes[k].tolerance == tolerance &&
        (!nearest || fabs(nodes[k].log_x - log_x) < fabs(nearest->log_x - log_x)))
      nearest = &nodes[k];
  return nearest;
}

/* Finds and stores a node's lines, doubling their number until the band is wide enough. If the
 * signal is built like another that has a node within 0.01 in ln x, it takes that twin's number of
 * lines and kept ranges instead. Returns false when out of memory. */
static bool find_node(qk_signal *signal, qk_workspace *work, node *n) {
  const node *twin = signal->like ? nearest_node(signal->like, n->log_x, n->tolerance) : NULL;
  qk_lines *lines = &n->lines;
  if (twin && fabs(twin->log_x - n->log_x) > 0.01)
    twin = NULL;
  if (signal->source.model->decay)
    qk_track_elements(&signal->track, n->log_x, &lines->elements);
  else
    lines->elements = *signal->source.orbit.elements;
  lines->offset = signal->rows_used;
  for (lines->count = twin ? twin->lines.count
                           : qk_lines_expected(lines->elements.e_t, n->tolerance);
       ; lines->count *= 2) {
    if (!find_lines(signal, work, n->tolerance, &signal->rows, lines))
      return false;
    /* Beyond the band lies about a fifth of what its outer eighth holds. */
    if (twin || !(lines->outer > 5 * n->tolerance * lines->size[qk_mode_index(2, 2)]) ||
        lines->count >= QK_MOST_LINES / 4)
      break;
  }
  if (twin)
    memcpy(lines->kept, twin->lines.kept, sizeof lines->kept);
  signal->rows_used += (size_t)signal->modes.row_count * lines->count;
  n->is_stored = true;
  return true;
}

bool qk_signal_lines(qk_signal *signal, qk_workspace *work, double tolerance, int count,
                     const double *log_x, qk_lines *lines) {
  node *nodes = qk_scratch_for(&signal->nodes, signal->node_count + (size_t)count, sizeof *nodes);
  if (!nodes)
    return false;
  if (signal->rows_used > MOST_DOUBLES_KEPT) {
    signal->rows_used = 0;
    for (size_t k = 0; k < signal->node_count; k++)
      nodes[k].is_stored = false;
  }
  for (int k = 0; k < count; k++) {
    node *n = nearest_node(signal, log_x[k], tolerance);
    if (!n || n->log_x != log_x[k]) {
      n = &nodes[signal->node_count++];
      *n = (node){log_x[k], tolerance, .is_stored = false};
    }
    if (!n->is_stored && !find_node(signal, work, n))
      return false;
    lines[k] = n->lines;
  }
  return true;
}
