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
  series s = {*record, .count = count, arrays_from(zeros(6 * count, sizeof(double)), count)};
  qk_request request = {times ? 0 : QK_NEEDS_TIME,
                        {.strain = true},
                        grid,
                        times,
                        .latest = times ? peak_of(times, count) : 0};
  for (int mode = 0; modes && mode < QK_MODE_COUNT; mode++) {
    request.wanted.modes[mode] = true;
    s.modes[mode] = zeros(count, sizeof(double complex));
  }
  qk_driver *driver = driver_for(kernel, model, record);
  assert_true(qk_driver_prepare(driver, &request));
  for (size_t left = (count + piece - 1) / piece; left > 0; left--) { /* the last piece first */
    const size_t at = (left - 1) * piece;
    qk_series_out out = {.of = arrays_from(s.of.r + at, count)};
    for (int mode = 0; modes && mode < QK_MODE_COUNT; mode++)
      out.modes[mode] = s.modes[mode] + at;
    assert_true(qk_driver_samples(driver, &request, at, count - at < piece ? count - at : piece,
                                  times ? times + at : NULL, &out));
  }
  s.record = driver->binary.record;
  s.grid = driver->grid;
  driver_free(driver);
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
    peak = larger(peak, fabs(values[j]));
  return peak;
}

double largest_difference(const double *a, const double *b, size_t count) {
  double largest = 0;
  for (size_t j = 0; j < count; j++) {
    assert_true(isfinite(a[j]) && isfinite(b[j]));
    largest = larger(largest, fabs(a[j] - b[j]));
  }
  return largest;
}

static double smooth_step(double x) {
  return x <= 0 ? 0 : x >= 1 ? 1 : 1 / (1 + exp(1 / x - 1 / (1 - x)));
}

double snr_of_series(const qk_model *model, const qk_record *r, const qk_detector *detector,
                     double margin, size_t count) {
  qk_model earlier = *model;
  earlier.inspiral.start_x = r->elements.x * 0.6;
  const double step = (detector->observation.duration + 2 * margin) / (double)count;
  double *times = zeros(count, sizeof *times);
  for (size_t j = 0; j < count; j++)
    times[j] = (step * (double)j - margin) / r->mass_seconds;
  series s = series_of(best_kernel(), &earlier, r, (qk_time){.samples = count}, times, true, count);
  assert_true(isfinite(s.of.r[0] + s.of.r[count - 1]));
  for (size_t k = 0; k < count; k++)
    times[k] = 1 /
               sqrt(qk_sensitivity(&detector->noise, (double)(k < count / 2 ? k : count - k) /
                                                         (step * (double)count))) /
               (double)count;
  qk_fourier fourier = {0};
  double sum = 0;
  for (int l = 2; l <= 2 + 2 * model->amplitude_order; l++)
    for (int m = 0; m <= l; m++) {
      double complex *h = s.modes[qk_mode_index(l, m)];
      for (size_t j = 0; j < count; j++)
        h[j] *= smooth_step(step * (double)(j < count / 2 ? j : count - j) / margin);
      assert_true(qk_fourier_transform(&fourier, h, count, -1));
      for (size_t k = 0; k < count; k++)
        h[k] *= times[k];
      assert_true(qk_fourier_transform(&fourier, h, count, +1));
      for (size_t j = 0; j < count; j++) {
        const double t = step * (double)j - margin;
        sum +=
            (m ? 2 : 1) * qk_norm(h[j]) *
            larger(0, fmin(t + step / 2, detector->observation.duration) - larger(t - step / 2, 0));
      }
    }
  qk_fourier_release(&fourier);
  series_free(&s);
  free(times);
  return sqrt(sum / QK_TWO_PI);
}
