/* The commands. Each takes the words after its name, and sets `error` when it returns 1 or 2
 * without having spoken for itself. */
#ifndef QK_COMMANDS_H
#define QK_COMMANDS_H

#include "base/error.h"
#include "run/run.h"

qk_exit qk_command_run(int count, char **words, qk_error *error);
qk_exit qk_command_check(int count, char **words, qk_error *error);
qk_exit qk_command_point(int count, char **words, qk_error *error);
qk_exit qk_command_info(int count, char **words, qk_error *error);

void qk_print_help(void);

/* For a command that takes one file and no option. */
static inline bool qk_one_file(int count, char **words, const char *usage, qk_error *error) {
  return (count == 1 && words[0][0] != '-') || QK_FAIL(error, "usage: %s", usage);
}

#endif
