/* The table of parameters, with their units, ranges and defaults, and the queries on it. */
#include "source/parameters.h"

#include "physics/constants.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Heavier than any black hole in solar masses, and lighter than any star in kilograms. */
#define MASS_LIMIT 1e13
#define MASS "Msun", "(0, 1e13]", 0, MASS_LIMIT, NAN
#define POSITIVE "(0, inf)", 0, INFINITY, NAN
#define ANY "(-inf, inf)", -INFINITY, INFINITY
/* π as pocket calculators round it, which is upwards. */
#define TYPED_PI 3.141592654
#define TILT "rad", "[0, pi]", 0, TYPED_PI, NAN
#define AZIMUTH "rad", "[-1e9, 1e9]", -1e9, 1e9, 0
#define SKY_ANGLE "rad", "[-2pi, 2pi]", -2 * TYPED_PI, 2 * TYPED_PI
#define COSINE "1", "[-1, 1]", -1, 1, NAN
#define TIDAL "1", "[0, 1e5]", 0, 1e5, 0

#define INFO(with, identifier, text, kinds, ...) {.name = (text), __VA_ARGS__},
const qk_parameter_info qk_parameters[QK_PARAMETER_COUNT] = {QK_PARAMETERS(INFO, 0)};

qk_point qk_default_point(void) {
  qk_point point = {0};
  for (int p = 0; p < QK_PARAMETER_COUNT; p++)
    point.value[p] = qk_parameters[p].fallback;
  return point;
}

qk_parameter qk_parameter_named(const char *name) {
  qk_parameter p = 0;
  while (p < QK_PARAMETER_COUNT &&
         (*qk_parameters[p].name != *name || strcmp(qk_parameters[p].name, name) != 0))
    p++;
  return p;
}

qk_parameter_set qk_parameters_implied(qk_parameter_set given) {
  for (qk_parameter_set left = given & QK_STAND_INS; left; left &= left - 1)
    given |= QK_BIT(qk_parameters[qk_first_parameter(left)].stands_for);
  return given;
}

qk_parameter_set qk_parameters_stored(qk_parameter_set given) {
  qk_parameter_set stored = qk_parameters_implied(given) | QK_SET_OF(QK_IS_STORED);
  if (given & QK_PHYSICAL_MASSES)
    stored |= QK_DETECTOR_MASSES & ~QK_BIT(QK_CHIRP_MASS);
  if (qk_has_position(given))
    stored |= QK_BIT(QK_PSI) | QK_BIT(QK_GEOCENT_TIME);
  if (given & QK_SOURCE_MASSES)
    stored |= (QK_SOURCE_MASSES & ~QK_BIT(QK_CHIRP_MASS_SOURCE)) | QK_BIT(QK_REDSHIFT);
  if (given & QK_FOR_PRECESSION)
    stored |= QK_IN_PLANE_SPINS;
  return given & QK_TIDES ? stored | QK_TIDES : stored;
}

qk_parameter_set qk_parameter_defaults(qk_parameter_set given) {
  qk_parameter_set defaults = 0;
  for (int p = 0; p < QK_PARAMETER_COUNT; p++)
    if (!isnan(qk_parameters[p].fallback))
      defaults |= QK_BIT(p);
  if (given & QK_INTEGRALS)
    given |= QK_BIT(QK_ECCENTRICITY);
  for (int body = 0; body < 2; body++)
    if (given & QK_BIT(QK_OF_BODY(LAMBDA, body)))
      given |= QK_BIT(QK_OF_BODY(KAPPA, body));
  return defaults & ~QK_ONLY_THROUGH_COLUMNS & ~qk_parameters_implied(given);
}

bool qk_parameter_check(qk_parameter parameter, double value, qk_error *error) {
  const qk_parameter_info *info = &qk_parameters[parameter];
  if (value > info->min && value < info->max)
    return true;
  if ((value == info->min && info->range[0] == '[') ||
      (value == info->max && strchr(info->range, ']')))
    return true;
  const char *hint = "";
  if ((QK_BIT(parameter) & QK_PHYSICAL_MASSES) && value > MASS_LIMIT && isfinite(value))
    hint = ": it looks like kilograms, but masses are in solar masses";
  if (strcmp(info->unit, "rad") == 0 && info->max <= 2 * TYPED_PI &&
      (info->min < 0 ? fabs(value) : value) > info->max + 0.1)
    hint = ": it looks like degrees, but angles are in radians";
  if ((QK_BIT(parameter) & QK_TIDES) && !isnan(value))
    hint = value < 0
               ? ": a tidal deformability is never negative"
               : ": the fits for a star's radius and kappa are for neutron stars, not white dwarfs";
  return QK_FAIL(error, "%.15g is out of range %s%s", value, info->range, hint);
}

bool qk_redshift_check(qk_parameter_set given, double redshift, qk_error *error) {
  return (given & QK_DISTANCES) != QK_BIT(QK_REDSHIFT) || redshift != 0 ||
         QK_FAIL(error, "a redshift of 0 gives no distance: give luminosity_distance too");
}

qk_name_list qk_parameter_names(qk_parameter_set set, const char *separator) {
  qk_name_list list = {""};
  for (int p = 0; p < QK_PARAMETER_COUNT; p++) {
    const size_t used = strlen(list.text);
    if (set & QK_BIT(p))
      (void)snprintf(list.text + used, sizeof list.text - used, "%s%s", used ? separator : "",
                     qk_parameters[p].name);
  }
  return list;
}
