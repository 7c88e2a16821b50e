/* The transform is needed between the FFT's frequencies. Interpolating it with B-splines is the
 * same as multiplying the samples by the B-spline's own transform, a power of sinc. So the samples
 * are divided by that first, and the sum of B-splines on the FFT's values is then the transform
 * itself (Schoenberg 1946). */
#include "series/merger_transform.h"

#include "physics/constants.h"

#include <float.h>

/* The transform is tapered to zero over this fraction of the band, just below the Nyquist
 * frequency. */
#define TOP_FADE 0.15

/* The sample that the FFT takes as t = 0. The interpolation is best near it, so it lies past the
 * middle of the samples, the first of which are faint. It is a fixed distance before the join. */
static size_t origin_of(const qk_merger_samples *samples) {
  return samples->join - samples->size / 8;
}

/* How to extract one polarisation from an FFT F: in bin k it is own × F(k) + mirrored × conj
 * F(−k). */
typedef struct {
  const double complex *spectrum;
  double complex own, mirrored;
} polarisation;

/* Interpolates both polarisations to the series' positive frequencies, multiplies them by exp(−iω
 * delay), and adds them to the part of the series that begins at index `slot`. */
static bool add_spectrum(const qk_merger_samples *samples, qk_workspace *work,
                         const polarisation p[2], double delay, const qk_frequency_series *series,
                         int m) {
  const size_t slot = qk_split_offset(series, m);
  const double spacing = QK_TWO_PI / ((double)samples->size * samples->step);
  const int top = (int)samples->size / 2 - QK_SPLINE_TAPS;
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
          fade *
          (qk_product(p[which].own, p[which].spectrum[qk_slot_of(lowest + k, samples->size)]) +
           qk_product(p[which].mirrored,
                      conj(p[which].spectrum[qk_slot_of(-lowest - k, samples->size)])));
  }
  samples->kernel->add_spectrum(
      &(qk_spectrum_grid){spacing, delay, lowest, (const double(*)[4])values}, end - first,
      series->omega + first, (double *)(series->h_plus + slot + first),
      (double *)(series->h_cross + slot + first));
  if (series->channel_sum) /* samples that are not split by m take the time of m = 2 */
    qk_take_clocked_term(series->channel_sum, samples->channel_count > 2 ? m : 2, first, end);
  return true;
}

/* Finds the factor on each sample: scale × step × the window, over the B-spline's transform
 * sinc⁷. */
static void find_weights(const qk_merger_samples *samples, double scale, double *weights) {
  _Static_assert(QK_SPLINE_TAPS == 7, "that is the power below");
  const int origin = (int)origin_of(samples);
  const double turn = QK_PI / (double)samples->size;
  scale *= samples->step;
  qk_merger_window(samples, weights);
  for (int j = 0; j < (int)samples->count; j++) {
    const double angle = (j - origin) * turn;
    const double a = angle * angle;
    const double inverse_sinc =
        1 / (1 - a * (1.0 / 6 - a * (1.0 / 120 - a * (1.0 / 5040 - a * (1.0 / 362880)))));
    const double cube = inverse_sinc * inverse_sinc * inverse_sinc;
    weights[j] *= scale * cube * cube * inverse_sinc;
  }
}

/* Takes the FFT of a channel times the factors in `window`. With `paired`, the input is instead the
 * real part of this channel plus i times that of the next, so one FFT serves both. */
static bool transform(const qk_merger_samples *samples, qk_workspace *work,
                      const double complex *channel, bool paired, double complex *spectrum) {
  const size_t origin = origin_of(samples);
  const size_t last = samples->size - 1;
  memset(spectrum, 0, samples->size * sizeof *spectrum);
  for (size_t j = 0; j < samples->count; j++)
    spectrum[(j - origin) & last] =
        samples->window[j] *
        (paired ? CMPLX(creal(channel[j]), creal(channel[samples->count + j])) : channel[j]);
  return qk_fourier_transform(&work->fourier, spectrum, samples->size, -1);
}

bool qk_add_merger_transform(const qk_merger_samples *samples, qk_workspace *work, double delay,
                             double scale, const qk_frequency_series *series) {
  double complex *plus = samples->spectra;
  double complex *cross = samples->spectra + samples->size;
  find_weights(samples, scale, samples->window);
  delay += qk_merger_sample_time(samples, origin_of(samples));
  for (size_t m = 0; m < samples->channel_count / 2; m++) {
    const double complex *channel = qk_merger_channel(samples, 2 * m);
    const double complex *other = channel + samples->count;
    const bool added =
        m == 0 ? transform(samples, work, channel, true, plus) &&
                     add_spectrum(
                         samples, work,
                         (polarisation[]){{plus, 0.5, 0.5}, {plus, CMPLX(0, -0.5), CMPLX(0, 0.5)}},
                         delay, series, 0)
               : transform(samples, work, channel, false, plus) &&
                     transform(samples, work, other, false, cross) &&
                     add_spectrum(samples, work, (polarisation[]){{plus, 0, 0.5}, {cross, 0, 0.5}},
                                  delay, series, (int)m) &&
                     add_spectrum(samples, work, (polarisation[]){{plus, 0.5, 0}, {cross, 0.5, 0}},
                                  delay, series, -(int)m);
    if (!added)
      return false;
  }
  return true;
}
