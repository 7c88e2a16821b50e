/* The first pass over a catalogue, which checks every row before anything runs. */
#ifndef QK_INSPECT_H
#define QK_INSPECT_H

#include "study/study.h"
#include "table/catalogue.h"

/* Rows between the fingerprints in a study's `table_checkpoints`. */
enum { QK_CHECKPOINT_ROWS = 4096 };

typedef struct {
  double least[QK_PARAMETER_COUNT], most[QK_PARAMETER_COUNT];
} qk_extremes;

/* Reads an open catalogue to its end. Fills in what the study holds about its table, and the
 * extremes of the table's columns. */
bool qk_inspect_catalogue(qk_catalogue *catalogue, qk_study *study, qk_extremes *extremes,
                          qk_buffer *notes, qk_error *error);

#endif
