/* Prints text that came from a file, without letting it command the terminal. */
#ifndef QK_PLAIN_H
#define QK_PLAIN_H

#include <stdio.h>

/* As fprintf, with a '?' for each control character but newline and tab, C1 included, and for each
 * byte that is not UTF-8. */
void qk_print_plain(FILE *stream, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif
