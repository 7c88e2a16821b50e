/* The frequencies and weights of ⟨a|b⟩ = 4 Re ∫ (a₊ b₊* + a× b×*) / S_n df. They are dense where
 * the detector hears the signals. A short signal is resolved. A long one is only sampled: the terms
 * between its lines then average out, as they do in the integral. */
#ifndef QK_QUADRATURE_H
#define QK_QUADRATURE_H

#include "forecast/power.h"

/* Starts as zeros. */
typedef struct {
  size_t count;
  double *frequency; /* Hz, rising */
  double *weight;    /* 4 Δf / S_n */
  /* What they are placed by. */
  qk_scratch bands, edges, memory, steps;
  size_t band_count, edge_count;
} qk_quadrature;

void qk_quadrature_release(qk_quadrature *quadrature);

/* Forgets the powers and edges that were added. */
void qk_quadrature_begin(qk_quadrature *quadrature);

/* The rest are false when out of memory. This one adds a signal whose GM/c³ is `mass_seconds`. */
bool qk_quadrature_add_power(qk_quadrature *quadrature, const qk_power *power, double mass_seconds);

/* A frequency at which a signal jumps. No step will straddle it. */
bool qk_quadrature_add_edge(qk_quadrature *quadrature, double frequency);

/* About `wanted` frequencies, or none if nothing is heard. */
bool qk_quadrature_lay(qk_quadrature *quadrature, const qk_noise *noise, size_t wanted);

#endif
