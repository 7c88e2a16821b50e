#include "detector/curve.h"

#include "text/fingerprint.h"

#include <inttypes.h>
#include <math.h>

enum { MOST_ROWS = 4000000 };

/* Detectors reach 1e-24 to 1e-14 as amplitudes, so 1e-48 to 1e-28 as powers. */
#define LIKELY_AN_AMPLITUDE 1e-26
#define LIKELY_SQUARED_TWICE 1e-56

typedef struct {
  double frequency, density;
} row;

/* Adds a row, or drops it if it repeats the last. Frequencies may rise or fall, but not both. */
static bool append(qk_curve_maker *maker, row next, qk_error *error) {
  const row *rows = (const void *)maker->rows.data;
  const size_t count = maker->rows.size / sizeof next;
  if (count && next.frequency == rows[count - 1].frequency) {
    maker->repeats++;
    return next.density == rows[count - 1].density ||
           QK_FAIL(error, "the frequency %.15g is repeated, with another density", next.frequency);
  }
  if (count == MOST_ROWS)
    return QK_FAIL(error, "more rows than the limit of %d", MOST_ROWS);
  if (count > 1 &&
      (next.frequency > rows[count - 1].frequency) != (rows[1].frequency > rows[0].frequency))
    return QK_FAIL(
        error,
        "the frequency %.15g is out of order after %.15g: all must be rising, or all falling",
        next.frequency, rows[count - 1].frequency);
  qk_buffer_add(&maker->rows, &next, sizeof next);
  return !maker->rows.failed || QK_OUT_OF_MEMORY(error);
}

/* Outside a detector's band, PyCBC's densities are 0 and bilby's are infinite. */
bool qk_curve_add(qk_curve_maker *maker, double frequency, double density, uint64_t *number,
                  qk_error *error) {
  if (!(frequency >= 0 && frequency < INFINITY))
    return QK_FAIL(error, "frequencies must be positive and finite, but this is %.15g", frequency);
  if (frequency == 0 || density == 0 || density == INFINITY) {
    maker->padding++;
    if (maker->rows.size && !maker->gap)
      maker->gap = *number;
    return true;
  }
  if (!(density > 0))
    return QK_FAIL(error, "densities must be positive, but this is %.15g", density);
  if (!maker->gap)
    return append(maker, (row){frequency, density}, error);
  *number = maker->gap;
  return QK_FAIL(error, "a frequency or density of 0, or an infinite density, is inside the "
                        "curve: only its ends may have one");
}

static void make_rising(row *rows, size_t count) {
  if (rows[0].frequency < rows[1].frequency)
    return;
  for (size_t i = 0; i < count / 2; i++) {
    const row kept = rows[i];
    rows[i] = rows[count - 1 - i];
    rows[count - 1 - i] = kept;
  }
}

/* Notes the rows that were dropped, and a least S_n (in 1/Hz) that suggests that an amplitude
 * was taken for a power, or the reverse. */
static void add_notes(const qk_curve_maker *maker, double least, const char *name,
                      qk_buffer *notes) {
  if (maker->padding)
    qk_buffer_print(notes,
                    "%s: dropped %" PRIu64
                    " row%s at the ends, at 0 Hz or with a density of 0 or infinity\n",
                    name, maker->padding, maker->padding == 1 ? "" : "s");
  if (maker->repeats)
    qk_buffer_print(notes, "%s: dropped %" PRIu64 " repeated row%s\n", name, maker->repeats,
                    maker->repeats == 1 ? "" : "s");
  if (least > LIKELY_AN_AMPLITUDE || (maker->kind.amplitude && least < LIKELY_SQUARED_TWICE))
    qk_buffer_print(notes,
                    "%s: the least power density comes to %.3g/Hz: is density really '%s', with "
                    "no factor left out?\n",
                    name, least, maker->kind.amplitude ? "amplitude" : "power");
}

bool qk_curve_finish(qk_curve_maker *maker, double frequency_unit, double density_unit,
                     const char *name, qk_buffer *notes, qk_error *error) {
  row *rows = (void *)maker->rows.data;
  const size_t count = maker->rows.size / sizeof *rows;
  const double response = maker->kind.right_angle ? QK_RIGHT_ANGLE_FACTOR : 1;
  if (count < 2)
    return QK_FAIL(error, "a noise curve needs at least two rows");
  make_rising(rows, count);
  double least = INFINITY;
  for (size_t k = 0; k < count; k++) {
    const row given = rows[k];
    const double density = given.density * density_unit;
    rows[k] = (row){given.frequency * frequency_unit,
                    response * (maker->kind.amplitude ? density * density : density)};
    const double unscaled =
        response * (maker->kind.amplitude ? given.density * given.density : given.density);
    for (int way = 0; way < 2; way++)
      maker->without_units[way] = qk_fingerprint_numbers(
          maker->without_units[way],
          (double[]){way ? rows[k].frequency : given.frequency, unscaled}, 2);
    if (!isnormal(rows[k].density) || !isnormal(rows[k].frequency))
      return QK_FAIL(error, "the density %g, or its frequency %g, is too large or too small",
                     given.density, given.frequency);
    if (k && rows[k].frequency == rows[k - 1].frequency)
      return QK_FAIL(error, "the frequency %.17g is too close to the last", given.frequency);
    least = fmin(least, rows[k].density);
  }
  add_notes(maker, least, name, notes);
  return !notes->failed || QK_OUT_OF_MEMORY(error);
}

/* A peak is broad if three samples in a row are high, which an instrument's lines are not. It must
 * stand 100 times above the curve on one side and 10 times on the other, in power: the bumps of
 * design curves are under 3. */
void qk_curve_note_floor(const qk_noise *noise, const char *name, qk_buffer *notes) {
  enum { MOST_SAMPLES = 512 };
  const qk_band band = qk_band_of(noise);
  const double span = log(band.highest) - log(band.lowest);
  const int last = (int)fmin(ceil(span / 0.1), MOST_SAMPLES - 1);
  double level[MOST_SAMPLES];
  double least_above[MOST_SAMPLES];
  for (int k = last; k >= 0; k--) {
    level[k] = qk_sensitivity(noise, fmin(band.lowest * exp(span * k / last), band.highest));
    least_above[k] = k < last ? fmin(level[k], least_above[k + 1]) : level[k];
  }
  double least_below = INFINITY;
  double highest = 0;
  int peak = 0;
  for (int k = 1; k < last; k++) {
    const double broad = fmin(level[k], fmin(level[k - 1], level[k + 1]));
    least_below = fmin(least_below, level[k - 1]);
    if (broad > highest && broad > 10 * fmax(least_below, least_above[k]) &&
        broad > 100 * fmin(least_below, least_above[k])) {
      highest = broad;
      peak = k;
    }
  }
  if (peak)
    qk_buffer_print(notes,
                    "%s: the noise peaks near %.2g Hz, and falls again beyond that. A measured "
                    "curve does so where its data were filtered out, and SNRs are then far too "
                    "high: cut that part off with minimum_frequency or maximum_frequency\n",
                    name, band.lowest * exp(span * peak / last));
}
