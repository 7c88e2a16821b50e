/* The one table of parameters. Their numbers, their sets, the study reader, the help, the result
 * file and the C interface all come from it. */
#ifndef QK_PARAMETER_TABLE_H
#define QK_PARAMETER_TABLE_H

/* The kinds that a parameter can be of. parameters.h makes a set of each. */
enum {
  QK_IS_DETECTOR_MASS = 1 << 0,
  QK_IS_SOURCE_MASS = 1 << 1,
  QK_IS_RATIO = 1 << 2, /* of the masses */
  QK_IS_DISTANCE = 1 << 3,
  QK_IS_SIZE_IN_M = 1 << 4,
  QK_IS_SIZE_IN_KM = 1 << 5,
  QK_IS_TIMED_SIZE = 1 << 6, /* a size of the orbit in Hz or in seconds */
  QK_IS_SHAPE = 1 << 7,
  QK_IS_INTEGRAL = 1 << 8, /* of the motion; the two of them fix both size and shape */
  QK_IS_TIDE = 1 << 9,
  QK_IS_STAND_IN = 1 << 10, /* another way to give the parameter that its row names last */
  QK_IS_IMPLICIT = 1 << 11, /* a stand-in that takes root-finding (solve.c), not a formula */
  QK_IS_VARIABLE = 1 << 12, /* a Fisher matrix can vary it */
  QK_IS_STORED = 1 << 13,   /* every result holds it, even if it was not given */
  /* A table gives it by its bare heading, and the resolved study shows its default. No new
   * parameter may be of this kind, since either would change the meaning or text of old studies. */
  QK_IS_HEADING = 1 << 14,
  QK_IS_FOR_PRECESSION = 1 << 20, /* it means nothing for aligned spins */
};

/* ROW(with, identifier, name, kinds, then the other members of its qk_parameter_info). `with` is
 * passed through to ROW, and parameters.c defines the short names of ranges, such as MASS.
 * Fingerprints of tables depend on the rows' numbers: add to the end only. */
/* clang-format off */
#define QK_PARAMETERS(ROW, with) \
  ROW(with, MASS_1, "mass_1", QK_IS_DETECTOR_MASS | QK_IS_VARIABLE | QK_IS_HEADING, \
      MASS, "mass of body 1, redshifted") \
  ROW(with, MASS_2, "mass_2", QK_IS_DETECTOR_MASS | QK_IS_VARIABLE | QK_IS_HEADING, \
      MASS, "mass of body 2, redshifted") \
  ROW(with, TOTAL_MASS, "total_mass", QK_IS_DETECTOR_MASS | QK_IS_VARIABLE | QK_IS_HEADING, \
      MASS, "total mass, redshifted") \
  ROW(with, CHIRP_MASS, "chirp_mass", QK_IS_DETECTOR_MASS | QK_IS_VARIABLE | QK_IS_HEADING, \
      MASS, "chirp mass, redshifted") \
  ROW(with, MASS_RATIO, "mass_ratio", QK_IS_RATIO | QK_IS_VARIABLE | QK_IS_STORED | QK_IS_HEADING, \
      "1", POSITIVE, "mass ratio m2/m1") \
  ROW(with, SYMMETRIC_MASS_RATIO, "symmetric_mass_ratio", QK_IS_RATIO | QK_IS_VARIABLE | QK_IS_STORED | QK_IS_HEADING, \
      "1", "(0, 0.25]", 0, 0.25, NAN, "symmetric mass ratio m1 m2/M^2") \
  ROW(with, CHI_1, "chi_1", QK_IS_VARIABLE | QK_IS_STORED | QK_IS_HEADING, \
      "1", "[-1, 1]", -1, 1, 0, "aligned spin of body 1") \
  ROW(with, CHI_2, "chi_2", QK_IS_VARIABLE | QK_IS_STORED | QK_IS_HEADING, \
      "1", "[-1, 1]", -1, 1, 0, "aligned spin of body 2") \
  ROW(with, KAPPA_1, "kappa_1", QK_IS_VARIABLE | QK_IS_STORED | QK_IS_HEADING, \
      "1", ANY, 1, "spin-induced quadrupole of body 1") \
  ROW(with, KAPPA_2, "kappa_2", QK_IS_VARIABLE | QK_IS_STORED | QK_IS_HEADING, \
      "1", ANY, 1, "spin-induced quadrupole of body 2") \
  ROW(with, ECCENTRICITY, "eccentricity", QK_IS_SHAPE | QK_IS_VARIABLE | QK_IS_HEADING, \
      "1", "[0, 1)", 0, 1, 0, "time eccentricity e_t") \
  ROW(with, X, "x", QK_IS_SIZE_IN_M | QK_IS_HEADING, \
      "1", "(0, 1)", 0, 1, NAN, "frequency parameter (M Omega)^(2/3)") \
  ROW(with, SEMI_MAJOR_AXIS, "semi_major_axis", QK_IS_SIZE_IN_M | QK_IS_HEADING, \
      "M", POSITIVE, "semi-major axis a_r") \
  ROW(with, SEMILATUS_RECTUM, "semilatus_rectum", QK_IS_SIZE_IN_M | QK_IS_HEADING, \
      "M", POSITIVE, "semilatus rectum a_r (1 - e_r^2)") \
  ROW(with, PERIASTRON, "periastron", QK_IS_SIZE_IN_M | QK_IS_HEADING, \
      "M", POSITIVE, "periastron a_r (1 - e_r)") \
  ROW(with, ORBITAL_FREQUENCY, "orbital_frequency", QK_IS_TIMED_SIZE | QK_IS_HEADING, \
      "Hz", POSITIVE, "mean azimuthal frequency Omega/2pi") \
  ROW(with, RADIAL_PERIOD, "radial_period", QK_IS_TIMED_SIZE | QK_IS_HEADING, \
      "s", POSITIVE, "time from periastron to periastron") \
  ROW(with, BINDING_ENERGY, "binding_energy", QK_IS_INTEGRAL | QK_IS_HEADING, \
      "1", "(0, 1)", 0, 1, NAN, "binding energy per reduced mass") \
  ROW(with, ANGULAR_MOMENTUM, "angular_momentum", QK_IS_INTEGRAL | QK_IS_HEADING, \
      "M", POSITIVE, "orbital angular momentum per reduced mass") \
  ROW(with, INCLINATION, "inclination", QK_IS_VARIABLE | QK_IS_HEADING, \
      "rad", "[0, pi]", 0, TYPED_PI, 0, "angle between the orbital axis and the line of sight") \
  ROW(with, MEAN_ANOMALY, "mean_anomaly", QK_IS_VARIABLE | QK_IS_HEADING, \
      "rad", "[-1e9, 1e9]", -1e9, 1e9, 0, "mean anomaly at t = 0") \
  ROW(with, PERIASTRON_ANGLE, "periastron_angle", QK_IS_VARIABLE | QK_IS_HEADING, \
      "rad", "[-1e9, 1e9]", -1e9, 1e9, 0, "orbital phase at zero mean anomaly") \
  ROW(with, LUMINOSITY_DISTANCE, "luminosity_distance", QK_IS_DISTANCE | QK_IS_VARIABLE | QK_IS_HEADING, \
      "Mpc", POSITIVE, "luminosity distance") \
  ROW(with, GW_FREQUENCY, "gw_frequency", QK_IS_TIMED_SIZE | QK_IS_STAND_IN | QK_IS_VARIABLE | QK_IS_HEADING, \
      "Hz", POSITIVE, "mean frequency Omega/pi of the (2,2) mode", QK_ORBITAL_FREQUENCY) \
  ROW(with, MASS_1_SOURCE, "mass_1_source", QK_IS_SOURCE_MASS | QK_IS_STAND_IN | QK_IS_HEADING, \
      MASS, "mass of body 1 in the source frame", QK_MASS_1) \
  ROW(with, MASS_2_SOURCE, "mass_2_source", QK_IS_SOURCE_MASS | QK_IS_STAND_IN | QK_IS_HEADING, \
      MASS, "mass of body 2 in the source frame", QK_MASS_2) \
  ROW(with, TOTAL_MASS_SOURCE, "total_mass_source", QK_IS_SOURCE_MASS | QK_IS_STAND_IN | QK_IS_HEADING, \
      MASS, "total mass in the source frame", QK_TOTAL_MASS) \
  ROW(with, CHIRP_MASS_SOURCE, "chirp_mass_source", QK_IS_SOURCE_MASS | QK_IS_STAND_IN | QK_IS_HEADING, \
      MASS, "chirp mass in the source frame", QK_CHIRP_MASS) \
  ROW(with, REDSHIFT, "redshift", QK_IS_DISTANCE | QK_IS_STAND_IN | QK_IS_HEADING, \
      "1", "[0, 1000]", 0, 1000, NAN, "cosmological redshift", QK_LUMINOSITY_DISTANCE) \
  ROW(with, A_1, "a_1", QK_IS_STAND_IN | QK_IS_HEADING | QK_IS_VARIABLE, \
      "1", "[0, 1]", 0, 1, NAN, "spin magnitude of body 1", QK_CHI_1) \
  ROW(with, A_2, "a_2", QK_IS_STAND_IN | QK_IS_HEADING | QK_IS_VARIABLE, \
      "1", "[0, 1]", 0, 1, NAN, "spin magnitude of body 2", QK_CHI_2) \
  ROW(with, TILT_1, "tilt_1", QK_IS_STAND_IN | QK_IS_HEADING | QK_IS_VARIABLE, \
      TILT, "angle between spin 1 and the orbital axis", QK_CHI_1) \
  ROW(with, TILT_2, "tilt_2", QK_IS_STAND_IN | QK_IS_HEADING | QK_IS_VARIABLE, \
      TILT, "angle between spin 2 and the orbital axis", QK_CHI_2) \
  ROW(with, COS_TILT_1, "cos_tilt_1", QK_IS_STAND_IN | QK_IS_HEADING, \
      COSINE, "cosine of tilt_1", QK_CHI_1) \
  ROW(with, COS_TILT_2, "cos_tilt_2", QK_IS_STAND_IN | QK_IS_HEADING, \
      COSINE, "cosine of tilt_2", QK_CHI_2) \
  ROW(with, COS_INCLINATION, "cos_inclination", QK_IS_STAND_IN | QK_IS_HEADING, \
      COSINE, "cosine of the inclination", QK_INCLINATION) \
  ROW(with, SEMI_MAJOR_AXIS_KM, "semi_major_axis_km", QK_IS_SIZE_IN_KM | QK_IS_STAND_IN | QK_IS_HEADING, \
      "km", POSITIVE, "semi-major axis as a length at the source", QK_SEMI_MAJOR_AXIS) \
  ROW(with, SEMILATUS_RECTUM_KM, "semilatus_rectum_km", QK_IS_SIZE_IN_KM | QK_IS_STAND_IN | QK_IS_HEADING, \
      "km", POSITIVE, "semilatus rectum as a length at the source", QK_SEMILATUS_RECTUM) \
  ROW(with, PERIASTRON_KM, "periastron_km", QK_IS_SIZE_IN_KM | QK_IS_STAND_IN | QK_IS_HEADING, \
      "km", POSITIVE, "periastron as a length at the source", QK_PERIASTRON) \
  ROW(with, WEN_FREQUENCY, "wen_frequency", QK_IS_TIMED_SIZE | QK_IS_STAND_IN, \
      "Hz", POSITIVE, "frequency of the loudest harmonic, by Wen's fit", QK_ORBITAL_FREQUENCY) \
  ROW(with, LIFETIME, "lifetime", QK_IS_TIMED_SIZE | QK_IS_STAND_IN | QK_IS_IMPLICIT, \
      "s", POSITIVE, "time from t = 0 to the end of the inspiral, as a size", QK_X) \
  ROW(with, E_GW, "e_gw", QK_IS_SHAPE | QK_IS_STAND_IN | QK_IS_IMPLICIT, \
      "1", "[0, 1)", 0, 1, NAN, "eccentricity from the (2,2) mode's frequency, in place of e_t", QK_ECCENTRICITY) \
  ROW(with, LAMBDA_1, "lambda_1", QK_IS_TIDE | QK_IS_VARIABLE, \
      TIDAL, "tidal deformability of body 1") \
  ROW(with, LAMBDA_2, "lambda_2", QK_IS_TIDE | QK_IS_VARIABLE, \
      TIDAL, "tidal deformability of body 2") \
  ROW(with, CHI_1_X, "chi_1_x", QK_IS_FOR_PRECESSION | QK_IS_VARIABLE, \
      "1", "[-1, 1]", -1, 1, 0, "spin of body 1 in the orbit's plane, along the mean phase, towards body 1") \
  ROW(with, CHI_1_Y, "chi_1_y", QK_IS_FOR_PRECESSION | QK_IS_VARIABLE, \
      "1", "[-1, 1]", -1, 1, 0, "spin of body 1 in the orbit's plane, a quarter of a turn ahead of x") \
  ROW(with, CHI_2_X, "chi_2_x", QK_IS_FOR_PRECESSION | QK_IS_VARIABLE, \
      "1", "[-1, 1]", -1, 1, 0, "spin of body 2 in the orbit's plane, along the mean phase, towards body 1") \
  ROW(with, CHI_2_Y, "chi_2_y", QK_IS_FOR_PRECESSION | QK_IS_VARIABLE, \
      "1", "[-1, 1]", -1, 1, 0, "spin of body 2 in the orbit's plane, a quarter of a turn ahead of x") \
  ROW(with, PHI_1, "phi_1", QK_IS_FOR_PRECESSION | QK_IS_STAND_IN | QK_IS_VARIABLE, \
      AZIMUTH, "azimuth of spin 1 about the orbital axis, from x", QK_CHI_1_X) \
  ROW(with, PHI_2, "phi_2", QK_IS_FOR_PRECESSION | QK_IS_STAND_IN | QK_IS_VARIABLE, \
      AZIMUTH, "azimuth of spin 2 about the orbital axis, from x", QK_CHI_2_X) \
  ROW(with, PHI_12, "phi_12", QK_IS_FOR_PRECESSION | QK_IS_STAND_IN, \
      AZIMUTH, "azimuth of spin 2 less that of spin 1, as in bilby", QK_CHI_2_X) \
  ROW(with, PHI_JL, "phi_jl", QK_IS_FOR_PRECESSION | QK_IS_STAND_IN, \
      AZIMUTH, "azimuth of the orbital axis about the total angular momentum, as in bilby", QK_CHI_1_X) \
  ROW(with, THETA_JN, "theta_jn", QK_IS_FOR_PRECESSION | QK_IS_STAND_IN, \
      TILT, "angle between the total angular momentum and the line of sight, as in bilby", QK_INCLINATION) \
  ROW(with, RA, "ra", 0, SKY_ANGLE, NAN, "right ascension of the source") \
  ROW(with, DEC, "dec", 0, "rad", "[-pi/2, pi/2]", -TYPED_PI / 2, TYPED_PI / 2, NAN, "declination of the source") \
  ROW(with, SIN_DEC, "sin_dec", QK_IS_STAND_IN, COSINE, "sine of the declination", QK_DEC) \
  ROW(with, PSI, "psi", 0, SKY_ANGLE, 0, "polarisation angle, as in LALSuite") \
  ROW(with, GEOCENT_TIME, "geocent_time", 0, "s", "[0, 1e10]", 0, 1e10, 1400000000, \
      "GPS time at which the merger's peak, or else the inspiral's end, passes the Earth's centre")
/* clang-format on */

#endif
