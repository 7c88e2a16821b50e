/* Units as astronomers spell them, and the factors that convert them to the units of qkep's
 * parameters. */
#ifndef QK_UNITS_H
#define QK_UNITS_H

#include "source/parameters.h"
#include "text/span.h"

typedef enum {
  QK_PURE_NUMBER,
  QK_MASS_UNIT,
  QK_TIME_UNIT,
  QK_FREQUENCY_UNIT,
  QK_LENGTH_UNIT,
  QK_ANGLE_UNIT,
  QK_GEOMETRIC_UNIT,         /* M: the total mass, with G = c = 1 */
  QK_AMPLITUDE_DENSITY_UNIT, /* 1/√Hz; a power density, in 1/Hz, is a time */
} qk_unit_kind;

typedef struct {
  qk_unit_kind kind;
  double size; /* in Msun, s, Hz, km, rad, M or 1/√Hz */
} qk_unit;

/* A unit may be in brackets, and may follow a factor, as in "1e6 Msun". False if it is unknown. */
bool qk_unit_named(qk_span text, qk_unit *unit);

/* Whether the text is empty or only dashes, and so states no unit. */
bool qk_is_blank_unit(qk_span text);

qk_unit qk_unit_of(qk_parameter parameter);

/* A few units of the parameter, for messages. */
const char *qk_unit_examples(qk_parameter parameter);

typedef struct {
  qk_parameter parameter; /* the one asked for, or its stand-in in km for a physical length */
  double factor;
} qk_conversion;

/* Finds the factor that converts from `unit` to the unit named `own`. The message does not say
 * where the text came from. */
bool qk_unit_factor(qk_span unit, const char *own, double *factor, qk_error *error);

/* Where the unit begins in "30deg" or "1.5 day"; the end of the text if it has none. */
const char *qk_unit_after_number(qk_span text);

/* Finds how to convert a parameter that is given in `unit`. The message names both, but not where
 * they came from. */
bool qk_conversion_of(qk_parameter parameter, qk_span unit, qk_conversion *conversion,
                      qk_error *error);

#endif
