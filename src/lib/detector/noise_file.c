#include "detector/noise_file.h"

#include "detector/noise_header.h"

static bool read_cell(qk_sheet *sheet, size_t column, const char *name, double *value,
                      qk_error *error) {
  return qk_sheet_number(sheet, column, value, error) ||
         qk_infinity_scan(sheet->cells.cell[column].text, value) ||
         QK_FAIL_WITHIN(error, "%s:%" PRIu64 ": is not a row of numbers: in column %zu (%s), ",
                        sheet->path, sheet->lines.number, column + 1, name);
}

/* Adds the sheet's current line to the curve. At 0 Hz the density is not read, since it may be
 * anything, such as nan. */
static bool read_row(qk_sheet *sheet, const qk_noise_layout *layout, qk_curve_maker *curve,
                     qk_error *error) {
  const qk_split outcome = qk_cells_split(&sheet->cells, sheet->lines.line, sheet->delimiter);
  if (!qk_sheet_check_split(sheet, outcome, error))
    return false;
  if (sheet->cells.filled != layout->width)
    return QK_REFUSE_LINE(sheet, error, "the curve has %zu columns, but this row has %zu",
                          layout->width, sheet->cells.filled);
  double frequency = 0;
  double density = 0;
  uint64_t line = sheet->lines.number;
  return read_cell(sheet, layout->frequency, "frequency", &frequency, error) &&
         (frequency == 0 || read_cell(sheet, layout->density, "density", &density, error)) &&
         (qk_curve_add(curve, frequency, density, &line, error) ||
          QK_FAIL_WITHIN(error, "%s:%" PRIu64 ": ", sheet->path, line));
}

static bool read_rows(qk_sheet *sheet, qk_noise_layout *layout, qk_curve_maker *curve,
                      qk_error *error) {
  while (!sheet->lines.ended) {
    qk_span line = sheet->lines.line;
    if (!(qk_uncomment(&line) ? qk_stated_units_read_prose(&layout->units, sheet, line, error)
                              : read_row(sheet, layout, curve, error)) ||
        !qk_sheet_next(sheet, error))
      return false;
  }
  return qk_sheet_check_mark(sheet, error);
}

bool qk_noise_read(const char *path, qk_noise_column column, qk_curve_maker *curve,
                   qk_buffer *notes, qk_error *error) {
  qk_sheet *sheet = qk_sheet_open(path, error);
  qk_noise_layout layout = {.units = {.amplitude = curve->kind.amplitude}};
  const bool valid =
      sheet && qk_noise_header_read(sheet, column, &layout, notes, error) &&
      read_rows(sheet, &layout, curve, error) &&
      qk_stated_units_conclude(&layout.units, layout.width == layout.frequency + 2, path, error) &&
      (qk_curve_finish(curve, layout.units.frequency.size, layout.units.density.size, path, notes,
                       error) ||
       QK_FAIL_WITHIN(error, "%s:1: ", path));
  qk_sheet_close(sheet);
  return valid;
}
