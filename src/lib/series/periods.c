/* Stores one radial period as rows of samples, and rotates it to make the later periods. */
#include "series/periods.h"

#include "physics/constants.h"

#include <float.h>

/* When the shortcut pays. Setting it up costs as much as about 500 samples, so the series must be
 * long. A period must have from SHORTEST to LONGEST samples, so that it fills vectors and stays in
 * the cache. */
enum { FEWEST_PERIODS = 4, FEWEST_SAMPLES = 1024, SHORTEST = 16, LONGEST = 4096 };

/* The stored rows. Each polarisation has QK_TURNS of them: its coefficients of 1, cos α, sin α, cos
 * 2α and so on, where α is the angle by which the orbit has been rotated. */
enum { R, R_DOT, PHI, PHI_DOT, PLUS, CROSS = PLUS + QK_TURNS, ROWS = CROSS + QK_TURNS };

size_t qk_period_length(const qk_elements *elements, double step, double duration) {
  const double length = QK_TWO_PI / (elements->n * step);
  const double whole = rint(length);
  return fabs(length - whole) <= 4 * DBL_EPSILON * whole && whole >= SHORTEST && whole <= LONGEST &&
                 duration > (fmax(FEWEST_SAMPLES, FEWEST_PERIODS * whole) - 0.5) * step
             ? (size_t)whole
             : 0;
}

bool qk_periods_allocate(qk_periods *p, size_t length, double advance) {
  /* An odd number of cache lines, so that rows do not evict each other, with room for the kernel to
   * read past the end. */
  const size_t stride = (length / 8 + 3) / 2 * 16 + 8;
  double *rows = qk_scratch_for(&p->memory, ROWS * stride, sizeof *rows);
  if (!rows)
    return false;
  *p = (qk_periods){length, stride, advance, p->memory};
  for (size_t row = 0; row < ROWS; row++)
    memset(rows + row * stride + length, 0, (stride - length) * sizeof *rows);
  return true;
}

static double *row_of(const qk_periods *p, int row) {
  return (double *)p->memory.data + (size_t)row * p->stride;
}

qk_samples qk_first_period(const qk_periods *p, size_t first) {
  return (qk_samples){.r = row_of(p, R) + first,
                      .r_dot = row_of(p, R_DOT) + first,
                      .phi = row_of(p, PHI) + first,
                      .phi_dot = row_of(p, PHI_DOT) + first};
}

/* A rotation by α turns the term Re C of one m into Re[C exp(−imα)] = Re C cos mα + Im C sin mα. */
void qk_periods_take(const qk_periods *p, size_t first, size_t count,
                     double complex *const parts[QK_STRAIN_PARTS]) {
  for (int part = 0; part < QK_STRAIN_PARTS; part++) {
    const int m = part / 2;
    const int last = (part % 2 ? CROSS : PLUS) + 2 * m;
    double *cosines = row_of(p, m ? last - 1 : last) + first;
    double *sines = row_of(p, last) + first;
    for (size_t j = 0; j < count; j++)
      cosines[j] = creal(parts[part][j]);
    for (size_t j = 0; m && j < count; j++)
      sines[j] = cimag(parts[part][j]);
  }
}

/* Writes 1, cos α, sin α, cos 2α, sin 2α and so on, for the angle α. */
static void harmonics_of(double angle, double harmonics[QK_TURNS]) {
  harmonics[0] = 1;
  harmonics[1] = cos(angle);
  harmonics[2] = sin(angle);
  for (int k = 3; k < QK_TURNS; k += 2) {
    harmonics[k] = harmonics[k - 2] * harmonics[1] - harmonics[k - 1] * harmonics[2];
    harmonics[k + 1] = harmonics[k - 1] * harmonics[1] + harmonics[k - 2] * harmonics[2];
  }
}

/* Writes `total` samples of the quantity that is stored from `row` on, unless `out` is NULL. One
 * quantity is finished for all periods before the next, so that its rows stay in the cache. */
static void fill_row(const qk_periods *p, const qk_kernel *kernel, int row, uint64_t first,
                     size_t total, double *out) {
  for (size_t done = 0, count = 0; out && done < total; done += count) {
    const uint64_t period = (first + done) / p->length;
    const size_t at = (first + done) % p->length;
    const double *values = row_of(p, row) + at;
    const double turns = p->advance * (double)period;
    count = p->length - at < total - done ? p->length - at : total - done;
    if (row >= PLUS) {
      double harmonics[QK_TURNS];
      harmonics_of(QK_TWO_PI * (turns - rint(turns)), harmonics);
      kernel->combine(values, p->stride, harmonics, count, out + done);
    } else if (row == PHI) {
      for (size_t j = 0; j < count; j++)
        out[done + j] = values[j] + QK_TWO_PI * ((double)period + turns);
    } else {
      memcpy(out + done, values, count * sizeof *out);
    }
  }
}

void qk_periods_fill(const qk_periods *p, const qk_kernel *kernel, uint64_t first, size_t count,
                     const qk_samples *out) {
  fill_row(p, kernel, R, first, count, out->r);
  fill_row(p, kernel, R_DOT, first, count, out->r_dot);
  fill_row(p, kernel, PHI, first, count, out->phi);
  fill_row(p, kernel, PHI_DOT, first, count, out->phi_dot);
  fill_row(p, kernel, PLUS, first, count, out->h_plus);
  fill_row(p, kernel, CROSS, first, count, out->h_cross);
}
