/* The steps that fill in a selection, in their order. Each adds to its `faults`. */
#ifndef QK_SELECT_H
#define QK_SELECT_H

#include "columns/selection.h"

/* Chooses the columns, from the headings alone. With `units_by_row`, the file's reader can check
 * each cell of a column X against a column X_unit. */
void qk_select_columns(qk_selection *selection, bool units_by_row);
/* The part of that step for a study with no `columns`, where the headings say which parameters are
 * given. */
void qk_select_by_headings(qk_selection *selection);

/* Finds the factor that converts each chosen column to its parameter's unit. */
void qk_select_units(qk_selection *selection);

/* The masses and ratios, from the most to the least wanted. It ends in QK_PARAMETER_COUNT. */
extern const qk_parameter qk_mass_preference[];

/* Whether `mass` says anything that those given do not. */
bool qk_mass_is_needed(qk_parameter mass, qk_parameter_set given);

#endif
