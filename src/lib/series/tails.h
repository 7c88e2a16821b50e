/* The tails' contribution to a time series, over one stretch of a track or on a fixed orbit. A tail
 * multiplies each line by a factor that depends on its frequency (see qk_line_band). The sum of
 * those corrections is re-expanded in the eccentric anomaly u, as
 *
 *   Σ_k d_k exp(−i (mφ + ku)),
 *
 * which at high e has far fewer terms. Each d_k is a polynomial in ln x along the stretch. */
#ifndef QK_TAILS_H
#define QK_TAILS_H

#include "source/line_table.h"

/* Initialise it to zeros, and free `coefficients.data` afterwards. */
typedef struct {
  qk_tail tails[QK_MODE_COUNT];
  size_t count;
  double middle, scale; /* the polynomials' variable is (log_x − middle) × scale */
  qk_scratch coefficients;
} qk_tails;

/* The sums of modes whose tails are wanted: either single modes, or h₊ and h× of each m in turn. */
typedef struct {
  qk_mode_sum sums[QK_MODE_COUNT]; /* in order of m */
  int outputs[QK_MODE_COUNT];      /* the number of the array to which each is added */
  size_t count;
  bool are_modes; /* they are single modes */
  /* Each is accurate relative to its own size. Otherwise all are relative to the largest. */
  bool is_each_accurate;
} qk_tail_request;

/* Finds the tails over `part`, an interval within the stretch. On a fixed orbit, both are ignored.
 * Returns false when out of memory. */
bool qk_tails_find(qk_signal *signal, qk_workspace *work, int stretch, qk_interval part,
                   const qk_tail_request *request, qk_tails *tails);

#endif
