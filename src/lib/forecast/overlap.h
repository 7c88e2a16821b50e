/* The overlap ⟨h|t⟩ / √(⟨h|h⟩ ⟨t|t⟩) of a signal h and a template t, maximised over the template's
 * time and periastron angle. */
#ifndef QK_OVERLAP_H
#define QK_OVERLAP_H

#include "forecast/quadrature.h"
#include "series/stationary_phase.h"

enum { QK_MOST_DELAYS = 64 };

/* h₊ and h× at the quadrature's frequencies. */
typedef struct {
  double complex *plus, *cross;
} qk_polarisations;

/* A signal and a template. The main line is (m, j) = (2, 0). */
typedef struct {
  const qk_quadrature *quadrature;
  qk_polarisations signal, template; /* the template is split by m */
  /* Where to look for the best time. Each delay is how much later, in seconds, the signal's main
   * line passes some frequency than the template's does. `main_line` is the band in which both have
   * that line. */
  double delays[QK_MOST_DELAYS];
  size_t delay_count;
  qk_band main_line;
  bool is_rough; /* for a search: only the highest peak near those delays is climbed */
  double reach;  /* the longer duration, in seconds, which bounds the range of a scan */
  const qk_kernel *kernel;
} qk_pair;

/* Working memory. Initialise it to zeros. */
typedef struct {
  qk_scratch products, scan;
  qk_fourier fourier;
} qk_overlap_memory;

void qk_overlap_release(qk_overlap_memory *memory);

/* Finds the best overlap. It is NaN if either series has no power in the detector's band. Returns
 * false when out of memory. */
bool qk_best_overlap(const qk_pair *pair, qk_overlap_memory *memory, double *overlap);

#endif
