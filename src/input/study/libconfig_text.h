/* The text that libconfig is given: a study's structure, with token i on line i + 1, key i named
 * "k<i>" and value i written as the integer i. libconfig wraps large integers, joins strings and
 * cannot mix 0 with 0.5, so it is never shown a real value. */
#ifndef QK_LIBCONFIG_TEXT_H
#define QK_LIBCONFIG_TEXT_H

#include "study/tokens.h"

/* Writes the tokens as text for libconfig. It also checks that brackets match, the limits on
 * nesting and keys, and commas in lists. */
bool qk_libconfig_text_write(const qk_tokens *tokens, qk_buffer *structure, qk_error *error);

/* The message for a syntax error that libconfig met at this token. */
void qk_libconfig_text_explain(const qk_tokens *tokens, size_t index, qk_error *error);

#endif
