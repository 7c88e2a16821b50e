/* Writes the root attributes when a file is created, and updates a few of them after each run. */
#include "result/provenance.h"

#include "result/builds.h"
#include "result/corrections.h"
#include "result/h5.h"
#include "study/keys.h"
#include "version.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

typedef struct {
  char text[sizeof "2000-01-01T00:00:00Z"];
} timestamp;

static timestamp now(void) {
  timestamp stamp = {""};
  const time_t seconds = time(NULL);
  struct tm parts;
  if (!gmtime_r(&seconds, &parts) || !strftime(stamp.text, sizeof stamp.text, "%FT%TZ", &parts))
    return (timestamp){"unknown"};
  return stamp;
}

/* Writes the attributes that change from run to run. They have a fixed size and are created first,
 * so they lie in the file's first page, and a change is one write that a kill cannot tear. */
static bool write_changing(hid_t file, int ranks, double wall_seconds, int mixed_kernels) {
  const timestamp updated = now();
  const hid_t type = qk_h5_type(QK_TEXT, sizeof updated.text - 1);
  const bool written = qk_h5_set(file, "ranks", H5T_NATIVE_INT, 0, &ranks) &&
                       qk_h5_set(file, "wall_seconds", H5T_NATIVE_DOUBLE, 0, &wall_seconds) &&
                       qk_h5_set(file, "mixed_kernels", H5T_NATIVE_INT, 0, &mixed_kernels) &&
                       qk_h5_set(file, "updated", type, 0, updated.text);
  return qk_h5_close(type) && written;
}

bool qk_provenance_write(int64_t file, const qk_study *study, const qk_run_facts *run) {
  const int format = QK_FORMAT_VERSION;
  const timestamp created = now();
  const qk_name_list columns = qk_parameter_names(study->plan.space.table_columns, " ");
  const qk_name_list defaults =
      qk_parameter_names(qk_parameter_defaults(study->plan.space.given), " ");
  const qk_build toolchain = qk_toolchain();
  char libraries[256];
  qk_library_versions(libraries, sizeof libraries);
  const char *const texts[][2] = {
      {"program", "qkep"},
      {"version", QK_VERSION},
      {"commit", QK_COMMIT},
      {"toolchain", toolchain.text},
      {"libraries", libraries},
      {"kernel", run->kernel},
      {"created", created.text},
      {"name", study->name},
      {"sampling", qk_keys[QK_KEY_METHOD].choices[study->plan.space.method]},
      {"table_columns", columns.text},
      {"defaults", defaults.text},
      {"notes", study->notes},
      {"study", study->text},
      {"study_resolved", study->resolved},
      {"study_identity", study->identity},
  };
  bool ok = write_changing(file, run->ranks, 0, 0) &&
            qk_h5_set(file, "format_version", H5T_NATIVE_INT, 0, &format);
  for (size_t k = 0; ok && k < sizeof texts / sizeof texts[0]; k++)
    ok = qk_h5_set_text(file, texts[k][0], texts[k][1]);
  return ok && qk_corrections_write(file);
}

static bool stamp(hid_t file, const void *context) {
  const qk_run_facts *run = context;
  char *kernel = qk_h5_get_text(file, "kernel");
  double before = 0;
  int mixed = 0;
  const bool written = kernel && qk_h5_get(file, "wall_seconds", H5T_NATIVE_DOUBLE, &before) &&
                       qk_h5_get(file, "mixed_kernels", H5T_NATIVE_INT, &mixed) &&
                       write_changing(file, run->ranks, before + run->wall_seconds,
                                      mixed || strcmp(kernel, run->kernel) != 0);
  free(kernel);
  return written;
}

bool qk_result_stamp(const char *path, const qk_run_facts *run, qk_error *error) {
  return qk_h5_edit(path, stamp, run) || qk_h5_fail(error, "cannot update", path);
}
