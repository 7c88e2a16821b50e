/* Interpolates a passage's spectrum into cells of ln ω, and transforms the whitened spectrum back
 * to time to find when its power arrives. */
#include "forecast/passage_power.h"

#include "base/fit.h"
#include "physics/constants.h"

/* A spectrum counts as faint above ω = this number over the burst's duration. */
#define FAINT_FREQUENCY 12.0
/* The transform back to time is damped from about ωt = this on (see qk_turn_and_fade). Up to there,
 * neighbouring frequencies differ in phase by under half a cycle. */
#define FADE_PHASE 23.0
/* A mode with a smaller share of the whitened power does not matter to when that arrives. */
#define LEAST_MODE_SHARE 1e-5

enum {
  STEPS = QK_PASSAGE_STEPS_PER_E_FOLD,
  CELLS = QK_CELLS_PER_E_FOLD / STEPS, /* in a step */
  HARMONICS = QK_PASSAGE_HARMONICS + 1
};

/* A mode with m > 0 counts twice, as its mirror image at −m has the same power. */
static double mirrors_of(int m) {
  return m ? 2 : 1;
}

/* |A(ω)|² + |A(−ω)|² of one mode and its mirror image. */
static double power_at(const qk_passage_amplitudes *a, int l, int m) {
  return mirrors_of(m) *
         (qk_norm(a->of[0][qk_mode_index(l, m)]) + qk_norm(a->of[1][qk_mode_index(l, m)]));
}

/* The root of the power is interpolated, as it falls half as steeply, and its square stays
 * positive. */
bool qk_add_continuum(const qk_passage *p, double passages, qk_power *strong, qk_power *faint) {
  double roots[QK_MOST_PASSAGE_POINTS];
  for (int k = 0; k < p->count; k++) {
    double power = 0;
    for (int l = 2; l <= QK_MAX_L; l++)
      for (int m = 0; m <= l; m++)
        power += power_at(&p->continuum[k], l, m);
    roots[k] =
        sqrt(passages * power * qk_passage_omega(p->first + k) / QK_TWO_PI / QK_CELLS_PER_E_FOLD);
  }
  double weights[QK_STENCIL][CELLS];
  double ratios[CELLS];
  for (int cell = 0; cell < CELLS; cell++) {
    double stencil[QK_STENCIL];
    qk_stencil_weights((cell + 0.5) / CELLS, stencil);
    for (int tap = 0; tap < QK_STENCIL; tap++)
      weights[tap][cell] = stencil[tap];
    ratios[cell] = exp((cell + 0.5) / QK_CELLS_PER_E_FOLD);
  }
  for (int k = 0; k + QK_STENCIL <= p->count; k++) {
    const int step = p->first + k + QK_STENCIL / 2 - 1;
    const double harmonic = qk_passage_omega(step) / p->elements.n;
    double *cells = qk_power_cells(harmonic * p->width > FAINT_FREQUENCY ? faint : strong,
                                   step * CELLS, (step + 1) * CELLS);
    if (!cells)
      return false;
    double values[CELLS] = {0};
    for (int tap = 0; tap < QK_STENCIL; tap++)
      for (int cell = 0; cell < CELLS; cell++)
        values[cell] += weights[tap][cell] * roots[k + tap];
    for (int cell = 0; cell < CELLS; cell++)
      cells[cell] += values[cell] * values[cell] *
                     (harmonic < HARMONICS ? qk_continuous_share(harmonic * ratios[cell]) : 1);
  }
  return true;
}

/* A line's ω / n. */
static double line_harmonic(const qk_passage *p, int m, int harmonic) {
  return harmonic + m * p->elements.advance;
}

double qk_harmonic_power(const qk_passage *p, int m, int harmonic) {
  double sum = 0;
  for (int l = qk_lowest_l(m); l <= QK_MAX_L; l++)
    sum += qk_norm(p->harmonics[abs(harmonic)].of[harmonic < 0][qk_mode_index(l, m)]);
  const double scale = p->elements.n / QK_TWO_PI;
  return sum * scale * scale * (1 - qk_continuous_share(line_harmonic(p, m, harmonic)));
}

/* 1/S_n at a line. */
static double whitening_of(const qk_passage *p, const qk_noise_cells *noise, double seconds, int m,
                           int harmonic) {
  return 1 / qk_sensitivity(&noise->noise, fabs(line_harmonic(p, m, harmonic)) * p->elements.n /
                                               (QK_TWO_PI * seconds));
}

bool qk_whiten_passage(const qk_passage *p, const qk_noise_cells *noise, double seconds,
                       qk_power *cells, double *integral) {
  qk_power_clear(cells);
  if (!qk_add_continuum(p, 1, cells, cells))
    return false;
  *integral = qk_noise_weighted_power(cells, noise, seconds);
  for (int m = 0; p->harmonics && m <= QK_MAX_L; m++)
    for (int harmonic = 1 - HARMONICS; harmonic < HARMONICS; harmonic++)
      *integral += mirrors_of(m) * qk_harmonic_power(p, m, harmonic) *
                   whitening_of(p, noise, seconds, m, harmonic) * QK_TWO_PI / p->elements.n;
  return true;
}

/* The mean of 1/S_n over the step of the passage's grid that lies around ω. */
static double mean_whitening(const qk_noise_cells *noise, double seconds, double omega) {
  const double from =
      QK_CELLS_PER_E_FOLD * log(omega / (QK_TWO_PI * seconds * noise->band.lowest)) - CELLS / 2.0;
  double sum = 0;
  for (int cell = (int)fmax(0, floor(from)); cell < noise->count && cell < from + CELLS; cell++)
    sum += noise->inverse[cell + 1] * (fmin(cell + 1, from + CELLS) - fmax(cell, from));
  return sum / CELLS;
}

/* Whitened modes as sums of terms a₊ exp(−iωt) + a₋ exp(iωt). Each mode has two rows of pairs: what
 * multiplies cos ωt and −sin ωt in its real part, and the same for its imaginary part. */
typedef struct {
  size_t count, stride;
  double harmonics[QK_MOST_PASSAGE_POINTS]; /* ω / n */
  double complex *rows;
} fourier_sum;

/* Stores term k of a mode, with a₊ = `rising` and a₋ = `falling`. */
static void set_term(const fourier_sum *sum, size_t mode, size_t k, double complex rising,
                     double complex falling) {
  const double complex both = rising + falling;
  const double complex difference = rising - falling;
  sum->rows[2 * mode * sum->stride + k] = CMPLX(creal(both), -cimag(difference));
  sum->rows[(2 * mode + 1) * sum->stride + k] = CMPLX(cimag(both), creal(difference));
}

/* Sums each mode at the mean anomaly ℓ into values[0], and at −ℓ into values[1]. */
static void evaluate(const fourier_sum *sum, const qk_kernel *kernel, size_t modes, double anomaly,
                     double fade, double complex values[2][QK_MODE_COUNT]) {
  double phases[QK_MOST_PASSAGE_POINTS];
  double complex turns[QK_MOST_PASSAGE_POINTS];
  for (size_t k = 0; k < sum->stride; k++) {
    phases[k] = k < sum->count ? fmin(sum->harmonics[k] * anomaly, 1e3) : 0;
    turns[k] = 1;
  }
  qk_turn_and_fade(kernel, phases, sum->stride, fade, turns);
  double parts[QK_MODE_COUNT][2][2];
  kernel->weigh_pairs((const double *)sum->rows, 2 * modes, sum->stride, (const double *)turns,
                      sum->stride, parts[0][0]);
  for (size_t mode = 0; mode < modes; mode++) {
    const double *re = parts[mode][0];
    const double *im = parts[mode][1];
    values[0][mode] = CMPLX(re[0] + re[1], im[0] + im[1]);
    values[1][mode] = CMPLX(re[0] - re[1], im[0] - im[1]);
  }
}

/* The modes that matter, each divided by √S_n, as a continuous part and a sum of lines. */
typedef struct {
  size_t count;
  int l[QK_MODE_COUNT], m[QK_MODE_COUNT];
  fourier_sum continuum, lines;
} whitened_modes;

/* Lists the modes whose share of the noise-weighted power matters, or all if there are lines.
 * `filter` has 1/√S_n at each frequency of the continuum. */
static void choose_modes(const qk_passage *p, const double *filter, whitened_modes *w) {
  double powers[QK_MODE_COUNT] = {0};
  double all = 0;
  for (int l = 2; l <= QK_MAX_L; l++)
    for (int m = 0; m <= l; m++) {
      double *power = &powers[qk_mode_index(l, m)];
      for (size_t k = 0; k < w->continuum.count; k++)
        *power +=
            power_at(&p->continuum[k], l, m) * filter[k] * filter[k] * w->continuum.harmonics[k];
      all += *power;
    }
  for (int l = 2; l <= QK_MAX_L; l++)
    for (int m = 0; m <= l; m++)
      if (p->harmonics || powers[qk_mode_index(l, m)] > LEAST_MODE_SHARE * all) {
        w->l[w->count] = l;
        w->m[w->count++] = m;
      }
}

/* Fills in the terms of the first harmonics. Harmonic 0 is on both sides, so each gets half of
 * it. */
static void whiten_lines(const qk_passage *p, const qk_noise_cells *noise, double seconds,
                         whitened_modes *w) {
  for (int harmonic = 0; harmonic < HARMONICS; harmonic++) {
    double filter[QK_MAX_L + 1][2];
    for (int m = 0; m <= QK_MAX_L; m++)
      for (int side = 0; side < 2; side++) {
        const int own = side ? -harmonic : harmonic;
        filter[m][side] = (harmonic ? 1 : 0.5) * sqrt(whitening_of(p, noise, seconds, m, own)) *
                          (1 - qk_continuous_share(line_harmonic(p, m, own)));
      }
    w->lines.harmonics[harmonic] = harmonic;
    for (size_t k = 0; k < w->count; k++) {
      const int mode = qk_mode_index(w->l[k], w->m[k]);
      set_term(&w->lines, k, (size_t)harmonic,
               p->harmonics[harmonic].of[0][mode] * filter[w->m[k]][0],
               p->harmonics[harmonic].of[1][mode] * filter[w->m[k]][1]);
    }
  }
}

/* Builds the whitened modes, up to a common factor. Returns false when out of memory. */
static bool whiten_modes(const qk_passage *p, qk_workspace *work, const qk_noise_cells *noise,
                         double seconds, whitened_modes *w) {
  fourier_sum *continuum = &w->continuum;
  const size_t count = continuum->count = (size_t)p->count;
  continuum->stride = qk_whole_lanes(continuum->count + !continuum->count);
  w->lines.count = HARMONICS;
  w->lines.stride = qk_whole_lanes(HARMONICS);
  double filter[QK_MOST_PASSAGE_POINTS];
  for (size_t k = 0; k < count; k++) {
    const double omega = qk_passage_omega(p->first + (int)k);
    continuum->harmonics[k] = omega / p->elements.n;
    filter[k] =
        sqrt(mean_whitening(noise, seconds, omega)) * qk_continuous_share(continuum->harmonics[k]);
  }
  w->count = 0;
  choose_modes(p, filter, w);
  const size_t size = 2 * w->count * (continuum->stride + w->lines.stride);
  continuum->rows = qk_scratch_for(&work->scratch[QK_FOR_VALUES], size, sizeof *continuum->rows);
  if (!continuum->rows)
    return false;
  memset(continuum->rows, 0, size * sizeof *continuum->rows);
  w->lines.rows = continuum->rows + 2 * w->count * continuum->stride;
  for (size_t k = 0; k < w->count; k++)
    for (size_t step = 0; step < count; step++) {
      const int mode = qk_mode_index(w->l[k], w->m[k]);
      const double weight = filter[step] * continuum->harmonics[step] / STEPS;
      set_term(continuum, k, step, weight * p->continuum[step].of[0][mode],
               weight * p->continuum[step].of[1][mode]);
    }
  if (p->harmonics)
    whiten_lines(p, noise, seconds, w);
  return true;
}

/* The integral of the whitened modes' square over each sample's part of the period: sample k's in
 * `after[k]`, and its mirror's in `after[−1 − k]`. */
static void find_intensity(const qk_passage *p, const qk_kernel *kernel, const whitened_modes *w,
                           double *after) {
  for (int k = 0; k < (int)p->sample_count; k++) {
    double complex values[2][QK_MODE_COUNT];
    evaluate(&w->continuum, kernel, w->count, p->anomalies[k], FADE_PHASE, values);
    if (p->harmonics) {
      double complex lines[2][QK_MODE_COUNT];
      double complex turns[QK_MAX_L + 1] = {1, cexp(-I * p->elements.advance * p->anomalies[k])};
      for (int m = 2; m <= QK_MAX_L; m++)
        turns[m] = qk_product(turns[m - 1], turns[1]);
      evaluate(&w->lines, kernel, w->count, p->anomalies[k], INFINITY, lines);
      for (size_t mode = 0; mode < w->count; mode++) {
        values[0][mode] += qk_product(lines[0][mode], turns[w->m[mode]]);
        values[1][mode] += qk_product(lines[1][mode], conj(turns[w->m[mode]]));
      }
    }
    after[k] = after[-1 - k] = 0;
    for (size_t mode = 0; mode < w->count; mode++) {
      after[k] += p->weights[k] * mirrors_of(w->m[mode]) * qk_norm(values[0][mode]);
      after[-1 - k] += p->weights[k] * mirrors_of(w->m[mode]) * qk_norm(values[1][mode]);
    }
  }
}

bool qk_passage_share(const qk_passage *p, qk_workspace *work, const qk_noise_cells *noise,
                      double seconds, double from, double to, double *share) {
  whitened_modes w;
  if (!whiten_modes(p, work, noise, seconds, &w))
    return false;
  double intensity[2 * QK_MOST_PASSAGE_POINTS];
  double *after = intensity + QK_MOST_PASSAGE_POINTS;
  find_intensity(p, work->kernel, &w, after);
  from = qk_passage_position(p, from);
  to = qk_passage_position(p, to);
  const int count = (int)p->sample_count;
  double part = 0;
  double whole = 0;
  /* Within its part, a sample's intensity has its neighbours' slope, as far as it stays positive.
   */
  for (int k = -count; k < count; k++) {
    const double low = fmax(0, from - k);
    const double high = fmin(1, to - k);
    const double rise = k > -count && k + 1 < count ? (after[k + 1] - after[k - 1]) / 2 : 0;
    const double slope = fmax(-2 * after[k], fmin(2 * after[k], rise));
    whole += after[k];
    part += high > low ? (high - low) * (after[k] + slope * (low + high - 1) / 2) : 0;
  }
  *share = whole > 0 ? part / whole : 0;
  return true;
}
