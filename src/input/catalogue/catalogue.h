/* Reads a catalogue, in text or HDF5, a row at a time. It converts the values to the parameters'
 * units, and checks them. A gap is a missing value. A kept cell is one that is copied to the result
 * without being used. */
#ifndef QK_CATALOGUE_H
#define QK_CATALOGUE_H

#include "catalogue/table.h"
#include "delimited/text_table.h"
#include "hdf5/hdf5_table.h"

typedef struct {
  const char *path;
  qk_selection selection;
  qk_hdf5_table *hdf5; /* NULL for text */
  qk_text_table text;
  bool ended;
  uint64_t rows;           /* the number of rows read so far */
  uint64_t columns_digest; /* of which parameters are read, and the names of the kept columns */

  /* The last row. */
  double values[QK_PARAMETER_COUNT]; /* of the table's parameters, in their order; NaN for a gap */
  bool gapped, invalid; /* never both; a value that is out of range is qk_invalid_value() */
  qk_error fault;       /* the first of an invalid row, with its place */
  qk_kept_cell name;
  qk_kept_cell kept[QK_MOST_KEPT];
} qk_catalogue;

/* The path and the request must outlive it, and it must not move. Close it even after a failure. */
bool qk_catalogue_open(qk_catalogue *catalogue, const char *path, const qk_table_request *request,
                       qk_error *error);
void qk_catalogue_close(qk_catalogue *catalogue);

/* Reads the next row, or sets `ended`. */
bool qk_catalogue_next(qk_catalogue *catalogue, qk_error *error);

/* Carries a fingerprint through the last row's values, name and kept cells. */
uint64_t qk_catalogue_fingerprint(const qk_catalogue *catalogue, uint64_t fingerprint);

static inline uint64_t qk_catalogue_row_digest(const qk_catalogue *catalogue) {
  return qk_catalogue_fingerprint(catalogue, catalogue->columns_digest);
}

/* Where the reader is, and the position at which the last row started. */
qk_place qk_catalogue_place(const qk_catalogue *catalogue);
uint64_t qk_catalogue_row_start(const qk_catalogue *catalogue);

/* These two get and set what earlier rows have shown of a text's format, so that a reader can start
 * in the middle. */
qk_text_conventions qk_catalogue_conventions(const qk_catalogue *catalogue);
void qk_catalogue_adopt(qk_catalogue *catalogue, const qk_text_conventions *conventions);

/* Moves to a place that was noted earlier. It does nothing if that place's row is the next one
 * already. */
bool qk_catalogue_go_to(qk_catalogue *catalogue, qk_place place, qk_error *error);

/* Moves past what seems to be the first row that starts at or after a position, and returns false
 * if there is none. In text, the numbers of lines and rows are then known only up to a constant. */
bool qk_catalogue_pass_row_at(qk_catalogue *catalogue, uint64_t position);

/* Fails, with the reason, if ranks cannot usefully read separate sections, because reading a few
 * rows would unpack a great many. */
bool qk_catalogue_is_divisible(const qk_catalogue *catalogue, qk_error *error);

#endif
