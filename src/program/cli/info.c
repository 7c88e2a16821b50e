/* `qkep info`: what is in a result file, how far it got, and what made it. */
#include "cli/commands.h"
#include "result/reader.h"
#include "run/plain.h"
#include "run/summary.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Further lines of the value stand under its first. */
static void print_attribute(const char *name, const char *value) {
  for (; *value; name = "") {
    const size_t length = strcspn(value, "\n");
    qk_print_plain(stdout, "%-15s %.*s\n", name, (int)length, value);
    value += length + (value[length] == '\n');
  }
}

/* Older files lack some of these, and an empty one is left out too. */
static bool print_attributes(const qk_reader *reader, qk_error *error) {
  static const char *const names[] = {
      "name",      "sampling",     "format_version", "version",       "commit", "toolchain",
      "libraries", "later_builds", "kernel",         "mixed_kernels", "ranks",  "created",
      "updated",   "wall_seconds", "defaults",       "corrections",   "notes"};
  for (size_t k = 0; k < sizeof names / sizeof names[0]; k++) {
    if (!qk_reader_has_attribute(reader, names[k]))
      continue;
    char *value = qk_reader_attribute(reader, names[k], error);
    if (!value)
      return false;
    print_attribute(names[k], value);
    free(value);
  }
  return true;
}

static void print_dataset(const qk_dataset_info *dataset, void *unused) {
  (void)unused;
  qk_print_plain(stdout, "  %-34s %" PRIu64, dataset->path, dataset->length);
  if (dataset->width)
    (void)printf(" x %" PRIu64, dataset->width);
  if (strcmp(dataset->unit, "1") != 0)
    qk_print_plain(stdout, "  [%s]", dataset->unit);
  (void)putchar('\n');
}

static bool print_all(const qk_reader *reader, qk_error *error) {
  if (!print_attributes(reader, error))
    return false;
  char *study = qk_reader_attribute(reader, "study_resolved", error);
  if (!study)
    return false;
  qk_print_plain(stdout, "\nStudy, with defaults filled in:\n%s\nDatasets:\n", study);
  free(study);
  if (!qk_reader_list(reader, print_dataset, NULL, error))
    return false;
  (void)putchar('\n');
  return qk_print_summary(reader, error);
}

qk_exit qk_command_info(int count, char **words, qk_error *error) {
  qk_reader reader;
  if (!qk_one_file(count, words, "qkep info FILE", error) ||
      !qk_reader_open(words[0], &reader, error))
    return QK_EXIT_BAD_INPUT;
  const bool ok = print_all(&reader, error);
  qk_reader_close(&reader);
  return ok ? QK_EXIT_DONE : QK_EXIT_BAD_INPUT;
}
