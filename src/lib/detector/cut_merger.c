#include "detector/cut_merger.h"

bool qk_hear_cut_merger(const qk_late_spectra *late, qk_merger_cut cut, qk_workspace *work,
                        const qk_noise *noise, double seconds, double *sum) {
  const size_t size = late->size;
  double complex *mode = qk_scratch_for(&work->scratch[QK_FOR_VALUES], 2 * size, sizeof *mode);
  if (!mode)
    return false;
  double *whitening = (double *)(mode + size);
  double *observed = whitening + size;
  for (size_t j = 0; j < size; j++) {
    const double frequency = (double)j / ((double)size * late->step * seconds);
    whitening[j] = j > size / 2 ? whitening[size - j] : 1 / sqrt(qk_sensitivity(noise, frequency));
    const double time = late->start + (double)j * late->step;
    observed[j] = fmax(0, fmin(1, 0.5 + fmin(time - cut.from, cut.to - time) / late->step));
  }
  const double complex *spectrum = late->spectra.data;
  for (size_t k = 0; k < late->modes; k++, spectrum += size) {
    for (size_t j = 0; j < size; j++)
      mode[j] = spectrum[j] * (whitening[j] / (double)size);
    if (!qk_fourier_transform(&work->fourier, mode, size, +1))
      return false;
    for (size_t j = 0; j < size; j++)
      *sum += 2 * late->step * observed[j] * qk_norm(mode[j]);
  }
  return true;
}
