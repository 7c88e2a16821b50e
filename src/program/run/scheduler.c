/* Sizes each rank's shares from its measured speed, and moves work from slow ranks to idle ones. */
#include "run/scheduler.h"

#include "run/supply.h"
#include "sampling/points.h"

#include <stdlib.h>
#include <string.h>

/* A round's usual length, which is long compared with its overhead. Ranks wait at the end of a
 * round for the last point to finish, so where points are slow, a round grows to hold
 * SLOW_POINTS_IN_A_ROUND of them. */
#define ROUND_SECONDS 0.4
#define SLOW_POINTS_IN_A_ROUND 20
#define LONGEST_ROUND_SECONDS 5.0
/* A share holds work for this many rounds, so that a rank seldom runs out when its points get
 * cheaper. Its size grows by at most the factor MOST_GROWTH from one round to the next. */
#define ROUNDS_IN_A_SHARE 1.5
#define MOST_GROWTH 4
/* The shortest of the last rounds, unless a point takes longer. */
#define LAST_ROUND_SECONDS 0.1
enum { ROUND_ROW_BYTES = 64 << 20 };

/* A share that a rank holds. */
typedef struct {
  qk_share share;     /* what is left of it */
  size_t offset;      /* where its table rows begin in the schedule's buffer, in bytes */
  uint64_t first_row; /* the number of the first table row that is stored there */
} holding;

typedef struct {
  holding held[QK_SHARES_HELD];
  double size;  /* the points to give it in a share */
  double pace;  /* the seconds that each of its last points took */
  bool ran_out; /* in the last round, while others had work left */
} rank_state;

typedef struct {
  double seconds;
  rank_state *rank;
} backlog;

struct qk_scheduler {
  qk_supply supply;
  int ranks;
  qk_share_limit limit;
  bool in_pieces; /* a share is a piece of one series, and a round is one piece for each rank */
  double seconds, slowest;
  rank_state *states;
  backlog *backlogs;
  int *offsets_and_sizes;
  qk_schedule schedule;
};

/* Allocates the schedule, lowering the largest share if need be so that all table rows fit in
 * ROUND_ROW_BYTES. */
static bool make_room(qk_scheduler *s) {
  const size_t ranks = (size_t)s->ranks;
  const size_t row_size = s->supply.row_size;
  const uint64_t per_row = qk_points_per_row(s->supply.space);
  const uint64_t fits = ROUND_ROW_BYTES / (row_size + 1) / (QK_SHARES_HELD * ranks) + 1;
  if (row_size && s->limit.points / per_row >= fits)
    s->limit.points = fits * per_row;
  const size_t part = (s->limit.points / per_row + 2) * row_size;
  s->schedule.rows = malloc(QK_SHARES_HELD * ranks * part + 1);
  s->schedule.assignments = calloc(ranks, sizeof(qk_assignment));
  s->states = calloc(ranks, sizeof *s->states);
  s->backlogs = calloc(ranks, sizeof *s->backlogs);
  s->offsets_and_sizes = calloc(ranks * 2 * QK_SHARES_HELD, sizeof(int));
  if (!s->schedule.rows || !s->schedule.assignments || !s->states || !s->backlogs ||
      !s->offsets_and_sizes)
    return false;
  for (size_t k = 0; k < QK_SHARES_HELD; k++) {
    s->schedule.row_offsets[k] = s->offsets_and_sizes + 2 * k * ranks;
    s->schedule.row_sizes[k] = s->schedule.row_offsets[k] + ranks;
    for (size_t rank = 0; rank < ranks; rank++)
      s->states[rank].held[k].offset = (rank * QK_SHARES_HELD + k) * part;
  }
  return true;
}

qk_scheduler *qk_scheduler_new(const qk_study *study, const qk_layout *layout, int ranks,
                               const qk_work *work, qk_error *error) {
  qk_scheduler *s = malloc(sizeof *s);
  qk_error_set(error, "out of memory");
  if (!s)
    return NULL;
  const qk_share_limit limit = qk_share_limit_of(layout);
  *s = (qk_scheduler){.ranks = ranks,
                      .limit = limit,
                      .in_pieces = limit.samples < layout->samples,
                      .seconds = ROUND_SECONDS};
  if (qk_supply_open(&s->supply, study, layout, work, error) && make_room(s))
    return s;
  qk_scheduler_free(s);
  return NULL;
}

void qk_scheduler_free(qk_scheduler *s) {
  if (!s)
    return;
  qk_supply_close(&s->supply);
  free(s->states);
  free(s->backlogs);
  free(s->offsets_and_sizes);
  free(s->schedule.assignments);
  free(s->schedule.rows);
  free(s);
}

static size_t row_offset(const qk_scheduler *s, const holding *h, uint64_t point) {
  return h->offset +
         (point / qk_points_per_row(s->supply.space) - h->first_row) * s->supply.row_size;
}

static size_t row_bytes(const qk_scheduler *s, const qk_share *share) {
  return qk_share_rows(s->supply.space, share) * s->supply.row_size;
}

static void start_holding(const qk_scheduler *s, holding *h, qk_share share) {
  h->share = share;
  h->first_row = share.first_point / qk_points_per_row(s->supply.space);
}

static uint64_t points_held(const rank_state *r) {
  return r->held[0].share.points + r->held[1].share.points;
}

/* Moves the later half of the giver's points to the taker, or as much of that half as lies in the
 * giver's last share. */
static void hand_over(qk_scheduler *s, rank_state *giver, rank_state *taker) {
  holding *from = &giver->held[giver->held[1].share.points > 0];
  holding *to = &taker->held[taker->held[0].share.points > 0];
  const uint64_t half = points_held(giver) / 2;
  qk_share share = from->share;
  share.points = half < share.points ? half : share.points;
  from->share.points -= share.points;
  share.first_point += from->share.points;
  start_holding(s, to, share);
  memcpy(s->schedule.rows + to->offset, s->schedule.rows + row_offset(s, from, share.first_point),
         row_bytes(s, &share));
  taker->pace = giver->pace;
  taker->size = giver->size;
}

static int longest_first(const void *a, const void *b) {
  const double first = ((const backlog *)a)->seconds;
  const double second = ((const backlog *)b)->seconds;
  return (first < second) - (first > second);
}

/* Pairs the ranks that are short of work with those that have most. */
static void even_out(qk_scheduler *s) {
  for (int rank = 0; rank < s->ranks; rank++)
    s->backlogs[rank] =
        (backlog){(double)points_held(&s->states[rank]) * s->states[rank].pace, &s->states[rank]};
  qsort(s->backlogs, (size_t)s->ranks, sizeof *s->backlogs, longest_first);
  for (backlog *giver = s->backlogs, *taker = giver + s->ranks - 1; giver < taker;
       giver++, taker--) {
    const bool wanted =
        s->supply.left == 0 || (taker->rank->ran_out && giver->seconds > s->seconds);
    if (wanted && giver->seconds > 3 * taker->seconds && points_held(giver->rank) > 1 &&
        !taker->rank->held[1].share.points)
      hand_over(s, giver->rank, taker->rank);
  }
}

/* Gives each rank whose k-th share is empty a new one, while there are points. */
static bool top_up(qk_scheduler *s, int k, qk_error *error) {
  for (int rank = 0; rank < s->ranks && s->supply.left; rank++) {
    holding *h = &s->states[rank].held[k];
    const uint64_t even = (s->supply.left - 1) / (uint64_t)(s->ranks - rank) + 1;
    const double size =
        fmin(fmax(1, round(s->states[rank].size)), fmin((double)even, (double)s->limit.points));
    qk_share share;
    if (h->share.points)
      continue;
    if (!qk_supply_take(&s->supply, (uint64_t)size, s->limit.samples, &share,
                        s->schedule.rows + h->offset, error))
      return false;
    start_holding(s, h, share);
  }
  return true;
}

/* The next round's length. Once no points are left to give out, a rank that runs out would wait for
 * the round to end. So each of the last rounds lasts for half of the remaining work, and the ranks
 * even out between them. */
static double round_seconds(const qk_scheduler *s) {
  if (s->supply.left)
    return s->seconds;
  double left = 0;
  for (const rank_state *r = s->states; r < s->states + s->ranks; r++)
    left += (double)points_held(r) * r->pace / s->ranks;
  return fmin(s->seconds, fmax(left / 2, fmax(LAST_ROUND_SECONDS, 2 * s->slowest)));
}

bool qk_scheduler_next(qk_scheduler *s, const qk_schedule **schedule, qk_error *error) {
  *schedule = &s->schedule;
  even_out(s);
  const bool ok = top_up(s, 0, error) && (s->in_pieces || top_up(s, 1, error));
  const double seconds = round_seconds(s);
  for (int rank = 0; rank < s->ranks; rank++) {
    qk_assignment *assignment = &s->schedule.assignments[rank];
    assignment->seconds = seconds;
    for (int k = 0; k < QK_SHARES_HELD; k++) {
      const holding *h = &s->states[rank].held[k];
      const qk_share share = ok && h->share.points ? h->share : (qk_share){0};
      assignment->shares[k] = share;
      s->schedule.row_offsets[k][rank] =
          share.points ? (int)row_offset(s, h, share.first_point) : 0;
      s->schedule.row_sizes[k][rank] = (int)row_bytes(s, &share);
    }
  }
  return ok;
}

/* Removes the finished points from a rank's shares. */
static void take_in(rank_state *r, const qk_rank_report *report) {
  for (int k = 0; k < QK_SHARES_HELD; k++) {
    r->held[k].share.first_point += report->done[k];
    r->held[k].share.points -= report->done[k];
  }
  if (r->held[0].share.points == 0) {
    const holding spent = r->held[0];
    r->held[0] = r->held[1];
    r->held[1] = spent;
  }
  r->ran_out = points_held(r) == 0;
}

void qk_scheduler_adapt(qk_scheduler *s, const qk_rank_report *reports) {
  double seconds = ROUND_SECONDS; /* or less, if the quickest rank fills its batches sooner */
  s->slowest /= 2;
  for (int rank = 0; rank < s->ranks; rank++) {
    rank_state *r = &s->states[rank];
    const double done = (double)(reports[rank].done[0] + reports[rank].done[1]);
    take_in(r, &reports[rank]);
    if (done == 0)
      continue;
    r->pace = reports[rank].seconds / done;
    r->size = MOST_GROWTH * fmax(done, fmin(r->size, (double)s->limit.points));
    seconds = fmin(seconds, r->pace * (double)s->limit.points);
    s->slowest = fmax(s->slowest, reports[rank].slowest);
  }
  s->seconds = fmin(LONGEST_ROUND_SECONDS, fmax(seconds, SLOW_POINTS_IN_A_ROUND * s->slowest));
  for (rank_state *r = s->states; r < s->states + s->ranks; r++)
    if (r->pace > 0)
      r->size = fmin(r->size, ROUNDS_IN_A_SHARE * s->seconds / r->pace);
}
