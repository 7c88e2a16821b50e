/* Declares the functions of a kernel that are compiled apart from kernel.c. Each name gets the
 * instruction set, QK_SIMD, as a suffix. kernel/kernel.h says what they do, under `sample_segment`,
 * `solve_paper`, `rates`, `read_panel` and `apply`. */
#ifndef QK_ENTRIES_H
#define QK_ENTRIES_H

#include "kernel/kernel.h"

#define JOINED(a, b) a##b
#define NAME_FOR(prefix, simd) JOINED(prefix, simd)
#define SAMPLE_SEGMENT NAME_FOR(qk_sample_segment_, QK_SIMD)
#define SOLVE_PAPER NAME_FOR(qk_solve_paper_, QK_SIMD)
#define FIND_RATES NAME_FOR(qk_find_rates_, QK_SIMD)
#define READ_PANEL NAME_FOR(qk_read_panel_, QK_SIMD)
#define APPLY NAME_FOR(qk_apply_, QK_SIMD)

void SAMPLE_SEGMENT(const qk_segment *segment, const qk_observer *observer, size_t count,
                    const double *times, const qk_samples *out, double *log_x);
qk_paper_solver SOLVE_PAPER;
void FIND_RATES(const qk_resummed *orbit, bool only_shape, qk_panel_nodes *nodes);
void READ_PANEL(const qk_resummed *orbit, const double terms[][QK_UNKNOWNS],
                qk_panel_readings *readings);
void APPLY(const qk_series_matrix *matrix, const double *values, double *out);

#endif
