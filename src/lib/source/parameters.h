/* The parameters of one binary, the sets that they fall into, and which of them go together. */
#ifndef QK_PARAMETERS_H
#define QK_PARAMETERS_H

#include "base/error.h"
#include "source/parameter_table.h"

#include <stdint.h>

#define QK_PARAMETER_ENUMERATOR(with, identifier, ...) QK_##identifier,
typedef enum { QK_PARAMETERS(QK_PARAMETER_ENUMERATOR, 0) QK_PARAMETER_COUNT } qk_parameter;

/* QK_OF_BODY(TILT, body) is QK_TILT_1 if `body` is 0, and QK_TILT_2 if it is 1. */
#define QK_OF_BODY(stem, body) ((body) ? QK_##stem##_2 : QK_##stem##_1)
/* QK_IN_PLANE(X, body) is QK_CHI_1_X or QK_CHI_2_X. */
#define QK_IN_PLANE(axis, body) ((body) ? QK_CHI_2_##axis : QK_CHI_1_##axis)

typedef uint64_t qk_parameter_set;
_Static_assert(QK_PARAMETER_COUNT <= 8 * sizeof(qk_parameter_set), "widen qk_parameter_set");
#define QK_BIT(parameter) ((qk_parameter_set)1 << (parameter))

/* The set of the parameters that are of any of these kinds, as a constant expression. */
#define QK_SET_OF(kinds) (0 QK_PARAMETERS(QK_BIT_IF_OF, kinds))
#define QK_BIT_IF_OF(wanted, identifier, name, kinds, ...)                                         \
  +((qk_parameter_set)(((kinds) & (wanted)) != 0) << QK_##identifier) /* NOLINT(*-parentheses) */

#define QK_DETECTOR_MASSES QK_SET_OF(QK_IS_DETECTOR_MASS)
#define QK_SOURCE_MASSES QK_SET_OF(QK_IS_SOURCE_MASS)
/* The masses in solar masses. With none of them, a study is in units of the total mass. */
#define QK_PHYSICAL_MASSES QK_SET_OF(QK_IS_DETECTOR_MASS | QK_IS_SOURCE_MASS)
#define QK_RATIOS QK_SET_OF(QK_IS_RATIO)
/* With either distance, the strain is physical. */
#define QK_DISTANCES QK_SET_OF(QK_IS_DISTANCE)
#define QK_PHYSICAL_LENGTHS QK_SET_OF(QK_IS_SIZE_IN_KM)
#define QK_TIMED_SIZES QK_SET_OF(QK_IS_TIMED_SIZE)
#define QK_SIZES QK_SET_OF(QK_IS_SIZE_IN_M | QK_IS_SIZE_IN_KM | QK_IS_TIMED_SIZE)
#define QK_SHAPES QK_SET_OF(QK_IS_SHAPE)
#define QK_INTEGRALS QK_SET_OF(QK_IS_INTEGRAL)
#define QK_STAND_INS QK_SET_OF(QK_IS_STAND_IN)
#define QK_TIDES QK_SET_OF(QK_IS_TIDE)
#define QK_IMPLICIT QK_SET_OF(QK_IS_IMPLICIT)
#define QK_FOR_PRECESSION QK_SET_OF(QK_IS_FOR_PRECESSION)
#define QK_IN_PLANE_OF(body) (QK_BIT(QK_IN_PLANE(X, body)) | QK_BIT(QK_IN_PLANE(Y, body)))
#define QK_IN_PLANE_SPINS (QK_IN_PLANE_OF(0) | QK_IN_PLANE_OF(1))
/* Tables with such headings ran before these were parameters, and must give the same numbers. */
#define QK_ONLY_THROUGH_COLUMNS                                                                    \
  ((~(qk_parameter_set)0 >> (64 - QK_PARAMETER_COUNT)) & ~QK_SET_OF(QK_IS_HEADING))

/* Whether these parameters place the source on the sky. */
static inline bool qk_has_position(qk_parameter_set given) {
  return (given & QK_BIT(QK_RA)) && (given & (QK_BIT(QK_DEC) | QK_BIT(QK_SIN_DEC)));
}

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
  char text[1024];
} qk_name_list;

qk_name_list qk_parameter_names(qk_parameter_set set, const char *separator);

/* Whether the value is in range. The message gives the value and the cause, but not the key. */
bool qk_parameter_check(qk_parameter parameter, double value, qk_error *error);

/* Whether these keys describe a binary: masses, one size, and a mass behind each physical unit.
 * On failure `culprit` is a key at fault, or QK_PARAMETER_COUNT when one is only missing. */
bool qk_parameter_set_check(qk_parameter_set given, qk_parameter *culprit, qk_error *error);

/* The same check in parts, each of which can fail by itself. */
enum { QK_PARAMETER_RULE_COUNT = 7 };
bool qk_parameter_rule_check(int rule, qk_parameter_set given, qk_parameter *culprit,
                             qk_error *error);

/* Fails for a redshift of 0 that is the only distance given. The message does not name the key. */
bool qk_redshift_check(qk_parameter_set given, double redshift, qk_error *error);

#endif
