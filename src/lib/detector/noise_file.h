/* Reads a detector's noise curve: a column of frequencies, then one or more of densities. The
 * program and the Python package both read their files with this. */
#ifndef QK_NOISE_FILE_H
#define QK_NOISE_FILE_H

#include "detector/noise_header.h"

/* Fills and finishes a new curve. Every message and note begins with the path. */
bool qk_noise_read(const char *path, qk_noise_column column, qk_curve_maker *curve,
                   qk_buffer *notes, qk_error *error);

#endif
