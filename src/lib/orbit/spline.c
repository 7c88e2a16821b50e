/* Cuts an interval of the track into segments, each as long as its fit allows and within one
 * stretch, and interpolates the elements and the phases at each segment's nodes. */
#include "orbit/spline.h"

#include "base/fit.h"
#include "physics/constants.h"

#include <gsl/gsl_poly.h>

/* The limit on the last Chebyshev coefficient of an element, relative to the element. The terms
 * that are left out are about a seventh of that. The phases are fitted with their slopes too, so
 * their error is about its square. */
#define TOLERANCE 2e-6
/* The limits on a segment's length, in ln x. */
#define LONGEST_SEGMENT 0.15
#define SHORTEST_SEGMENT 1e-4

enum { NODES = QK_SLOW_TERMS };
_Static_assert((int)NODES <= (int)QK_MOST_FIT_NODES, "raise QK_MOST_FIT_NODES");

/* A segment's nodes, with time and phases measured from its first. */
typedef struct {
  qk_change change[NODES];
  double position[NODES]; /* the time, mapped to [−1, 1] */
  double slow[QK_SLOW_COUNT][NODES];
} node_values;

/* Sets the elements at node k, and returns whether they describe an orbit, as a status. */
static qk_status find_elements(const qk_track *track, double log_x, int k, node_values *v) {
  const qk_shape_and_size at = qk_track_orbit(track, log_x);
  qk_elements el;
  qk_resummed_elements(track->orbit, at, &el);
  const double values[QK_SLOW_COUNT] = {
      [QK_SLOW_E_T] = at.e,
      [QK_SLOW_ONE_MINUS_E_T] = at.w2 / (1 + at.e),
      [QK_SLOW_E_PHI] = el.e_phi,
      [QK_SLOW_ONE_MINUS_E_PHI] = el.one_minus_e_phi,
      [QK_SLOW_ROOT] = sqrt(el.one_minus_e_phi * (1 + el.e_phi)),
      [QK_SLOW_F_V_U] = el.f_v_u,
      [QK_SLOW_F_V] = el.f_v,
      [QK_SLOW_G_2V] = el.g_2v,
      [QK_SLOW_G_3V] = el.g_3v,
      [QK_SLOW_PERIASTRON] = el.periastron,
      [QK_SLOW_SWING] = el.a_r * el.e_r,
      [QK_SLOW_N] = el.n,
      [QK_SLOW_ADVANCE] = el.advance,
  };
  for (int slow = 0; slow < QK_SLOW_COUNT; slow++)
    v->slow[slow][k] = values[slow];
  return qk_elements_status(&el);
}

/* The cheaper form for `only_phases`: it sets n and the advance, and 1 for the other elements. */
static qk_status find_rates(const qk_track *track, double log_x, int k, node_values *v) {
  const qk_motion motion = qk_track_motion(track, log_x);
  for (int slow = 0; slow < QK_SLOW_COUNT; slow++)
    v->slow[slow][k] = 1;
  v->slow[QK_SLOW_N][k] = motion.mean_anomaly[0];
  v->slow[QK_SLOW_ADVANCE][k] = motion.mean_phase[0] / motion.mean_anomaly[0] - 1;
  return QK_OK;
}

/* Fills in all the nodes of a segment that covers `range`. */
static qk_status find_values(const qk_track *track, qk_interval range, bool only_phases,
                             node_values *v) {
  for (int k = NODES - 1; k >= 0; k--) {
    const double length = range.length * (1 + qk_lobatto_node(k, NODES)) / 2;
    const qk_status status =
        (only_phases ? find_rates : find_elements)(track, range.from + length, k, v);
    v->slow[QK_SLOW_LOG_X][k] = range.from + length;
    v->change[k] = qk_track_across(track, (qk_interval){range.from, length});
    const double duration = v->change[NODES - 1].of[QK_TIME];
    v->position[k] = (2 * v->change[k].of[QK_TIME] - duration) / fabs(duration);
    if (!qk_has_orbit(status))
      return status;
  }
  return isnormal(v->change[NODES - 1].of[QK_TIME]) ? QK_OK : QK_NUMERIC_OVERFLOW;
}

/* Fits the segment's elements. Returns the largest last Chebyshev coefficient of those that vary
 * most, as a multiple of the tolerance. */
static double fit_elements(const node_values *v, qk_segment *segment) {
  qk_fit fit;
  qk_fit_of(v->position, NODES, &fit);
  for (int slow = 0; slow < QK_SLOW_COUNT; slow++)
    for (int term = 0; term < NODES; term++) {
      double sum = 0; /* of the changes, so that a constant stays one */
      for (int k = 1; k < NODES; k++)
        sum += fit.basis[k][term] * (v->slow[slow][k] - v->slow[slow][0]);
      segment->slow[slow][term] = sum + (term ? 0 : v->slow[slow][0]);
    }
  static const qk_slow watched[] = {QK_SLOW_N, QK_SLOW_ONE_MINUS_E_PHI, QK_SLOW_PERIASTRON};
  double worst = fabs(segment->slow[QK_SLOW_ADVANCE][NODES - 1]);
  for (size_t k = 0; k < sizeof watched / sizeof watched[0]; k++)
    worst = fmax(worst, fabs(segment->slow[watched[k]][NODES - 1] / segment->slow[watched[k]][0]));
  return worst / (1 << (NODES - 2)) / TOLERANCE;
}

/* Fits ℓ or λ by Hermite's interpolation, through each node's value and slope. `half` is half the
 * segment's duration, and `at_first` the phase at its first node. */
static void fit_phase(const node_values *v, bool is_anomaly, double half, double at_first,
                      double *terms) {
  double values[NODES];
  double slopes[NODES];
  for (int k = 0; k < NODES; k++) {
    values[k] = v->change[k].of[is_anomaly ? QK_RADIAL_PHASE : QK_MEAN_PHASE];
    slopes[k] = half * v->slow[QK_SLOW_N][k] * (is_anomaly ? 1 : 1 + v->slow[QK_SLOW_ADVANCE][k]);
  }
  double differences[QK_PHASE_TERMS];
  double doubled[QK_PHASE_TERMS];
  double scratch[QK_PHASE_TERMS];
  /* Neither can fail. */
  (void)gsl_poly_dd_hermite_init(differences, doubled, v->position, values, slopes, NODES);
  (void)gsl_poly_dd_taylor(terms, 0, differences, doubled, QK_PHASE_TERMS, scratch);
  terms[0] += at_first;
}

/* Sets a segment's times and phases. `here` has the time and the phases at its near end, and is
 * moved to its far end. */
static void accept(const node_values *v, qk_change *here, qk_segment *segment) {
  const double *change = v->change[NODES - 1].of;
  segment->middle = here->of[QK_TIME] + change[QK_TIME] / 2;
  segment->half = fabs(change[QK_TIME]) / 2;
  fit_phase(v, true, segment->half, here->of[QK_RADIAL_PHASE], segment->mean_anomaly);
  fit_phase(v, false, segment->half, here->of[QK_MEAN_PHASE], segment->mean_phase);
  for (int unknown = 0; unknown < QK_UNKNOWNS; unknown++)
    here->of[unknown] += change[unknown];
}

/* Lays segments from the start of the interval to its end, adapting their length to each fit's
 * error. It stops early, with the spline's status set, where there is no orbit. Returns false when
 * out of memory. */
static bool march(qk_spline *spline, const qk_track *track, qk_interval whole, qk_change *here) {
  const int direction = whole.length < 0 ? -1 : 1;
  int stretch = qk_stretch_at(track, whole.from);
  for (double done = 0, stride = LONGEST_SEGMENT; done < fabs(whole.length) && stretch >= 0;) {
    const double edge =
        fmin(fabs(whole.length),
             direction * (qk_stretch_edge(track, stretch + (direction < 0)) - whole.from));
    if (edge <= done) {
      stretch -= direction;
      continue;
    }
    const double pieces = ceil((edge - done) / stride);
    const double taken = (edge - done) / pieces;
    node_values v;
    spline->status =
        find_values(track, (qk_interval){whole.from + direction * done, direction * taken},
                    spline->only_phases, &v);
    if (spline->status != QK_OK)
      return true;
    spline->segments = qk_scratch_for(&spline->memory, spline->count + 1, sizeof(qk_segment));
    if (!spline->segments)
      return false;
    qk_segment *segment = &spline->segments[spline->count];
    const double error = fit_elements(&v, segment);
    if (error > 1 || taken > stride / 2) /* a sliver at an edge says nothing of the next */
      stride = fmax(SHORTEST_SEGMENT,
                    fmin(LONGEST_SEGMENT, taken * fmin(2, 0.9 * pow(error, -1.0 / (NODES - 1)))));
    if (error > 1 && taken > 2 * SHORTEST_SEGMENT)
      continue;
    accept(&v, here, segment);
    segment->stretch = stretch;
    spline->count++;
    done = pieces == 1 ? edge : done + taken;
  }
  return true;
}

static void reverse(qk_segment *segments, size_t count) {
  for (size_t k = 0; k < count / 2; k++) {
    const qk_segment held = segments[k];
    segments[k] = segments[count - 1 - k];
    segments[count - 1 - k] = held;
  }
}

bool qk_spline_lay(qk_spline *spline, const qk_track *track, qk_interval interval) {
  spline->anchor = qk_track_moment(track, interval.from);
  qk_change here = {{[QK_MEAN_PHASE] = remainder(spline->anchor.mean_phase, QK_TWO_PI),
                     [QK_RADIAL_PHASE] = remainder(spline->anchor.mean_anomaly, QK_TWO_PI)}};
  spline->phase_offset = spline->anchor.mean_phase - here.of[QK_MEAN_PHASE];
  spline->count = 0;
  spline->status = QK_OK;
  if (!march(spline, track, interval, &here))
    return false;
  spline->begin = fmin(0, here.of[QK_TIME]);
  spline->end = fmax(0, here.of[QK_TIME]);
  if (interval.length < 0)
    reverse(spline->segments, spline->count);
  return true;
}

const qk_segment *qk_segment_at(const qk_spline *spline, double time) {
  size_t low = 0;
  for (size_t high = spline->count; high - low > 1;) {
    const size_t middle = (low + high) / 2;
    *(time >= spline->segments[middle].middle - spline->segments[middle].half ? &low : &high) =
        middle;
  }
  return &spline->segments[low];
}

double qk_spline_log_x(const qk_spline *spline, double time) {
  const qk_segment *segment = qk_segment_at(spline, time);
  return gsl_poly_eval(segment->slow[QK_SLOW_LOG_X], QK_SLOW_TERMS,
                       fmax(-1, fmin(1, (time - segment->middle) / segment->half)));
}
