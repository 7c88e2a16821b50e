/* What the heading of a catalogue's column means. */
#ifndef QK_HEADING_H
#define QK_HEADING_H

#include "text/spelling.h"

typedef struct {
  qk_word word;           /* without the unit */
  qk_span unit;           /* from "mass_1 (Msun)" or "mass_1 [Msun]"; often empty */
  qk_parameter parameter; /* QK_PARAMETER_COUNT if it is none */
  bool is_name;
} qk_heading;

qk_heading qk_heading_of(qk_span text);

/* Whether this spells the parameter's unit. An empty unit always does. */
bool qk_unit_fits(qk_parameter parameter, qk_span unit);

/* The same, with a message that names the parameter. */
bool qk_unit_check(qk_parameter parameter, qk_span unit, qk_error *error);

/* The parameter that an unknown heading was probably meant to be, or QK_PARAMETER_COUNT.
 * `columns` are the table's, and `given` also has those of the study. */
qk_parameter qk_heading_mistaken_for(const qk_heading *heading, qk_parameter_set columns,
                                     qk_parameter_set given);

#endif
