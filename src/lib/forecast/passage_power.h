/* The power of periastron passages (see source/passage.h), and the fraction of one passage's SNR²
 * that arrives in a given time. `seconds` is the binary's redshifted GM/c³; otherwise
 * G = c = M = 1. */
#ifndef QK_PASSAGE_POWER_H
#define QK_PASSAGE_POWER_H

#include "forecast/power_cells.h"
#include "source/passage.h"

/* Adds the continuous spectrum of `passages` such passages, Σ_lm |A(ω)|² dω / 2π, to the cells of
 * `strong`. Its high-frequency end, which is the least accurate, goes to `faint`. Returns false
 * when out of memory. */
bool qk_add_continuum(const qk_passage *passage, double passages, qk_power *strong,
                      qk_power *faint);

/* Σ_l |c|² of the line at ω = n (harmonic + mk), less the share that counts as continuous. */
double qk_harmonic_power(const qk_passage *passage, int m, int harmonic);

/* Finds ∫ Σ_lm |h_lm / √S_n|² dt over a whole period, in the units of qk_noise_weighted_power.
 * `cells` is working memory. Returns false when out of memory. */
bool qk_whiten_passage(const qk_passage *passage, const qk_noise_cells *noise, double seconds,
                       qk_power *cells, double *integral);

/* The share of that integral which lies between two mean anomalies of that period. It is
 * right to about 1e-3 of the whole. False when out of memory. */
bool qk_passage_share(const qk_passage *passage, qk_workspace *work, const qk_noise_cells *noise,
                      double seconds, double from, double to, double *share);

#endif
