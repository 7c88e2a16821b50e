/* Divides each line by √S_n, sums each mode over a period by an FFT, and integrates the
 * interpolated sum of their squares, which is called the intensity. */
#include "forecast/whitened_orbit.h"

#include "base/fit.h"
#include "physics/constants.h"

/* A result is accepted if its estimated error is under NEGLIGIBLE, or if doubling the lines changes
 * it by less than AGREEMENT. Both are fractions of the whole observation's integral. */
#define NEGLIGIBLE 2e-6
#define AGREEMENT 3e-4

enum { MOST_DOUBLINGS = 4 };

typedef struct {
  qk_whitened_power result;
  double outer;  /* the part of the mean that comes from lines near the band's ends */
  double floor;  /* the integrand of a line that is just too weak to be kept */
  double steady; /* the mean intensity of the modes that are treated as constant */
  size_t count;  /* of samples: twice the lines, because a square has twice the bandwidth */
  bool has_samples;
  double *intensity, *whitening, *filter; /* whitening is 1/S_n; filter is its root, tapered */
  double complex *mode;
} sums;

/* Adds mode l of the set to the intensity. If its variation over a period cannot change the
 * integral by more than `negligible`, only its mean is added, which saves an FFT. Returns false
 * when out of memory. */
static bool add_mode(qk_workspace *work, const qk_lines *lines, const qk_line_set *set, int l,
                     double negligible, sums *s) {
  const double both_signs = set->m > 0 ? 2 : 1;
  double mean = 0;
  double peak = 0;
  for (int k = 0, j = set->first; k < set->count; k++, j++) {
    const double power = both_signs * qk_norm(set->of[l][k]) * s->whitening[k];
    mean += power;
    peak += sqrt(power);
    s->outer += qk_is_outer(lines, j) ? power : 0;
    s->result.mean_harmonic += abs(set->m + j) * power;
  }
  s->result.mean += mean;
  if (QK_TWO_PI * fmin(mean, peak * peak - mean) <= negligible) {
    s->steady += mean;
    return true;
  }
  if (!s->has_samples)
    memset(s->intensity, 0, s->count * sizeof *s->intensity);
  s->has_samples = true;
  memset(s->mode, 0, s->count * sizeof *s->mode);
  for (int k = 0, j = set->first; k < set->count; k++, j++)
    s->mode[qk_slot_of(j, s->count)] = set->of[l][k] * s->filter[k];
  if (!qk_fourier_transform(&work->fourier, s->mode, s->count, -1))
    return false;
  for (size_t k = 0; k < s->count; k++)
    s->intensity[k] += both_signs * qk_norm(s->mode[k]);
  return true;
}

/* The three-point Gauss rule for the interpolated intensity, from `low` to low + 2 × half, in units
 * of the samples' spacing. */
typedef struct {
  double low, half;
  /* each sample's weight in the integral, and in its moment about `low` */
  double sum[QK_STENCIL], moment[QK_STENCIL];
} gauss_rule;

static void set_rule(double low, double half, gauss_rule *rule) {
  *rule = (gauss_rule){.low = low, .half = half};
  for (int node = -1; node <= 1; node++) {
    const double at = low + half * (1 + node * sqrt(0.6));
    double weights[QK_STENCIL];
    qk_stencil_weights(at, weights);
    for (int k = 0; k < QK_STENCIL; k++) {
      rule->sum[k] += half * (node ? 5.0 / 9 : 8.0 / 9) * weights[k];
      rule->moment[k] += half * (node ? 5.0 / 9 : 8.0 / 9) * weights[k] * (at - low);
    }
  }
}

/* The integral of the intensity between two mean anomalies, with a weight that is linear between
 * its values there. */
static double integrate(const sums *s, const double anomalies[2], const double weights[2]) {
  const double spacing = QK_TWO_PI / (double)s->count;
  const double from = anomalies[0] / spacing;
  const double length = (anomalies[1] - anomalies[0]) / spacing;
  double sum = s->steady * length * (weights[0] + weights[1]) / 2;
  gauss_rule rule = {0};
  for (int k = (int)floor(from); s->has_samples && length > 0 && k < from + length; k++) {
    const double low = fmax(from, k);
    const double half = (fmin(length - (low - from), k + 1 - low)) / 2;
    const double rise = (weights[1] - weights[0]) / length;
    if (rule.low != low - k || rule.half != half)
      set_rule(low - k, half, &rule);
    for (int tap = 0; tap < QK_STENCIL; tap++)
      sum += s->intensity[qk_slot_of(k + tap + 1 - QK_STENCIL / 2, s->count)] *
             ((weights[0] + rise * (low - from)) * rule.sum[tap] + rise * rule.moment[tap]);
  }
  return sum * spacing;
}

/* On a decaying orbit, a line's frequency drifts over the range that a frozen orbit stands for: ln
 * f is lower by `fall` at its start, and higher by `rise` at its end. A line whose frozen frequency
 * is in `reaching` is in the detector's `band` for some of that range, and one in `staying` for all
 * of it. */
typedef struct {
  double fall, rise;
  qk_band band, reaching, staying;
} line_sweep;

/* Finds the drift, with f ∝ x^(3/2). It is taken as 0 unless the weight is a triangle, which means
 * that this frozen orbit is one of several along a decaying one. */
static line_sweep sweep_of(const qk_signal *signal, const qk_noise *noise, const qk_lines *lines,
                           const qk_orbit_part *part) {
  const qk_track *track = &signal->track;
  line_sweep s = {.band = qk_band_of(noise)};
  if (signal->source.model->decay && part->weights[0] == 0 && part->weights[2] == 0) {
    const double log_x = fmin(track->end, log(lines->elements.x / track->origin.orbit.x));
    const double *at = part->anomalies;
    s.fall = -1.5 * qk_track_length_of(track, log_x, QK_RADIAL_PHASE, at[0] - at[1]);
    s.rise = 1.5 * qk_track_length_of(track, log_x, QK_RADIAL_PHASE, at[2] - at[1]);
  }
  s.reaching = (qk_band){s.band.lowest * exp(-s.rise), s.band.highest * exp(s.fall)};
  s.staying = (qk_band){s.band.lowest * exp(s.fall), s.band.highest * exp(-s.rise)};
  return s;
}

/* The fraction of that triangular weight for which ln f has changed by more than `change`. */
static double share_above(const line_sweep *s, double change) {
  if (change >= s->rise || change <= -s->fall)
    return change < s->rise;
  const double width = s->fall + s->rise;
  return change >= 0 ? (s->rise - change) * (s->rise - change) / (s->rise * width)
                     : 1 - (s->fall + change) * (s->fall + change) / (s->fall * width);
}

/* 1/S_n for a line at f in Hz. A line that drifts across an edge of the band counts in part, or the
 * SNR would jump as the mass changes. */
static double whitening_at(const qk_noise *noise, const line_sweep *s, double f,
                           qk_noise_piece *piece) {
  if (f >= s->staying.lowest && f <= s->staying.highest)
    return 1 / qk_sensitivity_near(noise, f, piece);
  if (!(f > s->reaching.lowest && f < s->reaching.highest))
    return 0;
  return (share_above(s, log(s->band.lowest / f)) - share_above(s, log(s->band.highest / f))) /
         qk_sensitivity(noise, fmin(fmax(f, s->band.lowest), s->band.highest));
}

/* Computes the integral and its error estimates from one set of lines. Returns false when out of
 * memory. */
static bool sum_lines(const qk_signal *signal, qk_workspace *work, const qk_noise *noise,
                      const qk_lines *lines, const qk_orbit_part *part, sums *s) {
  *s = (sums){.count = 2 * lines->count};
  s->mode = qk_scratch_for(&work->scratch[QK_FOR_VALUES], 2 * s->count, sizeof *s->mode);
  if (!s->mode)
    return false;
  const line_sweep sweep = sweep_of(signal, noise, lines, part);
  qk_noise_piece piece = {0};
  double loudest = 0;
  s->intensity = (double *)(s->mode + s->count);
  s->whitening = s->intensity + s->count;
  s->filter = s->whitening + lines->count;
  /* The loudest, m = 2, comes first, so that weak modes can be judged against it. */
  for (int turn = 0; turn <= QK_MAX_L; turn++) {
    const int m = (turn + 2) % (QK_MAX_L + 1);
    qk_line_set set;
    if (!qk_line_set_of(work, lines, m, qk_signal_tails(signal), &set))
      return false;
    for (int k = 0; k < set.count; k++) {
      s->whitening[k] = whitening_at(noise, &sweep,
                                     fabs(qk_line_omega(&lines->elements, m, set.first + k)) /
                                         (QK_TWO_PI * part->seconds),
                                     &piece);
      s->filter[k] = sqrt(s->whitening[k]) * qk_roll_off(lines, set.first + k);
      loudest = s->whitening[k] > loudest ? s->whitening[k] : loudest;
    }
    for (int l = qk_lowest_l(m); l <= QK_MAX_L; l++)
      if (set.of[l] &&
          !add_mode(work, lines, &set, l,
                    NEGLIGIBLE * part->rest + 1e-12 * QK_TWO_PI * part->periods * s->result.mean,
                    s))
        return false;
  }
  s->floor = loudest * lines->least * lines->least;
  s->result.mean_harmonic /= s->result.mean > 0 ? s->result.mean : 1;
  s->result.integral = QK_TWO_PI * part->periods * s->result.mean +
                       integrate(s, part->anomalies, part->weights) +
                       integrate(s, part->anomalies + 1, part->weights + 1);
  return true;
}

bool qk_whiten_orbit(qk_signal *signal, qk_workspace *work, const qk_noise *noise,
                     const qk_lines *first, const qk_orbit_part *part, qk_whitened_power *result) {
  const double length = part->anomalies[2] - part->anomalies[0];
  qk_lines lines = *first;
  double last = NAN;
  for (int doublings = 0;; doublings++) {
    sums s;
    if (!sum_lines(signal, work, noise, &lines, part, &s))
      return false;
    *result = s.result;
    const double all = result->integral + part->rest;
    const double doubt = (QK_TWO_PI * part->periods + length) * s.outer + length * 10 * s.floor;
    if (result->integral >= 0 &&
        (doubt <= NEGLIGIBLE * all ||
         (fabs(result->integral - last) <= AGREEMENT * all && length * s.floor <= AGREEMENT * all)))
      return true;
    last = result->integral;
    result->integral = NAN;
    if (doublings == MOST_DOUBLINGS || lines.count == QK_MOST_LINES)
      return true;
    lines = (qk_lines){lines.elements, .count = 2 * lines.count};
    if (!qk_signal_own_lines(signal, work, &lines))
      return false;
  }
}
