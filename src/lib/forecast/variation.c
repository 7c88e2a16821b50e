/* Converts between a solved record and the coordinates that mismatches and Fisher matrices vary. */
#include "forecast/variation.h"

#include "physics/constants.h"
#include "source/completion.h"
#include "source/masses.h"

#define USUAL_MASSES (QK_BIT(QK_CHIRP_MASS) | QK_BIT(QK_MASS_RATIO))

static double in_plane_size(const qk_point *point, int body) {
  return hypot(point->value[QK_IN_PLANE(X, body)], point->value[QK_IN_PLANE(Y, body)]);
}

/* A spin of zero keeps the direction that it was given with, if any. */
static void find_spin_angles(qk_point *at, int body) {
  double *v = at->value;
  const double along = v[QK_OF_BODY(CHI, body)];
  const double across = in_plane_size(at, body);
  v[QK_OF_BODY(A, body)] = fmin(1, hypot(along, across));
  if (v[QK_OF_BODY(A, body)] > 0 || isnan(v[QK_OF_BODY(TILT, body)]))
    v[QK_OF_BODY(TILT, body)] = atan2(across, along + 0.0);
  if (across > 0)
    v[QK_OF_BODY(PHI, body)] = atan2(v[QK_IN_PLANE(Y, body)], v[QK_IN_PLANE(X, body)]);
}

/* An azimuth without the other two angles turns the spin's in-plane part. */
static void take_spin_angles(qk_point *point, int body) {
  double *v = point->value;
  if (point->given & QK_BIT(QK_OF_BODY(A, body))) {
    qk_set_spin_components(point, body);
  } else if (point->given & QK_BIT(QK_OF_BODY(PHI, body))) {
    const double size = in_plane_size(point, body);
    v[QK_IN_PLANE(X, body)] = size * cos(v[QK_OF_BODY(PHI, body)]);
    v[QK_IN_PLANE(Y, body)] = size * sin(v[QK_OF_BODY(PHI, body)]);
  }
  point->given &= ~QK_SPIN_ANGLES_OF(body);
}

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
  at.given = (QK_VARIABLE & ~QK_MASS_NAMES & ~QK_SPIN_ANGLES) |
             (masses & ~USUAL_MASSES ? masses : USUAL_MASSES);
  for (int body = 0; body < 2; body++) {
    const qk_parameter_set angles = named & QK_SPIN_ANGLES_OF(body);
    at.given |= angles & ~QK_BIT(QK_OF_BODY(PHI, body)) ? QK_SPIN_ANGLES_OF(body) : angles;
    find_spin_angles(&at, body);
  }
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
  for (int body = 0; body < 2; body++)
    take_spin_angles(point, body);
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

bool qk_tilt_a_little(qk_point *coordinates, qk_parameter_set named, double amount) {
  double *v = coordinates->value;
  if (in_plane_size(coordinates, 0) + in_plane_size(coordinates, 1) > 0)
    return false;
  for (int body = 0; body < 2; body++) {
    double *tilt = &v[QK_OF_BODY(TILT, body)];
    if (named & QK_IN_PLANE_OF(body))
      v[QK_IN_PLANE(X, body)] = amount;
    if (named & QK_BIT(QK_OF_BODY(TILT, body)))
      *tilt = fmin(fmax(*tilt, amount), QK_PI - amount);
    if (named & QK_BIT(QK_OF_BODY(A, body)))
      v[QK_OF_BODY(A, body)] = fmax(v[QK_OF_BODY(A, body)], amount);
  }
  return named & (QK_IN_PLANE_SPINS | (QK_SPIN_ANGLES & ~QK_FOR_PRECESSION));
}

void qk_hold_spins(const qk_record *record, const qk_point *coordinates, qk_model *model) {
  const double given = qk_coordinates_of(record, 0).value[QK_GW_FREQUENCY];
  if (model->precession && model->spins_at == 0 && coordinates->value[QK_GW_FREQUENCY] != given)
    model->spins_at = given;
}
