/* From a point's parameters to its binary. */
#ifndef QK_SOLVE_H
#define QK_SOLVE_H

#include "source/binary.h"

/* Solves `binary->record.point`, whose values have been checked. The record's status says whether
 * there is an orbit. The model must outlive the binary's use, and `like` is as for qk_signal_build.
 *
 * A point may be given by what comes of it: its `lifetime`, or the `e_gw` of its waveform. The x
 * and the e_t behind those are found by solving trial binaries, so the values hold in whatever
 * model those take. False when out of memory. */
bool qk_binary_solve(qk_binary *binary, qk_workspace *work, const qk_model *model,
                     const qk_signal *like);

#endif
