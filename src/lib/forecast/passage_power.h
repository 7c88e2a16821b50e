/* The power of periastron passages, and the part of one that a detector sees in a given time. */
#ifndef QK_PASSAGE_POWER_H
#define QK_PASSAGE_POWER_H

#include "forecast/power_cells.h"
#include "source/passage.h"

/* Adds the continuous spectra of a number of such passages. The far end of a spectrum, which is the
 * least accurate, goes to `faint`. False when out of memory. */
bool qk_add_continuum(const qk_passage *passage, double passages, qk_power *strong,
                      qk_power *faint);

/* Σ_l |c|² of the line at ω = n (harmonic + mk), less the share that counts as continuous. */
double qk_harmonic_power(const qk_passage *passage, int m, int harmonic);

/* ∫ dt of the whitened modes' square over a whole period, in the units of qk_noise_weighted_power,
 * for a binary whose GM/c³ is `seconds`. `cells` is working memory. False when out of memory. */
bool qk_whiten_passage(const qk_passage *passage, const qk_noise_cells *noise, double seconds,
                       qk_power *cells, double *integral);

/* The share of that integral which lies between two mean anomalies of that period. It is
 * right to about 1e-3 of the whole. False when out of memory. */
bool qk_passage_share(const qk_passage *passage, qk_workspace *work, const qk_noise_cells *noise,
                      double seconds, double from, double to, double *share);

#endif
