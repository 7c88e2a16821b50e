#include "detector/noise_header.h"

#include "text/heading.h"

#include <string.h>

typedef struct {
  qk_sheet *sheet;
  qk_noise_column choice;
  qk_noise_layout *layout;
  uint64_t first_row, last_above; /* lines */
  uint64_t text_lines;            /* above the first row, other than comments */
  size_t border;                  /* 1 if a bar begins each row */
  uint64_t heading_lines;
  int matches; /* of the chosen heading, in the last line of headings that has it */
} preamble;

static size_t count_numbers(const qk_cells *cells) {
  size_t count = 0;
  qk_number number;
  for (size_t c = 0; c < cells->filled; c++)
    count += qk_number_scan(cells->cell[c].text, &number) ||
             qk_infinity_scan(cells->cell[c].text, &number.value);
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

static bool find_first_row(preamble *in, qk_error *error) {
  qk_sheet *sheet = in->sheet;
  const qk_cells *cells = &sheet->cells;
  for (;;) {
    if (!qk_sheet_next(sheet, error))
      return false;
    if (sheet->lines.ended || sheet->lines.number > QK_LONGEST_PREAMBLE)
      return QK_FAIL(error, "%s:1: no row of two numbers, frequency and density, was found",
                     sheet->path);
    qk_span line = sheet->lines.line;
    const bool commented = qk_uncomment(&line);
    if (!commented && find_delimiter(sheet))
      break;
    in->text_lines += !commented;
    in->last_above = sheet->lines.number;
  }
  if (!qk_sheet_check_split(
          sheet, qk_cells_split(&sheet->cells, sheet->lines.line, sheet->delimiter), error))
    return false;
  in->first_row = sheet->lines.number;
  in->layout->frequency = in->border =
      sheet->delimiter == '|' && !qk_span_size(cells->cell[0].text);
  in->layout->width = cells->filled < 2 ? 2 : cells->filled;
  return true;
}

/* Joins each heading to its unit: "f [mHz] ASD [1 / sqrt(Hz)]" has two headings, though spaces
 * split it in six. */
static void join_units(qk_cells *cells) {
  size_t count = 0;
  int depth = 0;
  for (size_t c = 0; c < cells->filled; c++) {
    const qk_span text = cells->cell[c].text;
    if (count && qk_span_size(text) && (depth > 0 || strchr("[(", *text.start)))
      cells->cell[count - 1].text.end = text.end;
    else
      cells->cell[count++] = cells->cell[c];
    for (const char *at = text.start; at < text.end; at++)
      depth += (*at == '[' || *at == '(') - (*at == ']' || *at == ')');
  }
  cells->count = cells->filled = count;
}

/* Whether the line has a heading for each column; if so they are left in the sheet's cells. It must
 * be the last above the rows, or begin with the frequency. */
static bool split_headings(const preamble *in, qk_span line) {
  qk_sheet *sheet = in->sheet;
  qk_cells *cells = &sheet->cells;
  if (qk_cells_split(cells, line, sheet->delimiter) != QK_SPLIT_DONE)
    return false;
  /* numpy.savetxt writes its header as it was typed, whatever the delimiter of the rows. */
  for (const char *other = ", "; *other && cells->filled != in->layout->width; other++) {
    join_units(cells);
    if (cells->filled != in->layout->width && qk_cells_split(cells, line, *other) != QK_SPLIT_DONE)
      return false;
  }
  if (cells->filled > in->layout->width)
    join_units(cells);
  return cells->filled == in->layout->width &&
         (sheet->lines.number == in->last_above ||
          qk_heads_frequency(cells->cell[!qk_span_size(cells->cell[0].text)].text));
}

/* Leaves the sheet at the first row. */
static bool visit_lines_above(preamble *in, bool (*visit)(preamble *, qk_span, qk_error *),
                              qk_error *error) {
  if (!qk_sheet_rewind(in->sheet, error))
    return false;
  while (qk_sheet_next(in->sheet, error)) {
    qk_span line = in->sheet->lines.line;
    if (in->sheet->lines.ended || in->sheet->lines.number >= in->first_row)
      return true;
    (void)qk_uncomment(&line);
    if (!visit(in, line, error))
      return false;
  }
  return false;
}

static bool find_columns(preamble *in, qk_span line, qk_error *error) {
  (void)error;
  const qk_cells *cells = &in->sheet->cells;
  if (!split_headings(in, line))
    return true;
  in->heading_lines++;
  if (cells->filled > 2 && !qk_span_size(cells->cell[0].text)) /* the column is an index */
    in->layout->frequency = 1;
  int highest = 0;
  for (size_t c = 0; *in->choice.heading && c < cells->filled; c++) {
    const int likeness = qk_heading_likeness(cells->cell[c].text, in->choice.heading);
    in->matches += likeness && likeness == highest;
    if (likeness > highest) {
      highest = likeness;
      in->matches = 1;
      in->layout->density = c;
    }
  }
  return true;
}

static bool choose_density(const preamble *in, qk_error *error) {
  qk_noise_layout *layout = in->layout;
  const char *heading = in->choice.heading;
  if (!*heading)
    layout->density =
        in->choice.number ? in->choice.number - 1 + in->border : layout->frequency + 1;
  if (!*heading && !in->choice.number && layout->width > layout->frequency + 2)
    return QK_FAIL(error, "this row has %zu columns: say which is the density, as in column = %zu",
                   layout->width - in->border, layout->density + 1 - in->border);
  if (*heading && !in->heading_lines)
    return QK_FAIL(error, "no header is above this row, so give column a number");
  if (*heading && in->matches != 1)
    return QK_FAIL(error, "%s column is headed \"%s\": give column a number",
                   in->matches ? "more than one" : "no", qk_excerpt_of(qk_span_of(heading)).text);
  if (layout->density <= layout->frequency)
    return QK_FAIL(error, "column does not name a density: the frequency is column %zu",
                   layout->frequency + 1 - in->border);
  return layout->density < layout->width ||
         QK_FAIL(error, "the density is column %zu, but this row has %zu",
                 layout->density + 1 - in->border, layout->width - in->border);
}

static bool read_units(preamble *in, qk_span line, qk_error *error) {
  qk_noise_layout *layout = in->layout;
  const qk_cell *headings = in->sheet->cells.cell;
  return (!split_headings(in, line) ||
          qk_stated_units_read_headings(&layout->units, in->sheet, headings[layout->frequency].text,
                                        headings[layout->density].text, error)) &&
         qk_stated_units_read_prose(&layout->units, in->sheet, line, error);
}

bool qk_noise_header_read(qk_sheet *sheet, qk_noise_column column, qk_noise_layout *layout,
                          qk_buffer *notes, qk_error *error) {
  preamble in = {.sheet = sheet, .choice = column, .layout = layout};
  if (!find_first_row(&in, error) || !visit_lines_above(&in, find_columns, error))
    return false;
  if (in.text_lines > 1 && in.text_lines > in.heading_lines)
    qk_buffer_print(notes, "%s:%" PRIu64 ": the text down to here is read only for its units\n",
                    sheet->path, in.last_above);
  return (choose_density(&in, error) || QK_FAIL_IN_LINE(sheet, error)) &&
         visit_lines_above(&in, read_units, error);
}
