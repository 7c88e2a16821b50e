/* Tabulates a detector's sensitivity over its band. */
#include "result/noise_curve.h"

#include <math.h>

enum { ROWS_PER_DECADE = 100, PIECE = 1024 };

/* A table's rows from the last at or below the band's start to the first at or above its end. */
static const double *rows_around_band(const qk_noise *noise, size_t *count) {
  const qk_band band = qk_band_of(noise);
  const double *rows = qk_noise_rows(noise, count);
  for (; rows && rows[2] <= band.lowest; rows += 2)
    --*count;
  while (rows && rows[2 * *count - 4] >= band.highest)
    --*count;
  return rows;
}

uint64_t qk_noise_curve_rows(const qk_noise *noise) {
  const qk_band band = qk_band_of(noise);
  size_t count = 0;
  return rows_around_band(noise, &count)
             ? count
             : 1 + (uint64_t)ceil(ROWS_PER_DECADE * log10(band.highest / band.lowest) - 1e-9);
}

static double frequency_of_row(const double *table, qk_band band, uint64_t row) {
  return fmin(table ? fmax(table[2 * row], band.lowest)
                    : band.lowest * pow(10, (double)row / ROWS_PER_DECADE),
              band.highest);
}

bool qk_noise_curve_write(const qk_noise *noise, hid_t frequency, hid_t sensitivity) {
  const uint64_t rows = qk_noise_curve_rows(noise);
  const double *table = rows_around_band(noise, &(size_t){0});
  bool ok = true;
  for (uint64_t first = 0; ok && first < rows; first += PIECE) {
    const qk_h5_slab slab = {{first}, {rows - first < PIECE ? rows - first : PIECE}};
    double hertz[PIECE];
    double density[PIECE];
    for (uint64_t k = 0; k < slab.count[0]; k++) {
      hertz[k] = frequency_of_row(table, qk_band_of(noise), first + k);
      density[k] = qk_sensitivity(noise, hertz[k]);
    }
    ok = qk_h5_write(frequency, H5T_NATIVE_DOUBLE, slab, hertz) &&
         qk_h5_write(sensitivity, H5T_NATIVE_DOUBLE, slab, density);
  }
  return ok;
}
