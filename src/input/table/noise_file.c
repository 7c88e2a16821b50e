#include "table/noise_file.h"

#include "table/sheet.h"
#include "text/spelling.h"

#include <math.h>
#include <string.h>

enum { MOST_ROWS = 4000000 };

/* Detectors reach 1e-24 to 1e-14 as amplitudes, so 1e-48 to 1e-28 as powers. */
#define LIKELY_AN_AMPLITUDE 1e-26
#define LIKELY_SQUARED_TWICE 1e-56

typedef struct {
  double frequency, sensitivity;
} sample;

typedef struct {
  qk_sheet *sheet;
  qk_noise_format format;
  size_t first_column; /* 1 after an unnamed index */
  qk_buffer above;     /* the line before the first row */
  uint64_t above_line;
  uint64_t text_lines; /* above the first row, other than comments */
} reader;

static size_t count_numbers(const qk_cells *cells) {
  size_t count = 0;
  qk_number number;
  for (size_t c = 0; c < cells->filled; c++)
    count += qk_number_scan(cells->cell[c].text, &number);
  return count;
}

/* A damaged first row must be refused, not passed over as a header. A title can have a number too,
 * but hardly one with a decimal mark or an exponent. */
static bool is_damaged_row(const qk_cells *cells) {
  const size_t numbers = count_numbers(cells);
  if (cells->filled <= 2 && numbers && strchr("0123456789.+-", *cells->cell[0].text.start))
    return true;
  for (size_t c = 0; c < cells->filled; c++) {
    const qk_span text = cells->cell[c].text;
    qk_number number;
    if ((cells->filled == 2 || 2 * numbers > cells->filled) && qk_number_scan(text, &number) &&
        (number.mark || number.value < 1))
      return true;
  }
  return false;
}

static bool find_delimiter(qk_sheet *sheet) {
  const qk_cells *cells = &sheet->cells;
  char second_best = 0;
  for (const char *delimiter = QK_DELIMITERS; *delimiter; delimiter++) {
    if (qk_cells_split(&sheet->cells, sheet->lines.line, *delimiter) != QK_SPLIT_DONE)
      continue;
    sheet->delimiter = *delimiter;
    const size_t border = *delimiter == '|' && !qk_span_size(cells->cell[0].text);
    if (cells->filled > 1 && count_numbers(cells) + border == cells->filled)
      return true;
    if (!second_best && is_damaged_row(cells))
      second_best = *delimiter;
  }
  sheet->delimiter = second_best;
  return second_best != 0;
}

static bool find_first_row(reader *in, qk_error *error) {
  qk_sheet *sheet = in->sheet;
  while (qk_sheet_next(sheet, error)) {
    if (sheet->lines.ended || sheet->lines.number > QK_LONGEST_PREAMBLE)
      return QK_FAIL(error, "%s:1: no row of two numbers, frequency and density, was found",
                     sheet->path);
    qk_span line = sheet->lines.line;
    const bool commented = qk_uncomment(&line);
    if (!commented && find_delimiter(sheet))
      return true;
    in->text_lines += !commented;
    in->above.size = 0;
    in->above_line = sheet->lines.number;
    qk_buffer_add(&in->above, line.start, qk_span_size(line));
    if (in->above.failed)
      return QK_OUT_OF_MEMORY(error);
  }
  return false;
}

static bool check_headings(const reader *in, const qk_cell *headings, qk_error *error) {
  const qk_word frequency = qk_word_of(headings[0].text);
  const qk_word density = qk_word_of(headings[1].text);
  const bool says_root = strstr(density.text, "asd") || strstr(density.text, "sqrt");
  const bool says_power = !says_root && strstr(density.text, "psd");
  if (strstr(frequency.text, "mhz") || strstr(frequency.text, "khz"))
    return QK_FAIL(error, "column 1 is headed '%s', but frequencies must be in Hz",
                   qk_excerpt_of(headings[0].text).text);
  if (qk_span_starts(qk_span_of(density.text), "freq") && !strstr(frequency.text, "freq"))
    return QK_FAIL(error, "the frequency must be the first column, not the second");
  return !(in->format.amplitude ? says_power : says_root) ||
         QK_FAIL(error, "column 2 is headed '%s', but detector.density is \"%s\"",
                 qk_excerpt_of(headings[1].text).text,
                 in->format.amplitude ? "amplitude" : "power");
}

static bool read_header(reader *in, qk_error *error) {
  qk_sheet *sheet = in->sheet;
  const qk_cells *cells = &sheet->cells;
  if (!in->above.size ||
      qk_cells_split(&sheet->cells, qk_span_of(in->above.data), sheet->delimiter) != QK_SPLIT_DONE)
    return true;
  in->first_column = cells->filled == 3 && !qk_span_size(cells->cell[0].text);
  return cells->filled != in->first_column + 2 ||
         check_headings(in, cells->cell + in->first_column, error) ||
         QK_FAIL_WITHIN(error, "%s:%" PRIu64 ": ", sheet->path, in->above_line);
}

static bool read_positive(qk_sheet *sheet, size_t column, const char *name, double *value,
                          qk_error *error) {
  if (!qk_sheet_number(sheet, column, name, value, error))
    return false;
  if (*value > 0)
    return true;
  qk_error_set(error, "%.15g is not positive", *value);
  return QK_FAIL_IN_CELL(sheet, column, name, error);
}

static bool read_sample(reader *in, sample *next, qk_error *error) {
  qk_sheet *sheet = in->sheet;
  const qk_split outcome = qk_cells_split(&sheet->cells, sheet->lines.line, sheet->delimiter);
  if (!qk_sheet_check_split(sheet, outcome, error))
    return false;
  if (sheet->cells.filled != in->first_column + 2)
    return QK_REFUSE_LINE(sheet, error,
                          "a noise curve has two columns, frequency and density, "
                          "but this row has %zu",
                          sheet->cells.filled);
  double density;
  if (!read_positive(sheet, in->first_column, "frequency", &next->frequency, error) ||
      !read_positive(sheet, in->first_column + 1, "density", &density, error))
    return false;
  next->sensitivity = in->format.factor * (in->format.amplitude ? density * density : density);
  return isnormal(next->sensitivity) ||
         QK_REFUSE_LINE(sheet, error, "the density %g is too large or too small", density);
}

static bool append(const qk_sheet *sheet, qk_buffer *curve, sample next, qk_error *error) {
  const sample *samples = (const void *)curve->data;
  const size_t count = curve->size / sizeof next;
  if (count == MOST_ROWS)
    return QK_REFUSE_LINE(sheet, error, "more rows than the limit of %d", MOST_ROWS);
  if (count && next.frequency == samples[count - 1].frequency)
    return QK_REFUSE_LINE(sheet, error, "the frequency %.15g is repeated", next.frequency);
  if (count > 1 && (next.frequency > samples[count - 1].frequency) !=
                       (samples[1].frequency > samples[0].frequency))
    return QK_REFUSE_LINE(sheet, error, "the frequency %.15g is out of order after %.15g",
                          next.frequency, samples[count - 1].frequency);
  qk_buffer_add(curve, &next, sizeof next);
  return !curve->failed || QK_OUT_OF_MEMORY(error);
}

static bool read_rows(reader *in, qk_buffer *curve, qk_error *error) {
  qk_sheet *sheet = in->sheet;
  while (!sheet->lines.ended) {
    qk_span line = sheet->lines.line;
    sample next;
    if (!qk_uncomment(&line) &&
        !(read_sample(in, &next, error) && append(sheet, curve, next, error)))
      return false;
    if (!qk_sheet_next(sheet, error))
      return false;
  }
  if (curve->size < 2 * sizeof(sample))
    return QK_FAIL(error, "%s:1: a noise curve needs at least two rows", sheet->path);
  return qk_sheet_check_mark(sheet, error);
}

static void make_rising(sample *samples, size_t count) {
  if (samples[0].frequency < samples[1].frequency)
    return;
  for (size_t i = 0; i < count / 2; i++) {
    const sample kept = samples[i];
    samples[i] = samples[count - 1 - i];
    samples[count - 1 - i] = kept;
  }
}

static void note_unlikely_level(const reader *in, const sample *samples, size_t count,
                                qk_buffer *notes) {
  double least = INFINITY;
  for (size_t i = 0; i < count; i++)
    least = fmin(least, samples[i].sensitivity);
  if (in->format.amplitude ? least < LIKELY_SQUARED_TWICE : least > LIKELY_AN_AMPLITUDE)
    qk_buffer_print(notes,
                    "%s: the least power density comes to %.3g/Hz: is detector.density "
                    "really \"%s\"?\n",
                    in->sheet->path, least, in->format.amplitude ? "amplitude" : "power");
}

bool qk_noise_read(const char *path, qk_noise_format format, qk_buffer *curve, qk_buffer *notes,
                   qk_error *error) {
  reader in = {.sheet = qk_sheet_open(path, error), .format = format};
  const bool valid = in.sheet && find_first_row(&in, error) && read_header(&in, error) &&
                     read_rows(&in, curve, error);
  if (valid) {
    if (in.text_lines > 1)
      qk_buffer_print(notes, "%s:%" PRIu64 ": the text down to here is ignored\n", path,
                      in.above_line);
    sample *samples = (void *)curve->data;
    make_rising(samples, curve->size / sizeof *samples);
    note_unlikely_level(&in, samples, curve->size / sizeof *samples, notes);
  }
  qk_buffer_free(&in.above);
  qk_sheet_close(in.sheet);
  return valid;
}
