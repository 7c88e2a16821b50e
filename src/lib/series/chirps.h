/* Adds the stationary-phase terms of a table's lines to a frequency series, over an interval of the
 * track. The kernel fits each line's Fourier amplitude and phase by polynomials in ω, which are
 * called a chirp. Where a fit is poor, the interval is halved and each half is fitted again. G = c
 * = M = 1. */
#ifndef QK_CHIRPS_H
#define QK_CHIRPS_H

#include "series/frequency_series.h"
#include "source/line_table.h"

/* A line of phase mλ + jℓ that is to be added. */
typedef struct {
  int m, j;
  double slack; /* multiplies the fits' tolerances */
  int halvings; /* working state: how often the interval must be halved to fit this line */
} qk_chirp_line;

/* What qk_add_chirps reads. */
typedef struct {
  qk_signal *signal;
  const qk_kernel *kernel;
  const qk_frequency_series *series;
  qk_chirp_mesh *mesh; /* to record or replay; may be NULL */
  double scale;        /* from the table's values to the strain */
  bool next_order;     /* whether to add the next order of the stationary-phase expansion */
  const qk_line_table *table;
  const qk_line_of_sight *sight; /* of a tilted signal, whose table is by mode; else NULL */
  qk_chirp_line *lines;          /* ignored if a complete mesh is replayed */
  size_t line_count;
  /* The rest describes the interval, which lies within the table's stretch. */
  bool is_fading; /* it lies in the fade, so the lines are multiplied by 1 − G */
  int number;     /* identifies it in the mesh */
  qk_interval part;
  qk_change first; /* the time and the phases at its start */
} qk_chirp_job;

/* Adds the job's lines to h₊ and h× of its series. Returns false when out of memory. */
bool qk_add_chirps(const qk_chirp_job *job);

#endif
