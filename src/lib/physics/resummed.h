/* The resummed orbit of one binary, and its decay, as functions of x = (MΩ)^(2/3) and the time
 * eccentricity e_t, where Ω is the mean orbital frequency. It has the same elements as the orbit of
 * physics/elements.h, but takes the periastron advance k from the series of W = (1 + k)⁻². For a
 * circular orbit in Schwarzschild's metric that series is exactly 1 − 6x, whereas k's own never
 * ends. docs/inspiral.md has the formulas. G = c = M = 1. */
#ifndef QK_RESUMMED_H
#define QK_RESUMMED_H

#include "physics/elements.h"
#include "physics/resummed_series.h"

/* Prepares the series for these bodies, up to a PN order. Folding means summing over the masses and
 * the spins once, so that only functions of x and e_t remain. */
void qk_resummed_fold(double pn_order, const qk_bodies *bodies, qk_resummed *orbit);

/* An orbit's size and shape. Each of e and w² keeps its digits where it is small. */
typedef struct {
  double x, e, w2; /* w² = 1 − e² */
} qk_shape_and_size;

static inline qk_shape_and_size qk_at(double x, double e_t) {
  return (qk_shape_and_size){x, e_t, (1 - e_t) * (1 + e_t)};
}

/* Finds the elements. They are meaningful only inside the model's limits (see
 * qk_resummed_margin). */
void qk_resummed_elements(const qk_resummed *orbit, qk_shape_and_size at, qk_elements *elements);

/* Finds only the binding energy −E and the angular momentum h, both per reduced mass. They go on
 * smoothly to w² > 1, so that a solver can step across e = 0. */
void qk_resummed_integrals(const qk_resummed *orbit, double x, double w2, double *binding_energy,
                           double *angular_momentum);

typedef struct {
  double time;     /* dt / d ln x */
  double shape;    /* d ln(e²/w²) / d ln x */
  double omega, n; /* the rates of the mean orbital phase λ and of the mean anomaly ℓ */
} qk_rates;

/* The rates of the decay and of the two phases, averaged over an orbit. Times are in M. */
qk_rates qk_resummed_rates(const qk_resummed *orbit, qk_shape_and_size at);

/* Why a track ends. The numbers are stored in result files: add to the end only. */
typedef enum {
  QK_END_NONE,
  QK_END_FREQUENCY_LIMIT,
  QK_END_LAST_STABLE_ORBIT,
  QK_END_CLOSE_PASSAGE,
  QK_END_SERIES_FAILS,
  QK_END_STOP_FREQUENCY,
  QK_END_PLUNGE,
  QK_END_CONTACT,
  QK_END_COUNT
} qk_end_reason;

extern const qk_status_info qk_end_reasons[QK_END_COUNT];

/* How far inside the model's limits an orbit is, as a pure number that is 0 at a limit and
 * negative past it. `nearest` names that limit. */
double qk_resummed_margin(const qk_resummed *orbit, qk_shape_and_size at, qk_end_reason *nearest);

#endif
