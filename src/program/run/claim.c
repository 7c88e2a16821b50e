/* Decides whether a run may write to its output, and then creates it or prepares to resume it. */
#include "run/claim.h"

#include "result/create.h"
#include "result/journal.h"
#include "run/plain.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Fails if `path` is the same file as `input`. They are compared by device and inode, so that no
 * link hides it. */
static bool spares_input(const char *path, const char *input, qk_error *error) {
  struct stat written;
  struct stat read;
  return stat(path, &written) != 0 || stat(input, &read) != 0 || written.st_dev != read.st_dev ||
         written.st_ino != read.st_ino ||
         QK_FAIL(error, "cannot write to %s: it is %s, an input of this study", path, input);
}

/* Fails if the result, or a file that a run makes beside it, would overwrite one of the study's
 * inputs. */
static bool spares_inputs(const qk_study *study, const char *path, qk_error *error) {
  for (size_t k = 0; k < study->input_count; k++) {
    if (!spares_input(path, study->input_paths[k], error))
      return false;
    for (qk_side_file kind = 0; kind < QK_SIDE_FILE_COUNT; kind++) {
      qk_path side;
      if (!qk_side_path(path, kind, &side, error) ||
          !spares_input(side.text, study->input_paths[k], error))
        return false;
    }
  }
  return true;
}

/* Fails unless the options allow the run to write to `path`. `resuming` is set if a file there is
 * to be continued. */
static bool may_touch(const qk_run_options *options, const char *path, bool *resuming,
                      qk_error *error) {
  struct stat file;
  *resuming = false;
  if (stat(path, &file) != 0)
    return true;
  if (!S_ISREG(file.st_mode))
    return QK_FAIL(error, "cannot write to %s: it is not a regular file", path);
  if (!options->resume && !options->overwrite)
    return QK_FAIL(error, "%s exists: add --resume to continue it, or --overwrite to replace it",
                   path);
  *resuming = options->resume && file.st_size > 0;
  return *resuming || access(path, W_OK) == 0 ||
         QK_FAIL(error, "cannot replace %s: %s", path, strerror(errno));
}

/* Locks the result against other programs, and warns if the file system cannot do so. */
static bool guard(const char *path, qk_lock *lock, qk_error *error) {
  if (!qk_lock_guard(path, lock, error))
    return false;
  if (!lock->enforced)
    qk_print_plain(stderr,
                   "qkep: warning: this file system has no locks, so a second job on %s, or any "
                   "other writer, would not be refused\n",
                   path);
  else if (!lock->guarded)
    qk_print_plain(stderr,
                   "qkep: note: on this file system other programs cannot be kept from writing to "
                   "%s: open it only to read until the run ends\n",
                   path);
  return true;
}

bool qk_output_claim(const qk_run_options *options, const qk_study *study, int ranks,
                     bool simd_forced, qk_output *output, qk_lock *lock, qk_error *error) {
  const char *path = output->path;
  bool resuming = false;
  if (!qk_path_resolve(options->output_path ? options->output_path : study->output_path,
                       output->path, error) ||
      !spares_inputs(study, path, error) || !may_touch(options, path, &resuming, error))
    return false;
  if (!qk_lock_take(path, lock, error)) /* a finished file needs none */
    return resuming && lock->read_only && qk_resume_inspect(study, simd_forced, output, error) &&
           output->work.points == 0;
  if (!may_touch(options, path, &resuming, error)) /* another job may have made it meanwhile */
    return false;
  if (resuming)
    return qk_journal_recover(path, error) &&
           qk_resume_inspect(study, simd_forced, output, error) &&
           (output->work.points == 0 ||
            (guard(path, lock, error) && qk_resume_prepare(study, ranks, output, error)));
  const uint64_t points = study->plan.space.point_count;
  const qk_run_facts run = {qk_kernel_for(output->simd)->name, ranks, 0};
  output->work = (qk_work){.gaps = {{0, points}}, .count = 1, .points = points};
  return qk_result_create(path, study, &run, error) && guard(path, lock, error);
}
