/* A stand-in is a parameter that a user may give in place of one that the model takes, such as a
 * redshift for a distance. This file converts each. Masses are in M☉, distances in Mpc, lengths in
 * km and frequencies in Hz. */
#include "source/completion.h"

#include "base/nan.h"
#include "physics/constants.h"
#include "physics/tides.h"
#include "physics/wen.h"
#include "source/cosmology.h"
#include "source/masses.h"

#include <math.h>

/* Finds the luminosity distance from the redshift, or the reverse. The reverse is done only if
 * source-frame masses need the redshift. */
static void complete_distance(qk_cosmology cosmology, qk_point *point) {
  double *v = point->value;
  const qk_parameter_set distances = point->given & QK_DISTANCES;
  if (distances == QK_BIT(QK_REDSHIFT))
    v[QK_LUMINOSITY_DISTANCE] = qk_luminosity_distance(cosmology, v[QK_REDSHIFT]);
  else if (distances == QK_BIT(QK_LUMINOSITY_DISTANCE) && (point->given & QK_SOURCE_MASSES))
    v[QK_REDSHIFT] = qk_redshift_at(cosmology, v[QK_LUMINOSITY_DISTANCE]);
}

/* In bilby's angles, spin 1 has the azimuth 0 until the binary is solved. */
void qk_set_spin_components(qk_point *point, int body) {
  double *v = point->value;
  const double size = v[QK_OF_BODY(A, body)];
  const double tilt = v[QK_OF_BODY(TILT, body)];
  const bool has_tilt = point->given & QK_BIT(QK_OF_BODY(TILT, body));
  const double cosine = has_tilt ? cos(tilt) : v[QK_OF_BODY(COS_TILT, body)];
  const double sine = !has_tilt ? sqrt((1 - cosine) * (1 + cosine)) : tilt >= QK_PI ? 0 : sin(tilt);
  const double azimuth = point->given & QK_BIT(QK_OF_BODY(PHI, body)) ? v[QK_OF_BODY(PHI, body)]
                         : body && (point->given & QK_BIT(QK_PHI_12)) ? v[QK_PHI_12]
                                                                      : 0;
  v[QK_OF_BODY(CHI, body)] = size * cosine;
  v[QK_IN_PLANE(X, body)] = size * sine * cos(azimuth);
  v[QK_IN_PLANE(Y, body)] = size * sine * sin(azimuth);
}

/* Single precision in a catalogue can carry an extremal spin a little over 1. */
static bool has_spin_over_one(const qk_point *point, int body) {
  const double *v = point->value;
  return hypot(v[QK_OF_BODY(CHI, body)], hypot(v[QK_IN_PLANE(X, body)], v[QK_IN_PLANE(Y, body)])) >
         1 + 1e-6;
}

/* Sets each aligned spin to χ = a cos(tilt), and the inclination from its cosine. */
static void complete_angles(qk_point *point) {
  double *v = point->value;
  for (int body = 0; body < 2; body++)
    if (point->given & QK_BIT(QK_OF_BODY(A, body)))
      qk_set_spin_components(point, body);
  /* With tilted spins this is only a start, which source/given_spins.c corrects. */
  if (point->given & QK_BIT(QK_THETA_JN))
    v[QK_INCLINATION] = v[QK_THETA_JN];
  if (point->given & QK_BIT(QK_SIN_DEC))
    v[QK_DEC] = asin(v[QK_SIN_DEC]);
  if (point->given & QK_BIT(QK_COS_INCLINATION))
    v[QK_INCLINATION] = acos(v[QK_COS_INCLINATION]);
}

/* A body that is given a tidal deformability Λ but no quadrupole κ gets the κ that goes with that
 * Λ. */
static void complete_quadrupoles(qk_point *point) {
  for (int body = 0; body < 2; body++)
    if ((point->given & QK_BIT(QK_OF_BODY(LAMBDA, body))) &&
        !(point->given & QK_BIT(QK_OF_BODY(KAPPA, body))))
      point->value[QK_OF_BODY(KAPPA, body)] =
          qk_kappa_of_lambda(point->value[QK_OF_BODY(LAMBDA, body)]);
}

/* Redshifts the given source-frame masses, completes the masses in the detector's frame, and
 * converts those back. Returns false if no two positive masses fit. */
static bool complete_both_frames(qk_point *point, double one_plus_z) {
  double *v = point->value;
  const qk_parameter_set given = point->given;
  for (qk_parameter_set left = given & QK_SOURCE_MASSES; left; left &= left - 1) {
    const qk_parameter p = qk_first_parameter(left);
    v[qk_parameters[p].stands_for] = v[p] * one_plus_z;
  }
  point->given = qk_parameters_implied(given);
  const bool possible = qk_complete_masses(point);
  point->given = given;
  const qk_parameter_set derived = QK_SOURCE_MASSES & ~QK_BIT(QK_CHIRP_MASS_SOURCE) & ~given;
  for (qk_parameter_set left = given & QK_SOURCE_MASSES ? derived : 0; left; left &= left - 1) {
    const qk_parameter p = qk_first_parameter(left);
    v[p] = v[qk_parameters[p].stands_for] / one_plus_z;
  }
  return possible;
}

/* Converts a gravitational-wave or Wen frequency to the orbital frequency, and a length in km to
 * one in units of M. A length is not redshifted, so it is divided by the mass in the source
 * frame. */
static void complete_size(qk_point *point, double one_plus_z) {
  double *v = point->value;
  if (point->given & QK_BIT(QK_GW_FREQUENCY))
    v[QK_ORBITAL_FREQUENCY] = v[QK_GW_FREQUENCY] / 2;
  if (point->given & QK_BIT(QK_WEN_FREQUENCY))
    v[QK_ORBITAL_FREQUENCY] = v[QK_WEN_FREQUENCY] / qk_wen_harmonic(qk_at(0, v[QK_ECCENTRICITY]));
  if (point->given & QK_PHYSICAL_LENGTHS) {
    const qk_parameter p = qk_first_parameter(point->given & QK_PHYSICAL_LENGTHS);
    v[qk_parameters[p].stands_for] =
        v[p] * one_plus_z / (v[QK_TOTAL_MASS] * (QK_SOLAR_METRES / 1000));
  }
}

/* Returns false if no two positive masses fit. */
static bool complete_stand_ins(qk_cosmology cosmology, qk_point *point) {
  complete_distance(cosmology, point);
  complete_angles(point);
  complete_quadrupoles(point);
  const bool redshifted = point->given & (QK_SOURCE_MASSES | QK_BIT(QK_REDSHIFT));
  const double one_plus_z = redshifted ? 1 + point->value[QK_REDSHIFT] : 1;
  const bool possible = complete_both_frames(point, one_plus_z);
  complete_size(point, one_plus_z);
  return possible;
}

qk_status qk_complete_point(const qk_model *model, qk_point *point) {
  const bool possible = point->given & (QK_STAND_INS | QK_TIDES)
                            ? complete_stand_ins(model->cosmology, point)
                            : qk_complete_masses(point);
  qk_status status = possible ? QK_OK : QK_IMPOSSIBLE_MASSES;
  if (model->precession && (has_spin_over_one(point, 0) || has_spin_over_one(point, 1)))
    status = QK_SPIN_TOO_LARGE;
  for (qk_parameter_set left = point->given; left; left &= left - 1) {
    const double value = point->value[qk_first_parameter(left)];
    if (isnan(value) && status != QK_INVALID_INPUT)
      status = qk_is_invalid_value(value) ? QK_INVALID_INPUT : QK_MISSING_INPUT;
  }
  return status;
}
