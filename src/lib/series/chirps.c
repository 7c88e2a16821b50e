/* Chooses the pieces of an interval over which each line is fitted, and hands the lines to the
 * kernel in batches that fill its vectors. kernel/chirp_fit.h has the stationary-phase formula. */
#include "series/chirps.h"

#include "response/precession.h"

/* A fit is accepted if its last term is under these: in radians for the phase, and relative for the
 * amplitude. The terms that it leaves out are far smaller. */
#define PHASE_TOLERANCE 5e-4
#define AMPLITUDE_TOLERANCE 2e-3
/* Both ends of a chirp's range of frequencies are lowered by this fraction, so that round-off
 * cannot exclude a frequency at which a line starts exactly. */
#define NUDGE 1e-11

/* A piece holds at most this many steps of the spins, or its nodes could miss a whole turn. */
#define MOST_SPIN_STEPS 6.0

/* Stationary phase fails where a line's frequency turns back. Pieces are halved towards such a
 * point at most MOST_HALVINGS times, and the sliver that still holds it is left out. */
enum { NODES = QK_CHIRP_NODES, MOST_HALVINGS = 8 };

/* The job's interval, or one of its repeated halves. Index 1 is the whole interval, and index k has
 * the halves 2k and 2k + 1. */
typedef struct {
  int index, halvings;
  double offset, length; /* in ln x; the offset is from the start of the job's interval */
  double since_join;     /* the time from the join to its start; used only in the fade */
  qk_chirp_piece shared;
} piece;

/* One line on one piece, and the frequencies that it is added to. A mesh is a list of these. */
typedef struct {
  int number, piece, m, j;
  int sign; /* −1 for the line's mirror image, which has the positive frequency where ω < 0 */
  size_t first, end; /* of the series' frequencies */
  size_t slot;       /* its index in the mesh */
} chirp_choice;

/* Chirps that wait to be fitted together. */
typedef struct {
  qk_chirps chirps;
  chirp_choice choices[QK_MOST_LANES];
  qk_chirp_line *lines[QK_MOST_LANES]; /* NULL for a chirp that is replayed from a mesh */
  int least_halvings;                  /* of any piece that is fitted */
  /* Of a tilted signal: the frame at the nodes of the piece with this index, or 0 for none. */
  int framed_piece;
  qk_turning_frame frame;
} batch;

/* Finds the weights that interpolate a line's amplitude, and its first two time derivatives, from
 * the table's nodes to `log_x`. In the fade they include the window 1 − G, which fades the inspiral
 * out before the merger. */
static void find_weights(const qk_chirp_job *job, double log_x, double since_join,
                         const qk_motion *motion, double weights[3][QK_LINE_NODES]) {
  const qk_line_table *table = job->table;
  const qk_signal *signal = job->signal;
  double window[3] = {1};
  if (job->is_fading) {
    const double c = 1 + (since_join + QK_FADE_LEAD) / signal->fade_time;
    window[0] = 1 - qk_smooth_step(c);
    window[1] = -30 * c * c * (1 - c) * (1 - c) / signal->fade_time;
    window[2] = -60 * c * (1 - c) * (1 - 2 * c) / (signal->fade_time * signal->fade_time);
  }
  const double position = (log_x - table->middle) * table->scale;
  const double speed = table->scale * motion->log_x[0];
  for (int node = 0; node < QK_LINE_NODES; node++) {
    /* The node's Lagrange polynomial, its derivative in the position, and half its second
     * derivative, by Horner's rule. */
    double w[3] = {0};
    for (int term = QK_LINE_NODES - 1; term >= 0; term--) {
      w[2] = w[2] * position + w[1];
      w[1] = w[1] * position + w[0];
      w[0] = w[0] * position + table->fit.basis[node][term];
    }
    const double rate = w[1] * speed;
    weights[0][node] = window[0] * w[0];
    weights[1][node] = window[1] * w[0] + window[0] * rate;
    weights[2][node] =
        window[2] * w[0] + 2 * window[1] * rate +
        window[0] * (2 * w[2] * speed * speed + w[1] * table->scale * motion->log_x[1]);
  }
}

/* Fills in what all lines share at node k of a piece: the time and phases since its start, their
 * time derivatives, and the interpolation weights. */
static void find_node(const qk_chirp_job *job, piece *p, int k) {
  const qk_track *track = &job->signal->track;
  const qk_interval from_start = {job->part.from + p->offset,
                                  p->length * (1 + qk_lobatto_node(k, NODES)) / 2};
  const qk_change change = qk_track_across(track, from_start);
  const qk_motion motion = qk_track_motion(track, from_start.from + from_start.length);
  memcpy(p->shared.nodes[k].change, change.of, sizeof change.of);
  memcpy(p->shared.nodes[k].mean_phase, motion.mean_phase, sizeof motion.mean_phase);
  memcpy(p->shared.nodes[k].mean_anomaly, motion.mean_anomaly, sizeof motion.mean_anomaly);
  find_weights(job, from_start.from + from_start.length, p->since_join + change.of[QK_TIME],
               &motion, p->shared.nodes[k].weights);
}

static piece whole_interval(const qk_chirp_job *job) {
  const qk_signal *signal = job->signal;
  piece p = {.index = 1,
             .length = job->part.length,
             .shared = {.scale = job->scale, .next_order = job->next_order}};
  memcpy(p.shared.first, job->first.of, sizeof job->first.of);
  if (job->is_fading) {
    p.shared.by_fade = 3 / (signal->fade_time * signal->fade_time);
    p.since_join = -qk_track_time_left(&signal->track, job->part.from);
  }
  for (int k = 0; k < NODES; k++)
    find_node(job, &p, k);
  return p;
}

/* Returns the first (0) or second (1) half of a piece. The half's ends are nodes of the whole, and
 * are reused. */
static piece half_of(const qk_chirp_job *job, const piece *whole, int half) {
  const int first = half * (NODES / 2);
  const double *before = whole->shared.nodes[first].change;
  piece p = *whole;
  p.index += p.index + half;
  p.halvings++;
  p.length /= 2;
  p.offset += half * p.length;
  p.since_join += before[QK_TIME];
  p.shared.nodes[0] = whole->shared.nodes[first];
  p.shared.nodes[NODES - 1] = whole->shared.nodes[first + NODES / 2];
  for (int unknown = 0; unknown < QK_UNKNOWNS; unknown++) {
    p.shared.first[unknown] += before[unknown];
    p.shared.nodes[0].change[unknown] = 0;
    p.shared.nodes[NODES - 1].change[unknown] -= before[unknown];
  }
  for (int k = 1; k < NODES - 1; k++)
    find_node(job, &p, k);
  return p;
}

/* Appends a chirp to the mesh. Returns false when out of memory. */
static bool record(qk_chirp_mesh *mesh, const chirp_choice *c) {
  chirp_choice *chirps = qk_scratch_for(&mesh->chirps, mesh->count + 1, sizeof *c);
  if (!chirps)
    return false;
  chirps[mesh->count] = *c;
  chirps[mesh->count].slot = mesh->count;
  mesh->count++;
  return true;
}

/* Returns false when out of memory. */
static bool fit_batch(const qk_chirp_job *job, const piece *p, batch *b) {
  if (!job->sight || !b->chirps.count) {
    job->kernel->fit_chirps(&p->shared, &b->chirps);
    return true;
  }
  for (int k = 0; b->framed_piece != p->index && k < NODES; k++)
    if (!qk_find_frame_node(job->signal,
                            job->part.from + p->offset +
                                p->length * (1 + qk_lobatto_node(k, NODES)) / 2,
                            k, &b->frame))
      return false;
  if (b->framed_piece != p->index)
    job->kernel->weigh_modes(job->sight, &b->frame);
  b->framed_piece = p->index;
  job->kernel->fit_turning_chirps(&p->shared, &b->frame, &b->chirps);
  return true;
}

/* Fits the batch's chirps, adds the good ones to the series, and empties the batch. A line with a
 * poor fit is marked to be tried on the piece's halves. A line and its mirror image have the same
 * errors, so they pass or fail together. Returns false when out of memory. */
static bool flush(const qk_chirp_job *job, const piece *p, batch *b) {
  const qk_frequency_series *series = job->series;
  qk_chirps *chirps = &b->chirps;
  for (size_t k = 0; chirps->count && k < QK_MOST_LANES; k++) {
    const chirp_choice *c = &b->choices[k < chirps->count ? k : 0];
    chirps->m[k] = c->sign * c->m;
    chirps->j[k] = c->sign * c->j;
    chirps->sign[k] = c->sign;
    chirps->values[k] = qk_line_values(job->table, c->m, c->j);
  }
  if (!fit_batch(job, p, b))
    return false;
  for (size_t k = 0; k < chirps->count; k++) {
    const chirp_choice *c = &b->choices[k];
    qk_chirp_line *line = b->lines[k];
    if (line && !(chirps->phase_error[k] <= line->slack * PHASE_TOLERANCE &&
                  chirps->amplitude_error[k] <= line->slack * AMPLITUDE_TOLERANCE)) {
      line->halvings = p->halvings + 1;
      continue;
    }
    const size_t at = qk_split_offset(series, c->sign * c->m) + c->first;
    job->kernel->add_chirp(chirps, k, c->end - c->first, series->omega + c->first,
                           (double *)(series->h_plus + at), (double *)(series->h_cross + at));
    const size_t slot = !job->mesh ? 0 : line ? job->mesh->count : c->slot;
    if (series->channel_sum &&
        !qk_take_chirp(series->channel_sum, chirps, k, slot, line, c->first, c->end))
      return false;
    if (line && job->mesh && !record(job->mesh, c))
      return false;
  }
  chirps->count = 0;
  return true;
}

/* Puts a chirp in the batch, and flushes the batch if it is then full. A tilted signal's batch
 * holds one m. */
static bool queue(const qk_chirp_job *job, const piece *p, chirp_choice c, qk_chirp_line *line,
                  batch *b) {
  if (job->sight && b->chirps.count && b->choices[0].m != c.m && !flush(job, p, b))
    return false;
  b->choices[b->chirps.count] = c;
  b->lines[b->chirps.count++] = line;
  return b->chirps.count < QK_MOST_LANES || flush(job, p, b);
}

/* Sets the line's ω = mΩ + jn at the piece's nodes. Returns whether ω is monotonic there, as
 * stationary phase requires. */
static bool find_frequencies(const qk_chirp_piece *p, const qk_chirp_line *line,
                             double omega[NODES]) {
  int rises = 0;
  int falls = 0;
  for (int k = 0; k < NODES; k++) {
    const double rate = line->m * p->nodes[k].mean_phase[1] + line->j * p->nodes[k].mean_anomaly[1];
    omega[k] = line->m * p->nodes[k].mean_phase[0] + line->j * p->nodes[k].mean_anomaly[0];
    rises += rate > 0 && (k == 0 || omega[k] > omega[k - 1]);
    falls += rate < 0 && (k == 0 || omega[k] < omega[k - 1]);
  }
  return rises == NODES || falls == NODES;
}

/* Queues a line for the series' frequencies that it sweeps on this piece, and its mirror image for
 * those that −ω sweeps. A line that is not monotonic is marked for the halves instead. */
static bool queue_line(const qk_chirp_job *job, const piece *p, qk_chirp_line *line, batch *b) {
  double omega[NODES];
  const bool is_monotonic = find_frequencies(&p->shared, line, omega);
  line->halvings = p->halvings + !is_monotonic;
  for (int sign = 1; is_monotonic && sign >= -1; sign -= 2) {
    const bool rises = sign * omega[1] > sign * omega[0];
    const double low = sign * omega[rises ? 0 : NODES - 1] * (1 - NUDGE);
    const double high = sign * omega[rises ? NODES - 1 : 0] * (1 - NUDGE);
    if (high <= 0)
      continue;
    size_t range[2];
    qk_first_frequencies_from(job->series, (double[]){low > 0 ? low : 0x1p-1000, high}, range);
    const chirp_choice c = {job->number, p->index, line->m, line->j, sign, range[0], range[1], 0};
    if (c.first < c.end && p->halvings < b->least_halvings)
      line->halvings = p->halvings + 1;
    else if (c.first < c.end && !queue(job, p, c, line, b))
      return false;
  }
  return true;
}

/* Adds the lines that no larger piece could fit, and recurses into the halves for those that fail
 * here too. */
/* NOLINTNEXTLINE(misc-no-recursion): MOST_HALVINGS bounds it */
static bool add_piece(const qk_chirp_job *job, const piece *p, batch *b) {
  qk_chirp_line *const end = job->lines + job->line_count;
  for (qk_chirp_line *line = job->lines; line < end; line++)
    if (line->halvings >= p->halvings && !queue_line(job, p, line, b))
      return false;
  if (!flush(job, p, b))
    return false;
  bool is_done = true;
  for (const qk_chirp_line *line = job->lines; line < end; line++)
    is_done &= line->halvings <= p->halvings;
  for (int half = 0; !is_done && p->halvings < b->least_halvings + MOST_HALVINGS && half < 2;
       half++) {
    const piece part = half_of(job, p, half);
    if (!add_piece(job, &part, b))
      return false;
  }
  return true;
}

/* Whether piece `index` is piece `ancestor`, or comes from it by halving. */
static bool is_within(int index, int ancestor) {
  while (index > ancestor)
    index /= 2;
  return index == ancestor;
}

/* Adds the chirps that a complete mesh lists from `c` on, without testing their fits. The mesh
 * lists a piece's chirps, and then those of its halves. Returns the first entry beyond them, or
 * NULL when out of memory. */
/* NOLINTNEXTLINE(misc-no-recursion): MOST_HALVINGS bounds it */
static const chirp_choice *replay(const qk_chirp_job *job, const piece *p, const chirp_choice *c,
                                  batch *b) {
  const chirp_choice *end = (const chirp_choice *)job->mesh->chirps.data + job->mesh->count;
  for (; c < end && c->number == job->number && c->piece == p->index; c++) {
    const qk_harmonics all = job->table->all[c->m];
    if (c->j >= all.first && c->j < all.first + all.count && !queue(job, p, *c, NULL, b))
      return NULL;
  }
  if (!flush(job, p, b))
    return NULL;
  for (int half = 0; c && half < 2; half++)
    if (c < end && c->number == job->number && is_within(c->piece, 2 * p->index + half)) {
      const piece part = half_of(job, p, half);
      c = replay(job, &part, c, b);
    }
  return c;
}

bool qk_add_chirps(const qk_chirp_job *job) {
  const piece whole = whole_interval(job);
  batch b;
  b.chirps.count = 0;
  b.least_halvings = b.framed_piece = 0;
  if (!job->mesh || !job->mesh->is_complete) {
    const double steps = job->sight ? qk_spin_steps_between(&job->signal->spins, job->part.from,
                                                            job->part.from + job->part.length)
                                    : 0;
    while (ldexp(MOST_SPIN_STEPS, b.least_halvings) < fmin(steps, QK_MOST_SPIN_STEPS))
      b.least_halvings++;
    for (size_t k = 0; k < job->line_count; k++)
      job->lines[k].halvings = 0;
    return add_piece(job, &whole, &b);
  }
  const chirp_choice *chirps = job->mesh->chirps.data;
  for (size_t k = 0; k < job->mesh->count; k++)
    if (chirps[k].number == job->number)
      return replay(job, &whole, chirps + k, &b);
  return true;
}
