/* Checks that an earlier run's file belongs to this study, finds its missing points, and warns of
 * what has changed since. */
#include "run/resume.h"

#include "result/builds.h"
#include "result/corrections.h"
#include "result/disk.h"
#include "result/provenance.h"
#include "run/plain.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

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

/* Fails if the two identities differ, with a message that lists the settings in which they do.
 * An identity has a line "key = value" for each setting that the results depend on. */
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
  const size_t used = strlen(error->message);
  if (strstr(error->message, "file:  table = "))
    (void)snprintf(error->message + used, sizeof error->message - used,
                   "\nIf the table is unchanged, other columns of it are being read: give "
                   "`columns` just those in the file's attribute table_columns.");
  return false;
}

/* Goes on with the kernel that the file was begun with, if possible, and otherwise warns. */
static void keep_kernel(const char *name, bool forced, qk_output *output) {
  const qk_simd earlier = qk_simd_named(name);
  if (earlier <= output->simd && !forced)
    output->simd = earlier;
  if (earlier != output->simd)
    qk_print_plain(
        stderr,
        "qkep: warning: the file was begun with the %s kernel and goes on with %s, so the "
        "last bits of its series will differ from an unbroken run's\n",
        name, qk_kernel_for(output->simd)->name);
}

/* Goes on with 0.1.0's model of LISA's Galactic foreground if that release began the file, since
 * one file must not hold the SNRs of two foregrounds. */
static bool keep_foreground(const qk_reader *reader, const qk_study *study, qk_output *output,
                            qk_error *error) {
  const qk_detector_list *detectors = &study->plan.setup.detectors;
  if (!detectors->has_single || !qk_noise_is_between_fits(&detectors->of[0].noise))
    return true;
  char *version = qk_reader_attribute(reader, "version", error);
  const bool ok = version;
  output->nearest_fit = ok && strcmp(version, "0.1.0") == 0;
  free(version);
  if (output->nearest_fit)
    qk_print_plain(stderr,
                   "qkep: warning: the file was begun by qkep 0.1.0, and goes on with its Galactic "
                   "foreground, the fit for the nearest observing time. A new file would "
                   "interpolate the fits, which can change an SNR by tens of percent.\n");
  return ok;
}

/* Checks that each dataset has the size that the plan gives it. Optional ones may be absent. */
static bool check_datasets(const qk_reader *reader, const qk_plan *plan, qk_error *error) {
  qk_layout layout;
  qk_layout_of(plan, &layout);
  const uint64_t samples = layout.widths[QK_PER_SAMPLE];
  bool ok = qk_reader_holds(reader, "status", layout.points, error) &&
            (!samples || qk_reader_holds(reader, "sample", samples * sizeof(int64_t), error));
  for (const qk_field *field = layout.fields; ok && field < layout.fields + layout.count; field++)
    ok = (qk_is_optional(field) && !qk_reader_has(reader, field->path)) ||
         qk_reader_holds(reader, field->path,
                         layout.points * field->channels * field->width * field->size, error);
  return ok;
}

/* Chooses the kernel, and warns if it or the build differs from the first run's, or if some
 * statuses are damaged. */
static bool warn_of_changes(const qk_reader *reader, bool simd_forced, qk_output *output,
                            qk_error *error) {
  qk_build first;
  char *kernel = qk_reader_attribute(reader, "kernel", error);
  const bool ok = kernel && qk_first_build(reader, &first, error);
  if (ok)
    keep_kernel(kernel, simd_forced, output);
  free(kernel);
  if (ok && strcmp(first.text, qk_this_build().text) != 0)
    qk_print_plain(stderr,
                   "qkep: warning: the file was begun by another build, so last bits may differ "
                   "from an unbroken run's\n  file: %s\n  now:  %s\n",
                   first.text, qk_this_build().text);
  if (ok && output->work.damaged)
    qk_print_plain(stderr,
                   "qkep: warning: %s is damaged: %" PRIu64 " point%s a status that is unknown or "
                   "does not fit the data, and will be computed again. Other damage would not "
                   "show.\n",
                   output->path, output->work.damaged,
                   output->work.damaged == 1 ? " has" : "s have");
  return ok;
}

/* Warns if results that this study stores have been corrected since the file was begun. */
static bool warn_of_corrections(const qk_reader *reader, const qk_study *study, qk_error *error) {
  qk_buffer lines = {0};
  const bool ok = qk_corrections_lacking(reader, study, &lines, error);
  if (ok && lines.size > 0)
    qk_print_plain(stderr,
                   "qkep: warning: %s will mix corrected values with wrong ones. It was begun by "
                   "an earlier qkep, and a resume does not compute its finished points again. "
                   "These results have been corrected since:\n%s"
                   "  To have only corrected values, run the study again with --overwrite instead "
                   "of --resume, or with -o and a new file. docs/upgrading.md says how much each "
                   "result changed.\n",
                   reader->path, lines.data);
  qk_buffer_free(&lines);
  return ok;
}

bool qk_resume_inspect(const qk_study *study, bool simd_forced, qk_output *output,
                       qk_error *error) {
  qk_reader reader;
  if (!qk_reader_open(output->path, &reader, error))
    return QK_FAIL_WITHIN(error, "cannot resume: ");
  char *identity = qk_reader_attribute(&reader, "study_identity", error);
  char *expected = identity ? qk_study_identity_like(study, identity, error) : NULL;
  if (expected && !qk_reader_has_attribute(&reader, "corrections")) /* begun by 0.3.0 or earlier */
    qk_study_take_misreadings(study, identity, expected);
  /* A finished file is not written to, so it needs none of the checks after the first two. */
  const bool ok = expected && check_identity(output->path, identity, expected, error) &&
                  qk_marks_find_work(&reader, &output->work, error) &&
                  ((output->work.points == 0 && reader.points == study->plan.space.point_count) ||
                   (check_datasets(&reader, &study->plan, error) &&
                    keep_foreground(&reader, study, output, error) &&
                    warn_of_changes(&reader, simd_forced, output, error) &&
                    warn_of_corrections(&reader, study, error)));
  free(expected);
  free(identity);
  qk_reader_close(&reader);
  return ok;
}

bool qk_resume_prepare(const qk_study *study, int ranks, const qk_output *output, qk_error *error) {
  const char *path = output->path;
  const qk_run_facts run = {qk_kernel_for(output->simd)->name, ranks, 0};
  struct stat file;
  if (stat(path, &file) != 0)
    return QK_FAIL(error, "cannot resume %s: %s", path, strerror(errno));
  qk_layout layout;
  qk_layout_of(&study->plan, &layout);
  /* A damaged status may look right once half of its point is written, so it is cleared first. */
  return qk_disk_within_limit(path, (double)file.st_size, error) && qk_disk_reserve(path, error) &&
         qk_result_adopt(path, &layout, error) &&
         (!output->work.damaged || qk_marks_clear(path, &output->work, error)) &&
         qk_result_stamp(path, &run, error);
}
