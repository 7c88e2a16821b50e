/* Converts between a solved record and the coordinates that mismatches and Fisher matrices vary. */
#include "forecast/variation.h"

#include "physics/constants.h"
#include "source/masses.h"

#define USUAL_MASSES (QK_BIT(QK_CHIRP_MASS) | QK_BIT(QK_MASS_RATIO))

qk_point qk_coordinates_of(const qk_record *record, qk_parameter_set named) {
  qk_point at = record->point;
  double *v = at.value;
  const qk_parameter_set given = qk_parameters_implied(at.given);
  if (!(given & QK_BIT(QK_CHIRP_MASS)))
    v[QK_CHIRP_MASS] = v[QK_TOTAL_MASS] * pow(v[QK_SYMMETRIC_MASS_RATIO], 0.6);
  if (!(given & QK_BIT(QK_GW_FREQUENCY)))
    v[QK_GW_FREQUENCY] = record->x_after_join > 0
                             ? pow(record->x_after_join, 1.5) / (QK_PI * record->mass_seconds)
                             : 2 * record->diagnostics.orbital_frequency;
  if (given & QK_INTEGRALS)
    v[QK_ECCENTRICITY] = record->elements.e_t;
  const qk_parameter_set masses = named & QK_MASS_NAMES;
  at.given = (QK_VARIABLE & ~QK_MASS_NAMES) | (masses & ~USUAL_MASSES ? masses : USUAL_MASSES);
  return at;
}

bool qk_names_symmetric_ratio(qk_parameter_set named) {
  return (named & QK_BIT(QK_SYMMETRIC_MASS_RATIO)) ||
         (named & QK_MASS_NAMES) == (QK_BIT(QK_TOTAL_MASS) | QK_BIT(QK_CHIRP_MASS));
}

bool qk_point_at(const qk_point *coordinates, qk_point *point) {
  *point = *coordinates;
  for (qk_parameter_set left = point->given; left; left &= left - 1) {
    const qk_parameter p = qk_first_parameter(left);
    if (!qk_parameter_check(p, point->value[p], &(qk_error){0}))
      return false;
  }
  if (!qk_complete_masses(point))
    return false;
  if (qk_names_symmetric_ratio(point->given) && coordinates->value[QK_MASS_RATIO] > 1) {
    const qk_parameter kept = qk_first_parameter(point->given & QK_DETECTOR_MASSES);
    point->value[QK_MASS_RATIO] = 1 / point->value[QK_MASS_RATIO];
    point->given = (point->given & ~QK_MASS_NAMES) | QK_BIT(kept) | QK_BIT(QK_MASS_RATIO);
  }
  return true;
}

double qk_natural_scale(const qk_point *coordinates, qk_parameter parameter) {
  const double value = coordinates->value[parameter];
  if (QK_BIT(parameter) & QK_SCALES)
    return value;
  if (QK_BIT(parameter) & QK_TIDES)
    return 100 + value;
  if (parameter == QK_KAPPA_1 || parameter == QK_KAPPA_2)
    return 1 + fabs(value);
  return parameter == QK_ECCENTRICITY ? 1 - value : 1;
}
