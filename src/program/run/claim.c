#include "run/claim.h"

#include "result/create.h"
#include "result/reader.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Ranks may start in other folders, and two names for one file must share a lock. */
static bool resolve(const char *path, char resolved[PATH_MAX], qk_error *error) {
  if (realpath(path, resolved))
    return true;
  char folder[PATH_MAX] = "";
  if (errno != ENOENT || (path[0] != '/' && !getcwd(folder, sizeof folder)))
    return QK_FAIL(error, "cannot create %s: %s", path, strerror(errno));
  return snprintf(resolved, PATH_MAX, "%s%s%s", folder, folder[0] ? "/" : "", path) < PATH_MAX ||
         QK_FAIL(error, "cannot create %s: the path is too long", path);
}

static bool is_same_file(const struct stat *file, const char *path) {
  struct stat other;
  return path && stat(path, &other) == 0 && other.st_dev == file->st_dev &&
         other.st_ino == file->st_ino;
}

static int line_length(const char *line) {
  return (int)strcspn(line, "\n");
}

static const char *next_line(const char *line) {
  line += line_length(line);
  return line + (*line == '\n');
}

/* The line of `text` that has the key of `line`, or NULL. */
static const char *same_key(const char *text, const char *line) {
  const size_t key = strcspn(line, "=\n") + 1;
  for (; *text; text = next_line(text))
    if (strncmp(text, line, key) == 0)
      return text;
  return NULL;
}

static void add_difference(qk_error *error, const char *in_file, const char *in_study) {
  const size_t used = strlen(error->message);
  in_file = in_file ? in_file : "(not set)";
  in_study = in_study ? in_study : "(not set)";
  (void)snprintf(error->message + used, sizeof error->message - used,
                 "\n  file:  %.*s\n  study: %.*s", line_length(in_file), in_file,
                 line_length(in_study), in_study);
}

static bool check_identity(const char *path, const char *in_file, const char *in_study,
                           qk_error *error) {
  if (strcmp(in_file, in_study) == 0)
    return true;
  qk_error_set(error, "cannot resume %s: it was made by a different study", path);
  for (const char *line = in_file; *line; line = next_line(line)) {
    const char *twin = same_key(in_study, line);
    if (!twin || line_length(twin) != line_length(line) ||
        strncmp(twin, line, (size_t)line_length(line)) != 0)
      add_difference(error, line, twin);
  }
  for (const char *line = in_study; *line; line = next_line(line))
    if (!same_key(in_file, line))
      add_difference(error, NULL, line);
  return false;
}

static void keep_kernel(const char *name, bool forced, qk_output *output) {
  const qk_simd earlier = qk_simd_named(name);
  if (earlier <= output->simd && !forced)
    output->simd = earlier;
  if (earlier != output->simd)
    (void)fprintf(
        stderr,
        "qkep: warning: the file was begun with the %s kernel and goes on with %s, so the "
        "last bits of its series will differ from an unbroken run's\n",
        name, qk_kernel_for(output->simd)->name);
}

static bool check_resume(const qk_study *study, bool simd_forced, qk_output *output,
                         qk_error *error) {
  qk_reader reader;
  if (!qk_reader_open(output->path, &reader, error))
    return QK_FAIL_WITHIN(error, "cannot resume: ");
  char *identity = qk_reader_attribute(&reader, "study_identity", error);
  char *kernel = identity ? qk_reader_attribute(&reader, "kernel", error) : NULL;
  const bool ok = kernel && check_identity(output->path, identity, study->identity, error) &&
                  qk_reader_done_prefix(&reader, &output->first_point, error);
  if (ok && output->first_point < study->plan.space.point_count)
    keep_kernel(kernel, simd_forced, output);
  free(identity);
  free(kernel);
  qk_reader_close(&reader);
  return ok;
}

static bool may_touch(const qk_run_options *options, const qk_study *study, const char *path,
                      const struct stat *file, qk_error *error) {
  if (!S_ISREG(file->st_mode))
    return QK_FAIL(error, "cannot write to %s: it is not a regular file", path);
  if (is_same_file(file, options->study_path) || is_same_file(file, study->table_path))
    return QK_FAIL(error, "cannot write to %s: it is an input of this study", path);
  if (!options->resume && !options->overwrite)
    return QK_FAIL(error, "%s exists: add --resume to continue it, or --overwrite to replace it",
                   path);
  return options->resume || access(path, W_OK) == 0 ||
         QK_FAIL(error, "cannot replace %s: %s", path, strerror(errno));
}

bool qk_output_claim(const qk_run_options *options, const qk_study *study, int ranks,
                     bool simd_forced, qk_output *output, qk_lock *lock, qk_error *error) {
  const char *path = output->path;
  struct stat file;
  if (!resolve(options->output_path ? options->output_path : study->output_path, output->path,
               error) ||
      (stat(path, &file) == 0 && !may_touch(options, study, path, &file, error)) ||
      !qk_lock_take(path, lock, error))
    return false;
  if (!lock->enforced)
    (void)fprintf(stderr,
                  "qkep: warning: this file system has no locks, so a second job on %s would not "
                  "be refused\n",
                  path);
  const bool exists = stat(path, &file) == 0; /* again: another job may have made it meanwhile */
  if (exists && !may_touch(options, study, path, &file, error))
    return false;
  const bool resuming = exists && options->resume && file.st_size > 0;
  if (resuming && !check_resume(study, simd_forced, output, error))
    return false;
  const qk_run_facts run = {qk_kernel_for(output->simd)->name, ranks, 0};
  if (!resuming)
    return qk_result_create(path, study, &run, error);
  return output->first_point == study->plan.space.point_count ||
         (qk_disk_reserve(path, error) && qk_result_stamp(path, &run, error));
}
