/* All the lines of an orbit: h_lm = Σ c_j exp(−i (mλ + jℓ)). By time reversal each c_j is real, or
 * imaginary for odd m, until tails are added. So half a period is enough, and one FFT serves two
 * modes. */
#ifndef QK_LINES_H
#define QK_LINES_H

#include "physics/harmonics.h"
#include "source/workspace.h"

#include <string.h>

/* Enough for e_t up to about 0.996. */
enum { QK_MOST_LINES = 1 << 18 };

/* Beyond this e_t, a track's nodes have too many lines to keep. */
#define QK_MOST_LINED_E 0.99

/* The limit itself passes, even when it is interpolated. */
static inline bool qk_is_too_eccentric(double e_t) {
  return e_t > QK_MOST_LINED_E + 1e-9;
}

/* The harmonics j from `first` on. */
typedef struct {
  int first, count;
} qk_harmonics;

typedef struct {
  qk_elements elements;
  size_t count; /* of lines in a mode, which has j from −count/2 up to count/2 − 1 */
  const qk_scratch *store;
  size_t offset;              /* in doubles, of the first mode's c_j of Σ ξ, over i for odd m */
  double size[QK_MODE_COUNT]; /* Σ |c_j|: about the mode's value at periastron */
  double outer;               /* the same sum over all modes, in the outer eighth of the band */
  double least;               /* the lines outside `kept` are weaker than this */
  /* Where the lines lie that a merger adds to a mode, in rows of `count`; 0 if it adds none. */
  uint8_t calibration_row[QK_MODE_COUNT];
  qk_harmonics kept[QK_MAX_L + 1];
} qk_lines;

/* The rate at which Keplerian harmonics fall with j. */
double qk_line_decay(double eccentricity);

/* A power of two for which the lines left out should sum to `tolerance` of the (2,2) mode's size.
 */
size_t qk_lines_expected(double eccentricity, double tolerance);

/* For lines whose elements, count and offset are set. They take `count` doubles of the store
 * for each row of the modes. Those at the band's ends are
 * dropped while they sum to less than `tolerance` of the (2,2) mode's size, or are round-off. False
 * when out of memory. */
bool qk_lines_find(qk_workspace *work, const qk_modes *modes, double tolerance, qk_scratch *store,
                   qk_lines *lines);

/* The angular frequency mΩ + jn. */
static inline double qk_line_omega(const qk_elements *elements, int m, int j) {
  return elements->n * (m + j + m * elements->advance);
}

/* Whether harmonic j is in the outer quarter of the band: what shows convergence. */
static inline bool qk_is_outer(const qk_lines *lines, int j) {
  return 8 * (size_t)abs(j) > 3 * lines->count;
}

/* A factor that rounds a sum of lines off smoothly towards the ends of the band. Away from
 * periastron the lines nearly cancel, and an abrupt end would be louder than they are. */
static inline double qk_roll_off(const qk_lines *lines, int j) {
  const double edge = 2.0 * j / (double)lines->count;
  const double fourth = (edge * edge) * (edge * edge);
  const double exponent = 36 * (fourth * fourth) * (fourth * fourth);
  return exponent < 1e-5 ? 1 - exponent * (1 - exponent / 2) : exp(-exponent);
}

/* c_lm of a tail: Blanchet's κ_l for the mass moments, where l + m is even, and π_l for the current
 * ones. */
static inline double qk_tail_constant(int l, int m) {
  static const double constants[][2] = {{11.0 / 12, 7.0 / 6},
                                        {97.0 / 60, 5.0 / 3},
                                        {59.0 / 30, 119.0 / 60},
                                        {232.0 / 105, 133.0 / 60},
                                        {403.0 / 168, 1009.0 / 420}};
  return constants[l - 2][(l + m) % 2];
}

/* A merger's gains go with the tails. */
typedef enum { QK_WITHOUT_TAILS, QK_WITH_TAILS, QK_ONLY_TAILS } qk_tail_choice;

/* The kept lines of the modes of one m. */
typedef struct {
  int m, first, count;
  double complex
      *of[QK_MAX_L + 1]; /* for each l, from j = `first` on; NULL for a mode that is zero */
} qk_line_set;

/* It lasts until the next call. False when out of memory. */
bool qk_line_set_of(qk_workspace *work, const qk_lines *lines, int m, qk_tail_choice tails,
                    qk_line_set *set);

/* The same for one or two blends of the modes of one m, which are then `of[0]` and `of[1]`. A
 * blend's weights must be all real, or all imaginary. */
bool qk_sum_mode_lines(qk_workspace *work, const qk_lines *lines, const qk_mode_sum *blends,
                       int count, qk_tail_choice tails, qk_line_set *set);

#endif
