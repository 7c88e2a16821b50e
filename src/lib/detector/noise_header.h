/* What stands above a noise curve's rows, and which of its columns are read. */
#ifndef QK_NOISE_HEADER_H
#define QK_NOISE_HEADER_H

#include "detector/curve.h"
#include "detector/stated_units.h"

/* Which column of a file holds the density: by its number from 1, or else by its heading. With
 * neither, the file must have only one such column. */
typedef struct {
  size_t number;
  const char *heading; /* "" for none */
} qk_noise_column;

typedef struct {
  size_t frequency, density; /* columns, from 0 */
  size_t width;
  qk_stated_units units;
} qk_noise_layout;

/* Fills in the columns and adds to the units. Leaves the sheet at the first row. */
bool qk_noise_header_read(qk_sheet *sheet, qk_noise_column column, qk_noise_layout *layout,
                          qk_buffer *notes, qk_error *error);

#endif
