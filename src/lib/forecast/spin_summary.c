#include "forecast/spin_summary.h"

#include "base/nan.h"
#include "base/root.h"
#include "physics/constants.h"
#include "physics/stability.h"
#include "response/precession.h"

/* Steps that are taken only for a track's tilts. Farther out the spins turn hundreds of times
 * between two nodes, so their tilts there would be dear and say little. */
#define MOST_STEPS_FOR_A_NODE 1e4

void qk_find_effective_spins(const qk_record *record, qk_effective_spins *spins) {
  QK_SET_NAN(*spins);
  if (!qk_has_orbit(record->status))
    return;
  const double *v = record->point.value;
  const int heavier = v[QK_MASS_RATIO] > 1;
  const double q = heavier ? 1 / v[QK_MASS_RATIO] : v[QK_MASS_RATIO];
  const double in_plane[] = {hypot(v[QK_CHI_1_X], v[QK_CHI_1_Y]),
                             hypot(v[QK_CHI_2_X], v[QK_CHI_2_Y])};
  /* χ_p is Schmidt, Ohme and Hannam's (arXiv:1408.1810). */
  *spins = (qk_effective_spins){
      record->diagnostics.chi_eff,
      fmax(in_plane[heavier], q * (4 * q + 3) / (4 + 3 * q) * in_plane[!heavier]),
      record->bodies.chi_1, record->bodies.chi_2};
}

static double tilt_of(const qk_spin_state *s, int body) {
  return atan2(hypot(s->x[body], s->y[body]), s->z[body] + 0.0); /* a z of −0 is not down */
}

/* `can` is false if there are too many steps to the position. */
static bool state_at(qk_binary *binary, double position, qk_spin_state *state, bool *can) {
  qk_signal *signal = &binary->signal;
  *state = (qk_spin_state){.z = {binary->record.bodies.chi_1, binary->record.bodies.chi_2}};
  *can = qk_can_follow_rotation(signal, position, position);
  return !signal->is_tilted || !*can || qk_spins_at(&signal->spins, position, state);
}

bool qk_find_end_spins(qk_binary *binary, qk_end_spins *spins) {
  const qk_signal *signal = &binary->signal;
  *spins = (qk_end_spins){NAN, NAN, NAN, QK_PART_NO_ORBIT};
  if (!qk_has_orbit(binary->record.status))
    return true;
  spins->status = QK_PART_OK;
  if (!signal->source.model->decay)
    return true;
  qk_spin_state s;
  bool can = false;
  if (!state_at(binary, signal->track.end, &s, &can))
    return false;
  const double between =
      atan2(s.x[0] * s.y[1] - s.y[0] * s.x[1], s.x[0] * s.x[1] + s.y[0] * s.y[1]);
  if (can)
    *spins = (qk_end_spins){tilt_of(&s, 0), tilt_of(&s, 1), fmod(between + QK_TWO_PI, QK_TWO_PI),
                            QK_PART_OK};
  else
    spins->status = QK_PART_PRECESSES_TOO_LONG;
  if (signal->merges)
    binary->record.merger.final_spin =
        can ? fmin(1, hypot(signal->merger.final_spin, hypot(s.x[0] + s.x[1], s.y[0] + s.y[1])))
            : NAN;
  return true;
}

bool qk_find_node_tilts(qk_binary *binary, size_t count, qk_track_node *nodes) {
  const qk_signal *signal = &binary->signal;
  const double spacing = (signal->track.end - signal->start) / (double)(count - 1);
  const qk_spin_track *spins = &signal->spins;
  const bool has_track = !isnan(nodes[0].moment.t);
  const bool reaches_end =
      has_track && qk_can_follow_rotation(signal, signal->track.end, signal->track.end);
  for (size_t k = 0; k < count; k++) {
    const double log_x = k + 1 < count ? signal->start + spacing * (double)k : signal->track.end;
    const bool is_cheap =
        has_track && (!signal->is_tilted || (reaches_end && log_x >= spins->origin) ||
                      qk_spin_steps_between(spins, fmin(log_x, spins->origin),
                                            fmax(log_x, spins->origin)) <= MOST_STEPS_FOR_A_NODE);
    qk_spin_state s;
    bool can = false;
    if (is_cheap && !state_at(binary, log_x, &s, &can))
      return false;
    for (int body = 0; body < 2; body++)
      nodes[k].tilts[body] = can ? tilt_of(&s, body) : NAN;
  }
  return true;
}

typedef struct {
  const qk_track *track;
  double p;
} p_search;

static double p_miss(double log_x, void *context) {
  const p_search *s = context;
  const qk_shape_and_size at = qk_track_orbit(s->track, log_x);
  return log(s->p * at.x / at.w2);
}

/* Where 1/y² falls to p, or the nearer of t = 0 and the track's end. */
static double log_x_of_p(const qk_track *track, double p) {
  p_search s = {track, p};
  const qk_trial first = {0, p_miss(0, &s)};
  const qk_trial last = {track->end, p_miss(track->end, &s)};
  return first.value >= 0  ? 0
         : last.value <= 0 ? track->end
                           : qk_root_between(p_miss, &s, first, last, 1e-12);
}

/* Γ goes as a square root at the ends of a range. Over θ, with ln x = middle − half × cos θ, it is
 * smooth, and Gauss and Legendre's three-point rule takes that in panels. */
static double e_foldings_between(const qk_track *track, const qk_bodies *bodies, double from,
                                 double to) {
  enum { PANELS = 12 };
  static const double rule[][2] = {
      {0.1127016653792583, 5.0 / 18}, {0.5, 8.0 / 18}, {0.8872983346207417, 5.0 / 18}};
  const double half = (to - from) / 2;
  double sum = 0;
  for (int panel = 0; half > 0 && panel < PANELS; panel++)
    for (int node = 0; node < 3; node++) {
      const double theta = QK_PI * (panel + rule[node][0]) / PANELS;
      const qk_shape_and_size at = qk_track_orbit(track, from + half * (1 - cos(theta)));
      sum += rule[node][1] * sin(theta) * qk_tilt_growth_rate(bodies, at) *
             qk_resummed_rates(track->orbit, at).time;
    }
  return sum * fmax(half, 0) * QK_PI / PANELS;
}

void qk_find_stability(const qk_binary *binary, qk_stability *stability) {
  const qk_record *record = &binary->record;
  *stability = (qk_stability){NAN, NAN, NAN, NAN, false};
  if (!qk_has_orbit(record->status))
    return;
  const qk_bodies bodies = qk_bodies_of(&record->point);
  const qk_unstable_ranges found = qk_unstable_ranges_of(&bodies);
  const qk_shape_and_size at = qk_has_elements(record)
                                   ? qk_at(record->elements.x, record->elements.e_t)
                                   : qk_at(record->x_after_join, 0);
  stability->growth_rate = found.count ? qk_tilt_growth_rate(&bodies, at) : 0;
  stability->e_foldings = 0;
  /* Of two ranges, the one that is reported is the first that the binary has not yet left. */
  for (int k = found.count - 1; k >= 0; k--) {
    const qk_track *track = &binary->signal.track;
    if (k == found.count - 1 || found.ranges[k].until < at.w2 / at.x) {
      stability->unstable_from = found.ranges[k].from;
      stability->unstable_until = found.ranges[k].until;
    }
    if (binary->signal.source.model->decay)
      stability->e_foldings +=
          e_foldings_between(track, &bodies, log_x_of_p(track, found.ranges[k].from),
                             log_x_of_p(track, found.ranges[k].until));
  }
  stability->unstable = stability->growth_rate > 0 || stability->e_foldings > 0;
}
