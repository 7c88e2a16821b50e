/* Matches a heading to a study's request, and collects the units that a file states for a
 * column. */
#include "columns/file_column.h"

#include "text/units.h"

#include <string.h>

qk_parameter qk_heading_serves(qk_span text, const qk_table_request *request) {
  if (!request->chosen)
    return qk_heading_of(text).parameter;
  for (qk_parameter_set left = request->chosen; left; left &= left - 1) {
    const char *wanted = request->parameters[qk_first_parameter(left)].heading;
    if (*wanted && qk_heading_likeness(text, wanted))
      return qk_first_parameter(left);
  }
  return QK_PARAMETER_COUNT;
}

void qk_file_column_add_unit(qk_file_column *column, qk_span unit, const char *place) {
  if (qk_is_blank_unit(unit) || column->unit_count == QK_MOST_STATED_UNITS)
    return;
  for (int k = 0; k < column->unit_count; k++)
    if (qk_span_equals(unit, column->units[k].text))
      return;
  qk_stated_unit *stated = &column->units[column->unit_count++];
  qk_span_copy(stated->text, sizeof stated->text, unit);
  stated->place = place;
}
