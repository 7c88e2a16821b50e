/* Derivatives in the distance, the periastron angle and the time are exact. The others are finite
 * differences of whole frequency series. All series replay one mesh (see qk_chirp_mesh), so each
 * line starts and ends at the same frequency in all of them, and the signal's abrupt ends add no
 * false information.
 *
 * The first steps are along the parameters. If the errors have then not converged, further steps
 * are taken along the error axes, where they can be much longer. */
#include "forecast/fisher.h"

#include "base/nan.h"
#include "forecast/covariance.h"
#include "physics/constants.h"

#include <gsl/gsl_cblas.h>

/* Two estimates of every error must agree to this fraction. If they differ by the factor
 * ONLY_ERRORS, the matrix is taken as singular: it holds nothing but the differences' own
 * errors. */
#define AGREEMENT 0.004
#define ONLY_ERRORS 1.5
/* The first step along an error axis changes the signal by at most the fraction AXIS_CHANGE, and
 * any parameter by at most AXIS_STEP of its natural scale. Each later pass multiplies it by
 * STEP_GROWTH. */
#define AXIS_CHANGE 3e-4
#define AXIS_STEP 3e-5
#define STEP_GROWTH 3
/* The step that measures how fast a parameter changes the phase, as a fraction of its natural
 * scale. */
#define TRIAL_STEP 1e-7
/* The round-off in a phase, relative to all the phase that the track has accumulated. */
#define ROUND_OFF 1e-15
/* The mesh is recorded on a binary that is this far from equal masses, from a circle and from
 * face-on. */
#define ASYMMETRY 1e-3
/* An eccentricity at which the errors have reached their limit for a circle. */
#define NEARLY_CIRCULAR 1e-9
/* Within this of 1, a mass ratio can spoil the matrix by its symmetry alone. */
#define NEARLY_EQUAL 0.01
/* The signal's earliest part is left out while its SNR² is under FAINT_SNR_SQUARED, and under
 * FAINT_SHARE of the whole. Its lines accumulate so much phase that their derivatives are huge, yet
 * no change in them can move χ² by more than four times their SNR². */
#define FAINT_SNR_SQUARED 0.1
#define FAINT_SHARE 1e-3
/* The shortest part that is left out, in ln x. A shorter one would be lost in the round-off of a
 * frequency. */
#define LEAST_CUT 1e-9

enum { FEWEST_FREQUENCIES = 1024, MOST_FREQUENCIES = 16384, MOST_PASSES = 4 };

/* The first columns of derivatives, which are known exactly. */
enum { BY_DISTANCE, BY_ANGLE, BY_TIME, EXACT };
_Static_assert(EXACT + QK_MOST_VARIED - __builtin_popcountll(QK_ALWAYS_FREE) <= QK_MOST_DIRECTIONS,
               "raise QK_MOST_DIRECTIONS");

/* The work on one Fisher matrix. A column holds one derivative of the signal, times the roots of
 * the quadrature's weights: the real and imaginary parts of h₊ and h× at each frequency, and then a
 * row for each prior. */
typedef struct {
  qk_neighbours *all;
  const qk_fisher *request;
  qk_point at;                      /* the coordinates at which derivatives are taken */
  size_t count, rows, directions;   /* of frequencies, of numbers in a column, and of columns */
  size_t column_of[QK_MOST_VARIED]; /* of each parameter */
  qk_matrix steps;    /* column c is the step in the parameters that derivative c is along */
  double snr, excess; /* the signal's SNR, and its ratio to the SNR that the errors are for */
  double left_out;    /* the SNR² before the start, which `snr` lacks */
  /* the binary's series, and two neighbours'; each is h₊, then h× */
  double complex *centre, *sides[2];
  double *whitening;
  /* Differences of second order, the same of first order, and a copy to work on. */
  double *fine, *coarse, *copy;
  qk_forecast_status status;
} job;

static qk_polarisations both(double complex *series, size_t count) {
  return (qk_polarisations){series, series + count};
}

/* Moves the coordinates slightly off a face-on view, a nearly circular orbit or equal masses, and
 * returns whether it did. Lines that vanish by such a symmetry still have derivatives, so the mesh
 * must be recorded where they do not vanish. */
static bool break_symmetries(qk_point *at, qk_parameter_set named) {
  double *v = at->value;
  const double view = fmin(fmax(v[QK_INCLINATION], ASYMMETRY), QK_PI - ASYMMETRY);
  bool moved = (named & QK_BIT(QK_INCLINATION)) && view != v[QK_INCLINATION];
  v[QK_INCLINATION] = moved ? view : v[QK_INCLINATION];
  if ((named & (QK_BIT(QK_ECCENTRICITY) | QK_BIT(QK_MEAN_ANOMALY))) && v[QK_ECCENTRICITY] > 0 &&
      v[QK_ECCENTRICITY] < ASYMMETRY / 2) {
    v[QK_ECCENTRICITY] = ASYMMETRY;
    moved = true;
  }
  if (fabs(v[QK_MASS_RATIO] - 1) < ASYMMETRY / 2) {
    v[QK_MASS_RATIO] = 1 - ASYMMETRY;
    at->given = (at->given & ~QK_MASS_NAMES) | QK_BIT(QK_CHIRP_MASS) | QK_BIT(QK_MASS_RATIO);
    moved = true;
  }
  return moved;
}

/* The fraction of the power that the series may leave out. It is far under that of the strongest
 * lines which eccentricity and unequal masses add, because however faint those are, they may carry
 * information that no other line does. */
static double power_loss_at(const qk_point *at) {
  const double *v = at->value;
  const double odd = (1 - v[QK_MASS_RATIO]) / (1 + v[QK_MASS_RATIO]) * sin(v[QK_INCLINATION]) / 3;
  const double faintest =
      fmin(fmin(0.1, fabs(odd)), v[QK_ECCENTRICITY] > 0 ? v[QK_ECCENTRICITY] : 1);
  return faintest < 3 * ASYMMETRY ? 0 : 3e-5 * faintest * faintest;
}

/* Assigns each parameter its column, and lays out the memory. Returns false when out of memory. */
static bool allocate(job *j) {
  j->count = j->all->quadrature.count;
  j->rows = 4 * j->count + j->request->parameters.count; /* a row for each prior */
  for (j->directions = 0; j->directions < EXACT; j->directions++)
    j->steps.of[j->directions][j->directions] = 1;
  for (size_t k = 0; k < j->request->parameters.count; k++) {
    const qk_parameter p = j->request->parameters.of[k];
    j->column_of[k] = p == QK_LUMINOSITY_DISTANCE ? BY_DISTANCE
                      : p == QK_PERIASTRON_ANGLE  ? BY_ANGLE
                                                  : j->directions++;
  }
  const size_t size = j->rows * j->directions;
  j->centre =
      qk_scratch_for(&j->all->series, 2 * j->count * (1 + QK_SPLIT_PARTS), sizeof *j->centre);
  j->fine = qk_scratch_for(&j->all->columns, 3 * size + j->count, sizeof(double));
  if (!j->centre || !j->fine)
    return false;
  j->sides[0] = j->centre + 2 * j->count;
  j->sides[1] = j->sides[0] + 2 * j->count;
  j->coarse = (double *)memset(j->fine, 0, size * sizeof(double)) + size;
  j->copy = j->coarse + size;
  j->whitening = j->copy + size;
  return true;
}

/* Stores a derivative's whitened value. k runs over the frequencies of h₊, and then those of h×. */
static void put(const job *j, double *matrix, size_t column, size_t k, double complex value) {
  double *at = matrix + column * j->rows + 2 * k;
  const double whitening = j->whitening[k < j->count ? k : k - j->count];
  at[0] = whitening * creal(value);
  at[1] = whitening * cimag(value);
}

/* Finds the binary's series, its SNR and the exact derivatives: −h/R in the distance, Σ im h_m in
 * the periastron angle, and −2πif h in the time. The series, split by m, must be in the memory of
 * `sides`. */
static void find_exact_columns(job *j) {
  const qk_quadrature *q = &j->all->quadrature;
  double square = 0;
  for (size_t k = 0; k < 2 * j->count; k++) {
    const size_t at = k < j->count ? k : k - j->count;
    const double complex *parts = j->sides[0] + (k - at) * QK_SPLIT_PARTS + at;
    double complex h = 0;
    double complex turned = 0;
    for (int m = -QK_MAX_L; m <= QK_MAX_L; m++, parts += j->count) {
      h += *parts;
      turned += m * *parts;
    }
    j->centre[k] = h;
    j->whitening[at] = sqrt(q->weight[at]);
    square += q->weight[at] * qk_norm(h);
    put(j, j->fine, BY_DISTANCE, k, -h / j->at.value[QK_LUMINOSITY_DISTANCE]);
    put(j, j->fine, BY_ANGLE, k, CMPLX(-cimag(turned), creal(turned)));
    put(j, j->fine, BY_TIME, k, QK_TWO_PI * q->frequency[at] * CMPLX(cimag(h), -creal(h)));
  }
  memcpy(j->coarse, j->fine, j->rows * j->directions * sizeof(double));
  j->snr = sqrt(square);
}

/* Solves the neighbour that lies `times` steps along a column, into `other`, whose status says
 * whether it exists. */
static bool solve_beside(job *j, size_t column, double times) {
  qk_point at = j->at;
  at.value[QK_LUMINOSITY_DISTANCE] += times * j->steps.of[BY_DISTANCE][column];
  at.value[QK_PERIASTRON_ANGLE] += times * j->steps.of[BY_ANGLE][column];
  for (size_t k = 0; k < j->request->parameters.count; k++)
    if (j->column_of[k] >= EXACT)
      at.value[j->request->parameters.of[k]] += times * j->steps.of[j->column_of[k]][column];
  return qk_neighbour_solve(j->all, &j->all->other, &at, &j->all->own);
}

/* Chooses a step for each parameter. It should change the phase by an angle at which the error from
 * the third derivative is about that from round-off. The rate at which each parameter changes the
 * phase is read from a trial track, which costs far less than a series. */
static bool choose_steps(job *j, const qk_neighbour *centre) {
  const qk_neighbour *other = &j->all->other;
  const qk_band line = qk_main_line(centre);
  const double ends[] = {line.lowest, line.highest};
  const qk_crossing crossings[] = {qk_crossing_at(centre, ends[0]),
                                   qk_crossing_at(centre, ends[1])};
  const qk_track *track = &centre->binary.signal.track;
  const double accumulated = fabs(crossings[1].mean_anomaly - track->origin.mean_anomaly) +
                             fabs(crossings[0].phase - crossings[1].phase);
  const double angle = cbrt(ROUND_OFF * (1e3 + accumulated)) / 3 * exp(j->request->log_step_factor);
  /* Roughly the harmonic of the mean anomaly at which the spectrum peaks. */
  const double harmonic =
      2 * pow(1 - qk_track_orbit(track, centre->observed.interval.from).e, -1.5);
  for (size_t k = 0; k < j->request->parameters.count; k++) {
    const qk_parameter p = j->request->parameters.of[k];
    const double scale = qk_natural_scale(&j->at, p);
    const size_t column = j->column_of[k];
    if (column < EXACT)
      continue;
    double turn = 0;
    j->steps.of[column][column] = TRIAL_STEP * scale;
    for (int side = 1; side >= -1; side -= 2) {
      if (!solve_beside(j, column, side))
        return false;
      for (int end = 0; end < 2 && other->status == QK_FORECAST_OK; end++) {
        const qk_crossing there = qk_crossing_at(other, ends[end]);
        turn = fmax(turn, fmax(fabs(there.phase - crossings[end].phase),
                               harmonic * fabs(there.mean_anomaly - crossings[end].mean_anomaly)));
      }
      if (other->status == QK_FORECAST_OK)
        break;
    }
    j->steps.of[column][column] = angle / (turn / (TRIAL_STEP * scale) + 3 / scale);
  }
  return true;
}

/* Delays both polarisations of a series by a time in seconds. */
static void delay(const job *j, double complex *series, double seconds) {
  for (size_t k = 0; seconds != 0 && k < j->count; k++) {
    const double phase = -QK_TWO_PI * j->all->quadrature.frequency[k] * seconds;
    const double complex turn = CMPLX(cos(phase), sin(phase));
    series[k] = qk_product(series[k], turn);
    series[j->count + k] = qk_product(series[j->count + k], turn);
  }
}

/* Finds the series of two neighbours along a column: one on each side or, at a limit of the model,
 * both on one side. `offsets` gets their distances in steps. */
static bool find_sides(job *j, size_t column, double offsets[2]) {
  static const double tried[] = {1, -1, 2, -2};
  size_t found = 0;
  for (size_t k = 0; k < 4 && found < 2; k++) {
    if (!solve_beside(j, column, tried[k]))
      return false;
    j->status = qk_must_stop(j->all) ? QK_FORECAST_NOT_COMPUTED : j->all->other.status;
    if (j->status != QK_FORECAST_OK)
      continue;
    if (!qk_neighbour_series(j->all, &j->all->other, &j->all->mesh, false,
                             both(j->sides[found], j->count)))
      return false;
    delay(j, j->sides[found], tried[k] * j->steps.of[BY_TIME][column]);
    offsets[found++] = tried[k];
  }
  if (found < 2 && j->status == QK_FORECAST_OK)
    j->status = QK_FORECAST_NO_NEIGHBOUR;
  return true;
}

/* Fills the columns that are not exact: `coarse` from one neighbour, and `fine` from the parabola
 * through both and the centre. */
static bool differentiate(job *j) {
  for (size_t column = EXACT; column < j->directions && j->status == QK_FORECAST_OK; column++) {
    double h[2] = {0};
    if (!find_sides(j, column, h))
      return false;
    for (size_t k = 0; k < 2 * j->count && j->status == QK_FORECAST_OK; k++) {
      const double complex near = (j->sides[0][k] - j->centre[k]) * (1 / h[0]);
      const double complex far = (j->sides[1][k] - j->centre[k]) * (1 / h[1]);
      put(j, j->coarse, column, k, near);
      put(j, j->fine, column, k, near + (near - far) * (h[0] / (h[1] - h[0])));
    }
  }
  return true;
}

/* Finds the error axes from columns of derivatives, with the priors added, and converts them from
 * steps to the parameters' own units. Returns false if the matrix is singular. */
static bool invert(const job *j, const double *matrix, qk_matrix *axes) {
  const qk_fisher *request = j->request;
  memcpy(j->copy, matrix, j->rows * j->directions * sizeof(double));
  for (size_t k = 0; k < request->parameters.count; k++) {
    const qk_parameter p = request->parameters.of[k];
    for (size_t column = 0; (request->prior.given & QK_BIT(p)) && column < j->directions; column++)
      j->copy[column * j->rows + 4 * j->count + k] =
          j->excess * j->steps.of[j->column_of[k]][column] / request->prior.value[p];
  }
  if (!qk_error_axes(j->copy, j->rows, j->directions, axes))
    return false;
  cblas_dtrmm(CblasRowMajor, CblasLeft, CblasUpper, CblasNoTrans, CblasNonUnit, (int)j->directions,
              (int)j->directions, 1, (const double *)j->steps.of, QK_MOST_DIRECTIONS,
              (double *)axes->of, QK_MOST_DIRECTIONS);
  return true;
}

/* The largest ratio, either way up, between two estimates of any parameter's error. */
static double disagreement(const job *j, const qk_matrix *a, const qk_matrix *b) {
  double most = 1;
  for (size_t k = 0; k < j->request->parameters.count; k++) {
    const size_t row = j->column_of[k];
    const double ratio = sqrt(qk_covariance(a, row, row) / qk_covariance(b, row, row));
    most = isnan(ratio) ? INFINITY : fmax(most, fmax(ratio, 1 / ratio));
  }
  return most;
}

/* Takes the error axes as the next steps. Along an axis the parameters' effects on the phase nearly
 * cancel, so a step can be far longer. */
static void step_along(job *j, const qk_matrix *axes, double factor) {
  for (size_t column = EXACT; column < j->directions; column++) {
    double length = AXIS_CHANGE * j->snr;
    for (size_t k = 0; k < j->request->parameters.count; k++) {
      const qk_parameter p = j->request->parameters.of[k];
      const bool only_turns = p == QK_MEAN_ANOMALY && j->column_of[k] != column;
      if (j->column_of[k] >= EXACT && !only_turns)
        length = fmin(length, AXIS_STEP * qk_natural_scale(&j->at, p) /
                                  fabs(axes->of[j->column_of[k]][column]));
    }
    for (size_t row = 0; row <= column; row++)
      j->steps.of[row][column] = factor * length * axes->of[row][column];
  }
}

/* Finds the error axes, and sets the job's status. Usually the differences of first and second
 * order agree at once. Otherwise some direction is hardly measured, and steps along the axes grow
 * until two passes in a row agree. */
static bool converge(job *j, qk_matrix *axes) {
  qk_matrix last;
  double least = INFINITY;
  for (int pass = 0; pass < MOST_PASSES && !(least < 1 + AGREEMENT); pass++) {
    last = *axes;
    if (pass > 0)
      step_along(j, axes, pow(STEP_GROWTH, pass - 1) * exp(j->request->log_step_factor));
    if (!differentiate(j))
      return false;
    if (j->status != QK_FORECAST_OK && (pass == 0 || j->status == QK_FORECAST_NOT_COMPUTED))
      return true;
    if (j->status != QK_FORECAST_OK || !invert(j, j->fine, axes))
      break;
    if (pass > 0)
      least = fmin(least, disagreement(j, axes, &last));
    else if (invert(j, j->coarse, &last) && disagreement(j, axes, &last) < 1 + AGREEMENT)
      return true;
  }
  j->status = least < 1 + AGREEMENT                                ? QK_FORECAST_OK
              : least < ONLY_ERRORS || j->status != QK_FORECAST_OK ? QK_FORECAST_NOT_CONVERGED
                                                                   : QK_FORECAST_SINGULAR;
  return true;
}

/* Whether an error is too large to mean anything. No distribution within a range has a σ above half
 * of it. A mass, a frequency or a distance has no such range, but the signal is far from linear
 * over a change as large as the value itself. */
static bool is_unconstrained(qk_parameter p, double value, double sigma) {
  const qk_parameter_info *info = &qk_parameters[p];
  if (p == QK_MEAN_ANOMALY || p == QK_PERIASTRON_ANGLE)
    return sigma > QK_PI;
  return sigma > (info->max - info->min) / 2 || ((QK_BIT(p) & QK_SCALES) && sigma > value);
}

static void report(const job *j, const qk_matrix *axes, qk_fisher_errors *result) {
  const qk_parameter_list *list = &j->request->parameters;
  for (size_t a = 0; a < list->count; a++) {
    for (size_t b = 0; b < list->count; b++)
      result->covariance[a * list->count + b] =
          j->excess * j->excess * qk_covariance(axes, j->column_of[a], j->column_of[b]);
    result->sigma[a] = sqrt(result->covariance[a * list->count + a]);
    if (is_unconstrained(list->of[a], j->at.value[list->of[a]], result->sigma[a]))
      result->status = QK_FORECAST_DOUBTFUL;
  }
}

/* Moves the start of `own`, which is solved, to where the SNR² of the earlier part reaches `limit`,
 * and solves it again. A merger is taken whole, so the start comes no later than its fade. */
static bool leave_out_start(job *j, const qk_point *coordinates, double limit) {
  qk_neighbours *all = j->all;
  qk_neighbour *own = &all->own;
  const qk_signal *signal = &own->binary.signal;
  const qk_interval early = qk_between(own->observed.interval, -INFINITY,
                                       own->observed.has_merger ? signal->fade.from : INFINITY);
  qk_partial_snr sum;
  if (!(early.length > 0))
    return true;
  if (!qk_neighbour_partial_snr(all, own, early, limit, &sum))
    return false;
  /* If the whole inspiral is under the limit, its SNR² is now known, so leave out only a fraction
   * of that. */
  if (!own->observed.has_merger && sum.snr_squared < limit &&
      !qk_neighbour_partial_snr(all, own, early, FAINT_SHARE * sum.snr_squared, &sum))
    return false;
  const qk_interval faint = {early.from, sum.log_x - early.from};
  if (!(faint.length > LEAST_CUT))
    return true;
  j->left_out = sum.snr_squared;
  if (!all->detector->observation.align_end)
    all->seconds_left_out =
        qk_track_across(&signal->track, faint).of[QK_TIME] * signal->source.mass_seconds;
  own->model.inspiral.start_frequency = qk_gw_frequency_at(own, sum.log_x);
  own->model.inspiral.start_x = 0;
  return qk_neighbour_solve(all, own, coordinates, NULL);
}

/* Prepares for differences. It leaves out an early SNR² of up to `faint`, lays the quadrature,
 * records the mesh, and finds the binary's own series and the exact columns. `centre` is set to the
 * neighbour that holds the binary itself. */
static bool begin(job *j, const qk_model *model, double faint, qk_neighbour **centre) {
  qk_neighbours *all = j->all;
  qk_point donor = j->at;
  bool is_moved = break_symmetries(&donor, j->request->parameters.set);
  all->own.model = *model;
  all->own.model.power_loss = power_loss_at(&j->at);
  all->seconds_left_out = j->left_out = 0;
  if (!qk_neighbour_solve(all, &all->own, &donor, NULL))
    return false;
  if (is_moved && all->own.status != QK_FORECAST_OK) { /* over an edge of the model */
    is_moved = false;
    donor = j->at;
    if (!qk_neighbour_solve(all, &all->own, &donor, NULL))
      return false;
  }
  if ((faint > 0 && all->own.status == QK_FORECAST_OK && !leave_out_start(j, &donor, faint)) ||
      !qk_neighbour_find_power(all, &all->own))
    return false;
  all->other.model = all->own.model;
  j->status = all->own.status;
  if (j->status != QK_FORECAST_OK)
    return true;
  const double count =
      fmin(MOST_FREQUENCIES, FEWEST_FREQUENCIES + 2 * qk_observed_cycles(&all->own));
  all->mesh.count = 0;
  all->mesh.is_complete = false;
  *centre = is_moved ? &all->other : &all->own;
  if (!qk_neighbours_lay_quadrature(all, false, (size_t)count) || !allocate(j) ||
      (is_moved &&
       !(qk_neighbour_series(all, &all->own, &all->mesh, false, both(j->centre, j->count)) &&
         qk_neighbour_solve(all, &all->other, &j->at, &all->own))))
    return false;
  j->status = j->count ? (*centre)->status : QK_FORECAST_OUT_OF_BAND;
  if (j->status != QK_FORECAST_OK)
    return true;
  if (!qk_neighbour_series(all, *centre, &all->mesh, true,
                           both(j->sides[0], QK_SPLIT_PARTS * j->count)))
    return false;
  find_exact_columns(j);
  j->status = j->snr > 0 ? QK_FORECAST_OK : QK_FORECAST_OUT_OF_BAND;
  return true;
}

/* Calls `begin` with the right amount left out. That depends on the whole SNR, which is known only
 * after a first call, so a faint signal needs a second. The first may even leave so little that its
 * status is wrong. */
static bool begin_where_detectable(job *j, const qk_model *model, qk_neighbour **centre) {
  bool has_few_periods = false;
  if (!begin(j, model, FAINT_SNR_SQUARED, centre))
    return false;
  const double allowed = FAINT_SHARE * (j->snr * j->snr + j->left_out);
  const bool may_be_faint = j->status == QK_FORECAST_OK || j->status == QK_FORECAST_OUT_OF_BAND ||
                            j->status == QK_FORECAST_BARELY_DRIFTS;
  if (may_be_faint && j->left_out > allowed && !begin(j, model, allowed, centre))
    return false;
  if (j->status == QK_FORECAST_OK &&
      !qk_has_few_periods(j->all, &j->all->own, j->snr * j->snr, &has_few_periods))
    return false;
  j->status = has_few_periods ? QK_FISHER_FEW_PERIODS : j->status;
  return true;
}

/* Whether the parameters without a prior can move the binary along its own track, which only shifts
 * the time and the phase. Differences would give such a direction their own errors as information.
 * On a circle the mean anomaly is only a phase, and e has no direction to grow in. */
static bool is_degenerate(const qk_point *at, const qk_fisher *request) {
  const qk_parameter_set loose = request->parameters.set & ~request->prior.given;
  const qk_parameter_set along_track =
      QK_BIT(QK_GW_FREQUENCY) | QK_BIT(QK_ECCENTRICITY) | QK_BIT(QK_MEAN_ANOMALY);
  return at->value[QK_ECCENTRICITY] == 0 ? (loose & along_track) != 0
                                         : (loose & along_track) == along_track;
}

/* Near equal masses, one of the two mass ratios makes the matrix fail. The odd modes go as 1 − q,
 * or √(1 − 4η), which has no derivative in η. Without odd modes, as for equal bodies seen face-on,
 * the signal depends only on η, whose derivative in q is 0. Returns the status that advises the
 * other ratio if that is the trouble, and otherwise the job's own. */
static qk_forecast_status status_at_equal_masses(const job *j) {
  const double *v = j->at.value;
  const qk_parameter_set masses = j->request->parameters.set & QK_MASS_NAMES;
  const bool is_symmetric = qk_names_symmetric_ratio(masses);
  /* Steps that reach past the root's end can agree, and yet be wrong. */
  const bool has_failed =
      j->status == QK_FORECAST_SINGULAR || j->status == QK_FORECAST_NOT_CONVERGED ||
      (j->status == QK_FORECAST_OK && is_symmetric && fabs(v[QK_MASS_RATIO] - 1) < 2 * ASYMMETRY);
  const bool is_even = sin(v[QK_INCLINATION]) < ASYMMETRY && v[QK_CHI_1] == v[QK_CHI_2] &&
                       v[QK_KAPPA_1] == v[QK_KAPPA_2] && v[QK_LAMBDA_1] == v[QK_LAMBDA_2];
  if (!has_failed || !(masses & ~QK_BIT(QK_CHIRP_MASS)) ||
      fabs(v[QK_MASS_RATIO] - 1) > NEARLY_EQUAL || is_symmetric == is_even)
    return j->status;
  return is_even ? QK_FISHER_USE_SYMMETRIC_RATIO : QK_FISHER_USE_MASS_RATIO;
}

static void clear(qk_fisher_errors *result, qk_forecast_status status) {
  QK_SET_NAN(*result);
  result->status = (uint8_t)status;
}

/* Finds the errors, after `begin` has succeeded. */
static bool find_errors(job *j, const qk_neighbour *centre, qk_fisher_errors *result) {
  qk_matrix axes = {{{0}}};
  if (!choose_steps(j, centre) || !converge(j, &axes))
    return false;
  result->status = (uint8_t)status_at_equal_masses(j);
  if (result->status == QK_FORECAST_OK)
    report(j, &axes, result);
  return true;
}

bool qk_fisher_at(qk_neighbours *all, const qk_model *model, const qk_point *coordinates,
                  const qk_fisher *request, double snr, qk_fisher_errors *result) {
  job j = {all, request, .at = *coordinates};
  qk_neighbour *centre = NULL;
  if (!begin(&j, model, 0, &centre))
    return false;
  clear(result, j.status);
  j.excess = j.snr / snr;
  return j.status != QK_FORECAST_OK || find_errors(&j, centre, result);
}

bool qk_find_fisher_errors(qk_neighbours *all, const qk_binary *point, const qk_fisher *request,
                           qk_fisher_errors *result) {
  job j = {all, request, .excess = 1};
  qk_neighbour *centre = NULL;
  clear(result, QK_FORECAST_NO_ORBIT);
  if (!qk_has_orbit(point->record.status))
    return true;
  if (!qk_neighbours_begin(all, &point->record, &point->signal, request->at_frequency,
                           request->parameters.set, 0, &j.at))
    return false;
  const qk_model model = all->own.model;
  result->frequency = j.at.value[QK_GW_FREQUENCY];
  result->eccentricity = j.at.value[QK_ECCENTRICITY];
  const bool is_singular = is_degenerate(&j.at, request);
  if (!is_singular && j.at.value[QK_ECCENTRICITY] == 0 &&
      (request->parameters.set & QK_BIT(QK_ECCENTRICITY)))
    j.at.value[QK_ECCENTRICITY] = NEARLY_CIRCULAR;
  if (!begin_where_detectable(&j, &model, &centre))
    return false;
  result->status = (uint8_t)j.status;
  if (j.status != QK_FORECAST_OK) {
    result->snr = j.status == QK_FORECAST_OUT_OF_BAND ? 0 : NAN;
    return true;
  }
  result->snr = sqrt(j.snr * j.snr + j.left_out);
  result->start_frequency = qk_gw_frequency_at(centre, centre->observed.interval.from);
  result->status = QK_FORECAST_SINGULAR;
  return is_singular || find_errors(&j, centre, result);
}
