/* The spectrum of one periastron passage, for orbits whose lines are too many to find one by one.
 *
 * Above the first few harmonics, the lines of a very eccentric orbit sample a smooth function of
 * frequency: the Fourier transform A(ω) = ∫ h(t) exp(iωt) dt of one burst. It is found on a grid
 * that is even in ln ω, from samples that are even in the logarithm of the time since periastron.
 * So the cost grows only as ln(1 − e). The first harmonics stay lines. G = c = M = 1. */
#ifndef QK_PASSAGE_H
#define QK_PASSAGE_H

#include "source/signal.h"

/* Below this e_t, finding all the lines costs no more. */
#define QK_LEAST_PASSAGE_E 0.75

enum {
  QK_PASSAGE_STEPS_PER_E_FOLD = 8, /* of frequency */
  QK_PASSAGE_HARMONICS = 24,       /* the highest that stays a line */
  QK_MOST_PASSAGE_POINTS = 384,    /* in time, or in frequency */
};

/* A(ω) and A(−ω) of each mode, as parts of Σ ξ. A mode of odd m lacks its factor i. */
typedef struct {
  double complex of[2][QK_MODE_COUNT];
} qk_passage_amplitudes;

typedef struct {
  qk_elements elements;
  double width; /* of the burst, in mean anomaly */
  /* The samples after periastron: each one's mean anomaly, and the part of it that it stands for.
   * They stop short of apastron where no frequency that was asked for needs more. */
  size_t sample_count;
  double sample_step, anomalies[QK_MOST_PASSAGE_POINTS], weights[QK_MOST_PASSAGE_POINTS];
  /* At qk_passage_omega(first), and at the next `count` − 1 steps. */
  int first, count;
  const qk_passage_amplitudes *continuum;
  /* At ω = n (±J + mk) for J from 0 to QK_PASSAGE_HARMONICS, where the line's c is A n / 2π. NULL
   * if they were not asked for, or if 1 − e is under 1e-8, where they hold no power to speak of. */
  const qk_passage_amplitudes *harmonics;
} qk_passage;

static inline double qk_passage_omega(int step) {
  return exp((double)step / QK_PASSAGE_STEPS_PER_E_FOLD);
}

/* The share of the signal at harmonic |ω| / n that counts as continuous. The lines hold the rest.
 */
static inline double qk_continuous_share(double harmonic) {
  return qk_smooth_step(2 * fabs(harmonic) / QK_PASSAGE_HARMONICS - 1);
}

static inline bool qk_passage_has_lines(const qk_elements *elements, double lowest) {
  return elements->n * QK_PASSAGE_HARMONICS > lowest;
}

/* Of the frozen orbit at `log_x` on the signal's track, from ω = `lowest` up. It lasts until the
 * next call. False when out of memory. */
bool qk_find_passage(qk_signal *signal, qk_workspace *work, double log_x, double lowest,
                     bool with_lines, qk_passage *passage);

/* The number of the sample at a mean anomaly, with a fraction and up to apastron: sample k lies at
 * k + 1/2, and its mirror before periastron at minus that. */
double qk_passage_position(const qk_passage *passage, double anomaly);

/* Multiplies complex values by exp(−i phase − (phase / fade)⁶); `fade` may be infinite. In the
 * Fourier transform of a smooth function, the fade takes away only what is too far off to matter,
 * and what points that grow apart could not follow. */
void qk_turn_and_fade(const qk_kernel *kernel, const double *phases, size_t count, double fade,
                      double complex *values);

#endif
