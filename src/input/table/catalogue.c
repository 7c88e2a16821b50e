#include "table/catalogue.h"

#include "binary/masses.h"
#include "table/row_finder.h"
#include "text/fingerprint.h"

bool qk_catalogue_open(qk_catalogue *catalogue, const char *path, qk_parameter_set elsewhere,
                       qk_error *error) {
  *catalogue = (qk_catalogue){.sheet = qk_sheet_open(path, error)};
  if (!catalogue->sheet || !qk_header_read(catalogue->sheet, elsewhere, &catalogue->header, error))
    return false;
  catalogue->fingerprint = qk_mix(catalogue->header.parameters);
  return true;
}

void qk_catalogue_close(qk_catalogue *catalogue) {
  qk_sheet_close(catalogue->sheet);
  qk_buffer_free(&catalogue->header.ignored);
  qk_buffer_free(&catalogue->joined);
}

static bool check_masses(const qk_catalogue *catalogue, qk_point *row, qk_error *error) {
  const qk_parameter_set ratios = QK_BIT(QK_MASS_RATIO) | QK_BIT(QK_SYMMETRIC_MASS_RATIO);
  const qk_parameter_set masses = row->given & QK_DETECTOR_MASSES;
  if (qk_parameter_count(masses) != 2 || (row->given & ratios) || qk_complete_masses(row))
    return true;
  const int first = qk_first_parameter(masses);
  const int second = qk_first_parameter(masses & (masses - 1));
  qk_error_set(error, "no binary has %s = %.15g and %s = %.15g", qk_parameters[first].name,
               row->value[first], qk_parameters[second].name, row->value[second]);
  return QK_FAIL_IN_CELL(catalogue->sheet, catalogue->header.column[second],
                         qk_parameters[second].name, error);
}

static bool read_values(qk_catalogue *catalogue, qk_error *error) {
  const qk_header *header = &catalogue->header;
  qk_point row = {.given = header->parameters};
  size_t count = 0;
  for (qk_parameter_set left = header->parameters; left; left &= left - 1) {
    const qk_parameter p = qk_first_parameter(left);
    const char *name = qk_parameters[p].name;
    if (!qk_sheet_number(catalogue->sheet, header->column[p], name, &row.value[p], error))
      return false;
    if (!qk_parameter_check(p, row.value[p], error))
      return QK_FAIL_IN_CELL(catalogue->sheet, header->column[p], name, error);
    catalogue->values[count++] = row.value[p];
  }
  catalogue->fingerprint = qk_fingerprint_numbers(catalogue->fingerprint, catalogue->values, count);
  return check_masses(catalogue, &row, error);
}

static bool read_name(qk_catalogue *catalogue, qk_error *error) {
  const qk_sheet *sheet = catalogue->sheet;
  const qk_cell *cell = &sheet->cells.cell[catalogue->header.name_column];
  size_t size = 0;
  for (const char *at = cell->text.start; at < cell->text.end; at++) {
    if (size == QK_LONGEST_NAME) {
      qk_error_set(error, "longer than the limit of %d bytes", QK_LONGEST_NAME);
      return QK_FAIL_IN_CELL(sheet, catalogue->header.name_column, "name", error);
    }
    catalogue->name[size++] = *at;
    if (cell->quoted && *at == '"')
      at++;
    else if ((*at & 0x80) && sheet->lines.recoded && !catalogue->recoded_line)
      catalogue->recoded_line = sheet->lines.number;
  }
  catalogue->name_size = size;
  catalogue->fingerprint = qk_fingerprint_text(catalogue->fingerprint, catalogue->name, size);
  return true;
}

static bool check_first_cell(const qk_catalogue *catalogue, qk_error *error) {
  const qk_sheet *sheet = catalogue->sheet;
  const qk_span first = sheet->cells.cell[0].text;
  qk_number index;
  if (catalogue->header.place.counted_rows &&
      !(qk_number_scan(first, &index) && index.value == (double)catalogue->rows))
    return QK_REFUSE_LINE(sheet, error,
                          "the rows have one cell more than the header, and the first does not "
                          "count 0, 1, 2, ...: give every column a heading");
  if (catalogue->rows && qk_span_size(first) <= sizeof "average" && !qk_is_digit(*first.start) &&
      qk_span_is_any(first, "total|totals|sum|mean|average"))
    return QK_REFUSE_LINE(sheet, error,
                          "'%s' looks like a summary of the rows, not a binary: "
                          "delete the row, or rename it",
                          qk_excerpt_of(first).text);
  return true;
}

bool qk_catalogue_next(qk_catalogue *catalogue, qk_error *error) {
  if (!qk_find_row(catalogue, error))
    return false;
  if (catalogue->ended)
    return qk_sheet_check_mark(catalogue->sheet, error);
  if (!check_first_cell(catalogue, error) || !read_values(catalogue, error) ||
      (catalogue->header.name_column != QK_NO_COLUMN && !read_name(catalogue, error)))
    return false;
  catalogue->rows++;
  return true;
}
