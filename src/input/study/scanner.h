/* Cuts the lines of one file into tokens. */
#ifndef QK_SCANNER_H
#define QK_SCANNER_H

#include "study/tokens.h"

typedef struct {
  qk_tokens *tokens;
  uint32_t file, line;
  qk_span rest;          /* of the line */
  uint32_t comment_line; /* where a block comment that is still open began, or 0 */
  bool foreign_string;   /* a string in the line is not ASCII */
} qk_scanner;

/* Adds tokens up to the end of the line, or up to an @, which it leaves in `rest`.
 * No message here names the file or the line. */
bool qk_scan_tokens(qk_scanner *scanner, qk_error *error);

/* Takes `@include "name"` off the start of `rest`, and appends the name. */
bool qk_scan_include(qk_scanner *scanner, qk_buffer *name, qk_error *error);

#endif
