/* Checks that a row's masses describe a binary and agree with each other, and that its redshift can
 * give a distance. */
#include "catalogue/row_check.h"

#include "source/masses.h"

#include <math.h>

/* The relative difference that is allowed between redundant masses. Published values are rounded,
 * often to three digits. */
#define MASS_TOLERANCE 0.01

static qk_parameter redshifted(qk_parameter mass) {
  return QK_BIT(mass) & QK_SOURCE_MASSES ? qk_parameters[mass].stands_for : mass;
}

static bool check_masses(const qk_selection *selection, const double *row, qk_parameter *culprit,
                         qk_error *error) {
  const qk_parameter_set pair = selection->parameters & (QK_PHYSICAL_MASSES | QK_RATIOS);
  const qk_parameter_set all = pair | selection->checked;
  const bool two_frames = (all & QK_SOURCE_MASSES) && (all & QK_DETECTOR_MASSES);
  if (qk_parameter_count(pair) != 2 ||
      (two_frames && !(selection->parameters & QK_BIT(QK_REDSHIFT))))
    return true;
  const double one_plus_z = two_frames ? 1 + row[QK_REDSHIFT] : 1;
  const qk_parameter first = qk_first_parameter(pair);
  const qk_parameter second = qk_first_parameter(pair & (pair - 1));
  qk_point point = {.given = QK_BIT(redshifted(first)) | QK_BIT(redshifted(second))};
  double *v = point.value;
  v[redshifted(first)] = row[first] * (redshifted(first) != first ? one_plus_z : 1);
  v[redshifted(second)] = row[second] * (redshifted(second) != second ? one_plus_z : 1);
  *culprit = second;
  if (!qk_complete_masses(&point))
    return QK_FAIL(error, "no binary has %s = %.15g and %s = %.15g", qk_parameters[first].name,
                   row[first], qk_parameters[second].name, row[second]);
  if (selection->checked)
    v[QK_CHIRP_MASS] = v[QK_TOTAL_MASS] * pow(v[QK_SYMMETRIC_MASS_RATIO], 0.6);
  for (qk_parameter_set left = selection->checked; left; left &= left - 1) {
    *culprit = qk_first_parameter(left);
    const double expected =
        v[redshifted(*culprit)] / (redshifted(*culprit) != *culprit ? one_plus_z : 1);
    if (fabs(row[*culprit] / expected - 1) > MASS_TOLERANCE)
      return QK_FAIL(
          error,
          "too many masses, which disagree: this is %.6g, but %s and %s make it %.6g; choose two, "
          "as in columns = { %s = \"%s\"; %s = \"%s\"; ... }",
          row[*culprit], qk_parameters[first].name, qk_parameters[second].name, expected,
          qk_parameters[first].name, qk_parameters[first].name, qk_parameters[second].name,
          qk_parameters[second].name);
  }
  return true;
}

bool qk_row_check(const qk_selection *selection, const double *row, qk_parameter *culprit,
                  qk_error *error) {
  *culprit = QK_REDSHIFT;
  if ((selection->parameters & QK_BIT(QK_REDSHIFT)) &&
      !qk_redshift_check(qk_selection_given(selection), row[QK_REDSHIFT], error))
    return false;
  /* Only a total can contradict another mass. */
  const qk_parameter_set totals = QK_BIT(QK_TOTAL_MASS) | QK_BIT(QK_TOTAL_MASS_SOURCE);
  return !(selection->checked || (selection->parameters & totals)) ||
         check_masses(selection, row, culprit, error);
}
