/* What stands above a noise curve's rows, and which of its columns are read. */
#ifndef QK_NOISE_HEADER_H
#define QK_NOISE_HEADER_H

#include "noise/noise_file.h"
#include "noise/stated_units.h"

typedef struct {
  size_t frequency, density; /* columns, from 0 */
  size_t width;
  qk_stated_units units;
} qk_noise_layout;

/* Fills in the columns and adds to the units. Leaves the sheet at the first row. */
bool qk_noise_header_read(qk_sheet *sheet, qk_noise_column column, qk_noise_layout *layout,
                          qk_buffer *notes, qk_error *error);

#endif
