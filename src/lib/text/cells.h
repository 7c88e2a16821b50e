/* Splits one line of a table into cells. */
#ifndef QK_CELLS_H
#define QK_CELLS_H

#include "text/span.h"

enum { QK_MOST_CELLS = 4096 };

/* Delimiters in the order to try them. A space stands for any run of spaces and tabs, and a line
 * end for a table of one column. */
#define QK_DELIMITERS "\t;,| \n"

typedef struct {
  qk_span text; /* trimmed, and without its quotes; a quote inside is still doubled */
  bool quoted;
} qk_cell;

typedef enum {
  QK_SPLIT_DONE,
  QK_SPLIT_OPEN_QUOTE,
  QK_SPLIT_TEXT_AFTER_QUOTE,
  QK_SPLIT_TOO_MANY
} qk_split;

typedef struct {
  size_t count;
  size_t filled; /* the number of cells up to the last that is not empty */
  qk_cell cell[QK_MOST_CELLS];
} qk_cells;

/* The length of a column number such as "#5:" or "5." before a heading, as the cluster code CMC
 * writes them; 0 if there is none. */
size_t qk_numbering_size(qk_span text);

/* Splits a line at a delimiter. The cells point into the line. With spaces as the delimiter, a #
 * after the first cell begins a comment, unless it numbers a heading. */
qk_split qk_cells_split(qk_cells *cells, qk_span line, char delimiter);

/* Whether the line begins with #, % or //. If so, these are taken off.
 * A spreadsheet's error, such as #N/A, is no comment. */
bool qk_uncomment(qk_span *line);

/* Whether the line is blank, only delimiters, or a rule of dashes. */
bool qk_is_filler(qk_span line);

/* Whether a cell marks a missing value: empty, nan, *, -- and the like. */
bool qk_is_gap(qk_span cell);

#endif
