/* The first pass over a catalogue, which checks every row before anything runs. */
#ifndef QK_INSPECT_H
#define QK_INSPECT_H

#include "table/catalogue.h"
#include "table/table.h"

typedef struct {
  double least[QK_PARAMETER_COUNT], most[QK_PARAMETER_COUNT];
} qk_extremes;

/* Reads an open catalogue to its end; gaps have no part in the extremes. Fills in what is known of
 * the table, and the extremes of its columns. */
bool qk_inspect_catalogue(qk_catalogue *catalogue, qk_table *table, qk_extremes *extremes,
                          qk_buffer *notes, qk_error *error);

#endif
