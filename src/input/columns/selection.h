/* Which of a file's columns are read, and in what units, whatever the file's format. */
#ifndef QK_SELECTION_H
#define QK_SELECTION_H

#include "columns/file_column.h"
#include "text/buffer.h"

typedef struct {
  const qk_table_request *request;
  qk_file_column *columns;
  size_t count;
  size_t border; /* 1 if a bar begins each row: the empty cell before it has no number */
  bool headless;

  qk_parameter_set parameters;
  qk_parameter_set checked; /* masses beyond the two that are needed, which must agree with them */
  size_t column[QK_PARAMETER_COUNT]; /* of each parameter that is read or checked */
  double factor[QK_PARAMETER_COUNT]; /* from the column's unit to the parameter's */
  qk_parameter_set assumed;          /* read from a column of another name, with no unit stated */
  qk_stated_unit doubts[QK_PARAMETER_COUNT]; /* see qk_selection_doubt_unit; no place if none */
  size_t name_column;
  size_t kept_column[QK_MOST_KEPT];

  qk_buffer faults; /* a line for each fault */
} qk_selection;

/* With `count` blank columns, for the file's reader to describe. Free it even after a failure. */
bool qk_selection_start(qk_selection *selection, const qk_table_request *request, size_t count,
                        qk_error *error);
void qk_selection_free(qk_selection *selection);

static inline qk_heading qk_selection_heading(const qk_selection *selection, size_t column) {
  return qk_heading_of(qk_span_of(selection->columns[column].heading));
}

static inline qk_parameter_set qk_selection_given(const qk_selection *selection) {
  return selection->parameters | selection->request->elsewhere;
}

/* Returns the column whose heading is most like `wanted`, and sets `rival` to another that is just
 * as like it. Either may be QK_NO_COLUMN. */
size_t qk_selection_find(const qk_selection *selection, qk_span wanted, size_t *rival);

/* The column X, for a name such as X_unit; else QK_NO_COLUMN. */
size_t qk_selection_owner_of_unit(const qk_selection *selection, qk_span name);

/* Records a doubt: the file mentions a unit that may be this column's, or with QK_NO_COLUMN any
 * column's. Nothing is converted on that evidence. But if it could change a parameter for which no
 * unit is stated, the study must give one. */
void qk_selection_doubt_unit(qk_selection *selection, size_t column, qk_span unit,
                             const char *place);

/* Whether a redshift is given, or a column may hold one. */
bool qk_selection_has_redshift(const qk_selection *selection);

/* Whether a parameter is read from the column; and whether anything is. */
bool qk_selection_reads_number(const qk_selection *selection, size_t column);
bool qk_selection_uses(const qk_selection *selection, size_t column);

/* The first unit that the file states for a column; empty if there is none. */
qk_span qk_selection_unit(const qk_selection *selection, size_t column);

/* Adds a line to `faults`: about a column, unless that is QK_NO_COLUMN. */
void qk_selection_complain(qk_selection *selection, size_t column, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
