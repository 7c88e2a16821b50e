/* The overlap of a signal and a template, at the best time and periastron angle. */
#ifndef QK_OVERLAP_H
#define QK_OVERLAP_H

#include "forecast/quadrature.h"
#include "series/stationary_phase.h"

enum { QK_MOST_DELAYS = 64 };

/* At the quadrature's frequencies. */
typedef struct {
  double complex *plus, *cross;
} qk_polarisations;

typedef struct {
  const qk_quadrature *quadrature;
  qk_polarisations signal, template; /* the template is split by m */
  /* Where to look: how much later, in seconds, the signal's main line passes some frequencies than
   * the template's does, and the band in which both have that line. */
  double delays[QK_MOST_DELAYS];
  size_t delay_count;
  qk_band main_line;
  bool is_rough; /* for a search: only the highest peak near those delays is climbed */
  double reach;  /* s: no delay beyond the two durations' sum can matter */
  const qk_kernel *kernel;
} qk_pair;

/* Working memory. Starts as zeros. */
typedef struct {
  qk_scratch products, scan;
  qk_fourier fourier;
} qk_overlap_memory;

void qk_overlap_release(qk_overlap_memory *memory);

/* The normalised overlap; NaN if either is not heard. False when out of memory. */
bool qk_best_overlap(const qk_pair *pair, qk_overlap_memory *memory, double *overlap);

#endif
