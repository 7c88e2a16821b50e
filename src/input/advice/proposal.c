/* Writes a `table` group for the user to paste into the study. A column is filled in only if its
 * heading has one meaning; anything else is left as "?" for the user to complete. */
#include "advice/advice.h"

#include "columns/select.h"
#include "text/units.h"

#include <string.h>

/* Returns `given` with those parameters of `available` that say something new about the binary. */
static qk_parameter_set extended(qk_parameter_set given, qk_parameter_set available) {
  for (const qk_parameter *p = qk_mass_preference; *p != QK_PARAMETER_COUNT; p++)
    if (qk_mass_is_needed(*p, given))
      given |= available & QK_BIT(*p);
  for (int p = QK_GW_FREQUENCY; p >= QK_X; p--) /* times before lengths */
    if (!(given & (QK_SIZES | QK_INTEGRALS)))
      given |= available & QK_SIZES & QK_BIT(p);
  if (!(given & QK_SIZES))
    given |= available & QK_INTEGRALS;
  if (qk_parameter_defaults(given) & ~available & QK_BIT(QK_ECCENTRICITY))
    given |= available & QK_BIT(QK_E_GW);
  given |= available & (qk_parameter_defaults(given) | QK_BIT(QK_LUMINOSITY_DISTANCE));
  if (qk_parameter_defaults(given) & QK_BIT(QK_INCLINATION))
    given |= available & QK_BIT(QK_COS_INCLINATION);
  for (int body = 0; body < 2; body++) {
    const qk_parameter_set both = given | available;
    const int tilt =
        both & QK_BIT(QK_OF_BODY(TILT, body)) ? QK_OF_BODY(TILT, body) : QK_OF_BODY(COS_TILT, body);
    const qk_parameter_set pair = QK_BIT(QK_OF_BODY(A, body)) | QK_BIT(tilt);
    if (!(given & QK_BIT(QK_OF_BODY(CHI, body))) && (both & pair) == pair)
      given |= pair;
  }
  return given;
}

/* Returns the parameters that exactly one column is known to hold, and sets `column` for each. */
static qk_parameter_set find_columns(const qk_selection *selection, size_t *column) {
  qk_parameter_set found = 0;
  qk_parameter_set repeated = QK_BIT(QK_PARAMETER_COUNT);
  for (size_t c = 0; c < selection->count; c++) {
    const qk_parameter p = selection->columns[c].holds;
    const qk_parameter plain = QK_BIT(p) & QK_PHYSICAL_LENGTHS ? qk_parameters[p].stands_for : p;
    repeated |= found & QK_BIT(plain);
    found |= QK_BIT(plain);
    column[plain] = c;
  }
  return found & ~repeated;
}

/* Writes a column's heading if that identifies it and is safe to print, and else its number. */
static void write_column(const qk_selection *selection, size_t column, qk_buffer *text) {
  const char *heading = selection->columns[column].heading;
  bool plain = *heading && strlen(heading) < 64;
  for (size_t c = 0; c < selection->count; c++)
    plain &= c == column || strcmp(heading, selection->columns[c].heading) != 0;
  for (qk_span rest = qk_span_of(heading); rest.start < rest.end; rest.start++)
    plain &= !qk_starts_with_control(rest);
  if (plain)
    qk_buffer_add_quoted(text, heading);
  else
    qk_buffer_print(text, "%zu", column + 1 - selection->border);
}

/* Whether the proposal must ask for the parameter's unit. It does not ask for a mass's: that is
 * taken as solar, with a note, and kilograms would be out of range. */
static bool lacks_unit(const qk_selection *selection, qk_parameter p, size_t column) {
  const qk_unit_kind kind = qk_unit_of(p).kind;
  if (column == QK_NO_COLUMN || kind == QK_PURE_NUMBER)
    return kind != QK_PURE_NUMBER && kind != QK_MASS_UNIT;
  const qk_heading heading = qk_selection_heading(selection, column);
  const qk_span unit = qk_selection_unit(selection, column);
  const qk_span stated = qk_span_size(unit) ? unit : qk_heading_suffix(&heading);
  qk_conversion conversion;
  qk_error ignored;
  return qk_span_size(stated)
             ? !qk_conversion_of(p, stated, &conversion, &ignored)
             : selection->doubts[p].place || (heading.parameter != p && kind != QK_MASS_UNIT);
}

/* Writes one line of `columns`. With QK_NO_COLUMN, the column is "?", and a comment names up to two
 * that may fit. */
static void write_entry(const qk_selection *selection, qk_parameter p, size_t column,
                        qk_buffer *text) {
  const bool unit = lacks_unit(selection, p, column);
  qk_buffer_print(text, "\n    %s = %s", qk_parameters[p].name, unit ? "{ column = " : "");
  if (column != QK_NO_COLUMN) {
    write_column(selection, column, text);
    qk_buffer_print(text, ";%s%s", unit ? " unit = \"?\"; };  # such as " : "",
                    unit ? qk_unit_examples(p) : "");
    return;
  }
  qk_buffer_print(text, "\"?\";%s  # %s%s", unit ? " unit = \"?\"; };" : "",
                  qk_parameters[p].description,
                  p == QK_CHI_1 || p == QK_CHI_2 ? ": a component, not a magnitude"
                  : QK_BIT(p) & QK_SIZES         ? ", or another size"
                                                 : "");
  for (size_t c = 0, shown = 0; c < selection->count && shown < 2; c++)
    if (selection->columns[c].may_hold & QK_BIT(p)) {
      qk_buffer_print(text, shown++ ? " or " : "; perhaps ");
      write_column(selection, c, text);
    }
}

static void write_columns(const qk_selection *selection, qk_buffer *text) {
  const qk_parameter_set elsewhere = selection->request->elsewhere;
  size_t column[QK_PARAMETER_COUNT + 1] = {0};
  qk_parameter_set known = find_columns(selection, column);
  qk_parameter_set possible = 0;
  for (size_t c = 0; c < selection->count; c++)
    possible |= selection->columns[c].may_hold;
  const qk_parameter_set read = qk_parameters_implied(selection->parameters & QK_SIZES) |
                                (selection->parameters & (QK_PHYSICAL_MASSES | QK_RATIOS));
  qk_parameter_set given = extended(extended(extended(elsewhere, known & read), known), possible);
  for (int p = QK_WEN_FREQUENCY; p <= QK_LIFETIME; p++)
    if (!(given & (QK_SIZES | QK_INTEGRALS)))
      given |= possible & QK_BIT(p);
  const bool ratio_alone = (given & QK_RATIOS) && !(given & QK_PHYSICAL_MASSES);
  given = extended(given, QK_BIT(QK_SEMI_MAJOR_AXIS) |
                              (ratio_alone ? 0 : (QK_BIT(QK_MASS_1) | QK_BIT(QK_MASS_2))));
  /* Beside a redshift, m1 may be in either frame, unless the source's is there too. */
  const qk_parameter_set either_frame =
      given & ~elsewhere & QK_DETECTOR_MASSES & ~qk_parameters_implied(possible & QK_SOURCE_MASSES);
  const bool ask_frame = either_frame && qk_selection_has_redshift(selection);
  if (ask_frame) {
    known &= ~either_frame;
    qk_buffer_print(
        text, "\n    # which frame? If the masses are the source's, write mass_1_source and so on");
  }
  if (ask_frame || (given & QK_SOURCE_MASSES) || !(given & QK_DISTANCES))
    given |= possible & QK_BIT(QK_REDSHIFT);
  for (qk_parameter_set left = given & ~elsewhere; left; left &= left - 1) {
    const qk_parameter p = qk_first_parameter(left);
    write_entry(selection, p, known & QK_BIT(p) ? column[p] : QK_NO_COLUMN, text);
  }
}

void qk_propose_table(const qk_selection *selection, qk_buffer *text) {
  const qk_table_request *request = selection->request;
  qk_buffer_print(text, "\nSay in the study which columns to read, by heading or by number from 1. "
                        "Answer each \"?\", or delete its line:\n  table = { file = ");
  qk_buffer_add_quoted(text, request->file);
  if (*request->object) {
    qk_buffer_print(text, "; %s = ", request->is_dataset ? "dataset" : "group");
    qk_buffer_add_quoted(text, request->object);
  }
  qk_buffer_print(text, "; columns = {");
  write_columns(selection, text);
  qk_buffer_print(text, "\n  };%s%s };", request->skip_missing ? " missing = \"skip\";" : "",
                  request->skip_invalid ? " invalid = \"skip\";" : "");
}
