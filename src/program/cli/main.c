/* The `qkep` command: chooses the subcommand, and reports its error. */
#include "cli/commands.h"
#include "result/builds.h"
#include "run/plain.h"
#include "version.h"

#include <gsl/gsl_errno.h>
#include <stdio.h>
#include <string.h>

static const struct {
  const char *name;
  qk_exit (*function)(int, char **, qk_error *);
} commands[] = {
    {"run", qk_command_run},
    {"check", qk_command_check},
    {"point", qk_command_point},
    {"info", qk_command_info},
};

static qk_exit dispatch(int argc, char **argv, qk_error *error) {
  for (int k = 1; k < argc; k++)
    if (strcmp(argv[k], "--help") == 0 || strcmp(argv[k], "-h") == 0 ||
        (k == 1 && strcmp(argv[k], "help") == 0)) {
      qk_print_help();
      return QK_EXIT_DONE;
    }
  if (argc == 2 && strcmp(argv[1], "--version") == 0) {
    char libraries[256];
    qk_library_versions(libraries, sizeof libraries);
    (void)printf("qkep %s (%s)\n%s\n", QK_VERSION, QK_COMMIT, libraries);
    return QK_EXIT_DONE;
  }
  for (size_t k = 0; argc > 1 && k < sizeof commands / sizeof commands[0]; k++)
    if (strcmp(argv[1], commands[k].name) == 0)
      return commands[k].function(argc - 2, argv + 2, error);
  qk_error_set(error, "%s%s: expected run, check, point or info; see qkep --help",
               argc > 1 ? "unknown command " : "no command", argc > 1 ? argv[1] : "");
  return QK_EXIT_BAD_INPUT;
}

int main(int argc, char **argv) {
  (void)gsl_set_error_handler_off(); /* it aborts; results are checked instead */
  qk_error error = {""};
  const qk_exit status = dispatch(argc, argv, &error);
  if (status != QK_EXIT_DONE && error.message[0])
    qk_print_plain(stderr, "qkep: %s\n", error.message);
  /* Writes to standard output are checked here, once. */
  if ((fflush(stdout) != 0 || ferror(stdout)) && status == QK_EXIT_DONE) {
    (void)fputs("qkep: cannot write to standard output\n", stderr);
    return QK_EXIT_FAILED;
  }
  return (int)status;
}
