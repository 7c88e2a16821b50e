/* Reads the cells of one row, and decides for each value whether it is usable, missing or
 * invalid. */
#include "catalogue/catalogue.h"

#include "advice/advice.h"
#include "base/nan.h"
#include "catalogue/row_check.h"
#include "columns/select.h"
#include "text/fingerprint.h"

#include "text/units.h"

#include <math.h>

bool qk_catalogue_open(qk_catalogue *catalogue, const char *path, const qk_table_request *request,
                       qk_error *error) {
  qk_selection *selection = &catalogue->selection;
  qk_error place;
  *catalogue = (qk_catalogue){.path = path};
  if (qk_is_hdf5(path)) {
    catalogue->hdf5 = qk_hdf5_table_open(path, request, selection, error);
    if (!catalogue->hdf5)
      return QK_FAIL_WITHIN(error, "%s: ", path);
    qk_error_set(&place, "%s", path);
  } else {
    if (!qk_text_table_open(&catalogue->text, path, request, selection, error))
      return false;
    qk_error_set(&place, "%s:%" PRIu64, path, catalogue->text.header.place.header_line);
  }
  qk_select_units(selection);
  if (!qk_recognise_columns(selection, error))
    return false;
  qk_selection_check(selection);
  catalogue->columns_digest = qk_mix(selection->parameters);
  for (size_t k = 0; k < request->kept_count; k++)
    catalogue->columns_digest = qk_fingerprint_text(
        catalogue->columns_digest, request->kept_names[k], strlen(request->kept_names[k]));
  return qk_selection_conclude(selection, place.message, error);
}

void qk_catalogue_close(qk_catalogue *catalogue) {
  qk_hdf5_table_close(catalogue->hdf5);
  qk_text_table_close(&catalogue->text);
  qk_selection_free(&catalogue->selection);
}

/* Puts the file, the row and the column before the message, and returns false. */
static bool fail_in_cell(const qk_catalogue *catalogue, size_t column, const char *name,
                         qk_error *error) {
  if (!catalogue->hdf5)
    return QK_FAIL_IN_CELL(catalogue->text.sheet, column - catalogue->selection.border, name,
                           error);
  return QK_FAIL_WITHIN(
      error, "%s: %s[%" PRIu64 "] (%s): ", catalogue->path,
      qk_excerpt_of(qk_span_of(catalogue->selection.columns[column].heading)).text, catalogue->rows,
      name);
}

/* Reads a cell's number, which is NaN for a gap. For a gap in text, `error` is left saying why it
 * is no number. */
static bool read_number(qk_catalogue *catalogue, size_t column, double *value, qk_error *error) {
  if (catalogue->hdf5) {
    *value = qk_hdf5_table_number(catalogue->hdf5, column);
    return true;
  }
  *value = NAN;
  const qk_span *text = &catalogue->text.sheet->cells.cell[column].text;
  return qk_sheet_number(catalogue->text.sheet, column, value, error) || qk_is_gap(*text) ||
         qk_infinity_scan(*text, value);
}

static bool read_raw_cell(qk_catalogue *catalogue, size_t column, qk_kept_cell *cell) {
  return catalogue->hdf5 ? qk_hdf5_table_cell(catalogue->hdf5, column, cell)
                         : qk_text_table_text(&catalogue->text, column, cell);
}

/* Sets `masked` if the column has one of astropy's masks, and that hides this row's cell. */
static bool read_mask(qk_catalogue *catalogue, size_t column, bool *masked, qk_error *error) {
  const size_t mask = catalogue->selection.columns[column].mask;
  *masked = false;
  if (mask == QK_NO_COLUMN)
    return true;
  qk_kept_cell cell;
  const qk_span text = {cell.text,
                        cell.text + (read_raw_cell(catalogue, mask, &cell) ? cell.size : 0)};
  *masked = qk_span_is_any(text, "true|1");
  return *masked || qk_span_is_any(text, "false|0") ||
         QK_FAIL(error, "its mask is neither True nor False");
}

/* A column such as X_unit must agree, in each row, with the unit in which X is read. */
static bool check_unit(const qk_catalogue *catalogue, qk_parameter p, qk_error *error) {
  const qk_selection *selection = &catalogue->selection;
  const size_t column = selection->columns[selection->column[p]].unit_column;
  if (column == QK_NO_COLUMN)
    return true;
  const qk_span unit = catalogue->text.sheet->cells.cell[column].text;
  const qk_parameter asked = QK_BIT(p) & QK_PHYSICAL_LENGTHS ? qk_parameters[p].stands_for : p;
  qk_unit known;
  qk_conversion stated;
  if (qk_is_gap(unit) ||
      (*selection->request->parameters[asked].unit && !qk_unit_named(unit, &known)))
    return true;
  return (qk_conversion_of(p, unit, &stated, error) && stated.parameter == p &&
          fabs(stated.factor / selection->factor[p] - 1) < 1e-12) ||
         QK_FAIL(error,
                 "this row gives its unit as '%s': all rows need one unit, and the study must give "
                 "it in columns",
                 qk_excerpt_of(unit).text);
}

/* Returns true if this parameter may be missing. Otherwise the message says how to allow that. */
static bool accept_gap(const qk_catalogue *catalogue, qk_parameter p, bool masked,
                       qk_error *error) {
  if (catalogue->selection.request->skip_missing || (catalogue->selection.checked & QK_BIT(p)))
    return true;
  if (masked || catalogue->hdf5)
    qk_error_set(error, masked ? "the value is masked" : "the value is NaN, or marked as missing");
  const qk_error cause = *error;
  return QK_FAIL(error,
                 "%s; missing = \"skip\" in the table's group keeps such a row, with a status",
                 cause.message);
}

static bool read_value(qk_catalogue *catalogue, qk_parameter p, double *value, qk_error *error) {
  const size_t column = catalogue->selection.column[p];
  bool masked;
  if (!read_mask(catalogue, column, &masked, error) ||
      (!masked && !read_number(catalogue, column, value, error)))
    return false;
  if (masked || isnan(*value)) {
    *value = NAN; /* with the same bits, whatever the file's */
    return accept_gap(catalogue, p, masked, error);
  }
  if (!check_unit(catalogue, p, error))
    return false;
  *value *= catalogue->selection.factor[p];
  if (*value > qk_parameters[p].max && *value == (float)qk_parameters[p].max)
    *value = qk_parameters[p].max; /* single precision rounds π upwards */
  return true;
}

/* Marks the row's value of `p` as invalid, for the reason that `error` has. Returns true if the
 * study lets such rows through. */
static bool accept_invalid(qk_catalogue *catalogue, qk_parameter p, double *row, qk_error *error) {
  const qk_selection *selection = &catalogue->selection;
  (void)fail_in_cell(catalogue, selection->column[p], qk_parameters[p].name, error);
  if (!catalogue->invalid)
    catalogue->fault = *error;
  catalogue->invalid = true;
  /* A mass that is only compared is not stored, so the stored masses are marked instead. */
  qk_parameter_set left = QK_BIT(p);
  if (selection->checked & left)
    left |= selection->parameters & (QK_PHYSICAL_MASSES | QK_RATIOS);
  for (; left; left &= left - 1)
    row[qk_first_parameter(left)] = qk_invalid_value();
  return selection->request->skip_invalid ||
         QK_FAIL(error,
                 "%s; invalid = \"skip\" in the table's group keeps such a row, with a status, "
                 "and runs the rest",
                 catalogue->fault.message);
}

static bool read_values(qk_catalogue *catalogue, qk_error *error) {
  const qk_selection *selection = &catalogue->selection;
  const qk_parameter_set read = selection->parameters | selection->checked;
  double row[QK_PARAMETER_COUNT];
  bool gapped = false;
  for (qk_parameter_set left = read; left; left &= left - 1) {
    const qk_parameter p = qk_first_parameter(left);
    if (!read_value(catalogue, p, &row[p], error))
      return fail_in_cell(catalogue, selection->column[p], qk_parameters[p].name, error);
    gapped |= isnan(row[p]) && (selection->parameters & QK_BIT(p));
  }
  catalogue->invalid = false;
  for (qk_parameter_set left = read; left; left &= left - 1) {
    const qk_parameter p = qk_first_parameter(left);
    if (!isnan(row[p]) && !qk_parameter_check(p, row[p], error) &&
        !accept_invalid(catalogue, p, row, error))
      return false;
  }
  qk_parameter culprit;
  if (!gapped && !catalogue->invalid && !qk_row_check(selection, row, &culprit, error) &&
      !accept_invalid(catalogue, culprit, row, error))
    return false;
  catalogue->gapped = gapped && !catalogue->invalid;
  double *value = catalogue->values;
  for (qk_parameter_set left = selection->parameters; left; left &= left - 1)
    *value++ = row[qk_first_parameter(left)];
  return true;
}

static bool read_cell(qk_catalogue *catalogue, size_t column, const char *name, qk_kept_cell *cell,
                      qk_error *error) {
  bool masked;
  if (!read_mask(catalogue, column, &masked, error))
    return fail_in_cell(catalogue, column, name, error);
  if (masked)
    *cell = (qk_kept_cell){.type = QK_KEPT_REAL, .real = NAN};
  if (masked || read_raw_cell(catalogue, column, cell))
    return true;
  qk_error_set(error, "longer than the limit of %d bytes", QK_LONGEST_NAME);
  return fail_in_cell(catalogue, column, name, error);
}

/* Reads the row's name and its kept cells. */
static bool read_carried(qk_catalogue *catalogue, qk_error *error) {
  const qk_selection *selection = &catalogue->selection;
  if (selection->name_column != QK_NO_COLUMN &&
      !read_cell(catalogue, selection->name_column, "name", &catalogue->name, error))
    return false;
  for (size_t k = 0; k < selection->request->kept_count; k++) {
    qk_kept_cell *cell = &catalogue->kept[k];
    if (!read_cell(catalogue, selection->kept_column[k], selection->request->kept_names[k], cell,
                   error))
      return false;
    if (!catalogue->hdf5)
      qk_kept_classify(cell);
  }
  return true;
}

bool qk_catalogue_next(qk_catalogue *catalogue, qk_error *error) {
  if (catalogue->hdf5 &&
      !qk_hdf5_table_next(catalogue->hdf5, catalogue->rows, &catalogue->ended, error))
    return QK_FAIL_WITHIN(error, "%s: ", catalogue->path);
  if (!catalogue->hdf5 &&
      !qk_text_table_next(&catalogue->text, catalogue->rows, &catalogue->ended, error))
    return false;
  if (catalogue->ended)
    return true;
  if (!read_values(catalogue, error) || !read_carried(catalogue, error))
    return false;
  catalogue->rows++;
  return true;
}

uint64_t qk_catalogue_fingerprint(const qk_catalogue *catalogue, uint64_t fingerprint) {
  const qk_selection *selection = &catalogue->selection;
  fingerprint = qk_fingerprint_numbers(fingerprint, catalogue->values,
                                       (size_t)qk_parameter_count(selection->parameters));
  if (selection->name_column != QK_NO_COLUMN)
    fingerprint = qk_fingerprint_text(fingerprint, catalogue->name.text, catalogue->name.size);
  for (size_t k = 0; k < selection->request->kept_count; k++)
    fingerprint = qk_kept_fingerprint(fingerprint, &catalogue->kept[k]);
  return fingerprint;
}
