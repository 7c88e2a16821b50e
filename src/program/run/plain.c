/* Replaces control characters in text before it is printed. */
#include "run/plain.h"

#include "text/span.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

/* Whether a character is unsafe to print. In UTF-8, the C1 controls are 0xc2 0x80 to 0xc2
 * 0x9f. */
static bool is_control(qk_span character) {
  const unsigned char *byte = (const unsigned char *)character.start;
  return (byte[0] < ' ' && byte[0] != '\n' && byte[0] != '\t') || byte[0] == 0x7f ||
         (byte[0] == 0xc2 && byte[1] < 0xa0) || !qk_is_utf8(character);
}

/* Replaces each such character by '?'. The text stays one string, so that it goes out in one
 * write and does not mix with other ranks' output. */
static void make_plain(char *text) {
  char *kept = text;
  for (qk_span rest = qk_span_of(text); rest.start < rest.end;) {
    const size_t size = qk_first_symbol(rest).size;
    const bool control = is_control((qk_span){rest.start, rest.start + size});
    memmove(kept, control ? "?" : rest.start, control ? 1 : size);
    kept += control ? 1 : size;
    rest.start += size;
  }
  *kept = '\0';
}

void qk_print_plain(FILE *stream, const char *format, ...) {
  va_list arguments;
  char *text = NULL;
  va_start(arguments, format);
  const int length = vasprintf(&text, format, arguments);
  va_end(arguments);
  if (length < 0) {
    (void)fputs("qkep: out of memory\n", stderr);
    return;
  }
  make_plain(text);
  (void)fputs(text, stream);
  free(text);
}
