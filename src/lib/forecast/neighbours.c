/* Solves neighbours, decides whether stationary phase holds for them, and lays their quadrature. */
#include "forecast/neighbours.h"

#include "forecast/observation.h"
#include "physics/constants.h"

/* Stationary phase needs a line to drift by many bins of 1/T, unless it sweeps a wide band. */
#define FEWEST_BINS 100
#define NARROW_BAND 1.1
/* Without a merger, it also needs this many radial periods. */
#define FEWEST_PERIODS 3
/* The largest fraction of the SNR² that may depend on where in a radial period the observation
 * begins and ends. */
#define MOST_DOUBT 0.05

static void release(qk_neighbour *one) {
  qk_binary_release(&one->binary);
  qk_track_power_release(&one->power);
}

void qk_neighbours_release(qk_neighbours *all) {
  release(&all->own);
  release(&all->other);
  qk_quadrature_release(&all->quadrature);
  qk_overlap_release(&all->overlap);
  qk_network_view_release(&all->view);
  free(all->mesh.chirps.data);
  free(all->series.data);
  free(all->columns.data);
}

/* The log_x at which its observed interval ends. */
static double end_of(const qk_neighbour *one) {
  return one->observed.interval.from + one->observed.interval.length;
}

/* Chooses t = 0 or the track's end as the origin of time, whichever is nearer to the end of the
 * observation, since a phase 2πft loses digits as t grows. */
static qk_phase_origin nearer_origin(const qk_neighbour *one) {
  const qk_track *track = &one->binary.signal.track;
  const double left = qk_track_time_left(track, end_of(one));
  return left <= fabs(qk_track_moment(track, end_of(one)).t) ? QK_PHASE_OF_END : QK_PHASE_OF_ZERO;
}

bool qk_neighbour_solve(const qk_neighbours *all, qk_neighbour *one, const qk_point *coordinates,
                        const qk_neighbour *like) {
  qk_binary *b = &one->binary;
  one->model.inspiral.frequency_marks = one->model.inspiral.x_marks = 0;
  one->status = QK_FORECAST_NO_NEIGHBOUR;
  if (!qk_point_at(coordinates, &b->record.point))
    return true;
  if (!qk_binary_solve(b, all->work, &one->model, like ? &like->binary.signal : NULL))
    return false;
  if (!qk_has_orbit(b->record.status))
    return true;
  one->status = b->signal.merges == one->model.merger ? QK_FORECAST_OK : QK_FORECAST_NO_MERGER;
  one->transform = (qk_transform_request){
      .duration =
          (all->detector->observation.duration - all->seconds_left_out) / b->record.mass_seconds,
      .from_end = all->detector->observation.align_end};
  one->observed = qk_observe(&b->signal, one->transform.duration, one->transform.from_end);
  one->model.phase_origin = like ? like->model.phase_origin : nearer_origin(one);
  return true;
}

double qk_gw_frequency_at(const qk_neighbour *one, double log_x) {
  const double x = one->binary.signal.track.origin.orbit.x * exp(log_x);
  return x * sqrt(x) / (QK_PI * one->binary.record.mass_seconds);
}

/* Sets the start in a solved neighbour's model to the earliest time that matters. Bursts reach back
 * to e = 1, where there is no frequency series, so a fraction `loss` of the SNR² is left out. */
static bool start_earliest(const qk_neighbours *all, qk_neighbour *one, double loss) {
  qk_signal *signal = &one->binary.signal;
  const double lowest =
      QK_TWO_PI * qk_band_of(&all->detector->noise).lowest * signal->source.mass_seconds;
  qk_partial_snr given = {0};
  qk_partial_snr faint;
  if (!qk_start_series_earliest(signal, lowest) ||
      (loss > 0 && !qk_neighbour_partial_snr(all, one, one->observed.interval, INFINITY, &given)))
    return false;
  const qk_interval past = {signal->series_start,
                            fmax(0, one->observed.interval.from - signal->series_start)};
  if (!qk_neighbour_partial_snr(all, one, past, loss * given.snr_squared, &faint))
    return false;
  one->model.inspiral.start_frequency = qk_gw_frequency_at(one, faint.log_x);
  return true;
}

void qk_neighbours_take_model(qk_neighbours *all, const qk_signal *signal) {
  all->seconds_left_out = 0;
  all->own.model = *signal->source.model;
  all->own.model.merger = signal->merges;
  all->own.model.inspiral.from_earliest = false;
}

bool qk_neighbours_begin(qk_neighbours *all, const qk_record *record, const qk_signal *signal,
                         double at_frequency, qk_parameter_set named, double past_loss,
                         qk_point *coordinates) {
  qk_neighbour *own = &all->own;
  double *v = coordinates->value;
  *coordinates = qk_coordinates_of(record, named);
  const bool from_earliest = signal->source.model->inspiral.from_earliest &&
                             qk_observes_the_past(all->detector->observation);
  qk_neighbours_take_model(all, signal);
  qk_inspiral_options *options = &own->model.inspiral;
  if (at_frequency == 0 && !from_earliest)
    return true;
  /* The point's own track may not be run back, so this follows a copy. */
  const qk_point given = qk_coordinates_of(record, 0);
  if (!qk_neighbour_solve(all, own, &given, NULL))
    return false;
  if (own->status != QK_FORECAST_OK)
    return true;
  if (from_earliest && !start_earliest(all, own, past_loss))
    return false;
  if (at_frequency == 0)
    return true;
  qk_track *track = &own->binary.signal.track;
  const double log_x = qk_log_x_of(track, record->mass_seconds, at_frequency, 0, 0);
  if (!qk_track_extend(track, log_x, INFINITY))
    return false;
  if (log_x < track->first || log_x >= track->end)
    return true;
  if (options->start_frequency == 0 && options->start_x == 0)
    options->start_frequency = v[QK_GW_FREQUENCY];
  v[QK_GW_FREQUENCY] = at_frequency;
  if (log_x == 0)
    return true;
  /* The signal depends on the two phases λ and ℓ only up to whole turns. */
  const qk_moment moment = qk_track_moment(track, log_x);
  qk_elements elements;
  qk_track_elements(track, log_x, &elements);
  v[QK_ECCENTRICITY] = moment.orbit.e;
  v[QK_MEAN_ANOMALY] = remainder(moment.mean_anomaly, QK_TWO_PI);
  v[QK_PERIASTRON_ANGLE] = remainder(moment.mean_phase, QK_TWO_PI);
  if (!own->model.angle_is_mean_phase)
    v[QK_PERIASTRON_ANGLE] -= (1 + elements.advance) * v[QK_MEAN_ANOMALY];
  return true;
}

bool qk_neighbour_partial_snr(const qk_neighbours *all, qk_neighbour *one, qk_interval interval,
                              double limit, qk_partial_snr *sum) {
  qk_binary *b = &one->binary;
  const qk_viewed_signal viewed = {&b->signal, all->work, qk_response_of(&b->record),
                                   &all->detector->noise};
  return qk_sum_partial_snr(&viewed, interval, limit, sum);
}

/* Stationary phase spreads a period's power evenly over it, but an eccentric orbit emits most at
 * periastron. So an abrupt end of the observation miscounts up to about e times the power of the
 * period that it cuts, and at most a half. */
bool qk_has_few_periods(const qk_neighbours *all, qk_neighbour *one, double snr_squared,
                        bool *has_few) {
  const qk_track *track = &one->binary.signal.track;
  const qk_interval whole = one->observed.interval;
  const bool has_merger = one->observed.has_merger;
  double doubt = 0;
  *has_few =
      !has_merger && qk_track_across(track, whole).of[QK_RADIAL_PHASE] < FEWEST_PERIODS * QK_TWO_PI;
  for (int end = 0; end < (has_merger ? 1 : 2) && !*has_few; end++) {
    const double edge = end ? end_of(one) : whole.from;
    const double share = fmin(0.5, qk_track_orbit(track, edge).e);
    if (share < MOST_DOUBT / 2)
      continue;
    const double length =
        qk_track_length_of(track, edge, QK_RADIAL_PHASE, end ? -QK_TWO_PI : QK_TWO_PI);
    qk_partial_snr period;
    if (!qk_neighbour_partial_snr(all, one, (qk_interval){edge + fmin(0, length), fabs(length)},
                                  INFINITY, &period))
      return false;
    doubt += share * period.snr_squared;
    *has_few = doubt > MOST_DOUBT * snr_squared;
  }
  return true;
}

/* The frequency in Hz of line (m, j) at a point of the track. */
static double line_at(const qk_neighbour *one, double log_x, int m, int j) {
  const qk_motion motion = qk_track_motion(&one->binary.signal.track, log_x);
  return (m * motion.mean_phase[0] + j * motion.mean_anomaly[0]) /
         (QK_TWO_PI * one->binary.record.mass_seconds);
}

qk_band qk_main_line(const qk_neighbour *one) {
  return (qk_band){line_at(one, one->observed.interval.from, 2, 0),
                   line_at(one, end_of(one), 2, 0)};
}

double qk_observed_cycles(const qk_neighbour *one) {
  const qk_track *track = &one->binary.signal.track;
  const double e = qk_track_orbit(track, one->observed.interval.from).e;
  return qk_track_across(track, one->observed.interval).of[QK_MEAN_PHASE] / QK_PI *
         pow(1 - e, -1.5);
}

/* Whether the observation ends while the main line has drifted too little for stationary phase. */
static bool barely_drifts(const qk_neighbour *one) {
  const qk_band line = qk_main_line(one);
  const double seconds =
      qk_track_across(&one->binary.signal.track, one->observed.interval).of[QK_TIME] *
      one->binary.record.mass_seconds;
  const bool is_cut = end_of(one) < one->binary.signal.track.end - 1e-9 ||
                      one->binary.signal.track.end_reason == QK_END_STOP_FREQUENCY;
  return is_cut && !one->observed.has_merger && line.highest < NARROW_BAND * line.lowest &&
         (line.highest - line.lowest) * seconds < FEWEST_BINS;
}

bool qk_neighbour_find_power(const qk_neighbours *all, qk_neighbour *one) {
  qk_binary *b = &one->binary;
  const qk_band band = qk_band_of(&all->detector->noise);
  const double to_omega = QK_TWO_PI * b->record.mass_seconds;
  if (one->status != QK_FORECAST_OK)
    return true;
  if (barely_drifts(one))
    one->status = QK_FORECAST_BARELY_DRIFTS;
  else if (one->observed.cut.is_cut)
    one->status = QK_FORECAST_CUTS_MERGER;
  else if (qk_frequency_status(&b->signal, &one->transform, band.lowest * to_omega,
                               band.highest * to_omega) != QK_OK)
    one->status = QK_FORECAST_NO_SERIES;
  return one->status != QK_FORECAST_OK ||
         qk_find_power(&b->signal, all->work,
                       &(qk_power_request){one->observed.interval, one->observed.has_merger,
                                           band.lowest * to_omega, QK_LINE_TOLERANCE, false},
                       &one->power);
}

/* Tells the quadrature where a signal's power lies, and where its strongest lines start and end.
 * Two similar signals differ most between the frequencies at which a line starts, or ends, in
 * each. */
static bool add_signal(qk_quadrature *q, const qk_neighbour *one) {
  static const int lines[][2] = {{2, 0}, {2, 1}, {2, 2}, {2, 3}, {2, -1},
                                 {1, 0}, {3, 0}, {3, 1}, {4, 0}};
  const double seconds = one->binary.record.mass_seconds;
  bool ok = qk_quadrature_add_power(q, &one->power.strong, seconds) &&
            qk_quadrature_add_power(q, &one->power.faint, seconds) &&
            qk_quadrature_add_power(q, &one->power.merger, seconds);
  for (size_t k = 0; ok && k < sizeof lines / sizeof lines[0]; k++)
    ok = qk_quadrature_add_edge(
             q, line_at(one, one->observed.interval.from, lines[k][0], lines[k][1])) &&
         (one->observed.has_merger ||
          qk_quadrature_add_edge(q, line_at(one, end_of(one), lines[k][0], lines[k][1])));
  return ok;
}

bool qk_neighbours_lay_quadrature(qk_neighbours *all, bool for_both, size_t count) {
  qk_quadrature *q = &all->quadrature;
  qk_quadrature_begin(q);
  return add_signal(q, &all->own) && (!for_both || add_signal(q, &all->other)) &&
         (!qk_has_network(all) || qk_add_band_edges(&all->view, q)) &&
         qk_quadrature_lay(q, &all->detector->noise, count);
}

bool qk_neighbour_series(const qk_neighbours *all, qk_neighbour *one, qk_chirp_mesh *mesh,
                         bool split, qk_polarisations out) {
  one->transform.mesh = mesh;
  one->transform.split = split;
  return qk_binary_frequencies(&one->binary, all->work, all->quadrature.count,
                               all->quadrature.frequency, &one->transform, out.plus, out.cross);
}

bool qk_neighbours_use_network(qk_neighbours *all, const qk_detector_list *list, qk_members members,
                               const qk_binary *point) {
  all->detector = &all->view.combined;
  return qk_view_network(&all->view, list, members, point);
}

bool qk_neighbour_channels(qk_neighbours *all, qk_neighbour *one, qk_chirp_mesh *mesh,
                           double complex *channels) {
  one->transform.mesh = mesh;
  return qk_binary_channels(&one->binary, all->work, &all->view.series, all->quadrature.count,
                            all->quadrature.frequency, &one->transform, channels);
}

bool qk_neighbour_start_after(qk_neighbours *all, const qk_point *coordinates,
                              qk_interval left_out) {
  qk_neighbour *own = &all->own;
  const qk_signal *signal = &own->binary.signal;
  if (!all->detector->observation.align_end)
    all->seconds_left_out =
        qk_track_across(&signal->track, left_out).of[QK_TIME] * signal->source.mass_seconds;
  own->model.inspiral.start_frequency = qk_gw_frequency_at(own, left_out.from + left_out.length);
  own->model.inspiral.start_x = 0;
  return qk_neighbour_solve(all, own, coordinates, NULL);
}

qk_crossing qk_crossing_at(const qk_neighbour *one, double frequency) {
  const qk_track *track = &one->binary.signal.track;
  const double seconds = one->binary.record.mass_seconds;
  const double log_x =
      fmax(track->first, fmin(track->end, qk_log_x_of(track, seconds, frequency, 0, 0)));
  const qk_moment moment = qk_track_moment(track, log_x);
  const double time =
      seconds *
      (one->model.phase_origin == QK_PHASE_OF_ZERO
           ? moment.t
           : qk_track_across(track, (qk_interval){track->end, log_x - track->end}).of[QK_TIME]);
  return (qk_crossing){time, 2 * moment.mean_phase - QK_TWO_PI * frequency * time,
                       moment.mean_anomaly};
}
