/* Formats that are not read, and how to export a table from each. */
#ifndef QK_FORMATS_H
#define QK_FORMATS_H

#include "base/error.h"
#include "text/span.h"

/* Fails, with advice on exporting, if a file's first bytes show such a format. The message does not
 * name the file. */
bool qk_check_plain_text(qk_span start, qk_error *error);

#endif
