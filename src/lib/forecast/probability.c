#include "forecast/probability.h"

/* No view is louder than this times the averaged SNR. For the (2,2) mode the limit is 2.5. */
#define LOUDEST_VIEW 6.0

void qk_probability_memory_release(qk_probability_memory *memory) {
  free(memory->views);
  free(memory->grams.data);
  free(memory->squares.data);
}

typedef double view_row[QK_VIEWS];

/* What the detectors of one noise curve share. */
typedef struct {
  qk_gram gram;
  qk_oriented_powers powers;
} shape;

/* What the networks of one binary share. */
typedef struct {
  const qk_detection_task *task;
  const qk_detector_list *list;
  qk_noise_cells *cells;
  const qk_detection *detections;
  const qk_views *views;
  shape *shapes;
  view_row *squares; /* of each instrument, and then rows for sums of them */
  bool has_gram[QK_MOST_INSTRUMENTS], has_squares[QK_MOST_INSTRUMENTS];
  bool ignores_precession[QK_MOST_INSTRUMENTS];
} context;

static bool observe_alike(const qk_detector *a, const qk_detector *b) {
  const qk_noise *x = &a->noise;
  const qk_noise *y = &b->noise;
  return a->observation.duration == b->observation.duration &&
         a->observation.align_end == b->observation.align_end && x->built_in == y->built_in &&
         x->confusion == y->confusion && x->limits.lowest == y->limits.lowest &&
         x->limits.highest == y->limits.highest && x->curve_rows == y->curve_rows &&
         (!x->curve_rows || memcmp(x->curve, y->curve, 2 * x->curve_rows * sizeof(double)) == 0);
}

/* Detectors that have the same noise and observation share a Gram matrix. */
static bool find_squares(context *c, size_t instrument) {
  if (c->has_squares[instrument])
    return true;
  const qk_detector *detector = qk_instrument(c->list, instrument);
  size_t first = 0;
  while (!observe_alike(qk_instrument(c->list, first), detector))
    first++;
  qk_binary *binary = c->task->binary;
  const double seconds = binary->record.mass_seconds;
  const qk_observed_signal observed = {&binary->signal,  c->task->work,         c->task->powers,
                                       &c->cells[first], detector->observation, seconds};
  shape *own = &c->shapes[first];
  if (!c->has_gram[first] &&
      !(qk_find_gram(&observed, seconds, &own->gram) &&
        qk_orient_gram(&binary->signal, &own->gram, c->views->factors, &own->powers)))
    return false;
  c->has_gram[first] = c->has_squares[instrument] = true;
  c->ignores_precession[instrument] = own->powers.ignores_precession;
  qk_spread_over_views(c->views, &detector->site, &own->gram, &own->powers,
                       c->detections[instrument].snr, c->squares[instrument]);
  return true;
}

static void add_rows(const double *a, const double *b, double *sum) {
  for (int k = 0; k < QK_VIEWS; k++)
    sum[k] = a[k] + b[k];
}

/* A detector that is not always on. */
typedef struct {
  const double *squares;
  double duty;
} intermittent;

/* The probability, given the SNR² `on` of the detectors so far, and `count` more that may be on.
 * `spare` has a row for each of those. */
// NOLINTNEXTLINE(misc-no-recursion): as deep as QK_MOST_INTERMITTENT
static double share_above(double square, const double *on, const intermittent *more, size_t count,
                          view_row *spare) {
  if (count == 0) {
    int above = 0;
    for (int k = 0; k < QK_VIEWS; k++)
      above += on[k] > square;
    return (double)above / QK_VIEWS;
  }
  add_rows(on, more->squares, *spare);
  return more->duty * share_above(square, *spare, more + 1, count - 1, spare + 1) +
         (1 - more->duty) * share_above(square, on, more + 1, count - 1, spare + 1);
}

static bool find_probability(context *c, const qk_network *network, double threshold,
                             qk_network_detection *out) {
  const size_t count = c->list->instrument_count;
  double snr = 0;
  bool is_lower_bound = false;
  for (size_t k = 0; k < count; k++)
    if (qk_is_member(network->members, k)) {
      snr = hypot(snr, c->detections[k].snr);
      is_lower_bound |= c->detections[k].snr_is_lower_bound;
    }
  out->probability = isnan(snr) ? NAN : 0;
  out->probability_status = !qk_has_orbit(c->task->binary->record.status) ? QK_DETECTION_NO_ORBIT
                            : isnan(snr)     ? QK_DETECTION_NOT_CONVERGED
                            : is_lower_bound ? QK_DETECTION_LOWER_BOUND
                                             : QK_DETECTION_OK;
  if (!(LOUDEST_VIEW * snr > threshold))
    return true;
  double *always = memset(c->squares[count], 0, sizeof(view_row));
  intermittent others[QK_MOST_INTERMITTENT];
  size_t other_count = 0;
  for (size_t k = 0; k < count; k++) {
    const double duty = qk_instrument(c->list, k)->duty;
    if (!qk_is_member(network->members, k) || c->detections[k].snr == 0)
      continue;
    if (!find_squares(c, k))
      return false;
    if (c->ignores_precession[k] && out->probability_status == QK_DETECTION_OK)
      out->probability_status = QK_DETECTION_APPROXIMATE;
    if (duty < 1)
      others[other_count++] = (intermittent){c->squares[k], duty};
    else
      add_rows(always, c->squares[k], always);
  }
  out->probability =
      share_above(threshold * threshold, always, others, other_count, &c->squares[count + 1]);
  return true;
}

bool qk_find_probabilities(const qk_detection_task *task, const qk_detector_list *list,
                           qk_noise_cells *cells, const qk_detection *detections, double threshold,
                           qk_probability_memory *memory, qk_network_detection *networks) {
  const size_t count = list->instrument_count;
  if (!memory->views)
    memory->views = qk_views_new();
  context c = {task,
               list,
               cells,
               detections,
               memory->views,
               .shapes = qk_scratch_for(&memory->grams, count, sizeof(shape)),
               .squares = qk_scratch_for(&memory->squares, 2 * count + 1, sizeof(view_row))};
  bool has_memory = c.views && c.shapes && c.squares;
  for (size_t k = 0; has_memory && k < list->network_count; k++)
    has_memory = find_probability(&c, &list->networks[k], threshold, &networks[k]);
  return has_memory;
}
