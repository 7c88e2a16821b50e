/* The averaged SNR is exact even where lines and frequency series are not: in the partial periods
 * at an observation's ends, in a merger that is cut, and in bursts above e_t = 0.99. So the optimal
 * SNR is found as the averaged one, times the ratio of the two for all that lines and series do
 * hold. If that is not nearly the whole signal, the status says so. */
#include "forecast/optimal_snr.h"

#include "base/root.h"
#include "forecast/steady_snr.h"
#include "physics/constants.h"

/* The lines are integrated over time until e_t has fallen to this. */
#define MOST_SERIES_E 0.3
#define MOST_TILTED_SERIES_E 0.9 /* for only a series follows precession */
/* The ratio may miss this share of the SNR², and the status still be ok. What it misses is seen
 * from the same direction as the rest, so that the SNR's error is far smaller. */
#define MOST_MISSED 0.05
/* With less than this share, there is no value. */
#define LEAST_HELD 0.2
/* The share of the SNR² that may lie before the earliest start that is taken. */
#define PAST_LOSS 1e-3

enum { FEWEST_FREQUENCIES = 1024, MOST_FREQUENCIES = 16384 };

/* Detectors that share a quadrature, as they observe the same part of the signal in like bands. */
typedef struct {
  qk_neighbours *all;
  qk_members members;
  qk_steady_task task;
  qk_noise_cells *cells[QK_MOST_INSTRUMENTS];
  qk_detection *detections[QK_MOST_INSTRUMENTS];
} group;

static double eccentricity_miss(double log_x, void *context) {
  const qk_signal *signal = context;
  return qk_track_orbit(&signal->track, log_x).e -
         (signal->is_tilted ? MOST_TILTED_SERIES_E : MOST_SERIES_E);
}

/* Where the frequency series takes over. A merger is taken whole, with its fade. */
static double series_start(qk_neighbour *own) {
  qk_signal *signal = &own->binary.signal;
  const qk_interval early = qk_between(own->observed.interval, -INFINITY,
                                       own->observed.has_merger ? signal->fade.from : INFINITY);
  const double end = early.from + early.length;
  const qk_trial first = {early.from, eccentricity_miss(early.from, signal)};
  if (!(early.length > 0 && first.value > 0))
    return early.from;
  const qk_trial last = {end, eccentricity_miss(end, signal)};
  return last.value >= 0 ? end : qk_root_between(eccentricity_miss, signal, first, last, 1e-6);
}

/* For the neighbour `own`, whose power has been found. */
static bool add_series_power(group *g) {
  qk_neighbours *all = g->all;
  qk_neighbour *own = &all->own;
  const qk_quadrature *q = &all->quadrature;
  const double wanted = fmin(MOST_FREQUENCIES, FEWEST_FREQUENCIES + 2 * qk_observed_cycles(own));
  if (!qk_neighbours_lay_quadrature(all, false, (size_t)wanted))
    return false;
  double complex *channels = qk_scratch_for(
      &all->series, qk_channel_total(&all->view.series.sum) * q->count, sizeof *channels);
  double *weights = qk_scratch_for(&all->columns, q->count, sizeof *weights);
  if (!channels || !weights || !qk_neighbour_channels(all, own, NULL, channels))
    return false;
  const double seconds = own->binary.record.mass_seconds;
  const double scale = qk_response_of(&own->binary.record).scale;
  for (size_t k = 0; k < g->task.count; k++) {
    qk_steady_member *member = &g->task.members[k];
    qk_member_weights(&all->view, k, q, weights);
    for (int channel = 0; channel < member->detector->site.channel_count; channel++)
      for (size_t j = 0; j < q->count; j++)
        member->sum.optimal += weights[j] * qk_norm(*channels++);
    member->sum.averaged += scale * scale * seconds / QK_TWO_PI *
                            (qk_noise_weighted_power(&own->power.strong, g->cells[k], seconds) +
                             qk_noise_weighted_power(&own->power.faint, g->cells[k], seconds) +
                             qk_noise_weighted_power(&own->power.merger, g->cells[k], seconds));
  }
  return true;
}

static bool add_inspiral_power(group *g, const qk_detector_list *list, const qk_binary *binary) {
  qk_neighbours *all = g->all;
  qk_neighbour *own = &all->own;
  qk_point at;
  if (!qk_neighbours_use_network(all, list, g->members, binary) ||
      !qk_neighbours_begin(all, &binary->record, &binary->signal, 0, 0, PAST_LOSS, &at))
    return false;
  own->model.power_loss = fmin(own->model.power_loss, 1e-5);
  if (!qk_neighbour_solve(all, own, &at, NULL))
    return false;
  if (own->status != QK_FORECAST_OK)
    return true;
  g->task.binary = &own->binary;
  g->task.end_time = all->view.series.end_time;
  const qk_interval whole = own->observed.interval;
  const qk_interval early = {whole.from, series_start(own) - whole.from};
  if (early.length > 1e-9) {
    if (!qk_add_track_power(&g->task, early))
      return false;
    if (!own->observed.has_merger && early.length > whole.length - 1e-9)
      return true;
    if (!qk_neighbour_start_after(all, &at, early))
      return false;
  }
  own->observed.cut.is_cut = false; /* the ratio of the whole merger then serves */
  if (own->status != QK_FORECAST_OK)
    return true;
  if (!qk_neighbour_find_power(all, own))
    return false;
  return own->status == QK_FORECAST_OK ? add_series_power(g)
                                       : qk_add_track_power(&g->task, own->observed.interval);
}

static void report(const qk_steady_member *member, qk_detection *out) {
  const double held = member->sum.averaged / member->whole;
  out->optimal_snr = member->whole == 0  ? 0
                     : held > LEAST_HELD ? sqrt(member->sum.optimal / held)
                                         : NAN;
  if (isnan(out->optimal_snr))
    out->optimal_status = QK_DETECTION_NO_LINES;
  else if (fabs(held - 1) > MOST_MISSED)
    out->optimal_status = QK_DETECTION_APPROXIMATE;
  else
    out->optimal_status = out->snr_is_lower_bound ? QK_DETECTION_LOWER_BOUND : QK_DETECTION_OK;
}

static bool are_alike(const qk_detector *a, const qk_detector *b) {
  const qk_band bands[] = {qk_band_of(&a->noise), qk_band_of(&b->noise)};
  return a->observation.duration == b->observation.duration &&
         a->observation.align_end == b->observation.align_end &&
         fabs(log(bands[0].lowest / bands[1].lowest)) < log(12) &&
         fabs(log(bands[0].highest / bands[1].highest)) < log(4);
}

bool qk_find_optimal_snrs(qk_neighbours *all, qk_binary *binary, const qk_detector_list *list,
                          qk_noise_cells *cells, qk_detection *detections) {
  const bool has_orbit = qk_has_orbit(binary->record.status);
  const double *v = binary->record.point.value;
  qk_members left = 0;
  for (size_t k = 0; k < list->instrument_count; k++) {
    detections[k].optimal_snr = NAN;
    detections[k].optimal_status = has_orbit ? QK_DETECTION_NOT_CONVERGED : QK_DETECTION_NO_ORBIT;
    left |= has_orbit && detections[k].snr >= 0 ? qk_member(k) : 0;
  }
  while (left) {
    const qk_detector *first = qk_instrument(list, (size_t)__builtin_ctz(left));
    const bool decay = binary->signal.source.model->decay;
    group g = {all,
               .task = {binary, all->work, &all->view.responses, qk_epoch_at(v[QK_GEOCENT_TIME]),
                        .frame = qk_wave_frame_at(v[QK_RA], v[QK_DEC], v[QK_PSI])}};
    bool is_seen = false;
    for (size_t k = 0; k < list->instrument_count; k++) {
      if (!qk_is_member(left, k) || (decay && !are_alike(first, qk_instrument(list, k))))
        continue;
      g.members |= qk_member(k);
      g.cells[g.task.count] = &cells[k];
      g.detections[g.task.count] = &detections[k];
      g.task.members[g.task.count++] = (qk_steady_member){
          qk_instrument(list, k), .whole = detections[k].snr * detections[k].snr};
      is_seen |= detections[k].snr > 0;
    }
    left &= ~g.members;
    if (is_seen &&
        !(decay ? add_inspiral_power(&g, list, binary) : qk_add_fixed_orbit_power(&g.task)))
      return false;
    for (size_t k = 0; k < g.task.count; k++)
      report(&g.task.members[k], g.detections[k]);
  }
  return true;
}
