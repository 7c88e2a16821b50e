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
#define COSINE "1", "[-1, 1]", -1, 1, NAN
#define TIDAL "1", "[0, 1e5]", 0, 1e5, 0

const qk_parameter_info qk_parameters[QK_PARAMETER_COUNT] = {
    [QK_MASS_1] = {"mass_1", MASS, .description = "mass of body 1, redshifted"},
    [QK_MASS_2] = {"mass_2", MASS, .description = "mass of body 2, redshifted"},
    [QK_TOTAL_MASS] = {"total_mass", MASS, .description = "total mass, redshifted"},
    [QK_CHIRP_MASS] = {"chirp_mass", MASS, .description = "chirp mass, redshifted"},
    [QK_MASS_RATIO] = {"mass_ratio", "1", POSITIVE, .description = "mass ratio m2/m1"},
    [QK_SYMMETRIC_MASS_RATIO] = {"symmetric_mass_ratio", "1", "(0, 0.25]", 0, 0.25, NAN,
                                 .description = "symmetric mass ratio m1 m2/M^2"},
    [QK_CHI_1] = {"chi_1", "1", "[-1, 1]", -1, 1, 0, .description = "aligned spin of body 1"},
    [QK_CHI_2] = {"chi_2", "1", "[-1, 1]", -1, 1, 0, .description = "aligned spin of body 2"},
    [QK_KAPPA_1] = {"kappa_1", "1", ANY, 1, .description = "spin-induced quadrupole of body 1"},
    [QK_KAPPA_2] = {"kappa_2", "1", ANY, 1, .description = "spin-induced quadrupole of body 2"},
    [QK_ECCENTRICITY] = {"eccentricity", "1", "[0, 1)", 0, 1, 0,
                         .description = "time eccentricity e_t"},
    [QK_X] = {"x", "1", "(0, 1)", 0, 1, NAN, .description = "frequency parameter (M Omega)^(2/3)"},
    [QK_SEMI_MAJOR_AXIS] = {"semi_major_axis", "M", POSITIVE, .description = "semi-major axis a_r"},
    [QK_SEMILATUS_RECTUM] = {"semilatus_rectum", "M", POSITIVE,
                             .description = "semilatus rectum a_r (1 - e_r^2)"},
    [QK_PERIASTRON] = {"periastron", "M", POSITIVE, .description = "periastron a_r (1 - e_r)"},
    [QK_ORBITAL_FREQUENCY] = {"orbital_frequency", "Hz", POSITIVE,
                              .description = "mean azimuthal frequency Omega/2pi"},
    [QK_RADIAL_PERIOD] = {"radial_period", "s", POSITIVE,
                          .description = "time from periastron to periastron"},
    [QK_BINDING_ENERGY] = {"binding_energy", "1", "(0, 1)", 0, 1, NAN,
                           .description = "binding energy per reduced mass"},
    [QK_ANGULAR_MOMENTUM] = {"angular_momentum", "M", POSITIVE,
                             .description = "orbital angular momentum per reduced mass"},
    [QK_INCLINATION] = {"inclination", "rad", "[0, pi]", 0, TYPED_PI, 0,
                        .description = "angle between the orbital axis and the line of sight"},
    [QK_MEAN_ANOMALY] = {"mean_anomaly", "rad", "[-1e9, 1e9]", -1e9, 1e9, 0,
                         .description = "mean anomaly at t = 0"},
    [QK_PERIASTRON_ANGLE] = {"periastron_angle", "rad", "[-1e9, 1e9]", -1e9, 1e9, 0,
                             .description = "orbital phase at zero mean anomaly"},
    [QK_LUMINOSITY_DISTANCE] = {"luminosity_distance", "Mpc", POSITIVE,
                                .description = "luminosity distance"},
    [QK_GW_FREQUENCY] = {"gw_frequency", "Hz", POSITIVE,
                         "mean frequency Omega/pi of the (2,2) mode", QK_ORBITAL_FREQUENCY},
    [QK_MASS_1_SOURCE] = {"mass_1_source", MASS, "mass of body 1 in the source frame", QK_MASS_1},
    [QK_MASS_2_SOURCE] = {"mass_2_source", MASS, "mass of body 2 in the source frame", QK_MASS_2},
    [QK_TOTAL_MASS_SOURCE] = {"total_mass_source", MASS, "total mass in the source frame",
                              QK_TOTAL_MASS},
    [QK_CHIRP_MASS_SOURCE] = {"chirp_mass_source", MASS, "chirp mass in the source frame",
                              QK_CHIRP_MASS},
    [QK_REDSHIFT] = {"redshift", "1", "[0, 1000]", 0, 1000, NAN, "cosmological redshift",
                     QK_LUMINOSITY_DISTANCE},
    [QK_A_1] = {"a_1", "1", "[0, 1]", 0, 1, NAN, "spin magnitude of body 1", QK_CHI_1},
    [QK_A_2] = {"a_2", "1", "[0, 1]", 0, 1, NAN, "spin magnitude of body 2", QK_CHI_2},
    [QK_TILT_1] = {"tilt_1", TILT, "angle between spin 1 and the orbital axis", QK_CHI_1},
    [QK_TILT_2] = {"tilt_2", TILT, "angle between spin 2 and the orbital axis", QK_CHI_2},
    [QK_COS_TILT_1] = {"cos_tilt_1", COSINE, "cosine of tilt_1", QK_CHI_1},
    [QK_COS_TILT_2] = {"cos_tilt_2", COSINE, "cosine of tilt_2", QK_CHI_2},
    [QK_COS_INCLINATION] = {"cos_inclination", COSINE, "cosine of the inclination", QK_INCLINATION},
    [QK_SEMI_MAJOR_AXIS_KM] = {"semi_major_axis_km", "km", POSITIVE,
                               "semi-major axis as a length at the source", QK_SEMI_MAJOR_AXIS},
    [QK_SEMILATUS_RECTUM_KM] = {"semilatus_rectum_km", "km", POSITIVE,
                                "semilatus rectum as a length at the source", QK_SEMILATUS_RECTUM},
    [QK_PERIASTRON_KM] = {"periastron_km", "km", POSITIVE, "periastron as a length at the source",
                          QK_PERIASTRON},
    [QK_WEN_FREQUENCY] = {"wen_frequency", "Hz", POSITIVE,
                          "frequency of the loudest harmonic, by Wen's fit", QK_ORBITAL_FREQUENCY},
    [QK_LIFETIME] = {"lifetime", "s", POSITIVE,
                     "time from t = 0 to the end of the inspiral, as a size", QK_X},
    [QK_E_GW] = {"e_gw", "1", "[0, 1)", 0, 1, NAN,
                 "eccentricity from the (2,2) mode's frequency, in place of e_t", QK_ECCENTRICITY},
    [QK_LAMBDA_1] = {"lambda_1", TIDAL, .description = "tidal deformability of body 1"},
    [QK_LAMBDA_2] = {"lambda_2", TIDAL, .description = "tidal deformability of body 2"},
};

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
  qk_parameter_set stored =
      qk_parameters_implied(given) | QK_RATIOS | QK_BITS(QK_CHI_1, QK_KAPPA_2);
  if (given & QK_PHYSICAL_MASSES)
    stored |= QK_BITS(QK_MASS_1, QK_TOTAL_MASS);
  if (given & QK_SOURCE_MASSES)
    stored |= QK_BITS(QK_MASS_1_SOURCE, QK_TOTAL_MASS_SOURCE) | QK_BIT(QK_REDSHIFT);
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
    if (given & QK_BIT(QK_LAMBDA_1 + body))
      given |= QK_BIT(QK_KAPPA_1 + body);
  return defaults & ~QK_TIDES & ~qk_parameters_implied(given);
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
  if (info->max == TYPED_PI && value > QK_PI + 0.1)
    hint = ": it looks like degrees, but angles are in radians";
  if ((QK_BIT(parameter) & QK_TIDES) && !isnan(value))
    hint = value < 0
               ? ": a tidal deformability is never negative"
               : ": the fits for a star's radius and kappa are for neutron stars, not white dwarfs";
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
