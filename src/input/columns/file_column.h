/* A catalogue's columns as its file describes them: their headings and units. */
#ifndef QK_FILE_COLUMN_H
#define QK_FILE_COLUMN_H

#include "columns/request.h"
#include "text/heading.h"

#define QK_NO_COLUMN SIZE_MAX

/* astropy writes the mask of column X as the column X.mask. */
#define QK_MASK_SUFFIX ".mask"

/* The parameter for which the request would read a column so headed, or QK_PARAMETER_COUNT. */
qk_parameter qk_heading_serves(qk_span text, const qk_table_request *request);

enum { QK_MOST_STATED_UNITS = 4 };

typedef struct {
  char text[QK_UNIT_SIZE];
  const char *place; /* for messages */
} qk_stated_unit;

typedef struct {
  char heading[QK_HEADING_SIZE];
  qk_stated_unit units[QK_MOST_STATED_UNITS]; /* those outside the heading */
  int unit_count;
  size_t mask, unit_column; /* other columns that describe each of its cells, or QK_NO_COLUMN */
  bool describes_another;

  /* What the heading alone suggests, for advice: the parameter that the column surely holds, the
   * one whose name it may misspell, and those that it may hold. QK_PARAMETER_COUNT stands for
   * none. */
  qk_parameter holds, slip_for;
  qk_parameter_set may_hold;
} qk_file_column;

/* A blank unit, or one that the column has already, adds nothing. */
void qk_file_column_add_unit(qk_file_column *column, qk_span unit, const char *place);

#endif
