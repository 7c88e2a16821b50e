/* The table of corrections, and for each a test of whether it concerns a resumed file. */
#include "result/corrections.h"

#include <stdlib.h>
#include <string.h>

/* An unfinished file, and the study that resumes it. */
typedef struct {
  const qk_reader *reader;
  const qk_study *study;
  const char *identity; /* the file's */
  bool is_damaged;
} resumed;

static bool has_inspiral_snr(resumed *r) {
  return r->study->plan.setup.model.decay && r->study->plan.setup.detectors.count;
}

static bool has_fisher(resumed *r) {
  return r->study->plan.setup.requests.has_fisher;
}

static bool has_template(resumed *r) {
  return r->study->plan.setup.requests.has_template;
}

static bool has_misread_noise(resumed *r) {
  return qk_study_noise_was_misread(r->study, r->identity);
}

/* Whether t = 0, the start or a mark comes after the join for a point that the file holds. The
 * inspiral ends at the join, and a point that is not computed has zeros. */
static bool has_time_after_join(resumed *r) {
  const qk_reader *reader = r->reader;
  const qk_model *model = &r->study->plan.setup.model;
  const double start = model->inspiral.start_frequency + model->inspiral.start_x; /* one is 0 */
  const char *end =
      model->inspiral.start_frequency > 0 ? "inspiral/end_frequency" : "inspiral/end_x";
  double join[QK_READER_PIECE];
  double other[QK_READER_PIECE];
  bool found = false;
  for (uint64_t first = 0; model->merger && !found && first < reader->points;
       first += QK_READER_PIECE) {
    const size_t count = qk_reader_piece(reader, first);
    r->is_damaged |= !qk_reader_numbers(reader, "inspiral/time_to_end", first, join) ||
                     !qk_reader_numbers(reader, end, first, other);
    for (size_t k = 0; !r->is_damaged && k < count; k++)
      found |= other[k] > 0 && (join[k] <= 0 || start > other[k]);
    for (size_t m = 0; m < qk_mark_count(&model->inspiral); m++) {
      r->is_damaged |= !qk_reader_numbers_at(reader, "inspiral/mark_time", first, m, other);
      for (size_t k = 0; !r->is_damaged && k < count; k++)
        found |= other[k] > join[k];
    }
  }
  return found;
}

/* Files hold these names, so a row is never renamed or removed, and a result that is corrected
 * again gets a new row. Each has its line in docs/upgrading.md. */
static const struct {
  const char *name;
  bool (*concerns)(resumed *);
  const char *what;
} corrections[] = {
    {"inspiral_snr", has_inspiral_snr,
     "SNRs and reach of inspirals, above all of captures and where an observation cuts a merger"},
    {"fisher_errors", has_fisher, "Fisher errors, which could be far too small"},
    {"mismatches", has_template,
     "mismatches, above all of loud signals and over few radial periods"},
    {"noise_units", has_misread_noise,
     "all that depends on the noise file, whose stated unit was ignored; the file also keeps that "
     "wrong curve"},
    {"times_after_join", has_time_after_join,
     "times and phases of circular binaries that are given, started or marked after the join with "
     "the "
     "merger"},
};
enum { COUNT = sizeof corrections / sizeof corrections[0] };

bool qk_corrections_write(hid_t file) {
  qk_buffer names = {0};
  for (size_t k = 0; k < COUNT; k++)
    qk_buffer_print(&names, "%s%s", k ? " " : "", corrections[k].name);
  const bool ok = !names.failed && qk_h5_set_text(file, "corrections", names.data);
  qk_buffer_free(&names);
  return ok;
}

static bool is_listed(const char *name, const char *list) {
  for (size_t length = 0; *list; list += length + (list[length] == ' ')) {
    length = strcspn(list, " ");
    if (length == strlen(name) && strncmp(list, name, length) == 0)
      return true;
  }
  return false;
}

bool qk_corrections_lacking(const qk_reader *reader, const qk_study *study, qk_buffer *lines,
                            qk_error *error) {
  char *listed = qk_reader_attribute_or_empty(reader, "corrections", error);
  char *identity = listed ? qk_reader_attribute(reader, "study_identity", error) : NULL;
  const bool ok = identity;
  resumed r = {reader, study, identity, false};
  for (size_t k = 0; ok && k < COUNT; k++)
    if (!is_listed(corrections[k].name, listed) && corrections[k].concerns(&r))
      qk_buffer_print(lines, "  - %s\n", corrections[k].what);
  free(identity);
  free(listed);
  return ok && (!r.is_damaged || qk_reader_damaged(reader->path, error)) &&
         (!lines->failed || QK_OUT_OF_MEMORY(error));
}
