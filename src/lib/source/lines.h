/* The lines of an orbit with fixed elements. They are the terms of the Fourier series
 *
 *   h_lm = Σ_j c_j exp(−i (mλ + jℓ)),
 *
 * where λ is the mean orbital phase and ℓ the mean anomaly. The c_j are in units of Σ ξ, so that R
 * h / M is 2η times them. By time reversal each c_j is real, or imaginary for odd m, until tails
 * are added. So half a period is enough to find them, and one FFT serves two modes. The band is the
 * range of j that is computed. G = c = M = 1. */
#ifndef QK_LINES_H
#define QK_LINES_H

#include "physics/harmonics.h"
#include "source/workspace.h"

#include <string.h>

/* Enough for e_t up to about 0.996. */
enum { QK_MOST_LINES = 1 << 18 };

/* Beyond this e_t, a track's nodes have too many lines to keep. */
#define QK_MOST_LINED_E 0.99

/* The margin lets an e_t of exactly the limit pass, even with the round-off of interpolation. */
static inline bool qk_is_too_eccentric(double e_t) {
  return e_t > QK_MOST_LINED_E + 1e-9;
}

/* A range of `count` harmonics j, from `first` up. */
typedef struct {
  int first, count;
} qk_harmonics;

typedef struct {
  qk_elements elements;
  size_t count; /* of lines in a mode, which has j from −count/2 up to count/2 − 1 */
  const qk_scratch *store;
  /* Where the lines begin in the store, in doubles. Each mode has a row of `count` real c_j; for
   * odd m they are divided by i. */
  size_t offset;
  double size[QK_MODE_COUNT]; /* Σ |c_j|: about the mode's value at periastron */
  double outer;               /* the same sum over all modes, in the outer eighth of the band */
  double least;               /* the lines outside `kept` are weaker than this */
  /* For each mode, the row that holds the lines of the merger's calibration term, or 0 if it has
   * none. */
  uint8_t calibration_row[QK_MODE_COUNT];
  qk_harmonics kept[QK_MAX_L + 1]; /* for each m, the range of j that is strong enough to use */
} qk_lines;

/* The rate s at which the harmonics of a Keplerian orbit fall at large j, as exp(−sj). */
double qk_line_decay(double eccentricity);

/* Estimates the number of lines, a power of two, for which those left out sum to `tolerance` of the
 * (2,2) mode's size. */
size_t qk_lines_expected(double eccentricity, double tolerance);

/* Finds the lines. The caller sets `elements`, `count` (a power of two) and `offset`, and this sets
 * the rest. It writes `count` doubles to the store for each row of the modes. Lines at the band's
 * ends are left out of `kept` if they are round-off, or so weak that together they are under
 * `tolerance` of the (2,2) mode's size. Returns false when out of memory. */
bool qk_lines_find(qk_workspace *work, const qk_modes *modes, double tolerance, qk_scratch *store,
                   qk_lines *lines);

/* The angular frequency mΩ + jn. */
static inline double qk_line_omega(const qk_elements *elements, int m, int j) {
  return elements->n * (m + j + m * elements->advance);
}

/* Whether harmonic j is in the outer quarter of the band. If such lines are weak, the band is wide
 * enough. */
static inline bool qk_is_outer(const qk_lines *lines, int j) {
  return 8 * (size_t)abs(j) > 3 * lines->count;
}

/* A factor exp(−36 (2j / count)¹⁶) that tapers a sum of lines to round-off at the ends of the band.
 * Away from periastron the lines nearly cancel, and the ringing from an abrupt end would exceed
 * their sum. */
static inline double qk_roll_off(const qk_lines *lines, int j) {
  const double edge = 2.0 * j / (double)lines->count;
  const double fourth = (edge * edge) * (edge * edge);
  const double exponent = 36 * (fourth * fourth) * (fourth * fourth);
  return exponent < 1e-5 ? 1 - exponent * (1 - exponent / 2) : exp(-exponent);
}

/* The constant c_lm in a tail's factor (see qk_line_band). It is Blanchet's κ_l for the mass
 * moments, where l + m is even, and his π_l for the current moments. */
static inline double qk_tail_constant(int l, int m) {
  static const double constants[][2] = {{11.0 / 12, 7.0 / 6},
                                        {97.0 / 60, 5.0 / 3},
                                        {59.0 / 30, 119.0 / 60},
                                        {232.0 / 105, 133.0 / 60},
                                        {403.0 / 168, 1009.0 / 420}};
  return constants[l - 2][(l + m) % 2];
}

/* Whether to take the instantaneous lines, the tails' correction to them, or both. A merger's
 * calibration terms are counted with the tails. */
typedef enum { QK_WITHOUT_TAILS, QK_WITH_TAILS, QK_ONLY_TAILS } qk_tail_choice;

/* The kept lines of the modes of one m. */
typedef struct {
  int m, first, count;
  double complex
      *of[QK_MAX_L + 1]; /* for each l, from j = `first` on; NULL for a mode that is zero */
} qk_line_set;

/* Gathers the kept lines of each mode of one m, as complex numbers. The set is valid until the next
 * call of this function or the next. Returns false when out of memory. */
bool qk_line_set_of(qk_workspace *work, const qk_lines *lines, int m, qk_tail_choice tails,
                    qk_line_set *set);

/* The same for `count` (1 or 2) weighted sums of the modes of one m, whose lines go to `of[0]` and
 * `of[1]`. The weights of each sum must be all real, or all imaginary. */
bool qk_sum_mode_lines(qk_workspace *work, const qk_lines *lines, const qk_mode_sum *mode_sums,
                       int count, qk_tail_choice tails, qk_line_set *set);

#endif
