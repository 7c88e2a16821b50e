/* The averaged SNR is exact even where lines and frequency series are not: in the partial periods
 * at an observation's ends, in a merger that is cut, and in bursts above e_t = 0.99. So the optimal
 * SNR is found as the averaged one, times the ratio of the two for all that lines and series do
 * hold. If that is not nearly the whole signal, the status says so. */
#include "forecast/optimal_snr.h"

#include "base/root.h"
#include "forecast/observation.h"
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

/* In ln x. A shorter move of the start would be lost in the round-off of a frequency. */
#define LEAST_LENGTH 1e-9

enum { FEWEST_FREQUENCIES = 1024, MOST_FREQUENCIES = 16384 };

/* Detectors that share a quadrature, as they observe the same part of the signal in like bands. */
typedef struct {
  qk_neighbours *all;
  qk_members members;
  qk_steady_task task;
  qk_noise_cells *cells[QK_MOST_INSTRUMENTS];
  qk_detection *detections[QK_MOST_INSTRUMENTS];
} group;

/* Where the frequency series takes over. A merger is taken whole, with its fade. */
static double series_start(const qk_signal *signal, const qk_observed_part *part) {
  qk_eccentricity_search search = {&signal->track,
                                   signal->is_tilted ? MOST_TILTED_SERIES_E : MOST_SERIES_E};
  const qk_interval early =
      qk_between(part->interval, -INFINITY, part->has_merger ? signal->fade.from : INFINITY);
  const double end = early.from + early.length;
  const qk_trial first = {early.from, qk_eccentricity_miss(early.from, &search)};
  if (!(early.length > 0 && first.value > 0))
    return early.from;
  const qk_trial last = {end, qk_eccentricity_miss(end, &search)};
  return last.value >= 0 ? end : qk_root_between(qk_eccentricity_miss, &search, first, last, 1e-6);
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

/* Solves the neighbour `own` as the binary itself, from a point on its track. */
static bool solve_from(qk_neighbours *all, const qk_binary *binary, double log_x) {
  qk_neighbour *own = &all->own;
  const qk_point at = qk_coordinates_of(&binary->record, 0);
  qk_neighbours_take_model(all, &binary->signal); /* `log_x` allows for the earliest start */
  own->model.power_loss = fmin(own->model.power_loss, 1e-5);
  if (!qk_neighbour_solve(all, own, &at, NULL))
    return false;
  const qk_interval change = {own->observed.interval.from, log_x - own->observed.interval.from};
  const bool is_within_fade = own->observed.has_merger && log_x >= own->binary.signal.fade.from &&
                              change.from >= own->binary.signal.fade.from;
  if (own->status == QK_FORECAST_OK && fabs(change.length) > LEAST_LENGTH && !is_within_fade &&
      !qk_neighbour_start_after(all, &at, change))
    return false;
  own->observed.cut.is_cut = false; /* the ratio of the whole merger then serves */
  return qk_neighbour_find_power(all, own);
}

static bool add_inspiral_power(group *g, const qk_detector_list *list, qk_binary *binary) {
  qk_neighbours *all = g->all;
  qk_noise_cells *lowest = g->cells[0];
  for (size_t k = 1; k < g->task.count; k++)
    lowest = g->cells[k]->band.lowest < lowest->band.lowest ? g->cells[k] : lowest;
  const double seconds = binary->record.mass_seconds;
  const qk_observed_signal observed = {
      &binary->signal, all->work, NULL, lowest, g->task.members[0].detector->observation, seconds};
  qk_observed_part part;
  if (!qk_neighbours_use_network(all, list, g->members, binary) ||
      !qk_observed_part_of(&observed, seconds, &part))
    return false;
  g->task.end_time = all->view.series.end_time;
  const qk_interval whole = part.interval;
  qk_interval early = {whole.from, series_start(&binary->signal, &part) - whole.from};
  if (part.has_merger || early.length < whole.length * (1 - LEAST_LENGTH)) {
    if (!solve_from(all, binary, early.from + early.length))
      return false;
    if (all->own.status != QK_FORECAST_OK)
      early = whole;
    else if (!add_series_power(g))
      return false;
  }
  return qk_add_track_power(&g->task, early);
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
