/* Queries on a selection of columns, and the recording of its faults and doubts. */
#include "columns/selection.h"

#include "text/units.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool qk_selection_start(qk_selection *selection, const qk_table_request *request, size_t count,
                        qk_error *error) {
  *selection = (qk_selection){.request = request,
                              .columns = calloc(count + 1, sizeof *selection->columns),
                              .count = count,
                              .name_column = QK_NO_COLUMN};
  for (size_t c = 0; selection->columns && c < count; c++)
    selection->columns[c].mask = selection->columns[c].unit_column = QK_NO_COLUMN;
  return selection->columns || QK_OUT_OF_MEMORY(error);
}

void qk_selection_free(qk_selection *selection) {
  free(selection->columns);
  qk_buffer_free(&selection->faults);
}

bool qk_selection_reads_number(const qk_selection *selection, size_t column) {
  for (qk_parameter_set left = selection->parameters | selection->checked; left; left &= left - 1)
    if (selection->column[qk_first_parameter(left)] == column)
      return true;
  return false;
}

bool qk_selection_uses(const qk_selection *selection, size_t column) {
  for (size_t k = 0; k < selection->request->kept_count; k++)
    if (selection->kept_column[k] == column)
      return true;
  return selection->columns[column].describes_another || column == selection->name_column ||
         qk_selection_reads_number(selection, column);
}

void qk_selection_complain(qk_selection *selection, size_t column, const char *format, ...) {
  qk_error line;
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(line.message, sizeof line.message, format, arguments);
  va_end(arguments);
  if (column != QK_NO_COLUMN) {
    const qk_excerpt heading = qk_excerpt_of(qk_span_of(selection->columns[column].heading));
    qk_buffer_print(&selection->faults, *heading.text ? "column %zu (%s): " : "column %zu%s: ",
                    column + 1 - selection->border, heading.text);
  }
  qk_buffer_print(&selection->faults, "%s\n", line.message);
}

qk_span qk_selection_unit(const qk_selection *selection, size_t column) {
  const qk_file_column *described = &selection->columns[column];
  const qk_span headed = qk_selection_heading(selection, column).unit;
  return described->unit_count      ? qk_span_of(described->units[0].text)
         : qk_is_blank_unit(headed) ? qk_span_of("")
                                    : headed;
}

size_t qk_selection_find(const qk_selection *selection, qk_span wanted, size_t *rival) {
  char heading[QK_HEADING_SIZE];
  qk_span_copy(heading, sizeof heading, wanted);
  size_t best = *rival = QK_NO_COLUMN;
  int highest = 0;
  for (size_t c = 0; *heading && c < selection->count; c++) {
    const int likeness = qk_heading_likeness(qk_span_of(selection->columns[c].heading), heading);
    if (likeness > highest) {
      highest = likeness;
      best = c;
      *rival = QK_NO_COLUMN;
    } else if (likeness && likeness == highest) {
      *rival = c;
    }
  }
  return best;
}

size_t qk_selection_owner_of_unit(const qk_selection *selection, qk_span name) {
  size_t rival;
  for (const char *at = name.start; at < name.end; at++)
    if (strchr("_. ", *at) && qk_span_is_any((qk_span){at + 1, name.end}, "unit|units"))
      return qk_selection_find(selection, (qk_span){name.start, at}, &rival);
  return QK_NO_COLUMN;
}

/* Whether a unit, if it were this parameter's, would change its values. A unit of another kind must
 * belong to another column, except that M can measure a time too. */
static bool could_change(qk_parameter p, qk_span text) {
  const qk_unit_kind own = qk_unit_of(p).kind;
  qk_unit unit;
  qk_conversion conversion;
  qk_error ignored;
  if (own == QK_PURE_NUMBER)
    return false;
  if (qk_conversion_of(p, text, &conversion, &ignored))
    return conversion.parameter != p || conversion.factor != 1;
  return !qk_unit_named(text, &unit) ||
         (unit.kind == QK_GEOMETRIC_UNIT && (own == QK_TIME_UNIT || own == QK_FREQUENCY_UNIT));
}

void qk_selection_doubt_unit(qk_selection *selection, size_t column, qk_span unit,
                             const char *place) {
  for (qk_parameter_set left = selection->parameters | selection->checked; left; left &= left - 1) {
    const qk_parameter p = qk_first_parameter(left);
    if ((column == QK_NO_COLUMN || column == selection->column[p]) && could_change(p, unit)) {
      qk_span_copy(selection->doubts[p].text, sizeof selection->doubts[p].text, unit);
      selection->doubts[p].place = place;
    }
  }
}

bool qk_selection_has_redshift(const qk_selection *selection) {
  qk_parameter_set possible = qk_selection_given(selection);
  for (size_t c = 0; c < selection->count; c++)
    possible |= selection->columns[c].may_hold;
  return possible & QK_BIT(QK_REDSHIFT);
}
