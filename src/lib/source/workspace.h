/* The kernel, tables and working memory, which are kept from one binary to the next. One serves any
 * number of signals, in one thread. */
#ifndef QK_WORKSPACE_H
#define QK_WORKSPACE_H

#include "base/fourier.h"
#include "base/scratch.h"
#include "source/projection.h"

/* The workspace has one buffer for each of these uses. Its contents last until the next such
 * use. */
typedef enum {
  QK_FOR_STATES,    /* of an orbit whose lines are being found */
  QK_FOR_OWN_LINES, /* lines that no signal keeps */
  QK_FOR_PASSAGE,
  QK_FOR_LINE_SET,
  QK_FOR_VALUES, /* what a series or a forecast derives from the lines */
  QK_FOR_CHIRP_LINES,
  QK_FOR_FREQUENCIES,
  QK_FOR_MERGER_SPLINE,
  QK_FOR_MERGER_SAMPLES,
  QK_FOR_TURNED_MERGER,
  QK_SCRATCH_COUNT
} qk_purpose;

/* Initialise it to zeros, and set the kernel. `twiddles` holds the factors for finding 2^k
 * lines. */
typedef struct {
  const qk_kernel *kernel;
  qk_projection *projection;
  qk_fourier fourier;
  qk_scratch twiddles[32], scratch[QK_SCRATCH_COUNT];
} qk_workspace;

static inline void qk_workspace_release(qk_workspace *work) {
  qk_projection_free(work->projection);
  qk_fourier_release(&work->fourier);
  for (size_t k = 0; k < sizeof work->twiddles / sizeof work->twiddles[0]; k++)
    free(work->twiddles[k].data);
  for (qk_purpose purpose = 0; purpose < QK_SCRATCH_COUNT; purpose++)
    free(work->scratch[purpose].data);
}

#endif
