/* Feeds the scanner a study's lines, and those of the files that it includes. */
#ifndef QK_INCLUDES_H
#define QK_INCLUDES_H

#include "study/tokens.h"

/* Reads a study and the files that it includes into tokens. Free those even after a failure. */
bool qk_tokens_read(qk_tokens *tokens, const char *path, qk_buffer *notes, qk_error *error);

/* The same for one line in memory, which has no includes, and whose tokens have no file or
 * line. */
bool qk_tokens_of(qk_tokens *tokens, const char *line, qk_error *error);

#endif
