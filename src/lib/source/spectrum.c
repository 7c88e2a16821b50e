/* Finds all the lines of an orbit, doubling their number until the luminosity has converged, and
 * keeps the strongest. A line and its mirror image radiate the power 2 ω² |R h|² / 16π. */
#include "source/spectrum.h"

#include "base/nan.h"
#include "physics/constants.h"

/* The share of the power that the outer quarter of the band may hold. Lines fall off exponentially,
 * so what lies beyond the band, or is aliased into it, is far less than the 1e-7 that is promised.
 */
#define OUTER_POWER 1e-8

/* The instantaneous angular frequency of the (2,2) mode at periastron or at apastron, in units of
 * n. `set` holds the lines of m = 2. */
static double frequency_at(bool apastron, const qk_lines *lines, const qk_line_set *set) {
  double complex mode = 0;
  double complex rate = 0;
  for (int k = 0, j = set->first; k < set->count; k++, j++) {
    const double complex term =
        set->of[2][k] * (apastron ? (j % 2 ? -1 : 1) * qk_roll_off(lines, j) : 1);
    mode += term;
    rate += j * term;
  }
  return 2 * (1 + lines->elements.advance) + creal(rate / mode);
}

/* The eccentricity of Shaikh et al. (2023), or NaN if the (2,2) mode turns backwards at periastron.
 * Their equations 4 and 8, with cos(Ψ/3) − √3 sin(Ψ/3) in a form that keeps a small e's digits. */
static double waveform_eccentricity(const qk_lines *lines, const qk_line_set *set) {
  const double near = sqrt(frequency_at(false, lines, set));
  const double far = sqrt(fmax(0, frequency_at(true, lines, set)));
  return 2 * sin(2.0 / 3 * atan(fabs(near - far) / (near + far)));
}

/* Replaces the top of a heap of `count` lines by `line`, and restores the heap's order. */
static void sink(qk_line *heap, size_t count, qk_line line) {
  size_t at = 0;
  for (size_t child = 1; child < count; at = child, child = 2 * at + 1) {
    child += child + 1 < count && heap[child + 1].power < heap[child].power;
    if (heap[child].power >= line.power)
      break;
    heap[at] = heap[child];
  }
  heap[at] = line;
}

/* Adds the power of mode l of the set to the luminosity, and offers its lines to `strongest`.
 * Returns the power in the outer quarter of the band. */
static double collect(const qk_source *source, const qk_lines *lines, const qk_line_set *set, int l,
                      double inverse_distance, qk_strongest *strongest, double *luminosity) {
  const int m = set->m;
  const double scale = 2 * source->bodies->eta;
  double outer = 0;
  for (int k = 0, j = set->first; set->of[l] && k < set->count; k++, j++) {
    const double complex line = scale * set->of[l][k];
    if (line == 0 || (m == 0 && j < 0)) /* the latter are the mirrors of j > 0 */
      continue;
    const double omega = qk_line_omega(&lines->elements, m, j);
    const double power = 2 * omega * omega * qk_norm(line) / (16 * QK_PI);
    *luminosity += power;
    outer += qk_is_outer(lines, j) ? power : 0;
    if (!(power > strongest->lines[0].power))
      continue;
    const double shift = (m + j + m * lines->elements.advance) * source->orbit.mean_anomaly +
                         m * source->orbit.periastron_angle;
    sink(strongest->lines, strongest->count,
         (qk_line){l, m, j, omega / QK_TWO_PI, omega / (QK_TWO_PI * source->mass_seconds),
                   sqrt(qk_norm(line)) * inverse_distance, remainder(carg(line) - shift, QK_TWO_PI),
                   power});
  }
  return outer;
}

bool qk_find_spectrum(qk_signal *signal, qk_workspace *work, double inverse_distance,
                      qk_strongest *strongest, qk_lines *lines, qk_spectrum *spectrum) {
  *lines = (qk_lines){*signal->source.orbit.elements, .count = 32};
  while (lines->count < QK_MOST_LINES &&
         ((double)lines->count - 16) * qk_line_decay(lines->elements.e_t) < 36)
    lines->count *= 2;
  for (; lines->count <= QK_MOST_LINES; lines->count *= 2) {
    if (!qk_signal_own_lines(signal, work, lines))
      return false;
    *spectrum = (qk_spectrum){.status = QK_PART_OK};
    /* An empty slot has the power −1, so that even a line of zero frequency replaces it. */
    for (size_t k = 0; k < strongest->count; k++)
      strongest->lines[k] = (qk_line){.power = -1};
    double outer = 0;
    for (int m = 0; m <= QK_MAX_L; m++) {
      qk_line_set set;
      if (!qk_line_set_of(work, lines, m, qk_signal_tails(signal), &set))
        return false;
      for (int l = qk_lowest_l(m); l <= QK_MAX_L; l++)
        outer += collect(&signal->source, lines, &set, l, inverse_distance, strongest,
                         &spectrum->luminosity);
      if (m == 2)
        spectrum->e_gw = waveform_eccentricity(lines, &set);
    }
    if (!(outer < OUTER_POWER * spectrum->luminosity) || isinf(spectrum->luminosity))
      continue;
    /* Heapsort, which leaves the strongest line first. */
    double captured = 0;
    for (size_t left = strongest->count; left > 0; left--) {
      const qk_line weakest = strongest->lines[0];
      sink(strongest->lines, left - 1, strongest->lines[left - 1]);
      strongest->lines[left - 1] = weakest.l ? weakest : (qk_line){0};
      captured += strongest->lines[left - 1].power;
    }
    spectrum->captured_fraction = fmin(1, captured / spectrum->luminosity);
    spectrum->peak_frequency = fabs(strongest->lines[0].frequency);
    spectrum->peak_frequency_hz = fabs(strongest->lines[0].frequency_hz);
    return true;
  }
  qk_spectrum_fail(QK_PART_NOT_CONVERGED, strongest, spectrum);
  return true;
}

void qk_spectrum_fail(qk_part_status status, qk_strongest *strongest, qk_spectrum *spectrum) {
  QK_SET_NAN(*spectrum);
  spectrum->status = (uint8_t)status;
  for (size_t k = 0; k < strongest->count; k++)
    strongest->lines[k] = (qk_line){0, 0, 0, NAN, NAN, NAN, NAN, NAN};
}
