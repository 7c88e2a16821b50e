/* Only the state at the start of each step is kept, as there may be a million. A step's series is
 * found again from that, unless it is among the recent ones. */
#include "orbit/spin_track.h"

#include "base/fit.h"

/* Of a panel's half length. A longer step would need more terms of the couplings. */
#define LONGEST_STEP 0.5
/* Of a step. Differences over it then have errors of about 1e-5. */
#define STENCIL_SPACING 0.003

enum { AFTER, BEFORE, NODES = QK_PANEL_NODES, TERMS = QK_SPIN_TERMS, MOST_RECENT = 256 };

typedef struct {
  qk_spin_state state;
  double from;
} step;

typedef struct {
  size_t key;        /* 1 + the side + twice the step's number; 0 for none */
  double from, unit; /* its variable is (position − from) / unit */
  double to;
  qk_spin_state series[TERMS];
} expansion;

void qk_spin_track_begin(qk_spin_track *s, const qk_resummed *orbit, qk_shape_and_size last,
                         const qk_spin_state *state) {
  s->constants = qk_spin_constants_of(s->bodies, state);
  s->steady = (qk_spin_span){0, INFINITY, 1, {qk_spin_couplings_at(s->bodies, orbit, last)}};
  s->recent_count = 0;
  for (int side = AFTER; side <= BEFORE; side++) {
    s->span_count[side] = s->sides[side].count = 0;
    s->sides[side].edge = s->origin;
    s->sides[side].state = *state;
  }
}

void qk_spin_track_release(qk_spin_track *s) {
  for (int side = AFTER; side <= BEFORE; side++) {
    free(s->spans[side].data);
    free(s->sides[side].steps.data);
  }
  free(s->recent.data);
}

static inline void add_scaled(qk_spin_couplings *sum, double factor, const qk_spin_couplings *c) {
  sum->a += factor * c->a;
  sum->c_over_l += factor * c->c_over_l;
  sum->b += factor * c->b;
  sum->l += factor * c->l;
}

/* With A and B per unit of ln x. */
static qk_spin_couplings couplings_on_track(const qk_spin_track *s, double log_x) {
  const qk_shape_and_size at = qk_track_orbit(s->track, log_x);
  const double time = qk_resummed_rates(s->track->orbit, at).time;
  qk_spin_couplings c = qk_spin_couplings_at(s->bodies, s->track->orbit, at);
  c.a *= time;
  c.b *= time;
  return c;
}

static void fit_span(const qk_spin_track *s, qk_interval range, qk_spin_span *span) {
  const qk_track *track = s->track;
  qk_spin_couplings chebyshev[NODES] = {0};
  *span = (qk_spin_span){range.from + range.length / 2, range.length / 2, .count = NODES};
  for (int node = 0; node < NODES; node++) {
    const qk_spin_couplings c =
        couplings_on_track(s, span->middle + span->half * qk_lobatto_node(node, NODES));
    for (int k = 0; k < NODES; k++)
      add_scaled(&chebyshev[k], track->to_terms.rows[node][k], &c);
  }
  /* The powers in Chebyshev's polynomials, of which the last two are kept. */
  double powers[2][NODES] = {{1}, {0, 1}};
  for (int k = 0; k < NODES; k++) {
    double *own = powers[k % 2];
    for (int p = k % 2; p <= k; p += 2) {
      if (k > 1)
        own[p] = (p ? 2 * powers[1 - k % 2][p - 1] : 0) - own[p];
      add_scaled(&span->terms[p], own[p], &chebyshev[k]);
    }
  }
}

/* The span that is entered from a position in a direction, and how far that way it may be used.
 * NULL when out of memory. */
static const qk_spin_span *span_from(qk_spin_track *s, double position, double direction,
                                     double *edge) {
  const qk_track *track = s->track;
  if (!track ||
      (s->outlasts_track && (position > track->end || (position == track->end && direction > 0)))) {
    *edge = track && direction < 0 ? track->end : direction * INFINITY;
    return &s->steady;
  }
  const qk_panel *panel = qk_track_panel(track, position, direction);
  const int side = panel->range.length < 0 ? BEFORE : AFTER;
  const bool outwards = (direction < 0) == (side == BEFORE);
  const qk_panel *panels = track->panels[side].data;
  const size_t k = (size_t)(panel - panels);
  *edge = fmax(track->first,
               fmin(track->end, panel->range.from + (outwards ? panel->range.length : 0)));
  qk_spin_span *spans = qk_scratch_for(&s->spans[side], k + 1, sizeof *spans);
  for (; spans && s->span_count[side] <= k; s->span_count[side]++)
    fit_span(s, panels[s->span_count[side]].range, &spans[s->span_count[side]]);
  return spans ? &spans[k] : NULL;
}

static qk_spin_couplings couplings_in(const qk_spin_span *span, double position) {
  const double at = (position - span->middle) / span->half;
  qk_spin_couplings sum = span->terms[span->count - 1];
  for (int k = span->count - 2; k >= 0; k--) {
    qk_spin_couplings next = span->terms[k];
    add_scaled(&next, at, &sum);
    sum = next;
  }
  return sum;
}

static double rate_at(const qk_spin_track *s, double log_x) {
  const qk_spin_couplings c = couplings_on_track(s, log_x);
  return qk_precession_rate(&s->constants, &c);
}

/* By Simpson's rule, over parts in which the rate changes by less than a factor of three. */
double qk_spin_steps_between(const qk_spin_track *s, double from, double to) {
  if (!s->track)
    return (to - from) * qk_precession_rate(&s->constants, s->steady.terms);
  const double length = fmin(to, s->track->end) - from;
  const int halves = 2 + 2 * (int)(2 * fmax(0, length));
  double sum = 0;
  for (int k = 0; length > 0 && k <= halves; k++)
    sum += (k % halves == 0 ? 1 : 2 + 2 * (k % 2)) * rate_at(s, from + length * k / halves);
  return sum * fmax(0, length) / (3 * halves);
}

bool qk_spins_can_reach(const qk_spin_track *s, double from, double to) {
  return qk_spin_steps_between(s, fmin(from, s->origin), fmax(to, s->origin)) <= QK_MOST_SPIN_STEPS;
}

static bool expand(qk_spin_track *s, const step *start, double direction, expansion *e) {
  double edge = 0;
  const qk_spin_span *span = span_from(s, start->from, direction, &edge);
  if (!span)
    return false;
  qk_spin_couplings c[NODES] = {0};
  memcpy(c, span->terms, (size_t)span->count * sizeof *c);
  const double at = (start->from - span->middle) / span->half;
  for (int done = 0; done < TERMS - 1; done++) /* Horner's shift of the origin */
    for (int k = span->count - 2; k >= done; k--)
      add_scaled(&c[k], at, &c[k + 1]);
  const double length =
      fmin(fmin(1 / qk_precession_rate(&s->constants, c), 1e300), LONGEST_STEP * fabs(span->half));
  e->from = start->from;
  e->unit = direction * length;
  e->to = length < direction * (edge - e->from) ? e->from + e->unit : edge;
  double power = 1;
  for (int k = 0; k < TERMS - 1; k++) {
    c[k].a *= power * e->unit;
    c[k].b *= power * e->unit;
    c[k].c_over_l *= power;
    power *= e->unit / span->half;
  }
  e->series[0] = start->state;
  qk_expand_spins(&s->constants, c, e->series);
  return true;
}

/* It lasts until the next call. NULL when out of memory. */
static const expansion *expansion_of(qk_spin_track *s, int side, size_t number) {
  const size_t key = 1 + (size_t)side + 2 * number;
  const size_t slot = (key - 1) % MOST_RECENT;
  expansion *recent = qk_scratch_for(&s->recent, slot + 1, sizeof *recent);
  if (!recent)
    return NULL;
  while (s->recent_count <= slot)
    recent[s->recent_count++].key = 0;
  /* NOLINTNEXTLINE(clang-analyzer-core.*): the slots that were there have kept their keys */
  if (recent[slot].key != key && !expand(s, (const step *)s->sides[side].steps.data + number,
                                         side == AFTER ? 1 : -1, &recent[slot]))
    return NULL;
  recent[slot].key = key;
  return &recent[slot];
}

/* Takes steps until one holds the position. One that round-off has put just outside the track gets
 * the last step. */
static bool reach(qk_spin_track *s, int side, double position) {
  const double direction = side == AFTER ? 1 : -1;
  if (s->track)
    position = fmax(s->track->first, s->outlasts_track ? position : fmin(position, s->track->end));
  while (s->sides[side].count == 0 || direction * (position - s->sides[side].edge) > 0) {
    const size_t number = s->sides[side].count;
    step *steps = qk_scratch_for(&s->sides[side].steps, number + 1, sizeof *steps);
    if (!steps)
      return false;
    steps[number] = (step){s->sides[side].state, s->sides[side].edge};
    const expansion *e = expansion_of(s, side, number);
    if (!e)
      return false;
    s->sides[side].count++;
    s->sides[side].edge = e->to;
    s->sides[side].state = qk_sum_spin_series(e->series, (e->to - e->from) / e->unit);
    if (e->to == e->from)
      break;
  }
  return true;
}

/* A position on the border of two steps belongs to the one that is nearer the origin. */
static const expansion *expansion_at(qk_spin_track *s, double position) {
  const int side = position < s->origin ? BEFORE : AFTER;
  if (!reach(s, side, position))
    return NULL;
  const step *steps = s->sides[side].steps.data;
  size_t low = 0;
  for (size_t high = s->sides[side].count; high - low > 1;) {
    const size_t middle = (low + high) / 2;
    const double from = steps[middle].from;
    *((side == AFTER ? position > from : position < from) ? &low : &high) = middle;
  }
  return expansion_of(s, side, low);
}

bool qk_spins_at(qk_spin_track *s, double position, qk_spin_state *state) {
  const expansion *e = expansion_at(s, position);
  if (e)
    *state = qk_sum_spin_series(e->series, (position - e->from) / e->unit);
  return e;
}

static inline qk_spinor rotation_in(const expansion *e, double position) {
  const double at = (position - e->from) * (1 / e->unit);
  qk_both re = e->series[TERMS - 1].re;
  qk_both im = e->series[TERMS - 1].im;
  for (int k = TERMS - 2; k >= 0; k--) {
    re = e->series[k].re + at * re;
    im = e->series[k].im + at * im;
  }
  return (qk_spinor){{re[0], re[1]}, {im[0], im[1]}};
}

bool qk_rotations_at(qk_spin_track *s, size_t count, const double *positions,
                     qk_spinor *restrict rotations) {
  for (size_t j = 0; j < count;) {
    const expansion *e = expansion_at(s, positions[j]);
    if (!e)
      return false;
    const double low = fmin(e->from, e->to);
    const double high = fmax(e->from, e->to);
    do {
      rotations[j] = rotation_in(e, positions[j]);
    } while (++j < count && positions[j] > low && positions[j] < high);
  }
  return true;
}

bool qk_rotation_around(qk_spin_track *s, double position, qk_rotation_stencil *stencil) {
  position = fmin(position, s->track->end);
  const qk_spin_span *span = span_from(s, position, -1, &(double){0});
  if (!span)
    return false;
  const qk_spin_couplings c = couplings_in(span, position);
  const expansion *e = expansion_at(s, position);
  if (!e)
    return false;
  const qk_spin_state here = qk_sum_spin_series(e->series, (position - e->from) / e->unit);
  const double total[] = {here.x[0] + here.x[1], here.y[0] + here.y[1],
                          here.z[0] + here.z[1] + c.l};
  stencil->rate_squared =
      9 * c.b * c.b * (total[0] * total[0] + total[1] * total[1] + total[2] * total[2]);
  stencil->spacing = STENCIL_SPACING / (1 + qk_precession_rate(&s->constants, &c));
  for (int k = 0; k < 3; k++)
    stencil->rotations[k] = rotation_in(e, position + (k - 1) * stencil->spacing);
  return true;
}
