/* Describes builds, and records in a resumed file each new build that writes to it. */
#include "result/builds.h"

#include "parallel/ranks.h"
#include "result/amend.h"
#include "result/flags.h"
#include "text/buffer.h"
#include "version.h"

#include <gsl/gsl_version.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void qk_library_versions(char *text, size_t size) {
  char mpi[96];
  qk_ranks_library(mpi, sizeof mpi);
  (void)snprintf(text, size, "HDF5 %d.%d.%d, %s, GSL %s, libconfig %s", H5_VERS_MAJOR,
                 H5_VERS_MINOR, H5_VERS_RELEASE, mpi, gsl_version, QK_LIBCONFIG_VERSION);
}

qk_build qk_toolchain(void) {
  char c_library[64] = "";
  qk_build toolchain;
  const bool known = confstr(_CS_GNU_LIBC_VERSION, c_library, sizeof c_library) > 0;
  (void)snprintf(toolchain.text, sizeof toolchain.text, "%s%s%s", QK_COMPILER, known ? ", " : "",
                 c_library);
  return toolchain;
}

static qk_build describe(const char *version, const char *commit, const char *toolchain,
                         const char *libraries) {
  qk_build build;
  (void)snprintf(build.text, sizeof build.text, "qkep %.32s (%.64s), %.128s%s%.256s", version,
                 commit, toolchain, *toolchain ? ", " : "", libraries);
  return build;
}

qk_build qk_this_build(void) {
  char libraries[256];
  qk_library_versions(libraries, sizeof libraries);
  return describe(QK_VERSION, QK_COMMIT, qk_toolchain().text, libraries);
}

bool qk_first_build(const qk_reader *reader, qk_build *build, qk_error *error) {
  char *parts[] = {qk_reader_attribute_or_empty(reader, "version", error),
                   qk_reader_attribute_or_empty(reader, "commit", error),
                   qk_reader_attribute_or_empty(reader, "toolchain", error),
                   qk_reader_attribute_or_empty(reader, "libraries", error)};
  const bool ok = parts[0] && parts[1] && parts[2] && parts[3];
  if (ok)
    *build = describe(parts[0], parts[1], parts[2], parts[3]);
  for (size_t k = 0; k < sizeof parts / sizeof parts[0]; k++)
    free(parts[k]);
  return ok;
}

typedef struct {
  const qk_layout *layout;
  qk_buffer later_builds; /* empty if they stay as they are */
} adoption;

static bool list_this_build(const qk_reader *reader, qk_buffer *later_builds, qk_error *error) {
  const qk_build now = qk_this_build();
  qk_build first;
  char *listed = qk_reader_attribute_or_empty(reader, "later_builds", error);
  const bool ok = listed && qk_first_build(reader, &first, error);
  if (ok && strcmp(first.text, now.text) != 0 && !strstr(listed, now.text))
    qk_buffer_print(later_builds, "%s%s\n", listed, now.text);
  free(listed);
  return ok && (!later_builds->failed || QK_OUT_OF_MEMORY(error));
}

static bool adopt(hid_t file, const void *context) {
  const adoption *a = context;
  return qk_flags_refresh(file, a->layout) &&
         (a->later_builds.size == 0 ||
          (qk_h5_unset(file, "later_builds") &&
           qk_h5_set_text(file, "later_builds", a->later_builds.data)));
}

bool qk_result_adopt(const char *path, const qk_layout *layout, qk_error *error) {
  qk_reader reader;
  if (!qk_reader_open(path, &reader, error))
    return false;
  adoption a = {.layout = layout};
  bool ok = list_this_build(&reader, &a.later_builds, error);
  const bool needed = a.later_builds.size > 0 || qk_flags_outdated(reader.file, layout);
  qk_reader_close(&reader);
  ok = ok && (!needed || qk_amend(path, adopt, &a, error));
  qk_buffer_free(&a.later_builds);
  return ok;
}
