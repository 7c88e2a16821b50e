/* What tails add to a time series, over one stretch of a track or on a fixed orbit. The lines'
 * additions are summed again as a series in the eccentric anomaly, which at high e has far fewer
 * terms, with coefficients that are polynomials along the stretch. */
#ifndef QK_TAILS_H
#define QK_TAILS_H

#include "source/line_table.h"

/* Starts as zeros. */
typedef struct {
  qk_tail tails[QK_MODE_COUNT];
  size_t count;
  double middle, scale;
  qk_scratch coefficients;
} qk_tails;

typedef struct {
  qk_mode_sum blends[QK_MODE_COUNT]; /* in order of m */
  int outputs[QK_MODE_COUNT];
  size_t count;
  bool are_modes; /* each is then accurate beside its own size, and else beside the largest */
} qk_tail_request;

/* For a part of a stretch, as qk_line_table_of takes it. False when out of memory. */
bool qk_tails_find(qk_signal *signal, qk_workspace *work, int stretch, qk_interval part,
                   const qk_tail_request *request, qk_tails *tails);

#endif
