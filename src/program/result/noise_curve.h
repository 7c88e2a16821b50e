/* The group /detector: the sensitivity S_n that the ratios of a study were computed with. */
#ifndef QK_NOISE_CURVE_H
#define QK_NOISE_CURVE_H

#include "result/h5.h"
#include "study/study.h"

/* The rows of a noise file, or LISA's curve at 100 frequencies to a decade. */
uint64_t qk_noise_curve_rows(const qk_study *study);

/* Fills two datasets of that length, in Hz and 1/Hz. */
bool qk_noise_curve_write(const qk_study *study, hid_t frequency, hid_t sensitivity);

#endif
