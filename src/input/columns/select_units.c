/* The unit of each column that is read, from all the places that may state one. */
#include "columns/select.h"

#include "text/units.h"

#include <math.h>
#include <string.h>

typedef struct {
  qk_span unit;
  const char *place;
} statement;

enum { MOST_STATEMENTS = QK_MOST_STATED_UNITS + 3 };

/* Lists every statement of a parameter's unit, from the study, the heading and the rest of the
 * file, and returns their number. If the study gives a unit, those in the file that are not known
 * are dropped. It also overrules a last word of the heading that may be no unit at all: "_min", or
 * one of the wrong kind. */
static int collect(const qk_selection *selection, qk_parameter p,
                   statement statements[MOST_STATEMENTS]) {
  const qk_file_column *column = &selection->columns[selection->column[p]];
  const qk_heading heading = qk_selection_heading(selection, selection->column[p]);
  const qk_span wanted = qk_span_of(selection->request->parameters[p].unit);
  const bool told = !qk_is_blank_unit(wanted);
  statement all[MOST_STATEMENTS] = {{wanted, "the study"}};
  int count = 1;
  qk_conversion conversion;
  qk_error ignored;
  /* In "e (10 Hz)" the bracket is a label. */
  if (qk_span_size(heading.unit) &&
      (qk_unit_of(p).kind != QK_PURE_NUMBER || !qk_is_digit(*heading.unit.start)))
    all[count++] = (statement){heading.unit, "the heading"};
  const qk_span suffix = qk_heading_suffix(&heading);
  const bool minimum = qk_span_is(suffix, "min");
  if (qk_conversion_of(p, suffix, &conversion, &ignored)
          ? !(told && minimum)
          : !told && !minimum && qk_span_size(suffix) > 2 && qk_unit_of(p).kind != QK_PURE_NUMBER)
    all[count++] = (statement){suffix, "the heading"};
  for (int k = 0; k < column->unit_count; k++)
    all[count++] = (statement){qk_span_of(column->units[k].text), column->units[k].place};
  int kept = 0;
  for (int k = 0; k < count; k++) {
    qk_unit unit;
    if (!qk_is_blank_unit(all[k].unit) && (!told || !k || qk_unit_named(all[k].unit, &unit)))
      statements[kept++] = all[k];
  }
  return kept;
}

/* Finds a parameter's conversion, and complains if the statements of its unit disagree or leave a
 * doubt. */
static qk_conversion conversion_for(qk_selection *selection, qk_parameter p) {
  const size_t column = selection->column[p];
  statement statements[MOST_STATEMENTS];
  const int count = collect(selection, p, statements);
  qk_conversion first = {p, 1};
  const qk_stated_unit *doubt = &selection->doubts[p];
  if (!count && doubt->place)
    qk_selection_complain(selection, column,
                          "%s has '%s', which may bear on its unit: give that in "
                          "columns, as in %s = { column = %zu; unit = \"?\"; }",
                          doubt->place, qk_excerpt_of(qk_span_of(doubt->text)).text,
                          qk_parameters[p].name, column + 1 - selection->border);
  if (!count && qk_unit_of(p).kind != QK_PURE_NUMBER &&
      qk_selection_heading(selection, column).parameter != p)
    selection->assumed |= QK_BIT(p);
  for (int k = 0; k < count; k++) {
    qk_conversion next;
    qk_error fault;
    if (!qk_conversion_of(p, statements[k].unit, &next, &fault)) {
      qk_selection_complain(selection, column, "in %s, %s", statements[k].place, fault.message);
      break;
    }
    if (!k)
      first = next;
    if (next.parameter != first.parameter || fabs(next.factor / first.factor - 1) > 1e-12)
      qk_selection_complain(selection, column, "two units disagree: '%s' in %s, and '%s' in %s",
                            qk_excerpt_of(statements[0].unit).text, statements[0].place,
                            qk_excerpt_of(statements[k].unit).text, statements[k].place);
  }
  return first;
}

void qk_select_units(qk_selection *selection) {
  for (qk_parameter_set left = selection->parameters | selection->checked; left; left &= left - 1) {
    const qk_parameter p = qk_first_parameter(left);
    const qk_conversion conversion = conversion_for(selection, p);
    const qk_parameter length = conversion.parameter;
    if (length != p && (qk_selection_given(selection) & QK_BIT(length))) {
      qk_selection_complain(selection, selection->column[p], "given twice: also as %s",
                            qk_parameters[length].name);
    } else if (length != p) {
      selection->parameters ^= QK_BIT(p) | QK_BIT(length);
      selection->column[length] = selection->column[p];
    }
    selection->factor[length] = conversion.factor;
  }
}
