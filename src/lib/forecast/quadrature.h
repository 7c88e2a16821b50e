/* Frequencies and weights for the inner product ⟨a|b⟩ = 4 Re ∫ (a₊ b₊* + a× b×*) / S_n df. The
 * frequencies are dense where the signals' noise-weighted power is high. They resolve a short
 * signal's oscillations in frequency. A long signal's they only sample, and the cross terms between
 * its lines then average out, as they do in the integral.
 *
 * To use it, call qk_quadrature_begin, add each signal's power and edges, and then call
 * qk_quadrature_lay. Every function that returns a bool is false only when out of memory. */
#ifndef QK_QUADRATURE_H
#define QK_QUADRATURE_H

#include "forecast/power.h"

/* Initialise it to zeros. */
typedef struct {
  size_t count;
  double *frequency; /* Hz, rising */
  double *weight;    /* 4 Δf / S_n */
  double *width;     /* Δf, in Hz */
  /* The powers and the edges that were added, and working memory. */
  qk_scratch bands, edges, memory, steps;
  size_t band_count, edge_count;
} qk_quadrature;

void qk_quadrature_release(qk_quadrature *quadrature);

/* Forgets the powers and edges that were added. */
void qk_quadrature_begin(qk_quadrature *quadrature);

/* Adds the power of a signal whose redshifted GM/c³ is `mass_seconds`. */
bool qk_quadrature_add_power(qk_quadrature *quadrature, const qk_power *power, double mass_seconds);

/* Adds an edge: a frequency in Hz at which a signal jumps. No step of the quadrature will straddle
 * it. */
bool qk_quadrature_add_edge(qk_quadrature *quadrature, double frequency);

/* Chooses about `wanted` frequencies, or none if no power lies in the detector's band. */
bool qk_quadrature_lay(qk_quadrature *quadrature, const qk_noise *noise, size_t wanted);

#endif
