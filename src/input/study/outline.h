/* The text that libconfig is given: a study's structure, with token i on line i + 1, key i named
 * "k<i>" and value i written as the integer i. libconfig wraps large integers, joins strings and
 * cannot mix 0 with 0.5, so it is never shown a real value. */
#ifndef QK_OUTLINE_H
#define QK_OUTLINE_H

#include "study/tokens.h"

/* Also checks that brackets match, the limits on nesting and keys, and commas in lists. */
bool qk_outline_write(const qk_tokens *tokens, qk_buffer *outline, qk_error *error);

/* The message for a syntax error that libconfig met at this token. */
void qk_outline_explain(const qk_tokens *tokens, size_t index, qk_error *error);

#endif
