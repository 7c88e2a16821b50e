/* Adds the lines of a part of a stretch to a frequency series, halving the part until the kernel's
 * fit of each is good. */
#ifndef QK_CHIRPS_H
#define QK_CHIRPS_H

#include "series/frequency_series.h"
#include "source/line_table.h"

typedef struct {
  int m, j;
  double slack; /* multiplies the fits' tolerances */
  int halvings; /* of the part, that it needs; for the work */
} qk_chirp_line;

typedef struct {
  const qk_signal *signal;
  const qk_kernel *kernel;
  const qk_frequency_series *series;
  qk_chirp_mesh *mesh; /* or NULL */
  double scale;        /* from the table's values to the strain */
  bool next_order;     /* as in a qk_chirp_piece */
  const qk_line_table *table;
  qk_chirp_line *lines; /* a complete mesh has its own */
  size_t line_count;
  /* The part at hand. */
  bool is_fading;
  int number;
  qk_interval part;
  qk_change first; /* the time and the phases at its start */
} qk_chirp_job;

/* False when out of memory. */
bool qk_add_chirps(const qk_chirp_job *job);

#endif
