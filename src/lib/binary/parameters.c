#include "binary/parameters.h"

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

const qk_parameter_info qk_parameters[QK_PARAMETER_COUNT] = {
    [QK_MASS_1] = {"mass_1", MASS, "mass of body 1, redshifted"},
    [QK_MASS_2] = {"mass_2", MASS, "mass of body 2, redshifted"},
    [QK_TOTAL_MASS] = {"total_mass", MASS, "total mass, redshifted"},
    [QK_CHIRP_MASS] = {"chirp_mass", MASS, "chirp mass, redshifted"},
    [QK_MASS_RATIO] = {"mass_ratio", "1", POSITIVE, "mass ratio m2/m1"},
    [QK_SYMMETRIC_MASS_RATIO] = {"symmetric_mass_ratio", "1", "(0, 0.25]", 0, 0.25, NAN,
                                 "symmetric mass ratio m1 m2/M^2"},
    [QK_CHI_1] = {"chi_1", "1", "[-1, 1]", -1, 1, 0, "aligned spin of body 1"},
    [QK_CHI_2] = {"chi_2", "1", "[-1, 1]", -1, 1, 0, "aligned spin of body 2"},
    [QK_KAPPA_1] = {"kappa_1", "1", ANY, 1, "spin-induced quadrupole of body 1"},
    [QK_KAPPA_2] = {"kappa_2", "1", ANY, 1, "spin-induced quadrupole of body 2"},
    [QK_ECCENTRICITY] = {"eccentricity", "1", "[0, 1)", 0, 1, 0, "time eccentricity e_t"},
    [QK_X] = {"x", "1", "(0, 1)", 0, 1, NAN, "frequency parameter (M Omega)^(2/3)"},
    [QK_SEMI_MAJOR_AXIS] = {"semi_major_axis", "M", POSITIVE, "semi-major axis a_r"},
    [QK_SEMILATUS_RECTUM] = {"semilatus_rectum", "M", POSITIVE, "semilatus rectum a_r (1 - e_r^2)"},
    [QK_PERIASTRON] = {"periastron", "M", POSITIVE, "periastron a_r (1 - e_r)"},
    [QK_ORBITAL_FREQUENCY] = {"orbital_frequency", "Hz", POSITIVE,
                              "mean azimuthal frequency Omega/2pi"},
    [QK_RADIAL_PERIOD] = {"radial_period", "s", POSITIVE, "time from periastron to periastron"},
    [QK_BINDING_ENERGY] = {"binding_energy", "1", "(0, 1)", 0, 1, NAN,
                           "binding energy per reduced mass"},
    [QK_ANGULAR_MOMENTUM] = {"angular_momentum", "M", POSITIVE,
                             "orbital angular momentum per reduced mass"},
    [QK_INCLINATION] = {"inclination", "rad", "[0, pi]", 0, TYPED_PI, 0,
                        "angle between the orbital axis and the line of sight"},
    [QK_MEAN_ANOMALY] = {"mean_anomaly", "rad", "[-1e9, 1e9]", -1e9, 1e9, 0,
                         "mean anomaly at t = 0"},
    [QK_PERIASTRON_ANGLE] = {"periastron_angle", "rad", "[-1e9, 1e9]", -1e9, 1e9, 0,
                             "orbital phase at zero mean anomaly"},
    [QK_LUMINOSITY_DISTANCE] = {"luminosity_distance", "Mpc", POSITIVE, "luminosity distance"},
};

#define RATIOS (QK_BIT(QK_MASS_RATIO) | QK_BIT(QK_SYMMETRIC_MASS_RATIO))
#define SIZES                                                                                      \
  (QK_BIT(QK_X) | QK_BIT(QK_SEMI_MAJOR_AXIS) | QK_BIT(QK_SEMILATUS_RECTUM) |                       \
   QK_BIT(QK_PERIASTRON) | QK_BIT(QK_ORBITAL_FREQUENCY) | QK_BIT(QK_RADIAL_PERIOD))
#define INTEGRALS (QK_BIT(QK_BINDING_ENERGY) | QK_BIT(QK_ANGULAR_MOMENTUM))
#define NEED_A_MASS                                                                                \
  (QK_BIT(QK_ORBITAL_FREQUENCY) | QK_BIT(QK_RADIAL_PERIOD) | QK_BIT(QK_LUMINOSITY_DISTANCE))

qk_point qk_default_point(void) {
  qk_point point = {0};
  for (int p = 0; p < QK_PARAMETER_COUNT; p++)
    point.value[p] = qk_parameters[p].fallback;
  return point;
}

qk_parameter qk_parameter_named(const char *name) {
  qk_parameter p = 0;
  while (p < QK_PARAMETER_COUNT && strcmp(qk_parameters[p].name, name) != 0)
    p++;
  return p;
}

bool qk_parameter_check(qk_parameter parameter, double value, qk_error *error) {
  const qk_parameter_info *info = &qk_parameters[parameter];
  if (value > info->min && value < info->max)
    return true;
  if ((value == info->min && info->range[0] == '[') ||
      (value == info->max && strchr(info->range, ']')))
    return true;
  const char *hint = "";
  if ((QK_BIT(parameter) & QK_PHYSICAL_MASSES) && value > MASS_LIMIT)
    hint = ": it looks like kilograms, but masses are in solar masses";
  if (parameter == QK_INCLINATION && value > QK_PI + 0.1)
    hint = ": it looks like degrees, but angles are in radians";
  return QK_FAIL(error, "%.15g is out of range %s%s", value, info->range, hint);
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

static qk_name_list names_of(qk_parameter_set set) {
  return qk_parameter_names(set, ", ");
}

static qk_parameter last_of(qk_parameter_set set) {
  return set ? (qk_parameter)(31 - __builtin_clz(set)) : QK_PARAMETER_COUNT;
}

static bool check_masses(qk_parameter_set given, qk_parameter *culprit, qk_error *error) {
  const qk_parameter_set masses = given & (QK_PHYSICAL_MASSES | RATIOS);
  const int count = __builtin_popcount(masses);
  *culprit = last_of(masses);
  if (count > 2)
    return QK_FAIL(error, "too many masses (%s): give two, or one ratio alone",
                   names_of(masses).text);
  if (masses == RATIOS)
    return QK_FAIL(error, "too many masses: %s are not independent; give one of them",
                   names_of(masses).text);
  if (count < 2 && !(masses & RATIOS))
    return QK_FAIL(error, "too few masses (%s): give two of %s, or one ratio alone",
                   count ? names_of(masses).text : "none",
                   names_of(QK_PHYSICAL_MASSES | RATIOS).text);
  return true;
}

static bool check_size(qk_parameter_set given, qk_parameter *culprit, qk_error *error) {
  if (given & INTEGRALS) {
    const qk_parameter_set surplus = given & (SIZES | QK_BIT(QK_ECCENTRICITY));
    *culprit = last_of(surplus ? surplus : given & INTEGRALS);
    if (surplus)
      return QK_FAIL(error,
                     "too many sizes: binding_energy and angular_momentum fix both size and "
                     "shape, so they cannot go with %s",
                     names_of(surplus).text);
    return (given & INTEGRALS) == INTEGRALS ||
           QK_FAIL(error, "too few sizes: %s needs %s beside it", names_of(given & INTEGRALS).text,
                   names_of(INTEGRALS & ~given).text);
  }
  *culprit = last_of(given & SIZES);
  if (!(given & SIZES))
    return QK_FAIL(error, "no size: give one of %s, or binding_energy and angular_momentum",
                   names_of(SIZES).text);
  return __builtin_popcount(given & SIZES) == 1 ||
         QK_FAIL(error, "too many sizes (%s): give exactly one", names_of(given & SIZES).text);
}

bool qk_parameter_set_check(qk_parameter_set given, qk_parameter *culprit, qk_error *error) {
  if (!check_masses(given, culprit, error) || !check_size(given, culprit, error))
    return false;
  if ((given & QK_PHYSICAL_MASSES) || !(given & NEED_A_MASS))
    return true;
  *culprit = last_of(given & NEED_A_MASS);
  return QK_FAIL(error, "%s is in %s, which needs a mass: add one of %s",
                 qk_parameters[*culprit].name, qk_parameters[*culprit].unit,
                 names_of(QK_PHYSICAL_MASSES).text);
}
