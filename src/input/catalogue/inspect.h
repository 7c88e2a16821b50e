/* The first pass over a catalogue, which checks every row before anything runs. */
#ifndef QK_INSPECT_H
#define QK_INSPECT_H

#include "catalogue/section.h"

/* Reads an open catalogue to its end, with the help of `readers` unless that is NULL. It fills in
 * the table's index, format and digests, the extremes of its columns, and notes for the user. */
bool qk_inspect_catalogue(qk_catalogue *catalogue, const qk_table_readers *readers, qk_table *table,
                          qk_extremes *extremes, qk_buffer *notes, qk_error *error);

#endif
