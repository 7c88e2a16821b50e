/* Whether the columns that were chosen describe a binary, and leave out none that was meant. */
#include "advice/advice.h"

/* Stops reading a redshift that nothing needs. When a distance is given, it matters only to
 * source-frame masses and to lengths. */
static void drop_idle_redshift(qk_selection *selection) {
  const qk_parameter_set given = qk_selection_given(selection) | selection->checked;
  if (!(given & (QK_SOURCE_MASSES | QK_PHYSICAL_LENGTHS)) &&
      ((given & QK_BIT(QK_LUMINOSITY_DISTANCE)) || !(given & QK_PHYSICAL_MASSES)))
    selection->parameters &= ~QK_BIT(QK_REDSHIFT);
}

/* Refuses to ignore a column that looks like a parameter which would take its default, or like a
 * misspelt name. */
static void check_resemblances(qk_selection *selection) {
  const qk_parameter_set defaults = qk_parameter_defaults(qk_selection_given(selection));
  const qk_parameter_set read = qk_parameters_implied(selection->parameters | selection->checked);
  for (size_t c = 0; c < selection->count; c++) {
    const qk_file_column *column = &selection->columns[c];
    if (qk_selection_heading(selection, c).parameter != QK_PARAMETER_COUNT ||
        c == selection->name_column)
      continue;
    const qk_parameter_set at_risk = column->may_hold & defaults;
    const bool slip = column->slip_for != QK_PARAMETER_COUNT && !(read & QK_BIT(column->slip_for));
    if (at_risk && (QK_BIT(column->holds) & QK_ONLY_THROUGH_COLUMNS))
      qk_selection_complain(
          selection, c, "is read only through columns, and %s would take the default without it",
          qk_parameter_names(at_risk, " and ").text);
    else if (slip || (at_risk && column->holds != QK_PARAMETER_COUNT))
      qk_selection_complain(selection, c, "not a parameter; did you mean %s?",
                            qk_parameters[slip ? column->slip_for : column->holds].name);
    else if (at_risk)
      qk_selection_complain(selection, c,
                            "not a parameter, but %s would take the default without it",
                            qk_parameter_names(at_risk, " and ").text);
  }
}

/* Applies the rules on which parameters go together. A fault that lies in the study's own
 * parameters is left for the study's reader to report. */
static void check_rules(qk_selection *selection) {
  const qk_table_request *request = selection->request;
  if (qk_parameter_count(selection->parameters) < qk_parameter_count(request->chosen))
    return;
  for (int rule = 0; rule < QK_PARAMETER_RULE_COUNT; rule++) {
    qk_parameter culprit;
    qk_error fault;
    if (!qk_parameter_rule_check(rule, qk_selection_given(selection), &culprit, &fault) &&
        (selection->faults.size || !(request->elsewhere & QK_BIT(culprit))))
      qk_selection_complain(selection, QK_NO_COLUMN, "%s", fault.message);
  }
}

static void check_kept_names(qk_selection *selection) {
  const qk_table_request *request = selection->request;
  const qk_parameter_set stored = qk_parameters_stored(qk_selection_given(selection));
  for (size_t k = 0; k < request->kept_count; k++)
    if (stored & QK_BIT(qk_parameter_named(request->kept_names[k])))
      qk_selection_complain(selection, selection->kept_column[k],
                            "the result has its own %s: keep it under another name, as in keep = { "
                            "published = \"%s\"; }",
                            request->kept_names[k], request->kept_names[k]);
}

void qk_selection_check(qk_selection *selection) {
  if (!selection->request->chosen) {
    drop_idle_redshift(selection);
    check_resemblances(selection);
  }
  check_rules(selection);
  check_kept_names(selection);
  if (!selection->parameters && !selection->faults.size)
    qk_selection_complain(selection, QK_NO_COLUMN, "the header names no parameter");
}
