/* Reads a catalogue of either format a row at a time, converts its values, and checks them. */
#ifndef QK_CATALOGUE_H
#define QK_CATALOGUE_H

#include "table/hdf5_table.h"
#include "table/text_table.h"

typedef struct {
  const char *path;
  qk_selection selection;
  qk_hdf5_table *hdf5; /* NULL for text */
  qk_text_table text;
  bool ended;
  uint64_t rows; /* read so far */
  uint64_t gapped_rows;
  uint64_t fingerprint; /* of their values, names and kept cells */

  /* The last row. */
  double values[QK_PARAMETER_COUNT]; /* of the table's parameters, in their order; NaN for a gap */
  qk_kept_cell name;
  qk_kept_cell kept[QK_MOST_KEPT];
} qk_catalogue;

/* The path and the request must outlive it, and it must not move. Close it even after a failure. */
bool qk_catalogue_open(qk_catalogue *catalogue, const char *path, const qk_table_request *request,
                       qk_error *error);
void qk_catalogue_close(qk_catalogue *catalogue);

/* Reads the next row, or sets `ended`. */
bool qk_catalogue_next(qk_catalogue *catalogue, qk_error *error);

#endif
