/* Units as astronomers spell them, and the way from each to a parameter's own. */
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
  qk_parameter parameter; /* not the same for a size in M that is given as a physical length */
  double factor;
} qk_conversion;

/* The factor from `unit` to the one named `own`. The message has no place. */
bool qk_unit_factor(qk_span unit, const char *own, double *factor, qk_error *error);

/* Where the unit begins in "30deg" or "1.5 day"; the end of the text if it has none. */
const char *qk_unit_after_number(qk_span text);

/* The message names the parameter and the unit, but no place. */
bool qk_conversion_of(qk_parameter parameter, qk_span unit, qk_conversion *conversion,
                      qk_error *error);

#endif
