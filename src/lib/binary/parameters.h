/* The parameters of one binary: the one table that parsing, checks, help and the file come from. */
#ifndef QK_PARAMETERS_H
#define QK_PARAMETERS_H

#include "base/error.h"

#include <stdint.h>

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
  QK_PARAMETER_COUNT
} qk_parameter;

typedef uint32_t qk_parameter_set;
#define QK_BIT(parameter) ((qk_parameter_set)1 << (parameter))

/* Those in solar masses. With none of them, a study is in units of the total mass. */
#define QK_PHYSICAL_MASSES                                                                         \
  (QK_BIT(QK_MASS_1) | QK_BIT(QK_MASS_2) | QK_BIT(QK_TOTAL_MASS) | QK_BIT(QK_CHIRP_MASS))

typedef struct {
  const char *name;
  const char *unit;
  const char *range; /* as users read it; its first and last characters say which ends are open */
  double min, max;
  double fallback; /* the value when not given; NaN where there is no default */
  const char *description;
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

typedef struct {
  char text[384];
} qk_name_list;

qk_name_list qk_parameter_names(qk_parameter_set set, const char *separator);

/* Whether the value is in range. The message gives the value and the cause, but not the key. */
bool qk_parameter_check(qk_parameter parameter, double value, qk_error *error);

/* Whether these keys describe a binary: masses, one size, and a mass behind each physical unit.
 * On failure `culprit` is a key at fault, or QK_PARAMETER_COUNT when one is only missing. */
bool qk_parameter_set_check(qk_parameter_set given, qk_parameter *culprit, qk_error *error);

#endif
