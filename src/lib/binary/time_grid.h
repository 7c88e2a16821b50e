/* The evenly spaced times of a series. */
#ifndef QK_TIME_GRID_H
#define QK_TIME_GRID_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
  uint64_t samples;         /* in each series; 0 without a `time` group */
  double samples_per_orbit; /* 0 when the step comes from sample_rate */
  double sample_rate;       /* Hz */
  bool align_end;           /* the series ends where the inspiral does */
} qk_time;

#endif
