/* Which sets of parameters describe a binary. */
#include "source/parameters.h"

#define NEED_A_MASS (QK_TIMED_SIZES | QK_DISTANCES | QK_PHYSICAL_LENGTHS)

static qk_name_list names_of(qk_parameter_set set) {
  return qk_parameter_names(set, ", ");
}

static qk_parameter last_of(qk_parameter_set set) {
  return set ? (qk_parameter)(63 - __builtin_clzll(set)) : QK_PARAMETER_COUNT;
}

static bool check_masses(qk_parameter_set given, qk_parameter *culprit, qk_error *error) {
  const qk_parameter_set masses = given & (QK_PHYSICAL_MASSES | QK_RATIOS);
  const int count = qk_parameter_count(masses);
  *culprit = last_of(masses);
  if (count > 2)
    return QK_FAIL(error, "too many masses (%s): give two, or one ratio alone",
                   names_of(masses).text);
  if (masses == QK_RATIOS ||
      (count == 2 && qk_parameter_count(qk_parameters_implied(masses) & ~QK_SOURCE_MASSES) == 1))
    return QK_FAIL(error, "too many masses: %s are not independent; give one of them",
                   names_of(masses).text);
  if (count < 2 && !(masses & QK_RATIOS))
    return QK_FAIL(error, "too few masses (%s): give two of %s, or one ratio alone",
                   count ? names_of(masses).text : "none",
                   names_of(QK_PHYSICAL_MASSES | QK_RATIOS).text);
  return !(given & QK_SOURCE_MASSES) || (given & QK_DISTANCES) ||
         QK_FAIL(error,
                 "a mass in the source frame needs redshift or luminosity_distance beside it");
}

static bool check_size(qk_parameter_set given, qk_parameter *culprit, qk_error *error) {
  if (given & QK_INTEGRALS) {
    const qk_parameter_set surplus = given & (QK_SIZES | QK_SHAPES);
    *culprit = last_of(surplus ? surplus : given & QK_INTEGRALS);
    if (surplus)
      return QK_FAIL(error,
                     "too many sizes: binding_energy and angular_momentum fix both size and "
                     "shape, so they cannot go with %s",
                     names_of(surplus).text);
    return (given & QK_INTEGRALS) == QK_INTEGRALS ||
           QK_FAIL(error, "too few sizes: %s needs %s beside it",
                   names_of(given & QK_INTEGRALS).text, names_of(QK_INTEGRALS & ~given).text);
  }
  *culprit = QK_E_GW;
  if ((given & QK_SHAPES) == QK_SHAPES)
    return QK_FAIL(error, "the shape is given twice: give eccentricity or e_gw");
  *culprit = last_of(given & QK_SIZES);
  if (!(given & QK_SIZES))
    return QK_FAIL(error, "no size: give one of %s, or binding_energy and angular_momentum",
                   names_of(QK_SIZES & ~QK_PHYSICAL_LENGTHS).text);
  return qk_parameter_count(given & QK_SIZES) == 1 ||
         QK_FAIL(error, "too many sizes (%s): give exactly one", names_of(given & QK_SIZES).text);
}

/* `body` is 0 or 1. */
static bool check_spin(qk_parameter_set given, int body, qk_parameter *culprit, qk_error *error) {
  const qk_parameter_set tilts =
      QK_BIT(QK_OF_BODY(TILT, body)) | QK_BIT(QK_OF_BODY(COS_TILT, body));
  const qk_parameter_set magnitude = QK_BIT(QK_OF_BODY(A, body));
  const qk_parameter_set aligned = QK_BIT(QK_OF_BODY(CHI, body));
  const qk_parameter_set components = aligned | QK_IN_PLANE_OF(body);
  const qk_parameter_set azimuth = QK_BIT(QK_OF_BODY(PHI, body));
  const qk_parameter_set spin = given & (tilts | magnitude | azimuth | components);
  *culprit = last_of(spin);
  if (!(spin & ~components))
    return true;
  if ((spin & components) || (spin & tilts) == tilts)
    return QK_FAIL(error, "a spin is given twice (%s): give %s, or %s with one of %s",
                   names_of(spin).text,
                   names_of(spin & QK_FOR_PRECESSION ? components : aligned).text,
                   names_of(magnitude).text, names_of(tilts).text);
  if ((spin & magnitude) && !(spin & tilts))
    return QK_FAIL(
        error, "%s is a magnitude, and needs %s beside it; the aligned spin, with its sign, is %s",
        names_of(magnitude).text, qk_parameter_names(tilts, " or ").text, names_of(aligned).text);
  return (spin & magnitude) || QK_FAIL(error, "%s needs the magnitude %s beside it",
                                       names_of(spin).text, names_of(magnitude).text);
}

/* bilby's angles fix the azimuths of both spins, and the inclination, together. */
static bool check_bilby_angles(qk_parameter_set given, qk_parameter *culprit, qk_error *error) {
  const qk_parameter_set own =
      given & (QK_BIT(QK_PHI_12) | QK_BIT(QK_PHI_JL) | QK_BIT(QK_THETA_JN));
  const qk_parameter_set rivals =
      given & ((QK_FOR_PRECESSION & ~own) | QK_BIT(QK_INCLINATION) | QK_BIT(QK_COS_INCLINATION));
  *culprit = last_of(own);
  if (own && rivals)
    return QK_FAIL(
        error,
        "%s cannot go with %s: bilby's angles phi_12, phi_jl and theta_jn take the place "
        "of the inclination and of the spins' own azimuths",
        names_of(own).text, names_of(rivals).text);
  return !own || (own & QK_BIT(QK_THETA_JN)) ||
         QK_FAIL(error, "%s is among bilby's angles, and needs theta_jn beside it",
                 names_of(own).text);
}

static bool check_inclination(qk_parameter_set given, qk_parameter *culprit, qk_error *error) {
  *culprit = QK_COS_INCLINATION;
  if ((given & QK_BIT(QK_INCLINATION)) && (given & QK_BIT(QK_COS_INCLINATION)))
    return QK_FAIL(error, "the inclination is given twice: give inclination or cos_inclination");
  return check_bilby_angles(given, culprit, error);
}

static bool check_units(qk_parameter_set given, qk_parameter *culprit, qk_error *error) {
  if ((given & QK_PHYSICAL_MASSES) || !(given & NEED_A_MASS))
    return true;
  *culprit = last_of(given & NEED_A_MASS);
  if (*culprit == QK_REDSHIFT)
    return QK_FAIL(error, "redshift gives a distance, which needs a mass: add one of %s",
                   names_of(QK_PHYSICAL_MASSES).text);
  return QK_FAIL(error, "%s is in %s, which needs a mass: add one of %s",
                 qk_parameters[*culprit].name, qk_parameters[*culprit].unit,
                 names_of(QK_PHYSICAL_MASSES).text);
}

static bool check_position(qk_parameter_set given, qk_parameter *culprit, qk_error *error) {
  const qk_parameter_set declinations = QK_BIT(QK_DEC) | QK_BIT(QK_SIN_DEC);
  const qk_parameter_set sky =
      given & (QK_BIT(QK_RA) | declinations | QK_BIT(QK_PSI) | QK_BIT(QK_GEOCENT_TIME));
  *culprit = last_of(sky & declinations ? sky & declinations : sky);
  if ((given & declinations) == declinations)
    return QK_FAIL(error, "the declination is given twice: give dec or sin_dec");
  return !sky || qk_has_position(given) ||
         QK_FAIL(error,
                 "a position on the sky needs both ra and dec (or sin_dec), but only %s is given",
                 qk_parameter_names(sky, " with ").text);
}

bool qk_parameter_rule_check(int rule, qk_parameter_set given, qk_parameter *culprit,
                             qk_error *error) {
  switch (rule) {
  case 0:
    return check_masses(given, culprit, error);
  case 1:
    return check_size(given, culprit, error);
  case 2:
  case 3:
    return check_spin(given, rule - 2, culprit, error);
  case 4:
    return check_inclination(given, culprit, error);
  case QK_PARAMETER_RULE_COUNT - 2:
    return check_position(given, culprit, error);
  default:
    return check_units(given, culprit, error);
  }
}

bool qk_parameter_set_check(qk_parameter_set given, qk_parameter *culprit, qk_error *error) {
  for (int rule = 0; rule < QK_PARAMETER_RULE_COUNT; rule++)
    if (!qk_parameter_rule_check(rule, given, culprit, error))
      return false;
  return true;
}
