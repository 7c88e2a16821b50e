/* Stores in the result file the sensitivity S_n that a study's SNRs were computed with. */
#ifndef QK_NOISE_CURVE_H
#define QK_NOISE_CURVE_H

#include "detector/noise.h"
#include "result/h5.h"

/* The number of rows to store: those of a table that span the band, or 100 to a decade for a
 * formula. */
uint64_t qk_noise_curve_rows(const qk_noise *noise);

/* Fills two datasets of that length, in Hz and 1/Hz. */
bool qk_noise_curve_write(const qk_noise *noise, hid_t frequency, hid_t sensitivity);

#endif
