/* Whitens each mode's FFT, transforms it back to time, and sums its square over the observed
 * samples. */
#include "forecast/cut_merger.h"

/* A mode with a smaller share of the whitened power is not worth its FFT. */
#define LEAST_MODE_SHARE 1e-5

bool qk_observed_share(const qk_merger_spectra *merger, double from, double to, qk_workspace *work,
                       const qk_noise *noise, double seconds, double *share) {
  const size_t size = merger->size;
  const double first = (from - merger->start) / merger->step;
  const double last = (to - merger->start) / merger->step;
  *share = 1;
  if (first <= -0.5 && last >= (double)size - 0.5)
    return true;
  double complex *mode = qk_scratch_for(&work->scratch[QK_FOR_VALUES], 2 * size, sizeof *mode);
  if (!mode)
    return false;
  double *whitening = (double *)(mode + size);
  /* The fraction of each sample's step that lies within the observation. */
  double *observed = whitening + size;
  qk_noise_piece piece = {0};
  for (size_t j = 0; j < size; j++) {
    const double frequency = (double)j / ((double)size * merger->step * seconds);
    whitening[j] = j > size / 2 ? whitening[size - j]
                                : 1 / sqrt(qk_sensitivity_near(noise, frequency, &piece));
    const double low = first > (double)j - 0.5 ? first : (double)j - 0.5;
    const double high = last < (double)j + 0.5 ? last : (double)j + 0.5;
    observed[j] = high > low ? high - low : 0;
  }
  double part = 0;
  double whole = 0;
  const double complex *spectrum = merger->spectra.data;
  for (size_t k = 0; k < merger->modes; k++, spectrum += size) {
    double power = 0;
    for (size_t j = 0; j < size; j++) {
      mode[j] = spectrum[j] * whitening[j];
      power += qk_norm(mode[j]) * (double)size;
    }
    if (power < LEAST_MODE_SHARE * whole)
      continue;
    if (!qk_fourier_transform(&work->fourier, mode, size, +1))
      return false;
    whole += power;
    for (size_t j = 0; j < size; j++)
      part += observed[j] * qk_norm(mode[j]);
  }
  *share = whole > 0 ? part / whole : 0;
  return true;
}
