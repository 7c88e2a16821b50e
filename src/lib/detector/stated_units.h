/* What a noise file says of its units, in headings or in prose. Each unit is used or refused. */
#ifndef QK_STATED_UNITS_H
#define QK_STATED_UNITS_H

#include "text/sheet.h"

typedef struct {
  double size;   /* in Hz, 1/Hz or 1/√Hz */
  uint64_t line; /* that gives the column this unit, or 0 */
  /* Another unit that the file mentions without tying it to the column. */
  qk_excerpt doubt;
  uint64_t doubt_line;
} qk_column_unit;

/* Starts as zeros, but for `amplitude`. */
typedef struct {
  bool amplitude; /* as the user says */
  qk_column_unit frequency, density;
  bool density_is_mentioned; /* in prose, and in the unit that the user says */
} qk_stated_units;

/* Whether the text could head the column of frequencies, or give its unit. */
bool qk_heads_frequency(qk_span text);

/* These two take text from the sheet's line, which their messages name. */
bool qk_stated_units_read_headings(qk_stated_units *units, const qk_sheet *sheet, qk_span frequency,
                                   qk_span density, qk_error *error);
bool qk_stated_units_read_prose(qk_stated_units *units, const qk_sheet *sheet, qk_span text,
                                qk_error *error);

/* Sets both sizes, or fails for a doubt that remains. Prose is not taken to speak of the density
 * unless the file has only one. */
bool qk_stated_units_conclude(qk_stated_units *units, bool has_one_density, const char *path,
                              qk_error *error);

#endif
