/* A solved binary: what series and forecasts read. It knows no detector, and its signal knows no
 * inclination or distance. Every function that returns a bool is false only when out of memory. */
#ifndef QK_BINARY_H
#define QK_BINARY_H

#include "source/record.h"

/* Initialise it to zeros. It can be solved many times, and is released once. The signal points into
 * the record, so a binary must not be moved or copied. */
typedef struct {
  qk_record record; /* its parameters, elements and other single values */
  qk_signal signal; /* its track, lines and merger */
} qk_binary;

static inline void qk_binary_release(qk_binary *binary) {
  qk_signal_release(&binary->signal);
}

/* Does the work of qk_binary_solve (source/solve.h) for a point that needs no root-finding, because
 * it gives none of the parameters in QK_IMPLICIT. A binary that cannot have the model's merger is
 * solved without one, and its record's `merger_status` says why. */
bool qk_binary_solve_explicit(qk_binary *binary, const qk_kernel *kernel, const qk_model *model,
                              const qk_signal *like);

/* Fills the record's spectrum, of the orbit at t = 0, as qk_find_spectrum does. */
bool qk_binary_find_spectrum(qk_binary *binary, qk_workspace *work, qk_strongest *strongest,
                             qk_lines *lines);

#endif
