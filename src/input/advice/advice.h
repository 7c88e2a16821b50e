/* What the user is told about a table's columns: refusals, notes, and a block to paste into the
 * study. Call these functions in the order of this file, once the columns and their units have been
 * selected. */
#ifndef QK_ADVICE_H
#define QK_ADVICE_H

#include "columns/selection.h"

/* Fills in what each column's heading suggests. Nothing is ever read on the strength of it. */
bool qk_recognise_columns(qk_selection *selection, qk_error *error);

/* Checks that the selected columns describe a binary, and that none which was meant is left out. It
 * adds a line to the selection's `faults` for each problem. */
void qk_selection_check(qk_selection *selection);

/* Returns true if the selection has no faults. Otherwise the message lists them and, if the study
 * has no `columns`, proposes some. `place` names the file, with the header's line if it has one. */
bool qk_selection_conclude(const qk_selection *selection, const char *place, qk_error *error);

/* Appends a `table` group to paste. Whatever is in doubt is "?", which no study takes. */
void qk_propose_table(const qk_selection *selection, qk_buffer *text);

/* Says which columns are ignored, what took defaults, and what was assumed. */
void qk_selection_add_notes(const qk_selection *selection, const char *path, qk_buffer *notes);

#endif
