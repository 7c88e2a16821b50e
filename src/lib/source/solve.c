/* Root-finding for the parameters that are given implicitly: x from `lifetime`, and e_t from
 * `e_gw`. If both are given, the search for x runs inside each trial of e_t. A miss is the
 * logarithm of the ratio between the value that a trial binary has and the one that was asked
 * for. */
#include "source/solve.h"

#include "base/root.h"
#include "physics/constants.h"
#include "source/completion.h"

/* A search aims for a miss under AIM. If round-off stops it first, it accepts one under
 * ACCEPTED. */
#define AIM 1e-9
#define ACCEPTED 5e-7
/* Below this e_gw, the lines' round-off hides it. There e_t is scaled in proportion from its value
 * here. */
#define LEAST_E_GW 1e-7

typedef struct {
  qk_binary *binary;
  qk_workspace *work;
  qk_model model;
  qk_parameter_set asked; /* the implicit parameters that were given */
  /* With `must_merge`, a trial that is too eccentric to merge counts as having no orbit.
   * `fell_back` records that there was such a trial. */
  bool must_merge, fell_back;
  bool has_no_lines; /* a trial was too eccentric for lines; such trials are slow, so stop */
  bool out_of_memory;
} root_search;

/* Sets the unknown parameter from the search variable u, solves the binary, and returns the miss.
 * The miss rises with u, and is NaN if there is no orbit. */
typedef double trial(root_search *s, double u);

/* Solves the trial binary whose parameters are in the record. */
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

/* Returns a first trial that has an orbit: the guess, or else one of the points 1/8, 1/4, …, 4 to
 * either side of it. Its value is NaN if none has one. */
static qk_trial first_orbit(root_search *s, trial *miss_at, double guess) {
  qk_trial first = {guess, miss_at(s, guess)};
  for (int k = 0; k < 12 && isnan(first.value) && goes_on(s); k++) {
    first.at = guess + ldexp(k % 2 ? 1 : -1, k / 2 - 3);
    first.value = miss_at(s, first.at);
  }
  return first;
}

/* Finds the root of `miss_at` by the secant method, from a guess and an estimate of the slope. It
 * bisects whenever a step would leave the bracket, since a root may lie just inside the model's
 * limits, and the miss jumps where a merger becomes impossible. The record is left solved at the
 * root, or with a status that says why there is none. */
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

/* A first guess of ln x for the given lifetime. It inverts Peters' time to coalescence, 5
 * (1 − e²)^(7/2) / (256 η x⁴), less the same at an estimate of where the track ends. */
static double guess_log_x(const qk_inspiral_options *options, const double *v) {
  const double seconds = v[QK_TOTAL_MASS] * QK_SOLAR_SECONDS;
  const double w2 = qk_at(0, v[QK_ECCENTRICITY]).w2;
  const double stop = options->stop_x + pow(QK_PI * options->stop_frequency * seconds, 2.0 / 3);
  const double end = fmin(w2 / 8, stop > 0 ? stop : 1);
  return -log(pow(end, -4) +
              256 * v[QK_SYMMETRIC_MASS_RATIO] * v[QK_LIFETIME] / (5 * seconds * pow(w2, 3.5))) /
         4;
}

/* Solves the binary at its present e_t, searching for x if a lifetime was given. The lifetime goes
 * as x⁻⁴, so the miss has a slope of about 4. */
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

/* Searches for the e_t that gives `e_gw`, in the variable ln(e / (1 − e)). */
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
  /* Neither value depends on the start or the marks. They could make a trial fail, so trials leave
   * them out. */
  root_search s = {binary, work, *model, given & QK_IMPLICIT, .must_merge = model->merger};
  s.model.inspiral = qk_only_stop(&model->inspiral);
  qk_status status = qk_complete_point(model, point);
  point->given = (given & ~QK_IMPLICIT) | unknowns;
  if (status == QK_OK) {
    void (*const find)(root_search *) = given & QK_BIT(QK_E_GW) ? solve_shape : solve_size;
    find(&s);
    /* If no merging binary fits, try again and allow binaries without a merger. Their orbits go on
     * past the join, so a short lifetime may have a solution of each kind. */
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
