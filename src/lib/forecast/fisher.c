/* Derivatives in the distance, the periastron angle and the time are exact. The others are finite
 * differences of whole frequency series. All series replay one mesh (see qk_chirp_mesh), so each
 * line starts and ends at the same frequency in all of them, and the signal's abrupt ends add no
 * false information.
 *
 * The first steps are along the parameters. If the errors have then not converged, further steps
 * are taken along the error axes, where they can be much longer.
 *
 * In a network the rows are those of its channels, in place of h₊ and h×. The neighbours keep the
 * signal's own response. Three last columns turn the wave's frame about north, east and the line of
 * sight, which unlike ra, dec and psi has no pole. */
#include "forecast/fisher.h"

#include "base/nan.h"
#include "forecast/covariance.h"
#include "forecast/derived_errors.h"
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

/* In radians: the steps of the wave's frame, and of the periastron angle in a network. */
#define SKY_STEP 1e-6
#define ANGLE_STEP 1e-3
/* A turn of the frame is not measured if less than this share of its derivative is its own. */
#define LEAST_OWN_SHARE 1e-8
#define DEGREES (180 / QK_PI)

enum { FEWEST_FREQUENCIES = 1024, MOST_FREQUENCIES = 16384, MOST_PASSES = 4 };

/* The first columns of derivatives, which are known exactly. */
enum { BY_DISTANCE, BY_ANGLE, BY_TIME, EXACT };
/* The last columns in a network: the source moves east, moves north, and twists. */
enum { SKY_COLUMNS = 3 };
_Static_assert(EXACT + SKY_COLUMNS + QK_MOST_VARIED - __builtin_popcountll(QK_ALWAYS_FREE) <=
                   QK_MOST_DIRECTIONS,
               "raise QK_MOST_DIRECTIONS");

/* The work on one Fisher matrix. A column holds one derivative of the signal, times the roots of
 * the quadrature's weights: the real and imaginary parts of h₊ and h× at each frequency, and then a
 * row for each prior. */
typedef struct {
  qk_neighbours *all;
  const qk_fisher *request;
  qk_point at;                    /* the coordinates at which derivatives are taken */
  size_t count, rows, directions; /* of frequencies, of numbers in a column, and of columns */
  size_t channels, values;        /* in a series: its rows, and all their complex values */
  size_t sky; /* the first of the sky's columns; `directions` if there are none */
  size_t column_of[QK_MOST_VARIED]; /* of each parameter */
  qk_matrix steps;    /* column c is the step in the parameters that derivative c is along */
  double snr, excess; /* the signal's SNR, and its ratio to the SNR that the errors are for */
  double left_out;    /* the SNR² before the start, which `snr` lacks */
  /* the binary's series, and two neighbours'; each has a row for each channel */
  double complex *centre, *sides[2];
  double *whitening;
  /* Differences of second order, the same of first order, and a copy to work on. */
  double *fine, *coarse, *copy;
  qk_forecast_status status;
} job;

static qk_polarisations both(double complex *series, size_t count) {
  return (qk_polarisations){series, series + count};
}

/* A neighbour's series, on the mesh. */
static bool find_series(const job *j, qk_neighbour *one, double complex *series) {
  qk_neighbours *all = j->all;
  return qk_has_network(all)
             ? qk_neighbour_channels(all, one, &all->mesh, series)
             : qk_neighbour_series(all, one, &all->mesh, false, both(series, j->count));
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
  moved |= qk_tilt_a_little(at, named, ASYMMETRY);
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
  j->channels = qk_has_network(j->all) ? qk_channel_total(&j->all->view.series.sum) : 2;
  j->values = j->channels * j->count;
  j->rows = 2 * j->values + j->request->parameters.count; /* a row for each prior */
  for (j->directions = 0; j->directions < EXACT; j->directions++)
    j->steps.of[j->directions][j->directions] = 1;
  for (size_t k = 0; k < j->request->parameters.count; k++) {
    const qk_parameter p = j->request->parameters.of[k];
    j->column_of[k] = p == QK_LUMINOSITY_DISTANCE ? BY_DISTANCE
                      : p == QK_PERIASTRON_ANGLE  ? BY_ANGLE
                                                  : j->directions++;
  }
  for (j->sky = j->directions; qk_has_network(j->all) && j->directions < j->sky + SKY_COLUMNS;
       j->directions++)
    j->steps.of[j->directions][j->directions] = 1;
  const size_t size = j->rows * j->directions;
  const size_t series = qk_has_network(j->all) ? QK_MOST_FRAMES : 1 + QK_SPLIT_PARTS;
  j->centre = qk_scratch_for(&j->all->series, j->values * series, sizeof *j->centre);
  j->fine = qk_scratch_for(&j->all->columns, 3 * size + j->values, sizeof(double));
  if (!j->centre || !j->fine)
    return false;
  j->sides[0] = j->centre + j->values;
  j->sides[1] = j->sides[0] + j->values;
  j->coarse = (double *)memset(j->fine, 0, size * sizeof(double)) + size;
  j->copy = j->coarse + size;
  j->whitening = j->copy + size;
  return true;
}

/* Stores a derivative's whitened value. k runs over the frequencies of each channel in turn. */
static void put(const job *j, double *matrix, size_t column, size_t k, double complex value) {
  double *at = matrix + column * j->rows + 2 * k;
  const double whitening = j->whitening[k];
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
    j->whitening[k] = sqrt(q->weight[at]);
    square += q->weight[at] * qk_norm(h);
    put(j, j->fine, BY_DISTANCE, k, -h / j->at.value[QK_LUMINOSITY_DISTANCE]);
    put(j, j->fine, BY_ANGLE, k, CMPLX(-cimag(turned), creal(turned)));
    put(j, j->fine, BY_TIME, k, QK_TWO_PI * q->frequency[at] * CMPLX(cimag(h), -creal(h)));
  }
  memcpy(j->coarse, j->fine, j->rows * j->directions * sizeof(double));
  j->snr = sqrt(square);
}

/* The same in a network, with the sky's columns and without the periastron angle's. The series of
 * the turned frames follow the binary's own, in the memory of `sides`. */
static bool find_network_columns(job *j, qk_neighbour *centre) {
  qk_network_view *view = &j->all->view;
  qk_channel_sum *sum = &view->series.sum;
  const qk_quadrature *q = &j->all->quadrature;
  const qk_compass at = qk_compass_at(j->at.value[QK_RA], j->at.value[QK_DEC]);
  const qk_direction axes[SKY_COLUMNS] = {at.north, at.east, at.up};
  for (int k = 0; k < 2 * SKY_COLUMNS; k++)
    sum->frames[1 + k] =
        qk_wave_frame_turned(&sum->frames[0], axes[k / 2], k % 2 ? -SKY_STEP : SKY_STEP);
  sum->frame_count = QK_MOST_FRAMES;
  const bool ok = find_series(j, centre, j->centre);
  sum->frame_count = 1;
  double *whitening = j->whitening;
  for (size_t member = 0; member < sum->station_count; member++) {
    const double *first = whitening;
    qk_member_weights(view, member, q, whitening);
    for (size_t k = 0; k < j->count; k++)
      whitening[k] = sqrt(whitening[k]);
    whitening += j->count;
    for (int channel = 1; channel < sum->stations[member].site->channel_count;
         channel++, whitening += j->count)
      memcpy(whitening, first, j->count * sizeof *first);
  }
  double square = 0;
  for (size_t k = 0, bin = 0; ok && k < j->values; k++, bin = bin + 1 < j->count ? bin + 1 : 0) {
    const double complex h = j->centre[k];
    square += j->whitening[k] * j->whitening[k] * qk_norm(h);
    put(j, j->fine, BY_DISTANCE, k, h * (-1 / j->at.value[QK_LUMINOSITY_DISTANCE]));
    put(j, j->fine, BY_TIME, k, QK_TWO_PI * q->frequency[bin] * CMPLX(cimag(h), -creal(h)));
    for (size_t axis = 0; axis < SKY_COLUMNS; axis++) {
      const double complex *turned = j->centre + (1 + 2 * axis) * j->values + k;
      put(j, j->fine, j->sky + axis, k, (turned[0] - turned[j->values]) * (0.5 / SKY_STEP));
    }
  }
  j->snr = sqrt(square);
  return ok;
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

/* A network's series is not split by m, so its derivative in the periastron angle is a difference.
 * This completes the columns that `fine` and `coarse` share. */
static bool find_angle_column(job *j) {
  for (int side = 0; side < 2 && j->status == QK_FORECAST_OK; side++) {
    if (!solve_beside(j, BY_ANGLE, side ? -ANGLE_STEP : ANGLE_STEP))
      return false;
    j->status = j->all->other.status;
    if (j->status == QK_FORECAST_OK && !find_series(j, &j->all->other, j->sides[side]))
      return false;
  }
  for (size_t k = 0; k < j->values && j->status == QK_FORECAST_OK; k++)
    put(j, j->fine, BY_ANGLE, k, (j->sides[0][k] - j->sides[1][k]) * (0.5 / ANGLE_STEP));
  memcpy(j->coarse, j->fine, j->rows * j->directions * sizeof(double));
  return true;
}

/* Delays all the channels of a series by a time in seconds. */
static void delay(const job *j, double complex *series, double seconds) {
  for (size_t k = 0; seconds != 0 && k < j->count; k++) {
    const double phase = -QK_TWO_PI * j->all->quadrature.frequency[k] * seconds;
    const double complex turn = CMPLX(cos(phase), sin(phase));
    for (size_t at = k; at < j->values; at += j->count)
      series[at] = qk_product(series[at], turn);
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
    if (!find_series(j, &j->all->other, j->sides[found]))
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
  for (size_t column = EXACT; column < j->sky && j->status == QK_FORECAST_OK; column++) {
    double h[2] = {0};
    if (!find_sides(j, column, h))
      return false;
    for (size_t k = 0; k < j->values && j->status == QK_FORECAST_OK; k++) {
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
      j->copy[column * j->rows + 2 * j->values + k] =
          j->excess * j->steps.of[j->column_of[k]][column] / request->prior.value[p];
  }
  if (!qk_error_axes(j->copy, j->rows, j->directions, axes))
    return false;
  cblas_dtrmm(CblasRowMajor, CblasLeft, CblasUpper, CblasNoTrans, CblasNonUnit, (int)j->directions,
              (int)j->directions, 1, (const double *)j->steps.of, QK_MOST_DIRECTIONS,
              (double *)axes->of, QK_MOST_DIRECTIONS);
  for (size_t column = j->sky; column < j->directions; column++) {
    const double *values = matrix + column * j->rows;
    const double square = cblas_ddot((int)j->rows, values, 1, values, 1);
    if (!(LEAST_OWN_SHARE * sqrt(square * qk_covariance(axes, column, column)) < 1))
      return false;
  }
  return true;
}

/* The largest ratio, either way up, between two estimates of any parameter's error. */
static double disagreement(const job *j, const qk_matrix *a, const qk_matrix *b) {
  double most = 1;
  const size_t named = j->request->parameters.count;
  for (size_t k = 0; k < named + j->directions - j->sky; k++) {
    const size_t row = k < named ? j->column_of[k] : j->sky + k - named;
    const double ratio = sqrt(qk_covariance(a, row, row) / qk_covariance(b, row, row));
    most = isnan(ratio) ? INFINITY : fmax(most, fmax(ratio, 1 / ratio));
  }
  return most;
}

/* Takes the error axes as the next steps. Along an axis the parameters' effects on the phase nearly
 * cancel, so a step can be far longer. */
static void step_along(job *j, const qk_matrix *axes, double factor) {
  for (size_t column = EXACT; column < j->sky; column++) {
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
  if (p == QK_MEAN_ANOMALY || p == QK_PERIASTRON_ANGLE || p == QK_PHI_1 || p == QK_PHI_2)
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
  qk_add_derived_errors(&j->at, list, result);
}

/* The area is doubtful if it is more than the whole sky. So is the distance if the inclination's
 * error reaches a pole, where the two can no longer be told apart. */
static void report_sky(const job *j, const qk_matrix *axes, qk_fisher_errors *result) {
  /* The determinant as a sum of squares (Cauchy and Binet), which a thin ellipse needs. */
  const double *east = axes->of[j->sky];
  const double *north = axes->of[j->sky + 1];
  double determinant = 0;
  for (size_t a = j->sky; a < j->directions; a++)
    for (size_t b = j->sky; b < a; b++)
      determinant += pow(east[a] * north[b] - east[b] * north[a], 2);
  const double area = QK_TWO_PI * M_LN10 * j->excess * j->excess * sqrt(determinant);
  result->sky_area = area * DEGREES * DEGREES;
  const qk_parameter_list *list = &j->request->parameters;
  const double inclination = j->at.value[QK_INCLINATION];
  bool is_doubtful = area > 4 * QK_PI;
  for (size_t k = 0; k < list->count; k++)
    is_doubtful |= list->of[k] == QK_INCLINATION && (list->set & QK_BIT(QK_LUMINOSITY_DISTANCE)) &&
                   result->sigma[k] > fmin(inclination, QK_PI - inclination);
  if (is_doubtful)
    result->status = QK_FORECAST_DOUBTFUL;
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
  return qk_neighbour_start_after(all, coordinates, faint);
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
      (is_moved && !(find_series(j, &all->own, j->centre) &&
                     qk_neighbour_solve(all, &all->other, &j->at, &all->own))))
    return false;
  j->status = j->count ? (*centre)->status : QK_FORECAST_OUT_OF_BAND;
  if (j->status != QK_FORECAST_OK)
    return true;
  if (qk_has_network(all) ? !find_network_columns(j, *centre)
                          : !qk_neighbour_series(all, *centre, &all->mesh, true,
                                                 both(j->sides[0], QK_SPLIT_PARTS * j->count)))
    return false;
  if (!qk_has_network(all))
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
  if (!choose_steps(j, centre) || (qk_has_network(j->all) && !find_angle_column(j)) ||
      !converge(j, &axes))
    return false;
  result->status = (uint8_t)status_at_equal_masses(j);
  if (result->status == QK_FORECAST_OK)
    report(j, &axes, result);
  if (j->status == QK_FORECAST_OK && result->status <= QK_FORECAST_DOUBTFUL &&
      qk_has_network(j->all))
    report_sky(j, &axes, result);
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
  qk_hold_spins(&point->record, &j.at, &all->own.model);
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
