/* Feeds the scanner a study's lines, and those of the files that it includes. */
#ifndef QK_INCLUDES_H
#define QK_INCLUDES_H

#include "study/tokens.h"

/* Free the tokens even after a failure. */
bool qk_tokens_read(qk_tokens *tokens, const char *path, qk_buffer *notes, qk_error *error);

#endif
