/* The parameters of one binary: the one table that parsing, checks, help and the file come from. */
#ifndef QK_PARAMETERS_H
#define QK_PARAMETERS_H

#include "base/error.h"

#include <stdint.h>

/* Fingerprints of tables depend on the numbers: add to the end only. */
typedef enum {
  QK_MASS_1,
  QK_MASS_2,
  QK_TOTAL_MASS,
  QK_CHIRP_MASS,
  QK_MASS_RATIO,
  QK_SYMMETRIC_MASS_RATIO,
  QK_CHI_1,
  QK_CHI_2,
  QK_KAPPA_1,
  QK_KAPPA_2,
  QK_ECCENTRICITY,
  QK_X,
  QK_SEMI_MAJOR_AXIS,
  QK_SEMILATUS_RECTUM,
  QK_PERIASTRON,
  QK_ORBITAL_FREQUENCY,
  QK_RADIAL_PERIOD,
  QK_BINDING_ENERGY,
  QK_ANGULAR_MOMENTUM,
  QK_INCLINATION,
  QK_MEAN_ANOMALY,
  QK_PERIASTRON_ANGLE,
  QK_LUMINOSITY_DISTANCE,
  /* These stand for parameters above, which completion.c works out from them, */
  QK_GW_FREQUENCY,
  QK_MASS_1_SOURCE,
  QK_MASS_2_SOURCE,
  QK_TOTAL_MASS_SOURCE,
  QK_CHIRP_MASS_SOURCE,
  QK_REDSHIFT,
  QK_A_1,
  QK_A_2,
  QK_TILT_1,
  QK_TILT_2,
  QK_COS_TILT_1,
  QK_COS_TILT_2,
  QK_COS_INCLINATION,
  QK_SEMI_MAJOR_AXIS_KM,
  QK_SEMILATUS_RECTUM_KM,
  QK_PERIASTRON_KM,
  QK_WEN_FREQUENCY,
  /* and these for those that matching.c searches for. */
  QK_LIFETIME,
  QK_E_GW,
  /* These stand for themselves. */
  QK_LAMBDA_1,
  QK_LAMBDA_2,
  QK_PARAMETER_COUNT
} qk_parameter;

typedef uint64_t qk_parameter_set;
_Static_assert(QK_PARAMETER_COUNT <= 8 * sizeof(qk_parameter_set), "widen qk_parameter_set");
#define QK_BIT(parameter) ((qk_parameter_set)1 << (parameter))

#define QK_BITS(first, last) (2 * QK_BIT(last) - QK_BIT(first))

#define QK_DETECTOR_MASSES QK_BITS(QK_MASS_1, QK_CHIRP_MASS)
#define QK_SOURCE_MASSES QK_BITS(QK_MASS_1_SOURCE, QK_CHIRP_MASS_SOURCE)
/* Those in solar masses. With none of them, a study is in units of the total mass. */
#define QK_PHYSICAL_MASSES (QK_DETECTOR_MASSES | QK_SOURCE_MASSES)
#define QK_RATIOS QK_BITS(QK_MASS_RATIO, QK_SYMMETRIC_MASS_RATIO)
/* With either, the strain is physical. */
#define QK_DISTANCES (QK_BIT(QK_LUMINOSITY_DISTANCE) | QK_BIT(QK_REDSHIFT))
#define QK_PHYSICAL_LENGTHS QK_BITS(QK_SEMI_MAJOR_AXIS_KM, QK_PERIASTRON_KM)
#define QK_TIMED_SIZES                                                                             \
  (QK_BITS(QK_ORBITAL_FREQUENCY, QK_RADIAL_PERIOD) | QK_BIT(QK_GW_FREQUENCY) |                     \
   QK_BITS(QK_WEN_FREQUENCY, QK_LIFETIME))
#define QK_SIZES (QK_BITS(QK_X, QK_PERIASTRON) | QK_TIMED_SIZES | QK_PHYSICAL_LENGTHS)
#define QK_SHAPES (QK_BIT(QK_ECCENTRICITY) | QK_BIT(QK_E_GW))
#define QK_INTEGRALS QK_BITS(QK_BINDING_ENERGY, QK_ANGULAR_MOMENTUM)
#define QK_STAND_INS QK_BITS(QK_GW_FREQUENCY, QK_E_GW)
#define QK_TIDES QK_BITS(QK_LAMBDA_1, QK_LAMBDA_2)
#define QK_IMPLICIT QK_BITS(QK_LIFETIME, QK_E_GW)
/* Tables with such headings ran before these were parameters, and must give the same numbers. */
#define QK_ONLY_THROUGH_COLUMNS QK_BITS(QK_WEN_FREQUENCY, QK_LAMBDA_2)

/* Of a set that is not empty. */
static inline qk_parameter qk_first_parameter(qk_parameter_set set) {
  return (qk_parameter)__builtin_ctzll(set);
}

static inline int qk_parameter_count(qk_parameter_set set) {
  return __builtin_popcountll(set);
}

typedef struct {
  const char *name;
  const char *unit;
  const char *range; /* as users read it; its first and last characters say which ends are open */
  double min, max;
  double fallback; /* the value when not given; NaN where there is no default */
  const char *description;
  qk_parameter stands_for; /* only of those in QK_STAND_INS */
} qk_parameter_info;

extern const qk_parameter_info qk_parameters[QK_PARAMETER_COUNT];

typedef struct {
  qk_parameter_set given;
  double value[QK_PARAMETER_COUNT];
} qk_point;

/* A point with nothing given: every value is its fallback. */
qk_point qk_default_point(void);

/* The parameter of exactly this name, or QK_PARAMETER_COUNT. */
qk_parameter qk_parameter_named(const char *name);

/* Those given, with those that they stand for: chi_1 for a_1, mass_1 for mass_1_source. */
qk_parameter_set qk_parameters_implied(qk_parameter_set given);

/* Those that a result holds: also the other masses, the spins and a redshift that was needed. */
qk_parameter_set qk_parameters_stored(qk_parameter_set given);

/* Those that take their default, as nothing given fixes them. A Λ that is not given is no part of a
 * binary, and one that is fixes its κ. */
qk_parameter_set qk_parameter_defaults(qk_parameter_set given);

typedef struct {
  char text[640];
} qk_name_list;

qk_name_list qk_parameter_names(qk_parameter_set set, const char *separator);

/* Whether the value is in range. The message gives the value and the cause, but not the key. */
bool qk_parameter_check(qk_parameter parameter, double value, qk_error *error);

/* Whether these keys describe a binary: masses, one size, and a mass behind each physical unit.
 * On failure `culprit` is a key at fault, or QK_PARAMETER_COUNT when one is only missing. */
bool qk_parameter_set_check(qk_parameter_set given, qk_parameter *culprit, qk_error *error);

#define QK_ZERO_REDSHIFT "a redshift of 0 gives no distance: give luminosity_distance too"

/* The same in parts, each of which can fail by itself. */
enum { QK_PARAMETER_RULE_COUNT = 6 };
bool qk_parameter_rule_check(int rule, qk_parameter_set given, qk_parameter *culprit,
                             qk_error *error);

#endif
