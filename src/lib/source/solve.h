/* From a point's parameters to its binary. */
#ifndef QK_SOLVE_H
#define QK_SOLVE_H

#include "source/binary.h"

/* Solves the binary whose parameters, already checked, are in `binary->record.point`. The record's
 * status then says whether there is an orbit. The model must stay valid while the binary is used,
 * and `like` is as for qk_signal_build.
 *
 * A point may give its size as a `lifetime`, or its eccentricity as the waveform's `e_gw`. The x
 * and the e_t behind those are found by root-finding on trial binaries, so they hold for the model
 * in use. Returns false when out of memory. */
bool qk_binary_solve(qk_binary *binary, qk_workspace *work, const qk_model *model,
                     const qk_signal *like);

#endif
