/* The samples are first divided by the transform of a B-spline, so that the sum of B-splines on the
 * FFT's values is the transform itself (Schoenberg 1946). */
#include "series/merger_transform.h"

#include "physics/constants.h"

#include <float.h>

/* The share of the band, at its top, over which the transform is faded out. */
#define TOP_FADE 0.15

/* The sample at the FFT's origin: past the middle, as the first ones are faint. It moves with the
 * join. */
static size_t origin_of(const qk_merger_samples *late) {
  return late->join - late->size / 8;
}

/* A polarisation's value at harmonic k is own × F(k) + mirrored × conj F(−k). */
typedef struct {
  const double complex *spectrum;
  double complex own, mirrored;
} polarisation;

static bool add_spectrum(const qk_merger_samples *late, qk_workspace *work, const polarisation p[2],
                         double delay, const qk_frequency_series *series, size_t slot) {
  const double spacing = QK_TWO_PI / ((double)late->size * late->step);
  const int top = (int)late->size / 2 - QK_SPLINE_TAPS;
  const size_t first = qk_first_frequency_from(series, DBL_MIN);
  const size_t end = qk_first_frequency_from(series, spacing * (top + QK_SPLINE_TAPS / 2.0));
  if (first >= end)
    return true;
  const int lowest = (int)(series->omega[first] / spacing) - QK_SPLINE_TAPS / 2;
  const int count = (int)(series->omega[end - 1] / spacing) + QK_SPLINE_TAPS - lowest;
  double complex(*values)[2] =
      qk_scratch_for(&work->scratch[QK_FOR_VALUES], (size_t)count, sizeof *values);
  if (!values)
    return false;
  const double fade_rate = 1 / (TOP_FADE * top);
  for (int k = 0; k < count; k++) {
    const double fade = qk_smooth_step((top - lowest - k) * fade_rate);
    for (int which = 0; which < 2; which++)
      values[k][which] =
          fade * (qk_product(p[which].own, p[which].spectrum[qk_slot_of(lowest + k, late->size)]) +
                  qk_product(p[which].mirrored,
                             conj(p[which].spectrum[qk_slot_of(-lowest - k, late->size)])));
  }
  late->kernel->add_spectrum(
      &(qk_spectrum_grid){spacing, delay, lowest, (const double(*)[4])values}, end - first,
      series->omega + first, (double *)(series->h_plus + slot + first),
      (double *)(series->h_cross + slot + first));
  return true;
}

/* The window, and what undoes the B-splines. */
static void find_weights(const qk_merger_samples *late, double scale, double *weights) {
  _Static_assert(QK_SPLINE_TAPS == 7, "that is the power below");
  const int origin = (int)origin_of(late);
  const double turn = QK_PI / (double)late->size;
  scale *= late->step;
  qk_merger_window(late, weights);
  for (int j = 0; j < (int)late->count; j++) {
    const double angle = (j - origin) * turn;
    const double a = angle * angle;
    const double inverse =
        1 /
        (1 - a * (1.0 / 6 - a * (1.0 / 120 - a * (1.0 / 5040 - a * (1.0 / 362880))))); /* of sinc */
    const double cube = inverse * inverse * inverse;
    weights[j] *= scale * cube * cube * inverse;
  }
}

/* With `paired`, it transforms the real parts of this channel and the next at once. */
static bool transform(const qk_merger_samples *late, qk_workspace *work,
                      const double complex *channel, bool paired, double complex *spectrum) {
  const size_t origin = origin_of(late);
  const size_t last = late->size - 1;
  memset(spectrum, 0, late->size * sizeof *spectrum);
  for (size_t j = 0; j < late->count; j++)
    spectrum[(j - origin) & last] =
        late->window[j] *
        (paired ? CMPLX(creal(channel[j]), creal(channel[late->count + j])) : channel[j]);
  return qk_fourier_transform(&work->fourier, spectrum, late->size, -1);
}

bool qk_add_merger_transform(const qk_merger_samples *late, qk_workspace *work, double delay,
                             double scale, const qk_frequency_series *series) {
  double complex *plus = late->spectra;
  double complex *cross = late->spectra + late->size;
  find_weights(late, scale, late->window);
  delay += qk_merger_sample_time(late, origin_of(late));
  for (size_t m = 0; m < late->channel_count / 2; m++) {
    const double complex *channel = qk_merger_channel(late, 2 * m);
    const double complex *other = channel + late->count;
    const bool added =
        m == 0 ? transform(late, work, channel, true, plus) &&
                     add_spectrum(
                         late, work,
                         (polarisation[]){{plus, 0.5, 0.5}, {plus, CMPLX(0, -0.5), CMPLX(0, 0.5)}},
                         delay, series, qk_split_offset(series, 0))
               : transform(late, work, channel, false, plus) &&
                     transform(late, work, other, false, cross) &&
                     add_spectrum(late, work, (polarisation[]){{plus, 0, 0.5}, {cross, 0, 0.5}},
                                  delay, series, qk_split_offset(series, (int)m)) &&
                     add_spectrum(late, work, (polarisation[]){{plus, 0.5, 0}, {cross, 0.5, 0}},
                                  delay, series, qk_split_offset(series, -(int)m));
    if (!added)
      return false;
  }
  return true;
}
