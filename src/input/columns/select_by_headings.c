/* A table with no `columns`: its headings say what it gives. Published tables give one quantity in
 * several forms, of which the plainest is read. */
#include "columns/select.h"

#define MASSES (QK_PHYSICAL_MASSES | QK_RATIOS)

const qk_parameter qk_mass_preference[] = {QK_MASS_1,
                                           QK_MASS_2,
                                           QK_MASS_1_SOURCE,
                                           QK_MASS_2_SOURCE,
                                           QK_TOTAL_MASS,
                                           QK_CHIRP_MASS,
                                           QK_TOTAL_MASS_SOURCE,
                                           QK_CHIRP_MASS_SOURCE,
                                           QK_MASS_RATIO,
                                           QK_SYMMETRIC_MASS_RATIO,
                                           QK_PARAMETER_COUNT};

bool qk_mass_is_needed(qk_parameter mass, qk_parameter_set given) {
  const qk_parameter_set same =
      QK_BIT(mass) & QK_RATIOS ? QK_RATIOS : qk_parameters_implied(QK_BIT(mass));
  return qk_parameter_count(given & MASSES) < 2 && !(qk_parameters_implied(given) & same);
}

/* The stand-ins among `given` whose quantity is given in a plainer form too. */
static qk_parameter_set superfluous(qk_parameter_set given) {
  qk_parameter_set spare = 0;
  if (qk_parameter_count(given & (QK_DETECTOR_MASSES | QK_RATIOS)) >= 2 &&
      (given & QK_DETECTOR_MASSES))
    spare |= QK_SOURCE_MASSES;
  if (given & (QK_SIZES | QK_INTEGRALS) & ~QK_STAND_INS)
    spare |= QK_SIZES & QK_STAND_INS;
  for (int body = 0; body < 2; body++) {
    if (given & QK_BIT(QK_OF_BODY(CHI, body)))
      spare |= QK_BIT(QK_OF_BODY(A, body)) | QK_BIT(QK_OF_BODY(TILT, body));
    if (given & (QK_BIT(QK_OF_BODY(CHI, body)) | QK_BIT(QK_OF_BODY(TILT, body))))
      spare |= QK_BIT(QK_OF_BODY(COS_TILT, body));
  }
  if (given & QK_BIT(QK_INCLINATION))
    spare |= QK_BIT(QK_COS_INCLINATION);
  return spare;
}

/* If more than two masses or ratios are named, reads the two that are most wanted, and only checks
 * the others against them. Masses in both frames can be compared only if the row has a redshift. */
static void choose_two_masses(qk_selection *selection) {
  const qk_parameter_set masses = selection->parameters & MASSES;
  const bool two_frames = (masses & QK_SOURCE_MASSES) && (masses & QK_DETECTOR_MASSES);
  if (qk_parameter_count(masses) <= 2 || (selection->request->elsewhere & MASSES) ||
      (two_frames && !(selection->parameters & QK_BIT(QK_REDSHIFT))))
    return;
  selection->parameters &= ~masses;
  for (const qk_parameter *p = qk_mass_preference; *p != QK_PARAMETER_COUNT; p++)
    if ((masses & QK_BIT(*p)) && qk_mass_is_needed(*p, selection->parameters))
      selection->parameters |= QK_BIT(*p);
  selection->checked = masses & ~selection->parameters;
}

void qk_select_by_headings(qk_selection *selection) {
  const qk_parameter_set elsewhere = selection->request->elsewhere;
  qk_parameter_set named = 0;
  for (size_t c = 0; c < selection->count; c++)
    named |= QK_BIT(qk_selection_heading(selection, c).parameter);
  named &= ~QK_BIT(QK_PARAMETER_COUNT);
  named &= ~superfluous(named | elsewhere);
  for (size_t c = 0; c < selection->count; c++) {
    const qk_parameter p = qk_selection_heading(selection, c).parameter;
    if (!(named & QK_BIT(p)))
      continue;
    if (elsewhere & QK_BIT(p)) {
      qk_selection_complain(selection, c, "given twice: it is also in the study's parameters");
    } else if (selection->parameters & QK_BIT(p)) {
      qk_selection_complain(selection, c, "given twice: it is also column %zu",
                            selection->column[p] + 1 - selection->border);
    } else {
      selection->parameters |= QK_BIT(p);
      selection->column[p] = c;
    }
  }
  choose_two_masses(selection);
}
