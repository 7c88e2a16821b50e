/* A signal's SNR² in each of a fixed lattice of views, which are even in the source's position,
 * polarisation angle and inclination. The share of them above a threshold is the detection
 * probability (Finn and Chernoff, gr-qc/9301003). */
#ifndef QK_VIEWS_H
#define QK_VIEWS_H

#include "forecast/orientations.h"
#include "response/site.h"

enum { QK_VIEWS = QK_INCLINATIONS * QK_INCLINATIONS };

/* The components xx, yy, zz, xy, xz and yz of a symmetric tensor. */
enum { QK_TENSOR_PARTS = 6 };

/* View k has the inclination number k / QK_INCLINATIONS. */
typedef struct {
  qk_wave_frame frames[QK_VIEWS];
  double tensors[2][QK_TENSOR_PARTS][QK_VIEWS]; /* e₊ and e× */
  qk_mode_factors factors[QK_INCLINATIONS];
} qk_views;

/* For the caller to free; NULL when out of memory. */
qk_views *qk_views_new(void);

/* Fills `squares` with the SNR² at a site in each view. Their mean is the square of `snr`. */
void qk_spread_over_views(const qk_views *views, const qk_site *site, const qk_gram *gram,
                          const qk_oriented_powers *powers, double snr, double squares[QK_VIEWS]);

#endif
