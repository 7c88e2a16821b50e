#include "forecast/network_view.h"

#include <gsl/gsl_sort_double.h>

/* In seconds. In that time the Earth turns an SNR by 1e-3 at the most, and mostly by far less, as
 * a chirp is loudest near its end. */
#define TIME_TOLERANCE 10.0
#define ROWS_PER_E_FOLD 12
/* The combined curve has a row this far to each side of a band's end. */
#define BESIDE_EDGE 1e-9
/* It stands for no sensitivity, between two bands. */
#define DEAF 1e100

_Static_assert((int)QK_MOST_INSTRUMENTS <= (int)QK_MOST_STATIONS, "raise QK_MOST_STATIONS");

void qk_network_view_release(qk_network_view *view) {
  qk_channel_series_release(&view->series);
  free(view->rows.data);
}

/* Fills the first column of `rows`, and returns their number. `rows` may be NULL. */
static size_t list_frequencies(const qk_network_view *view, double *rows) {
  qk_band all = {INFINITY, 0};
  for (size_t k = 0; k < view->series.sum.station_count; k++) {
    const qk_band band = qk_band_of(&view->members[k]->noise);
    all = (qk_band){fmin(all.lowest, band.lowest), fmax(all.highest, band.highest)};
  }
  const size_t steps = (size_t)ceil(ROWS_PER_E_FOLD * log(all.highest / all.lowest));
  if (!rows)
    return steps + 4 * view->series.sum.station_count;
  size_t count = 0;
  for (; count < steps; count++)
    rows[2 * count] =
        all.lowest * pow(all.highest / all.lowest, ((double)count + 0.5) / (double)steps);
  for (size_t k = 0; k < view->series.sum.station_count; k++) {
    const qk_band band = qk_band_of(&view->members[k]->noise);
    for (int side = 0; side < 4; side++) {
      const double f =
          (side / 2 ? band.highest : band.lowest) * (1 + (side % 2 ? 1 : -1) * BESIDE_EDGE);
      if (f > all.lowest && f < all.highest)
        rows[2 * count++] = f;
    }
  }
  gsl_sort(rows, 2, count);
  return count;
}

static bool combine_noises(qk_network_view *view) {
  double *rows = qk_scratch_for(&view->rows, list_frequencies(view, NULL), 2 * sizeof *rows);
  if (!rows)
    return false;
  const size_t count = list_frequencies(view, rows);
  qk_noise_piece pieces[QK_MOST_INSTRUMENTS] = {{0}};
  size_t kept = 0;
  for (size_t row = 0; row < count; row++) {
    const double f = rows[2 * row];
    if (kept && f == rows[2 * kept - 2])
      continue;
    double inverse = 1 / DEAF;
    for (size_t k = 0; k < view->series.sum.station_count; k++)
      inverse += 1 / qk_sensitivity_near(&view->members[k]->noise, f, &pieces[k]);
    rows[2 * kept] = f;
    rows[2 * kept++ + 1] = 1 / inverse;
  }
  view->combined.noise = (qk_noise){.curve = rows, .curve_rows = kept};
  return true;
}

/* Each member that observes less than the network gets the times between which it does. */
static void combine_observations(qk_network_view *view, const qk_signal *signal) {
  qk_channel_sum *sum = &view->series.sum;
  qk_observation *all = &view->combined.observation;
  for (size_t k = 1; k < sum->station_count; k++) {
    const qk_observation own = view->members[k]->observation;
    all->duration = own.align_end == all->align_end ? fmax(all->duration, own.duration) : INFINITY;
  }
  const double seconds = signal->source.mass_seconds;
  const double end = view->series.end_time + seconds * qk_time_after_track(signal);
  const double start = signal->source.model->epoch_at_start && signal->start == 0
                           ? 0
                           : end - seconds * qk_signal_duration(signal);
  for (size_t k = 0; k < sum->station_count; k++) {
    const qk_observation own = view->members[k]->observation;
    if (own.duration == all->duration)
      continue;
    sum->stations[k].from = own.align_end ? end - own.duration : start;
    sum->stations[k].to = own.align_end ? INFINITY : start + own.duration;
  }
}

bool qk_view_network(qk_network_view *view, const qk_detector_list *list, qk_members members,
                     const qk_binary *binary) {
  qk_channel_sum *sum = &view->series.sum;
  sum->station_count = 0;
  for (size_t k = 0; k < list->instrument_count; k++)
    if (qk_is_member(members, k)) {
      view->members[sum->station_count] = qk_instrument(list, k);
      sum->stations[sum->station_count++] =
          (qk_station){&qk_instrument(list, k)->site, -INFINITY, INFINITY};
    }
  qk_channel_series_aim(&view->series, binary, TIME_TOLERANCE);
  view->combined = *view->members[0];
  combine_observations(view, &binary->signal);
  return sum->station_count == 1 || combine_noises(view);
}

bool qk_add_band_edges(const qk_network_view *view, qk_quadrature *quadrature) {
  for (size_t k = 0; k < view->series.sum.station_count; k++) {
    const qk_band band = qk_band_of(&view->members[k]->noise);
    if (!qk_quadrature_add_edge(quadrature, band.lowest) ||
        !qk_quadrature_add_edge(quadrature, band.highest))
      return false;
  }
  return true;
}

double qk_channel_noise(const qk_detector *detector, double frequency, double averaged,
                        qk_response_table *responses) {
  return isinf(averaged) ? INFINITY
                         : averaged * detector->noise_factor *
                               qk_arm_noise_factor(&detector->site, frequency, responses);
}

void qk_member_weights(qk_network_view *view, size_t member, const qk_quadrature *quadrature,
                       double *weights) {
  qk_noise_piece piece = {0};
  const qk_detector *detector = view->members[member];
  for (size_t k = 0; k < quadrature->count; k++) {
    const double frequency = quadrature->frequency[k];
    const double averaged = qk_sensitivity_near(&detector->noise, frequency, &piece);
    weights[k] = 4 * quadrature->width[k] /
                 qk_channel_noise(detector, frequency, averaged, &view->responses);
  }
}
