/* Each distribution is given by three functions: its density before it is normalised, an
 * integral of that, and the integral's inverse. A table has three columns, one after another: the
 * values, the densities, and the integrals up to each row. */
#include "distribution/distribution.h"

#include "source/cosmology.h"

#include <float.h>
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>
#include <math.h>

/* A range must hold this share of the integrals at its ends, or their difference has few digits. */
#define LEAST_RESOLVED_SHARE 1e-9

enum { MOST_ROOT_STEPS = 200 };

static double standard_score(const qk_density *d, double value) {
  return ((d->of.kind == QK_LOG_NORMAL ? log(value) : value) - d->of.mean) / d->of.width;
}

/* Whether the whole range lies above the distribution's middle. Such a range is measured from
 * the upper end, since the CDF rounds to 1 there. */
static bool is_in_upper_tail(const qk_density *d) {
  return d->of.kind == QK_BETA ? d->min > d->of.alpha / (d->of.alpha + d->of.beta)
                               : standard_score(d, d->min) > 0;
}

/* A power law is scaled by the end that holds most of it, so that no power overflows. */
static double power_law_scale(const qk_density *d) {
  return d->of.index > -1 ? d->max : d->min;
}

/* The last row, short of the table's end, whose entry in a rising column is at most `value`. */
static size_t row_at(const double *column, size_t rows, double value) {
  size_t low = 0;
  for (size_t high = rows - 1; high - low > 1;) {
    const size_t middle = low + (high - low) / 2;
    *(column[middle] <= value ? &low : &high) = middle;
  }
  return low;
}

/* The straight line between two rows of a table. */
typedef struct {
  double from, length, density, slope, integral;
} table_line;

static table_line line_from(const qk_density *d, size_t row) {
  const double *values = d->table + row;
  const double *densities = values + d->of.table_rows;
  const double length = values[1] - values[0];
  return (table_line){values[0], length, densities[0], (densities[1] - densities[0]) / length,
                      densities[d->of.table_rows]};
}

/* The density before it is normalised. */
static double shape_at(const qk_density *d, double value) {
  switch (d->of.kind) {
  case QK_UNIFORM:
    return 1;
  case QK_LOG_UNIFORM:
    return 1 / value;
  case QK_POWER_LAW:
    return pow(value / power_law_scale(d), d->of.index) / power_law_scale(d);
  case QK_NORMAL:
    return gsl_ran_ugaussian_pdf(standard_score(d, value)) / d->of.width;
  case QK_LOG_NORMAL:
    return value > 0 ? gsl_ran_ugaussian_pdf(standard_score(d, value)) / (d->of.width * value) : 0;
  case QK_BETA:
    return gsl_ran_beta_pdf(value, d->of.alpha, d->of.beta);
  case QK_COMOVING:
    return qk_dilated_volume_slope(d->of.cosmology, value);
  case QK_TABULATED: {
    const table_line line = line_from(d, row_at(d->table, d->of.table_rows, value));
    const double step = value - line.from;
    return step < 0 || step > line.length ? 0 : fmax(0, line.density + line.slope * step);
  }
  default:
    return fabs(d->of.is_latitude ? cos(value) : sin(value));
  }
}

/* An antiderivative of shape_at. */
static double integral_to(const qk_density *d, double value) {
  switch (d->of.kind) {
  case QK_UNIFORM:
    return value - d->min;
  case QK_LOG_UNIFORM:
    return log(value / d->min);
  case QK_POWER_LAW: {
    const double power = d->of.index + 1;
    const double logarithm = log(value / power_law_scale(d));
    return power == 0 ? logarithm : expm1(power * logarithm) / power;
  }
  case QK_NORMAL:
  case QK_LOG_NORMAL:
    return is_in_upper_tail(d) ? -erfc(standard_score(d, value) / M_SQRT2) / 2
                               : erfc(-standard_score(d, value) / M_SQRT2) / 2;
  case QK_BETA:
    return is_in_upper_tail(d) ? -gsl_cdf_beta_Q(value, d->of.alpha, d->of.beta)
                               : gsl_cdf_beta_P(value, d->of.alpha, d->of.beta);
  case QK_COMOVING:
    return qk_dilated_volume(d->of.cosmology, value);
  case QK_TABULATED: {
    const table_line line = line_from(d, row_at(d->table, d->of.table_rows, value));
    const double step = fmax(0, fmin(line.length, value - line.from));
    return line.integral + step * (line.density + line.slope * step / 2);
  }
  default:
    return d->of.is_latitude ? sin(value) : -cos(value);
  }
}

/* Inverts integral_to by Newton's method, within a bracket. Where a step would leave it, the
 * bracket is halved: in the logarithm while it spans decades, since a beta distribution can crowd
 * against 0. GSL's own inverse of that distribution fails for some shapes. */
static double solve_for(const qk_density *d, double integral) {
  double low = d->min;
  double high = d->max;
  double value = (low + high) / 2;
  for (int steps = 0; steps < MOST_ROOT_STEPS && low < value && value < high; steps++) {
    const double excess = integral_to(d, value) - integral;
    *(excess < 0 ? &low : &high) = value;
    const double next = value - excess / shape_at(d, value);
    if (fabs(next - value) <= 1e-13 * value && fabs(excess) <= 1e-9 * d->mass)
      return next;
    value = low < next && next < high && steps < MOST_ROOT_STEPS / 2 ? next
            : high > 1e3 * low ? fmax(sqrt(low) * sqrt(high), 1e-3 * high)
                               : (low + high) / 2;
  }
  return value;
}

/* The inverse of integral_to. */
static double value_with_integral(const qk_density *d, double integral) {
  switch (d->of.kind) {
  case QK_UNIFORM:
    return d->min + integral;
  case QK_LOG_UNIFORM:
    return d->min * exp(integral);
  case QK_POWER_LAW: {
    const double power = d->of.index + 1;
    return power_law_scale(d) * exp(power == 0 ? integral : log1p(power * integral) / power);
  }
  case QK_NORMAL:
  case QK_LOG_NORMAL: {
    const double score = is_in_upper_tail(d) ? gsl_cdf_ugaussian_Qinv(fmax(0, -integral))
                                             : gsl_cdf_ugaussian_Pinv(fmin(1, integral));
    const double value = d->of.mean + d->of.width * score;
    return d->of.kind == QK_LOG_NORMAL ? exp(value) : value;
  }
  case QK_TABULATED: {
    const size_t rows = d->of.table_rows;
    const table_line line = line_from(d, row_at(d->table + 2 * rows, rows, integral));
    const double rest = integral - line.integral;
    const double density = sqrt(fmax(0, line.density * line.density + 2 * line.slope * rest));
    return line.from + (rest > 0 ? fmin(line.length, 2 * rest / (line.density + density)) : 0);
  }
  case QK_ISOTROPIC:
    return d->of.is_latitude ? asin(fmin(1, integral)) : acos(-fmin(1, integral));
  default:
    return solve_for(d, integral);
  }
}

qk_density qk_density_of(const qk_distribution *distribution, double min, double max,
                         const double *numbers) {
  qk_density d = {*distribution, min, max,
                  .table = distribution->table_rows ? numbers + distribution->table_start : NULL};
  d.below = integral_to(&d, min);
  d.mass = integral_to(&d, max) - d.below;
  return d;
}

bool qk_density_is_normalised(const qk_density *d) {
  return isfinite(d->mass) && d->mass > DBL_MIN / DBL_EPSILON &&
         d->mass > LEAST_RESOLVED_SHARE * fabs(d->below);
}

double qk_density_at(const qk_density *d, double value) {
  return shape_at(d, value) / d->mass;
}

double qk_quantile(const qk_density *d, double share) {
  return fmin(d->max, fmax(d->min, value_with_integral(d, d->below + share * d->mass)));
}
