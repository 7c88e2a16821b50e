/* Makes a detector's sensitivity from rows of a frequency and a density, whether they come from a
 * file or from arrays. */
#ifndef QK_CURVE_H
#define QK_CURVE_H

#include "detector/noise.h"
#include "text/buffer.h"

#include <stdint.h>

/* What the user says that the densities are. */
typedef struct {
  bool amplitude;   /* the square root of the power density */
  bool right_angle; /* of one L-shaped detector, and not yet averaged over the sky */
} qk_density_kind;

/* Starts as zeros, but for `kind`. The owner frees `rows`. */
typedef struct {
  qk_density_kind kind;
  qk_buffer rows;            /* pairs of doubles: a frequency and a density */
  uint64_t padding, repeats; /* rows that were dropped */
  uint64_t gap;              /* the number of the first padding after a proper row, or 0 */
  /* Fingerprints of the finished rows as they would be with no stated unit applied, and with only
   * the frequency's. qkep 0.3.0 could read a file in either way. */
  uint64_t without_units[2];
} qk_curve_maker;

/* `number` counts from 1, and is the row's line in a file. A failure sets it to that of the row at
 * fault, which the message does not name. */
bool qk_curve_add(qk_curve_maker *maker, double frequency, double density, uint64_t *number,
                  qk_error *error);

/* Leaves `rows` as the `curve` of a qk_noise. The two units are in Hz, and in 1/Hz or 1/√Hz. Each
 * note is a line that begins with `name`; the message does not. */
bool qk_curve_finish(qk_curve_maker *maker, double frequency_unit, double density_unit,
                     const char *name, qk_buffer *notes, qk_error *error);

/* Adds a note if, within its band, the curve falls again beyond a broad peak. */
void qk_curve_note_floor(const qk_noise *noise, const char *name, qk_buffer *notes);

#endif
