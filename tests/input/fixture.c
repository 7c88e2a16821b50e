#include "fixture.h"

#include "catalogue/rows.h"
#include "sampling/points.h"
#include "source/completion.h"
#include "study/read.h"
#include "text/fingerprint.h"

#include <ftw.h>
#include <iconv.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static char scratch[4096];

int enter_scratch(void **state) {
  (void)state;
  const char *parent = getenv("TMPDIR");
  (void)snprintf(scratch, sizeof scratch, "%s/qkep-input-XXXXXX", parent ? parent : P_tmpdir);
  return mkdtemp(scratch) ? chdir(scratch) : -1;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
  (void)status, (void)kind, (void)walk;
  return remove(path);
}

int leave_scratch(void **state) {
  (void)state;
  return nftw(scratch, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

void write_bytes(const char *path, const void *bytes, size_t size) {
  (void)remove(path); /* some file systems flush a file that is truncated and written again */
  FILE *file = fopen(path, "wb");
  assert_non_null(file);
  assert_int_equal(fwrite(bytes, 1, size, file), size);
  assert_int_equal(fclose(file), 0);
}

void write_text(const char *path, const char *text) {
  write_bytes(path, text, strlen(text));
}

void write_encoded(const char *path, const char *text, const char *encoding) {
  size_t left = strlen(text);
  size_t capacity = 4 * left + 4;
  qk_buffer bytes = {0};
  assert_true(qk_buffer_reserve(&bytes, capacity));
  char *in = (char *)text;
  char *out = bytes.data;
  iconv_t converter = iconv_open(encoding, "UTF-8");
  assert_int_equal(iconv(converter, &in, &left, &out, &capacity), 0);
  assert_int_equal(iconv_close(converter), 0);
  write_bytes(path, bytes.data, (size_t)(out - bytes.data));
  qk_buffer_free(&bytes);
}

qk_study read_file(const char *path) {
  qk_study study;
  qk_error error;
  if (!qk_study_read(path, &study, &error))
    fail_msg("refused: %s", error.message);
  return study;
}

qk_study read_text(const char *text) {
  write_text("study.cfg", text);
  return read_file("study.cfg");
}

qk_status point_of(const qk_study *study, uint64_t index, qk_point *point) {
  const qk_space *space = &study->plan.space;
  qk_error error;
  double row[QK_PARAMETER_COUNT + 64];
  assert_true(qk_row_size(space) <= sizeof row);
  qk_rows *rows = space->table_rows ? qk_rows_open(&study->table, &error) : NULL;
  if (space->table_rows)
    assert_true(rows && qk_rows_copy(rows, index / qk_points_per_row(space), 1, row, &error));
  qk_points *points = qk_points_new(space, study->list_values, &error);
  assert_non_null(points);
  qk_points_make(points, index, rows ? row : NULL, point);
  qk_points_free(points);
  qk_rows_close(rows);
  return qk_complete_point(&study->plan.setup.model, point);
}

void assert_near(double value, double expected, double relative_error) {
  if (!(fabs(value - expected) <= relative_error * fabs(expected) && isfinite(expected)))
    fail_msg("%.17g is not within %g of %.17g", value, relative_error, expected);
}

void assert_contains(const char *text, const char *part) {
  if (!strstr(text, part))
    fail_msg("\"%s\" lacks \"%s\"", text, part);
}

void assert_file_refused(const char *path, const char *message) {
  qk_study study;
  qk_error error;
  if (qk_study_read(path, &study, &error))
    fail_msg("accepted, but expected \"%s\":\n%s", message, study.identity);
  assert_contains(error.message, message);
}

void assert_refused(const char *text, const char *message) {
  write_text("study.cfg", text);
  assert_file_refused("study.cfg", message);
}

void assert_identity(const char *path, const char *identity) {
  qk_study study = read_file(path);
  assert_string_equal(study.identity, identity);
  qk_study_free(&study);
}

uint64_t pick(uint64_t *state, uint64_t bound) {
  return qk_mix(++*state) % bound;
}
