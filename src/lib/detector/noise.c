#include "detector/noise.h"

#include "physics/constants.h"

#include <math.h>
#include <stdlib.h>

/* LISA's Galactic foreground in 1/Hz, at f in Hz: equation 14 of Robson, Cornish and Liu (2019).
 * k from 0 to 3 picks their table 1's fit for 0.5, 1, 2 or 4 years. */
static double confusion_fit(double f, int k) {
  static const struct {
    double alpha, beta, kappa, gamma, knee;
  } fits[] = {{0.133, 243, 482, 917, 2.58e-3},
              {0.171, 292, 1020, 1680, 2.15e-3},
              {0.165, 299, 611, 1340, 1.73e-3},
              {0.138, -221, 521, 1680, 1.13e-3}};
  const double cutoff = 1 + tanh(fits[k].gamma * (fits[k].knee - f));
  if (cutoff == 0)
    return 0;
  return 9e-45 * pow(f, -7.0 / 3) * cutoff *
         exp(-pow(f, fits[k].alpha) + fits[k].beta * f * sin(fits[k].kappa * f));
}

/* The index k of that fit for an observing time in s. It has a fraction between two fits, unless
 * the nearest is wanted. */
static double fit_index(double observing_time, bool nearest) {
  const double index = fmin(fmax(log2(observing_time / (0.5 * QK_YEAR)), 0), 3);
  return nearest
             ? floor(index) + (observing_time > 0.75 * QK_YEAR * exp2(floor(index)) && index < 3)
             : index;
}

static bool has_foreground(const qk_noise *noise) {
  return !noise->curve && noise->built_in == QK_LISA && noise->confusion;
}

bool qk_noise_is_between_fits(const qk_noise *noise) {
  const double index = fit_index(noise->foreground_time, false);
  return has_foreground(noise) && index != floor(index);
}

/* The foreground for the noise's own observing time: a power law in that time between two fits,
 * and the nearest fit outside them. */
static double lisa_confusion(double f, const qk_noise *noise) {
  const double doublings = fit_index(noise->foreground_time, noise->nearest_fit);
  const int k = (int)doublings;
  const double shorter = confusion_fit(f, k);
  if (doublings == k || shorter == 0)
    return shorter;
  return shorter * pow(confusion_fit(f, k + 1) / shorter, doublings - k);
}

/* The power law between the two rows of a curve that bracket the frequency f. */
static qk_noise_piece piece_at(const double *curve, size_t rows, double f) {
  size_t low = 0;
  size_t high = rows - 1;

  while (high - low > 1) {
    const size_t middle = low + (high - low) / 2;
    *(curve[2 * middle] <= f ? &low : &high) = middle;
  }
  const double *a = &curve[2 * low];
  const double *b = &curve[2 * high];
  return (qk_noise_piece){a[0], b[0], a[1], log(b[1] / a[1]) / log(b[0] / a[0])};
}

const double *qk_noise_rows(const qk_noise *noise, size_t *count) {
  const qk_built_in *known = &qk_built_ins[noise->built_in];
  *count = noise->curve ? noise->curve_rows : known->rows;
  return noise->curve ? noise->curve : known->amplitudes;
}

/* The curve's band, before the user's limits are applied. */
static qk_band whole_band(const qk_noise *noise) {
  size_t count = 0;
  const double *rows = qk_noise_rows(noise, &count);
  return rows ? (qk_band){rows[0], rows[2 * count - 2]} : qk_built_ins[noise->built_in].band;
}

static double upper_limit(const qk_noise *noise) {
  return noise->limits.highest > 0 ? noise->limits.highest : INFINITY;
}

qk_band qk_band_of(const qk_noise *noise) {
  const qk_band whole = whole_band(noise);
  return (qk_band){fmax(whole.lowest, noise->limits.lowest),
                   fmin(whole.highest, upper_limit(noise))};
}

bool qk_noise_check(const qk_noise *noise, qk_error *error) {
  const qk_band whole = whole_band(noise);
  const double lowest = noise->limits.lowest;
  if (lowest >= upper_limit(noise))
    return QK_FAIL(error, "maximum_frequency: %.15g Hz is not above minimum_frequency, %.15g Hz",
                   upper_limit(noise), lowest);
  const bool is_above = lowest >= whole.highest;
  return !(is_above || upper_limit(noise) <= whole.lowest) ||
         QK_FAIL(error, "%s_frequency: %.15g Hz leaves nothing of the curve, from %g to %g Hz",
                 is_above ? "minimum" : "maximum", is_above ? lowest : upper_limit(noise),
                 whole.lowest, whole.highest);
}

double qk_sensitivity_near(const qk_noise *noise, double frequency, qk_noise_piece *piece) {
  if (frequency < noise->limits.lowest || frequency > upper_limit(noise))
    return INFINITY;
  if (!(frequency >= piece->low && frequency < piece->high)) {
    const qk_band band = whole_band(noise);
    const qk_built_in *known = &qk_built_ins[noise->built_in];
    const double response = noise->response > 0 ? noise->response : known->response;
    if (!(frequency >= band.lowest && frequency <= band.highest))
      return INFINITY;
    if (noise->curve) {
      *piece = piece_at(noise->curve, noise->curve_rows, frequency);
    } else if (known->density) {
      return known->density(frequency) / response +
             (has_foreground(noise) ? lisa_confusion(frequency, noise) : 0);
    } else {
      *piece = piece_at(known->amplitudes, known->rows, frequency);
      /* A built-in table holds amplitude densities, so the power law is squared. */
      piece->value *= piece->value / response;
      piece->exponent *= 2;
    }
  }
  return piece->value * pow(frequency / piece->low, piece->exponent);
}

double qk_sensitivity(const qk_noise *noise, double frequency) {
  return qk_sensitivity_near(noise, frequency, &(qk_noise_piece){0});
}

void qk_noise_cells_release(qk_noise_cells *cells) {
  free(cells->inverse);
  cells->inverse = NULL;
}

void qk_noise_cells_set(qk_noise_cells *cells, const qk_noise *noise) {
  const qk_noise *last = &cells->noise;
  if (noise->curve != last->curve || noise->curve_rows != last->curve_rows ||
      noise->curve_revision != last->curve_revision || noise->built_in != last->built_in ||
      noise->response != last->response || noise->confusion != last->confusion ||
      noise->limits.lowest != last->limits.lowest ||
      noise->limits.highest != last->limits.highest ||
      (has_foreground(noise) && (noise->foreground_time != last->foreground_time ||
                                 noise->nearest_fit != last->nearest_fit)))
    qk_noise_cells_release(cells);
  cells->noise = *noise;
  cells->band = qk_band_of(noise);
}

/* Each mean is by the midpoint rule. The last cell may reach past the band, where 1/S_n is 0. */
bool qk_noise_cells_find(qk_noise_cells *cells) {
  enum { SAMPLES = 8 };
  if (cells->inverse)
    return true;
  const double length = QK_CELLS_PER_E_FOLD * (log(cells->band.highest) - log(cells->band.lowest));
  cells->count = (int)ceil(length);
  cells->inverse = calloc((size_t)cells->count + 2, sizeof(double));
  for (int cell = 0; cells->inverse && cell < cells->count; cell++) {
    const double width = fmin(1, length - cell) / SAMPLES;
    for (int k = 0; k < SAMPLES; k++)
      cells->inverse[cell + 1] +=
          width /
          qk_sensitivity(&cells->noise, cells->band.lowest *
                                            exp((cell + (k + 0.5) * width) / QK_CELLS_PER_E_FOLD));
  }
  return cells->inverse;
}
