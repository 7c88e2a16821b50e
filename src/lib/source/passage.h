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

/* A(ω) in `of[0]` and A(−ω) in `of[1]`, for each mode, in units of Σ ξ × M. A mode of odd m is
 * divided by i. */
typedef struct {
  double complex of[2][QK_MODE_COUNT];
} qk_passage_amplitudes;

typedef struct {
  qk_elements elements;
  double width; /* of the burst, in mean anomaly */
  /* The samples after periastron, with each one's mean anomaly and its quadrature weight in mean
   * anomaly. They stop short of apastron if no frequency that was asked for needs more. */
  size_t sample_count;
  double sample_step, anomalies[QK_MOST_PASSAGE_POINTS], weights[QK_MOST_PASSAGE_POINTS];
  /* The continuous spectrum, at qk_passage_omega(first + k) for k from 0 to count − 1. */
  int first, count;
  const qk_passage_amplitudes *continuum;
  /* At ω = n (±J + mk) for J from 0 to QK_PASSAGE_HARMONICS, where the line's c is A n / 2π. NULL
   * if they were not asked for, or if 1 − e is under 1e-8, where they hold no power to speak of. */
  const qk_passage_amplitudes *harmonics;
} qk_passage;

/* The angular frequency of a point of the grid in ln ω. */
static inline double qk_passage_omega(int step) {
  return exp((double)step / QK_PASSAGE_STEPS_PER_E_FOLD);
}

/* The fraction of the signal at the harmonic |ω| / n that is treated as continuous; lines hold the
 * rest. It rises smoothly from 0 at half of QK_PASSAGE_HARMONICS to 1 at QK_PASSAGE_HARMONICS. */
static inline double qk_continuous_share(double harmonic) {
  return qk_smooth_step(2 * fabs(harmonic) / QK_PASSAGE_HARMONICS - 1);
}

/* Whether any harmonic that stays a line lies above ω = `lowest`. */
static inline bool qk_passage_has_lines(const qk_elements *elements, double lowest) {
  return elements->n * QK_PASSAGE_HARMONICS > lowest;
}

/* Finds the spectrum, from ω = `lowest` up, of an orbit with the elements at `log_x` on the
 * signal's track. `with_lines` asks for the first harmonics too. The result is valid until the next
 * call. Returns false when out of memory. */
bool qk_find_passage(qk_signal *signal, qk_workspace *work, double log_x, double lowest,
                     bool with_lines, qk_passage *passage);

/* Converts a mean anomaly in [−π, π] to a position among the samples. Sample k lies at k + 1/2, and
 * its mirror image before periastron at −(k + 1/2). */
double qk_passage_position(const qk_passage *passage, double anomaly);

/* Multiplies complex values by exp(−i phase − (phase / fade)⁶), where `fade` may be infinite. This
 * is the factor in a Fourier integral, damped at large phases. There a smooth function contributes
 * almost nothing, but samples that grow apart could not follow the oscillation. */
void qk_turn_and_fade(const qk_kernel *kernel, const double *phases, size_t count, double fade,
                      double complex *values);

#endif
