/* Whether a row's values, each in its range, fit together. */
#ifndef QK_ROW_CHECK_H
#define QK_ROW_CHECK_H

#include "columns/selection.h"

/* Checks a row, which is indexed by parameter. On failure, `culprit` is the parameter to blame, and
 * the caller adds the file and the line to the message. */
bool qk_row_check(const qk_selection *selection, const double *row, qk_parameter *culprit,
                  qk_error *error);

#endif
