/* A column's heading: its title and its unit. */
#ifndef QK_HEADING_H
#define QK_HEADING_H

#include "text/spelling.h"

typedef struct {
  qk_span title;          /* without its number and unit */
  qk_word word;           /* the title, in the normal form of qk_word_of */
  qk_span unit;           /* from "mass_1 (Msun)" or "mass_1 [Msun]"; often empty */
  qk_parameter parameter; /* the one that the title names exactly, or QK_PARAMETER_COUNT */
  bool is_name;           /* the column holds the rows' names */
} qk_heading;

qk_heading qk_heading_of(qk_span text);

/* The last word of a title such as "incl_deg" or "P/day", if it is a known unit; else empty. */
qk_span qk_heading_suffix(const qk_heading *heading);

/* How well a heading matches a wanted one: 3 if exactly, 2 if it only adds a unit or a number, 1 if
 * it also differs in letter case, spaces or hyphens, and otherwise 0. */
int qk_heading_likeness(qk_span text, const char *wanted);

#endif
