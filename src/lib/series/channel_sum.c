/* The response is smooth along a line, so it is evaluated at a few frequencies of each run and
 * interpolated. Only the phase from the detector's position, which can turn many times within a
 * run, is evaluated at every frequency. The runs depend on the times and the site, and never on the
 * source's direction, so that the channels can be differentiated on the sky. */
#include "series/channel_sum.h"

#include "base/fourier.h"
#include "physics/constants.h"

/* Each of these bounds the angle, in radians, by which the response's fastest term turns within a
 * run. The interpolation is then good to a few parts in 1e5. */
#define STILL_ANGLE 2e-4 /* for a constant */
#define SMALL_ANGLE 0.02 /* for three nodes */
#define MOST_ANGLE 1.0   /* for five */
/* Time is far from a polynomial in frequency over a wider ratio than this. */
#define WIDEST_RATIO 1.25
#define EARTH_RADIUS 0.0213 /* light seconds */

enum { MOST_NODES = 5, TIME_TERMS = 2 * QK_CHIRP_NODES - 1 };

/* One station in one frame. */
typedef struct {
  const qk_channel_sum *sum;
  const qk_site *site;
  const qk_wave_frame *frame;
  qk_time_advance advance;
  double complex *channels;
} projection;

size_t qk_channel_total(const qk_channel_sum *sum) {
  size_t total = 0;
  for (size_t k = 0; k < sum->station_count; k++)
    total += (size_t)sum->stations[k].site->channel_count;
  return total;
}

static void find_response(const projection *p, double time, double frequency,
                          qk_channel_responses *response) {
  qk_antenna antenna;
  qk_antenna_at(p->site, p->frame, p->sum->epoch, time, &antenna);
  qk_antenna_response(&antenna, frequency, response);
}

/* Sets the phase factor exp(2πif n·r) of the detector's centre, at each frequency and its
 * time. */
static void find_phasors(const projection *p, size_t first, size_t count, double complex *phasors) {
  const qk_channel_sum *sum = p->sum;
  double angles[QK_BLOCK] = {0};
  for (size_t k = 0; k < count; k++) {
    angles[k] = -p->advance.rate * sum->times[first + k];
    phasors[k] = 1;
  }
  sum->kernel->turn(angles, NULL, count, (double *)phasors);
  for (size_t k = 0; k < count; k++) {
    angles[k] = -QK_TWO_PI * sum->frequencies[first + k] *
                (p->advance.fixed + p->advance.cosine * creal(phasors[k]) +
                 p->advance.sine * cimag(phasors[k]));
    phasors[k] = 1;
  }
  sum->kernel->turn(angles, NULL, count, (double *)phasors);
}

/* Adds a run of frequencies with the response at its middle time. This is for long waves on the
 * ground, whose patterns are real. */
static void add_constant_run(const projection *p, size_t first, size_t count) {
  const qk_channel_sum *sum = p->sum;
  const double time = (sum->times[first] + sum->times[first + count - 1]) / 2;
  const double slope = -QK_TWO_PI * qk_advance_at(&p->advance, time);
  qk_channel_responses response;
  double angles[QK_BLOCK];
  double complex values[QK_BLOCK];
  find_response(p, time, 0, &response);
  for (size_t k = 0; k < count; k++)
    angles[k] = slope * sum->frequencies[first + k];
  for (size_t channel = 0; channel < (size_t)p->site->channel_count; channel++) {
    const double plus = creal(response.of[channel][0]);
    const double cross = creal(response.of[channel][1]);
    double complex *out = p->channels + channel * sum->count + first;
    for (size_t k = 0; k < count; k++)
      values[k] = plus * sum->plus[first + k] + cross * sum->cross[first + k];
    sum->kernel->turn(angles, NULL, count, (double *)values);
    for (size_t k = 0; k < count; k++)
      out[k] += values[k];
  }
}

/* Picks the frequencies that are nearest to Chebyshev and Lobatto's nodes. False if two coincide.
 */
static bool choose_nodes(const double *frequencies, size_t count, size_t node_count,
                         size_t nodes[MOST_NODES]) {
  static const double shares[2][MOST_NODES] = {{0, 0.5, 1}, {0, 0.146, 0.5, 0.854, 1}};
  const double width = frequencies[count - 1] - frequencies[0];
  size_t at = nodes[0] = 0;
  for (size_t node = 1; node < node_count; node++) {
    const double wanted = frequencies[0] + width * shares[node_count == MOST_NODES][node];
    while (at + 1 < count && frequencies[at] + frequencies[at + 1] <= 2 * wanted)
      at++;
    nodes[node] = at;
    if (!(frequencies[at] - frequencies[nodes[node - 1]] > 0.01 * width))
      return false;
  }
  return true;
}

/* Adds a run with the response interpolated in frequency, by Newton's divided differences. */
static void add_interpolated_run(const projection *p, size_t first, size_t count,
                                 const size_t *nodes, size_t node_count) {
  const qk_channel_sum *sum = p->sum;
  const double *f = sum->frequencies + first;
  qk_channel_responses at[MOST_NODES];
  double complex phasors[QK_BLOCK];
  for (size_t node = 0; node < node_count; node++)
    find_response(p, sum->times[first + nodes[node]], f[nodes[node]], &at[node]);
  find_phasors(p, first, count, phasors);
  for (size_t channel = 0; channel < (size_t)p->site->channel_count; channel++) {
    double complex terms[MOST_NODES][2] = {{0}};
    double node_f[MOST_NODES] = {0};
    for (size_t node = 0; node < node_count; node++) {
      memcpy(terms[node], at[node].of[channel], sizeof terms[node]);
      node_f[node] = f[nodes[node]];
    }
    for (size_t order = 1; order < node_count; order++)
      for (size_t node = node_count - 1; node >= order; node--)
        for (int side = 0; side < 2; side++)
          terms[node][side] = (terms[node][side] - terms[node - 1][side]) *
                              (1 / (node_f[node] - node_f[node - order]));
    double complex *out = p->channels + channel * sum->count + first;
    for (size_t k = 0; k < count; k++) {
      double complex plus = terms[MOST_NODES - 1][0];
      double complex cross = terms[MOST_NODES - 1][1];
      for (int node = MOST_NODES - 2; node >= 0; node--) {
        plus = terms[node][0] + (f[k] - node_f[node]) * plus;
        cross = terms[node][1] + (f[k] - node_f[node]) * cross;
      }
      out[k] += qk_product(phasors[k], qk_product(plus, sum->plus[first + k]) +
                                           qk_product(cross, sum->cross[first + k]));
    }
  }
}

/* Adds up to MOST_NODES frequencies, with the response evaluated at each. */
static void add_exactly(const projection *p, size_t first, size_t count) {
  const qk_channel_sum *sum = p->sum;
  double complex phasors[MOST_NODES];
  find_phasors(p, first, count, phasors);
  for (size_t k = first; k < first + count; k++) {
    qk_channel_responses r;
    find_response(p, sum->times[k], sum->frequencies[k], &r);
    for (size_t channel = 0; channel < (size_t)p->site->channel_count; channel++)
      p->channels[channel * sum->count + k] +=
          qk_product(phasors[k - first], qk_product(r.of[channel][0], sum->plus[k]) +
                                             qk_product(r.of[channel][1], sum->cross[k]));
  }
}

/* Adds up to QK_BLOCK consecutive frequencies, in the cheapest way that is accurate enough.
 * NOLINTNEXTLINE(misc-no-recursion): each call halves them */
static void add_run(const projection *p, size_t first, size_t count) {
  const double *f = p->sum->frequencies + first;
  const double *times = p->sum->times + first;
  const double size = 3 * (qk_is_in_space(p->site) ? p->site->arm : qk_effective_arm(p->site));
  const double omega = QK_TWO_PI * f[count - 1];
  const double turn = qk_site_turn_rate(p->site) * fabs(times[count - 1] - times[0]);
  const double by_time = turn * (4 + omega * size);
  const double angle = by_time + (omega - QK_TWO_PI * f[0]) * size;
  const size_t node_count = angle < SMALL_ANGLE ? 3 : MOST_NODES;
  size_t nodes[MOST_NODES];
  if (size == 0 && by_time + turn * omega * EARTH_RADIUS < STILL_ANGLE) {
    add_constant_run(p, first, count);
  } else if (count <= node_count) {
    add_exactly(p, first, count);
  } else if (angle < MOST_ANGLE &&
             (f[count - 1] < WIDEST_RATIO * f[0] || by_time < 5 * STILL_ANGLE) &&
             choose_nodes(f, count, node_count, nodes)) {
    add_interpolated_run(p, first, count, nodes, node_count);
  } else {
    add_run(p, first, count / 2);
    add_run(p, first + count / 2, count - count / 2);
  }
}

static bool observes(const qk_station *station, double time) {
  return time >= station->from && time <= station->to;
}

/* Adds the term to the channels of each station that observes it, in each frame, and then clears
 * it. Its times must have been set, and must rise or fall throughout. */
static void take_term(const qk_channel_sum *sum, size_t first, size_t end) {
  double complex *channels = sum->channels;
  for (const qk_wave_frame *frame = sum->frames; frame < sum->frames + sum->frame_count; frame++)
    for (size_t k = 0; k < sum->station_count; k++) {
      const qk_station *station = &sum->stations[k];
      const projection p = {sum, station->site, frame,
                            qk_advance_of(station->site, frame, sum->epoch), channels};
      size_t low = first;
      size_t high = end;
      while (low < high && !observes(station, sum->times[low]))
        low++;
      while (low < high && !observes(station, sum->times[high - 1]))
        high--;
      for (; low < high; low += QK_BLOCK)
        add_run(&p, low, high - low < QK_BLOCK ? high - low : QK_BLOCK);
      channels += (size_t)station->site->channel_count * sum->count;
    }
  memset(sum->plus + first, 0, (end - first) * sizeof *sum->plus);
  memset(sum->cross + first, 0, (end - first) * sizeof *sum->cross);
}

void qk_take_clocked_term(const qk_channel_sum *sum, int m, size_t first, size_t end) {
  const qk_orbit_clock *clock = &sum->clock;
  const double harmonic = m ? abs(m) : 1; /* the strongest line of m = 0 is near Ω */
  size_t k = first;
  for (size_t node = 0; node < clock->count; node++) {
    const double top = harmonic * clock->frequency[node];
    const double slope = node ? (clock->time[node] - clock->time[node - 1]) /
                                    (top - harmonic * clock->frequency[node - 1])
                              : 0;
    for (; k < end && sum->frequencies[k] < top; k++)
      sum->times[k] = clock->time[node] + slope * (sum->frequencies[k] - top);
  }
  for (; k < end; k++)
    sum->times[k] = clock->time[clock->count - 1];
  take_term(sum, first, end);
}

/* A chirp's time, as a polynomial in (frequency × to_omega − middle). */
typedef struct {
  double to_omega, middle, terms[TIME_TERMS];
} chirp_clock;

bool qk_take_chirp(qk_channel_sum *sum, const qk_chirps *chirps, size_t which, size_t slot,
                   bool is_new, size_t first, size_t end) {
  chirp_clock *clocks = qk_scratch_for(&sum->chirp_clocks, slot + 1, sizeof *clocks);
  if (!clocks)
    return false;
  if (is_new) {
    clocks[slot].to_omega = QK_TWO_PI * sum->mass_seconds;
    clocks[slot].middle = chirps->middle[which];
    for (int term = 0; term < TIME_TERMS; term++)
      clocks[slot].terms[term] = -(term + 1) * chirps->phase[term + 1][which] * sum->mass_seconds;
    clocks[slot].terms[0] += sum->origin;
  }
  const chirp_clock clock = clocks[slot];
  for (size_t k = first; k < end; k++) {
    const double offset = sum->frequencies[k] * clock.to_omega - clock.middle;
    double time = clock.terms[TIME_TERMS - 1];
    for (int term = TIME_TERMS - 2; term >= 0; term--)
      time = clock.terms[term] + offset * time;
    sum->times[k] = time;
  }
  take_term(sum, first, end);
  return true;
}
