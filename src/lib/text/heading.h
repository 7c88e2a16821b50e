/* A column's heading: its title and its unit. */
#ifndef QK_HEADING_H
#define QK_HEADING_H

#include "text/spelling.h"

typedef struct {
  qk_span title;          /* without its number and unit */
  qk_word word;           /* of the title */
  qk_span unit;           /* from "mass_1 (Msun)" or "mass_1 [Msun]"; often empty */
  qk_parameter parameter; /* that this name alone gives; QK_PARAMETER_COUNT if it is none */
  bool is_name;
} qk_heading;

qk_heading qk_heading_of(qk_span text);

/* The last word of a title such as "incl_deg" or "P/day", if it is a known unit; else empty. */
qk_span qk_heading_suffix(const qk_heading *heading);

/* 3 if the text is the wanted heading, 2 if it is but for a unit, 1 if but for its spelling; else
 * 0. */
int qk_heading_likeness(qk_span text, const char *wanted);

#endif
