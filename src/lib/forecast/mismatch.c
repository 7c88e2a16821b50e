/* The signal is the neighbour `own`, and the template is `other`. A fit has two stages, both by
 * Nelder and Mead's simplex. The first matches the phases of the two main lines, which is cheap and
 * has one minimum. The second minimises the mismatch itself. Both search in coordinates in which
 * the template's Fisher errors are round. */
#include "forecast/mismatch.h"

#include "base/nan.h"
#include "forecast/fisher.h"

#include <gsl/gsl_fit.h>
#include <gsl/gsl_multimin.h>

/* A fit's unit of length is one σ at this SNR, or a mismatch of about 0.02. */
#define UNIT_SNR 5.0
/* No unit is longer than this share of a parameter's natural scale. */
#define LONGEST_UNIT 0.15
/* A search ends when the mismatch that its simplex spans is under SMALL_MISMATCH plus SMALL_SHARE
 * of the mismatch itself. A simplex can collapse early, so the search is repeated until it improves
 * by less than ten times that. */
#define SMALL_MISMATCH 3e-7
#define SMALL_SHARE 1e-3
/* A loud signal's residual is a tiny mismatch. So neither the search nor the lines that a series
 * leaves out may move Δχ² by more than about this, down to the least mismatch that is resolved. */
#define SMALL_CHI_SQUARED 0.004
#define LEAST_MISMATCH 1e-10

enum { FEW_FREQUENCIES = 128 }; /* enough for a rough SNR */
enum { FEWEST_FREQUENCIES = 2048, MOST_FREQUENCIES = 65536, MOST_IN_A_FIT = 4096 };
enum { STEPS_PER_PARAMETER = 250, MOST_SEARCHES = 4 };

typedef struct {
  qk_neighbours *all;
  const qk_parameter_list *fit;
  qk_point first, start, at; /* the template as asked for, where a search starts, and the latest */
  double axes[QK_MOST_VARIED * QK_MOST_VARIED]; /* from a search's coordinates to the parameters */
  /* Frequencies in Hz on the signal's main line, spread over where the detector is sensitive to
   * it. */
  double frequencies[QK_MOST_DELAYS];
  size_t frequency_count;
  double small_mismatch; /* SMALL_MISMATCH, or less for a loud signal */
  double snr_squared[2]; /* of the signal and of the template, in the latest mismatch */
  qk_forecast_status status;
  bool has_memory;
} job;

/* Picks QK_MOST_DELAYS frequencies, evenly spaced among those of the quadrature that lie in the
 * band. Returns their number, which is 0 if none lies there. */
static size_t spread_over(const qk_quadrature *q, qk_band band,
                          double frequencies[QK_MOST_DELAYS]) {
  const qk_frequency_series series = {.count = q->count, .omega = q->frequency};
  const size_t first = qk_first_frequency_from(&series, band.lowest);
  const size_t end = qk_first_frequency_from(&series, band.highest);
  for (size_t k = 0; end > first && k < QK_MOST_DELAYS; k++)
    frequencies[k] =
        q->frequency[first + (end - first) * (2 * k + 1) / (2 * (size_t)QK_MOST_DELAYS)];
  return end > first ? QK_MOST_DELAYS : 0;
}

/* Tells the overlap where to look for its peak in time: at the delays between the two main lines,
 * at frequencies that both pass. */
static void find_delays(const qk_neighbours *all, qk_pair *pair) {
  const qk_band lines[] = {qk_main_line(&all->own), qk_main_line(&all->other)};
  pair->main_line =
      (qk_band){fmax(lines[0].lowest, lines[1].lowest), fmin(lines[0].highest, lines[1].highest)};
  pair->delay_count = spread_over(pair->quadrature, pair->main_line, pair->delays);
  for (size_t k = 0; k < pair->delay_count; k++)
    pair->delays[k] = qk_crossing_at(&all->own, pair->delays[k]).time -
                      qk_crossing_at(&all->other, pair->delays[k]).time;
  for (int which = 0; which < 2; which++) {
    const qk_signal *signal = &(which ? &all->other : &all->own)->binary.signal;
    pair->reach = fmax(pair->reach, qk_signal_duration(signal) * signal->source.mass_seconds);
  }
}

/* ⟨h|h⟩ of a series that is the sum of `parts` parts; that is 1 unless it is split by m. */
static double snr_squared_of(const qk_quadrature *q, qk_polarisations h, size_t parts) {
  double sum = 0;
  for (size_t k = 0; k < q->count; k++) {
    double complex plus = 0;
    double complex cross = 0;
    for (size_t at = k; at < parts * q->count; at += q->count) {
      plus += h.plus[at];
      cross += h.cross[at];
    }
    sum += q->weight[k] * (qk_norm(plus) + qk_norm(cross));
  }
  return sum;
}

/* The mismatch of the signal with the template at `j->at`. `is_rough` uses fewer frequencies and a
 * shorter scan in time, for a search. It is NaN if there is none, and the job's status says why. */
static double mismatch_of(job *j, bool is_rough) {
  qk_neighbours *all = j->all;
  j->has_memory = j->has_memory && qk_neighbour_solve(all, &all->other, &j->at, NULL) &&
                  qk_neighbour_find_power(all, &all->other);
  j->status = all->other.status;
  if (!j->has_memory || j->status != QK_FORECAST_OK)
    return NAN;
  const double cycles = fmax(qk_observed_cycles(&all->own), qk_observed_cycles(&all->other));
  const double wanted = fmin(MOST_FREQUENCIES, FEWEST_FREQUENCIES + 8 * cycles);
  j->has_memory = qk_neighbours_lay_quadrature(
      all, true, (size_t)(is_rough ? fmin(MOST_IN_A_FIT, wanted / 2) : wanted));
  const size_t count = all->quadrature.count;
  double complex *h = qk_scratch_for(&all->series, 2 * count * (1 + QK_SPLIT_PARTS), sizeof *h);
  j->has_memory = j->has_memory && h;
  double overlap = NAN;
  if (j->has_memory && count) {
    qk_pair pair = {&all->quadrature,
                    {h, h + count},
                    .template = {h + 2 * count, h + (2 + QK_SPLIT_PARTS) * count}};
    pair.is_rough = is_rough;
    pair.kernel = all->work->kernel;
    find_delays(all, &pair);
    j->has_memory = qk_neighbour_series(all, &all->own, NULL, false, pair.signal) &&
                    qk_neighbour_series(all, &all->other, NULL, true, pair.template) &&
                    qk_best_overlap(&pair, &all->overlap, &overlap);
    if (j->has_memory && !is_rough) {
      j->snr_squared[0] = snr_squared_of(&all->quadrature, pair.signal, 1);
      j->snr_squared[1] = snr_squared_of(&all->quadrature, pair.template, QK_SPLIT_PARTS);
    }
  }
  j->status = isnan(overlap) ? QK_FORECAST_OUT_OF_BAND : QK_FORECAST_OK;
  return 1 - overlap;
}

/* Sets `j->at` from a search's coordinates, clipped to the parameters' ranges. Returns how far they
 * were outside those ranges, in the search's units. */
static double move_to(job *j, const gsl_vector *position) {
  const size_t count = j->fit->count;
  double outside = 0;
  j->at = j->start;
  for (size_t a = 0; a < count; a++) {
    const qk_parameter_info *info = &qk_parameters[j->fit->of[a]];
    double *value = &j->at.value[j->fit->of[a]];
    double unit = 0;
    for (size_t b = 0; b <= a; b++) {
      *value += j->axes[a * count + b] * gsl_vector_get(position, b);
      unit = hypot(unit, j->axes[a * count + b]);
    }
    const double inside = fmin(fmax(*value, info->min), info->max);
    outside += fabs(*value - inside) / unit;
    *value = inside;
  }
  return outside;
}

/* The second stage's objective. A template that does not exist scores worse than any that does, and
 * one outside the ranges is penalised so that the simplex comes back. */
static double mismatch_at(const gsl_vector *position, void *context) {
  job *j = context;
  const double outside = move_to(j, position);
  const double mismatch = qk_must_stop(j->all) ? NAN : mismatch_of(j, true);
  return (isnan(mismatch) ? 2 : mismatch) + 0.01 * outside;
}

/* The first stage's objective: ln(1 + the mean square difference between the main lines' phases),
 * at the best time and phase. It needs only the tracks, and has none of the mismatch's thousands of
 * side minima. A weak pull towards the first template holds the parameters that the phase does not
 * depend on. */
static double dephasing_at(const gsl_vector *position, void *context) {
  job *j = context;
  qk_neighbours *all = j->all;
  double square = move_to(j, position);
  double phases[QK_MOST_DELAYS];
  j->has_memory = j->has_memory && qk_neighbour_solve(all, &all->other, &j->at, NULL);
  if (!j->has_memory || all->other.status != QK_FORECAST_OK)
    return 1e3;
  for (size_t k = 0; k < j->frequency_count; k++)
    phases[k] = qk_crossing_at(&all->own, j->frequencies[k]).phase -
                qk_crossing_at(&all->other, j->frequencies[k]).phase;
  double line[2];
  double covariance[3];
  double sum = 0;
  (void)gsl_fit_linear(j->frequencies, 1, phases, 1, j->frequency_count, &line[0], &line[1],
                       &covariance[0], &covariance[1], &covariance[2], &sum);
  for (size_t k = 0; k < j->fit->count; k++) {
    const qk_parameter p = j->fit->of[k];
    square += 0.01 * pow((j->at.value[p] - j->first.value[p]) / qk_natural_scale(&j->first, p), 2);
  }
  return log1p(square + sum / (double)j->frequency_count);
}

/* Minimises a function with one simplex, from `j->start`, which it moves to the best point. Returns
 * the least value. `converged` says whether the simplex shrank within the allowed steps. */
static double search(job *j, double (*function)(const gsl_vector *, void *), bool *converged) {
  const size_t count = j->fit->count;
  double origin[QK_MOST_VARIED] = {0};
  double steps[QK_MOST_VARIED];
  const gsl_vector_view views[] = {gsl_vector_view_array(origin, count),
                                   gsl_vector_view_array(steps, count)};
  for (size_t k = 0; k < count; k++)
    steps[k] = 1;
  gsl_multimin_function objective = {function, count, j};
  gsl_multimin_fminimizer *simplex =
      gsl_multimin_fminimizer_alloc(gsl_multimin_fminimizer_nmsimplex2, count);
  *converged = false;
  j->has_memory = j->has_memory && simplex &&
                  gsl_multimin_fminimizer_set(simplex, &objective, &views[0].vector,
                                              &views[1].vector) == GSL_SUCCESS;
  double least = NAN;
  for (size_t k = 0;
       k < STEPS_PER_PARAMETER * count && j->has_memory && !*converged && !qk_must_stop(j->all) &&
       gsl_multimin_fminimizer_iterate(simplex) == GSL_SUCCESS;
       k++) {
    least = simplex->fval;
    *converged =
        pow(simplex->size / UNIT_SNR, 2) / 2 < j->small_mismatch + SMALL_SHARE * fmin(least, 0.1);
  }
  if (simplex && !isnan(least)) {
    (void)move_to(j, simplex->x);
    j->start = j->at;
  }
  if (simplex)
    gsl_multimin_fminimizer_free(simplex);
  return least;
}

/* Sets the search's axes from the first template's own Fisher errors, so that the mismatch's narrow
 * valleys become round. This overwrites both neighbours. Returns false when out of memory. */
static bool find_axes(job *j, const qk_model *model) {
  const size_t count = j->fit->count;
  qk_fisher request = {*j->fit, .prior.given = j->fit->set};
  qk_fisher_errors result;
  for (size_t k = 0; k < count; k++)
    request.prior.value[j->fit->of[k]] = LONGEST_UNIT * qk_natural_scale(&j->first, j->fit->of[k]);
  if (!qk_fisher_at(j->all, model, &j->first, &request, UNIT_SNR, &result))
    return false;
  const double *c = result.covariance;
  for (size_t a = 0; a < count; a++) /* Cholesky's factor; GSL's would call a NaN an error */
    for (size_t b = 0; b <= a; b++) {
      double rest = c[a * count + b];
      for (size_t k = 0; k < b; k++)
        rest -= j->axes[a * count + k] * j->axes[b * count + k];
      const double value = b < a ? rest / j->axes[b * count + b] : sqrt(rest);
      j->axes[a * count + b] = isfinite(value) && value != 0 ? value
                               : b < a                       ? 0
                                       : 0.01 * request.prior.value[j->fit->of[a]];
    }
  return true;
}

/* Fits the template, and leaves the best one in `j->at`. Returns false if the search ran out of
 * steps before it converged. */
static bool fit(job *j) {
  bool converged = false;
  j->at = j->start = j->first;
  double least = mismatch_of(j, true);
  if (isnan(least))
    return true;
  j->frequency_count = spread_over(&j->all->quadrature, qk_main_line(&j->all->own), j->frequencies);
  if (j->frequency_count && j->frequencies[0] < j->frequencies[QK_MOST_DELAYS - 1]) {
    for (int k = 0; k < 2; k++)
      (void)search(j, dephasing_at, &converged);
    const double in_phase = mismatch_of(j, true);
    j->start = in_phase < least ? j->start : j->first;
    least = fmin(least, in_phase);
  }
  bool improves = true;
  for (int k = 0; k < MOST_SEARCHES && improves; k++) {
    const double found = search(j, mismatch_at, &converged);
    improves = least - found > 10 * (j->small_mismatch + SMALL_SHARE * found);
    least = found;
  }
  j->at = j->start;
  return converged && !improves;
}

static void clear(qk_template_match *result, qk_forecast_status status) {
  QK_SET_NAN(*result);
  result->status = (uint8_t)status;
}

/* Sets how finely the search and both series must work, from the SNR of `own`. */
static bool set_accuracy(job *j) {
  qk_neighbours *all = j->all;
  if (!qk_neighbours_lay_quadrature(all, false, FEW_FREQUENCIES))
    return false;
  const size_t count = all->quadrature.count;
  double complex *series = qk_scratch_for(&all->series, 2 * count + 1, sizeof *series);
  if (!series)
    return false;
  const qk_polarisations h = {series, series + count};
  if (!qk_neighbour_series(all, &all->own, NULL, false, h))
    return false;
  const double share =
      fmax(LEAST_MISMATCH, SMALL_CHI_SQUARED / snr_squared_of(&all->quadrature, h, 1));
  j->small_mismatch = fmin(SMALL_MISMATCH, share / 2);
  all->own.model.power_loss = all->other.model.power_loss = fmin(all->own.model.power_loss, share);
  return true;
}

/* Fills the result with the accurate mismatch of the template at `j->at`, unless either signal has
 * too few radial periods for stationary phase. Returns false when out of memory. */
static bool report(job *j, bool is_finished, qk_template_match *result) {
  qk_neighbours *all = j->all;
  const double mismatch = mismatch_of(j, false);
  bool has_few_periods = false;
  for (int k = 0; k < 2 && j->has_memory && j->status == QK_FORECAST_OK && !has_few_periods; k++)
    j->has_memory =
        qk_has_few_periods(all, k ? &all->other : &all->own, j->snr_squared[k], &has_few_periods);
  result->status = has_few_periods ? QK_TEMPLATE_FEW_PERIODS : j->status;
  if (result->status != QK_FORECAST_OK)
    return j->has_memory;
  result->status = is_finished ? QK_FORECAST_OK : QK_FORECAST_DOUBTFUL;
  result->mismatch = mismatch;
  result->residual_snr = sqrt(j->snr_squared[0] * mismatch * (2 - mismatch));
  for (size_t k = 0; k < j->fit->count; k++)
    result->fitted[k] = j->at.value[j->fit->of[k]];
  return j->has_memory;
}

bool qk_find_mismatch(qk_neighbours *all, const qk_binary *point, const qk_template *request,
                      qk_template_match *result) {
  job j = {all, &request->fit, .has_memory = true};
  qk_point own;
  clear(result, QK_FORECAST_NO_ORBIT);
  if (!qk_has_orbit(point->record.status))
    return true;
  if (!qk_neighbours_begin(all, &point->record, &point->signal, request->at_frequency, 0,
                           point->signal.source.model->power_loss, &own))
    return false;
  qk_hold_spins(&point->record, &own, &all->own.model);
  result->frequency = own.value[QK_GW_FREQUENCY];
  j.first = own;
  j.first.given =
      qk_coordinates_of(&point->record, request->changes.given | request->fit.set).given;
  for (qk_parameter_set left = request->changes.given; left; left &= left - 1)
    j.first.value[qk_first_parameter(left)] = request->changes.value[qk_first_parameter(left)];
  const qk_model own_model = all->own.model;
  qk_model model = request->model;
  model.inspiral = own_model.inspiral;
  model.spins_at = own_model.spins_at;
  if (!request->has_own_merger)
    model.merger = own_model.merger;
  if (j.fit->count && !find_axes(&j, &model))
    return false;
  all->other.model = model;
  all->own.model = own_model;
  if (!qk_neighbour_solve(all, &all->own, &own, NULL) || !qk_neighbour_find_power(all, &all->own))
    return false;
  result->status =
      all->own.status == QK_FORECAST_NO_NEIGHBOUR ? QK_FORECAST_NO_ORBIT : all->own.status;
  if (all->own.status != QK_FORECAST_OK)
    return true;
  if (!set_accuracy(&j))
    return false;
  j.at = j.first;
  const bool is_finished = !j.fit->count || fit(&j);
  if (j.fit->count && qk_must_stop(all)) {
    result->status = QK_FORECAST_NOT_COMPUTED;
    return j.has_memory;
  }
  return report(&j, is_finished, result);
}
