#include "source/solve.h"

#include "base/root.h"
#include "physics/constants.h"
#include "source/completion.h"

/* Relative misses: what a search aims at, and what it accepts where round-off stops it first. */
#define AIM 1e-9
#define ACCEPTED 5e-7
/* Below it the lines' round-off hides e_gw, which is then proportional to e_t. */
#define LEAST_E_GW 1e-7

typedef struct {
  qk_binary *binary;
  qk_workspace *work;
  qk_model model;
  qk_parameter_set asked;
  bool must_merge, fell_back; /* whether an orbit too eccentric to merge is none, and one was met */
  bool has_no_lines;          /* a trial was too eccentric for them, which takes long to find out */
  bool out_of_memory;
} root_search;

/* Sets the unknown from u and solves. The miss rises with u, and is NaN without an orbit. */
typedef double trial(root_search *s, double u);

static void solve(root_search *s) {
  s->out_of_memory |= !qk_binary_solve_explicit(s->binary, s->work->kernel, &s->model, NULL);
  if (s->must_merge && s->binary->record.merger_status == QK_PART_TOO_ECCENTRIC) {
    s->fell_back = true;
    qk_record_fail(QK_NO_SOLUTION, &s->binary->record);
  }
}

static bool goes_on(const root_search *s) {
  return !s->out_of_memory && !s->has_no_lines;
}

/* The guess, or else an orbit on either side of it. */
static qk_trial first_orbit(root_search *s, trial *miss_at, double guess) {
  qk_trial first = {guess, miss_at(s, guess)};
  for (int k = 0; k < 12 && isnan(first.value) && goes_on(s); k++) {
    first.at = guess + ldexp(k % 2 ? 1 : -1, k / 2 - 3);
    first.value = miss_at(s, first.at);
  }
  return first;
}

/* The secant method, which bisects where it would pass an earlier trial: a root may lie just inside
 * the model's edge, and the miss jumps where a merger becomes impossible. Leaves the record at the
 * root, or with a status. */
static void search(root_search *s, trial *miss_at, double guess, double slope, double aim) {
  qk_record *record = &s->binary->record;
  qk_trial now = first_orbit(s, miss_at, guess);
  if (isnan(now.value)) {
    if (qk_has_orbit(record->status))
      qk_record_fail(QK_NO_SOLUTION, record);
    return;
  }
  qk_trial best = now;
  double low = -INFINITY;
  double high = INFINITY;
  double last = now.at;
  for (int k = 0; k < 80 && fabs(best.value) > aim && goes_on(s); k++) {
    *(now.value < 0 ? &low : &high) = now.at;
    if (high - low < 1e-13)
      break;
    last = now.at - fmax(-1, fmin(1, now.value / slope));
    if (!(last > low && last < high) || (k > 12 && k % 2 && isfinite(high - low)))
      last = (low + high) / 2;
    const qk_trial next = {last, miss_at(s, last)};
    if (isnan(next.value)) {
      *(last < now.at ? &low : &high) = last;
      continue;
    }
    const double secant = (next.value - now.value) / (next.at - now.at);
    slope = secant > 0 ? secant : slope / 2;
    now = next;
    best = fabs(now.value) < fabs(best.value) ? now : best;
  }
  if (fabs(best.value) > ACCEPTED)
    qk_record_fail(QK_NO_SOLUTION, record);
  else if (last != best.at)
    (void)miss_at(s, best.at);
}

static double lifetime_miss(root_search *s, double log_x) {
  qk_record *record = &s->binary->record;
  record->point.value[QK_X] = exp(log_x);
  solve(s);
  const double time = record->inspiral.time_to_end_seconds;
  return qk_has_orbit(record->status) && time > 0 ? log(record->point.value[QK_LIFETIME] / time)
                                                  : NAN;
}

/* From Peters' time, 5 w⁷ / (256 η x⁴), between x and about where the track ends. */
static double guess_log_x(const qk_inspiral_options *options, const double *v) {
  const double seconds = v[QK_TOTAL_MASS] * QK_SOLAR_SECONDS;
  const double w2 = qk_at(0, v[QK_ECCENTRICITY]).w2;
  const double stop = options->stop_x + pow(QK_PI * options->stop_frequency * seconds, 2.0 / 3);
  const double end = fmin(w2 / 8, stop > 0 ? stop : 1);
  return -log(pow(end, -4) +
              256 * v[QK_SYMMETRIC_MASS_RATIO] * v[QK_LIFETIME] / (5 * seconds * pow(w2, 3.5))) /
         4;
}

static void solve_size(root_search *s) {
  if (s->asked & QK_BIT(QK_LIFETIME))
    search(s, lifetime_miss, guess_log_x(&s->model.inspiral, s->binary->record.point.value), 4,
           AIM);
  else
    solve(s);
}

static double log_odds(double e) {
  return log(e / (1 - e));
}

static double e_gw_miss(root_search *s, double log_odds_of_e) {
  qk_record *record = &s->binary->record;
  double *v = record->point.value;
  v[QK_ECCENTRICITY] = 1 / (1 + exp(-log_odds_of_e));
  solve_size(s);
  if (s->out_of_memory || !qk_has_orbit(record->status))
    return NAN;
  s->out_of_memory = !qk_binary_find_spectrum(s->binary, s->work, &(qk_strongest){&(qk_line){0}, 1},
                                              &(qk_lines){0});
  s->has_no_lines |= record->spectrum.status == QK_PART_NOT_CONVERGED;
  return log(record->spectrum.e_gw / fmax(LEAST_E_GW, v[QK_E_GW]));
}

static void solve_shape(root_search *s) {
  qk_record *record = &s->binary->record;
  double *v = record->point.value;
  const double e_gw = fmax(LEAST_E_GW, v[QK_E_GW]);
  if (v[QK_E_GW] > 0)
    search(s, e_gw_miss, log_odds(e_gw), 1 - e_gw, AIM + 1e-14 / e_gw);
  if (v[QK_E_GW] == 0 || (v[QK_E_GW] < e_gw && qk_has_orbit(record->status))) {
    v[QK_ECCENTRICITY] = v[QK_E_GW] > 0 ? v[QK_ECCENTRICITY] * v[QK_E_GW] / e_gw : 0;
    solve_size(s);
  }
}

bool qk_binary_solve(qk_binary *binary, qk_workspace *work, const qk_model *model,
                     const qk_signal *like) {
  qk_record *record = &binary->record;
  qk_point *point = &record->point;
  if (!(point->given & QK_IMPLICIT))
    return qk_binary_solve_explicit(binary, work->kernel, model, like);
  const qk_parameter_set given = point->given;
  const qk_parameter_set unknowns = qk_parameters_implied(given & QK_IMPLICIT) & ~QK_IMPLICIT;
  /* Neither value depends on the start or the marks, which could fail a trial. */
  root_search s = {binary, work, *model, given & QK_IMPLICIT, .must_merge = model->merger};
  s.model.inspiral = (qk_inspiral_options){.stop_frequency = model->inspiral.stop_frequency,
                                           .stop_x = model->inspiral.stop_x};
  qk_status status = qk_complete_point(model, point);
  point->given = (given & ~QK_IMPLICIT) | unknowns;
  if (status == QK_OK) {
    void (*const find)(root_search *) = given & QK_BIT(QK_E_GW) ? solve_shape : solve_size;
    find(&s);
    /* The plain orbit goes on past the join, so a short lifetime can be had with either. */
    s.must_merge = false;
    if (s.fell_back && !qk_has_orbit(record->status))
      find(&s);
    status = record->status == QK_NO_SOLUTION && s.has_no_lines ? QK_TOO_ECCENTRIC : record->status;
  }
  for (qk_parameter_set left = qk_has_orbit(status) ? 0 : unknowns; left; left &= left - 1)
    point->value[qk_first_parameter(left)] = NAN;
  const bool solved =
      !s.out_of_memory && qk_binary_solve_explicit(binary, work->kernel, model, like);
  if (!qk_has_orbit(status))
    qk_record_fail(status, record);
  point->given = given;
  return solved;
}
