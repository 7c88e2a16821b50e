/* Computes A(ω) of one periastron passage by direct sums over unevenly spaced samples. */
#include "source/passage.h"

#include "base/fit.h"
#include "physics/constants.h"

/* The Fourier integrand is damped by exp(−(ωt / FADE_PHASE)⁶), which changes a transform by about
 * 1e-5 of its peak, and is dropped beyond ωt = LAST_PHASE. Samples must be under half a cycle apart
 * where the damping sets in, or it would not suppress their aliases. */
#define FADE_PHASE 32.0
#define LAST_PHASE 50.0
#define SAMPLES_PER_E_FOLD 12
/* The spectrum is found up to ω = this number over the burst's duration. In those units it peaks
 * near 3, and falls by a factor of exp(2) with each further unit. */
#define HIGHEST_FREQUENCY 16.0
/* As e nears 1, a burst tends to that of a parabola with the same periastron. So an orbit whose
 * 1 − e² is under this value uses the burst at this value, which bounds the number of samples. */
#define LEAST_W2 2e-8

void qk_turn_and_fade(const qk_kernel *kernel, const double *phases, size_t count, double fade,
                      double complex *values) {
  for (size_t first = 0; first < count; first += QK_BLOCK) {
    const size_t size = count - first < QK_BLOCK ? count - first : QK_BLOCK;
    double growths[QK_BLOCK];
    for (size_t k = 0; k < size; k++) {
      const double square = phases[first + k] * phases[first + k] * (1 / (fade * fade));
      growths[k] = -square * square * square;
    }
    kernel->turn(phases + first, growths, size, (double *)(values + first));
  }
}

double qk_passage_position(const qk_passage *p, double anomaly) {
  const double size = fmin(QK_PI, fabs(anomaly));
  return copysign(asinh(size / p->width) - asinh((QK_TWO_PI - size) / p->width) +
                      asinh(QK_TWO_PI / p->width),
                  anomaly) /
         p->sample_step;
}

/* Places the samples, up to the mean anomaly `last`, by inverting qk_passage_position. They are
 * evenly spaced within the burst, geometrically beyond it, and symmetrically about apastron. So
 * their weighted sum converges as fast as the trapezoidal rule does on a periodic function. */
static void lay_samples(double last, qk_passage *p) {
  const double whole = asinh(QK_TWO_PI / p->width);
  const double count = fmin(QK_MOST_PASSAGE_POINTS, ceil(whole * SAMPLES_PER_E_FOLD));
  p->sample_step = whole / count;
  const double ratio = exp(-p->sample_step / 2);
  double growth = exp(whole / 2 - p->sample_step / 4);
  double anomaly = 0;
  p->sample_count = 0;
  while ((double)p->sample_count < count && anomaly < last) {
    const double over_cosh = QK_TWO_PI / (growth + 1 / growth);
    const double by_sinh = p->width * (growth - 1 / growth) / 2;
    anomaly = (over_cosh - by_sinh) * (over_cosh + by_sinh) /
              (QK_PI + sqrt(by_sinh * by_sinh + (QK_PI - over_cosh) * (QK_PI + over_cosh)));
    const double width2 = p->width * p->width;
    p->anomalies[p->sample_count] = anomaly;
    p->weights[p->sample_count++] =
        p->sample_step / (1 / sqrt(width2 + anomaly * anomaly) +
                          1 / sqrt(width2 + (QK_TWO_PI - anomaly) * (QK_TWO_PI - anomaly)));
    growth *= ratio;
  }
}

/* What the transforms of one passage share. */
typedef struct {
  const qk_kernel *kernel;
  const qk_modes *modes;
  const qk_passage *passage;
  double tail_omega; /* Ω in the tails' logarithm; 0 without tails */
  double inverse_r[QK_MOST_PASSAGE_POINTS], r_dot[QK_MOST_PASSAGE_POINTS],
      r_phi_dot[QK_MOST_PASSAGE_POINTS], phi[QK_MOST_PASSAGE_POINTS];
  size_t stride;
  double complex *samples; /* `stride` for each row of the modes */
} transform;

static void sample_orbit(transform *t) {
  const qk_passage *p = t->passage;
  double times[QK_MOST_PASSAGE_POINTS];
  for (size_t k = 0; k < p->sample_count; k++)
    times[k] = p->anomalies[k] / p->elements.n;
  t->kernel->sample(
      &(qk_orbit){&p->elements, 0, 0}, NULL, &(qk_times){.count = p->sample_count, .values = times},
      &(qk_samples){.r = t->inverse_r, .r_dot = t->r_dot, .phi = t->phi, .phi_dot = t->r_phi_dot});
  for (size_t k = 0; k < p->sample_count; k++) {
    t->r_phi_dot[k] *= t->inverse_r[k];
    t->inverse_r[k] = 1 / t->inverse_r[k];
  }
}

/* Evaluates the modes at the samples, and divides those of odd m by i. A mode before periastron is
 * then the conjugate of that after it, so only the later half is needed. */
static void sample_modes(const transform *t) {
  const size_t count = t->passage->sample_count;
  double complex *rows[QK_MOST_MODE_ROWS];
  for (int row = 0; row < t->modes->row_count; row++) {
    rows[row] = t->samples + (size_t)row * t->stride;
    memset(rows[row] + count, 0, (t->stride - count) * sizeof **rows);
  }
  t->kernel->modes(t->modes, t->modes->row_count, 1,
                   &(qk_states){count, t->inverse_r, t->r_dot, t->r_phi_dot, t->phi}, rows);
  for (int row = 0; row < t->modes->row_count; row++)
    for (size_t k = 0; t->modes->rows[row].m % 2 && k < count; k++)
      rows[row][k] = CMPLX(cimag(rows[row][k]), -creal(rows[row][k]));
}

/* Finds A(ω) of every mode at ω = n (±harmonic + m × advance), with the same factor for tails as a
 * line has (see qk_line_band). The calibration terms are added without it. `fades` turns on the
 * damping at large phases. */
static void transform_at(const transform *t, double harmonic, double advance, bool fades,
                         qk_passage_amplitudes *out) {
  const qk_passage *p = t->passage;
  const double n = p->elements.n;
  double phases[QK_MOST_PASSAGE_POINTS];
  double complex weights[QK_MOST_PASSAGE_POINTS];
  size_t count = 0;
  for (; count < p->sample_count && !(fades && harmonic * p->anomalies[count] > LAST_PHASE);
       count++) {
    phases[count] = harmonic * p->anomalies[count];
    weights[count] = p->weights[count] * (2 / n);
  }
  qk_turn_and_fade(t->kernel, phases, count, fades ? FADE_PHASE : INFINITY, weights);
  memset(weights + count, 0, (qk_whole_lanes(count) - count) * sizeof *weights);
  double sums[QK_MOST_MODE_ROWS][2];
  t->kernel->weigh_pairs((const double *)t->samples, (size_t)t->modes->row_count, t->stride,
                         (const double *)weights, qk_whole_lanes(count), sums[0]);
  double logarithm = 0;
  for (int side = 0; side < 2; side++) {
    const double sign = side ? -1 : 1;
    for (int m = 0; m <= QK_MAX_L; m++) {
      const double omega = t->tail_omega > 0 ? n * (sign * harmonic + m * advance) : 0;
      if (omega != 0 && (advance != 0 || (m == 0 && side == 0)))
        logarithm = log(fabs(omega) / (2 * t->tail_omega)) + 11.0 / 12;
      for (int l = qk_lowest_l(m); l <= QK_MAX_L; l++) {
        const int mode = qk_mode_index(l, m);
        const double plain = sums[mode][0] + sign * sums[mode][1];
        out->of[side][mode] = CMPLX(plain * (1 + QK_PI * fabs(omega)),
                                    plain * 2 * omega * (logarithm - qk_tail_constant(l, m)));
      }
    }
    for (int row = QK_MODE_COUNT; row < t->modes->row_count; row++)
      out->of[side][t->modes->rows[row].mode] += sums[row][0] + sign * sums[row][1];
  }
}

/* The Ω to use in the tails' logarithm. That logarithm shifts a burst in time by 2 ln(ω / Ω), but
 * only to first order, so as e nears 1 it would add power without bound. So Ω is kept at or above
 * that of an orbit with the same semilatus rectum and e_t = QK_MOST_LINED_E. */
static double tail_omega_of(qk_shape_and_size orbit) {
  const double x = orbit.x * fmax(1, (1 - QK_MOST_LINED_E * QK_MOST_LINED_E) / orbit.w2);
  return x * sqrt(x);
}

/* The burst's duration in mean anomaly, 4n / (3 φ̇) with φ̇ at periastron. On a parabola, r = 0
 * lies at the imaginary time 4 / (3 φ̇), which sets how fast the spectrum falls. */
static double width_of(const qk_kernel *kernel, const qk_elements *elements) {
  double phi_dot = 0;
  kernel->sample(&(qk_orbit){elements, 0, 0}, NULL, &(qk_times){.count = 1},
                 &(qk_samples){.phi_dot = &phi_dot});
  return 4 * elements->n / (3 * phi_dot);
}

bool qk_find_passage(qk_signal *signal, qk_workspace *work, double log_x, double lowest,
                     bool with_lines, qk_passage *p) {
  qk_shape_and_size orbit = qk_track_orbit(&signal->track, log_x);
  const bool borrows = orbit.w2 < LEAST_W2;
  if (borrows)
    orbit = (qk_shape_and_size){orbit.x * (LEAST_W2 / orbit.w2), sqrt(1 - LEAST_W2), LEAST_W2};
  qk_resummed_elements(signal->track.orbit, orbit, &p->elements);
  const double n = p->elements.n;
  p->width = width_of(work->kernel, &p->elements);
  /* The grid of frequencies has half a stencil to spare at each end, for interpolation. */
  const double least = fmax(lowest, n * QK_PASSAGE_HARMONICS / 2);
  p->first = (int)floor(QK_PASSAGE_STEPS_PER_E_FOLD * log(least)) - QK_STENCIL / 2;
  const double last = QK_PASSAGE_STEPS_PER_E_FOLD * log(HIGHEST_FREQUENCY * n / p->width);
  p->count = (int)fmax(0, fmin(QK_MOST_PASSAGE_POINTS, ceil(last) + QK_STENCIL / 2.0 - p->first));
  const int harmonics = with_lines && !borrows ? QK_PASSAGE_HARMONICS + 1 : 0;
  lay_samples(harmonics ? QK_PI : LAST_PHASE * n / qk_passage_omega(p->first), p);

  transform t = {work->kernel, qk_signal_modes_at(signal, work, &p->elements), p,
                 signal->source.model->tails ? tail_omega_of(orbit) : 0,
                 .stride = qk_whole_lanes(p->sample_count)};
  const size_t sample_count = QK_MOST_MODE_ROWS * t.stride;
  t.samples = qk_scratch_for(
      &work->scratch[QK_FOR_PASSAGE],
      sample_count * sizeof *t.samples + (size_t)(p->count + harmonics) * sizeof *p->continuum, 1);
  if (!t.modes || !t.samples)
    return false;
  qk_passage_amplitudes *out = (qk_passage_amplitudes *)(t.samples + sample_count);
  p->continuum = out;
  p->harmonics = harmonics ? out + p->count : NULL;
  sample_orbit(&t);
  sample_modes(&t);
  for (int k = 0; k < p->count; k++)
    transform_at(&t, qk_passage_omega(p->first + k) / n, 0, true, out++);
  if (!harmonics)
    return true;
  /* Without the periastron's advance, the modes are periodic. */
  for (size_t k = 0; k < p->sample_count; k++)
    t.phi[k] -= p->elements.advance * p->anomalies[k];
  sample_modes(&t);
  for (int harmonic = 0; harmonic < harmonics; harmonic++)
    transform_at(&t, harmonic, p->elements.advance, false, out++);
  return true;
}
