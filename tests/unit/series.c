#include "series.h"

#include <stdlib.h>

void *zeros(size_t count, size_t size) {
  void *data = calloc(count + 1, size);
  if (!data)
    abort();
  return data;
}

static qk_samples arrays_from(double *data, size_t count) {
  return (qk_samples){NULL,
                      data,
                      data + count,
                      data + 2 * count,
                      data + 3 * count,
                      data + 4 * count,
                      data + 5 * count};
}

series series_of(const qk_kernel *kernel, const qk_model *model, const qk_record *record,
                 qk_time grid, const double *times, bool modes, size_t piece) {
  const size_t count = grid.samples;
  series s = {*record, count, arrays_from(zeros(6 * count, sizeof(double)), count), {0}};
  qk_wanted wanted = {.strain = true};
  for (int mode = 0; modes && mode < QK_MODE_COUNT; mode++) {
    wanted.modes[mode] = true;
    s.modes[mode] = zeros(count, sizeof(double complex));
  }
  qk_calculator calculator = qk_calculator_for(model, kernel, NULL);
  qk_sampler *sampler = qk_sampler_new(&calculator);
  assert_true(times ? qk_sampler_prepare_until(sampler, &s.record, peak_of(times, count), &wanted)
                    : qk_sampler_prepare(sampler, &s.record, &grid, &wanted));
  for (size_t left = (count + piece - 1) / piece; left > 0; left--) { /* the last piece first */
    const size_t at = (left - 1) * piece;
    const qk_samples out = arrays_from(s.of.r + at, count);
    double complex *mode_out[QK_MODE_COUNT] = {0};
    for (int mode = 0; modes && mode < QK_MODE_COUNT; mode++)
      mode_out[mode] = s.modes[mode] + at;
    assert_true(qk_sampler_fill(sampler, at, count - at < piece ? count - at : piece,
                                times ? times + at : NULL, &out, mode_out));
  }
  qk_sampler_free(sampler);
  qk_calculator_release(&calculator);
  return s;
}

void series_free(series *s) {
  free(s->of.r);
  for (int mode = 0; mode < QK_MODE_COUNT; mode++)
    free(s->modes[mode]);
}

double peak_of(const double *values, size_t count) {
  double peak = 0;
  for (size_t j = 0; j < count; j++)
    peak = fmax(peak, fabs(values[j]));
  return peak;
}

double largest_difference(const double *a, const double *b, size_t count) {
  double largest = 0;
  for (size_t j = 0; j < count; j++) {
    assert_true(isfinite(a[j]) && isfinite(b[j]));
    largest = fmax(largest, fabs(a[j] - b[j]));
  }
  return largest;
}
