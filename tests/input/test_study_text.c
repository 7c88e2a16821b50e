/* Encodings, line ends and includes. */
#include "fixture.h"

#include <string.h>
#include <sys/stat.h>

static void a_comment_ends_at_any_line_end(void **state) {
  (void)state;
  static const char *const ends[] = {"\n", "\r", "\r\n", "\r\r\n", "\xc2\x85", "\xe2\x80\xa8"};
  for (size_t i = 0; i < COUNT(ends); i++) {
    qk_buffer text = {0};
    qk_buffer_print(&text, "# one%s%s// three%swrong = 1; # no end", ends[i], ends[i], ends[i]);
    assert_refused(text.data, "study.cfg:4: wrong: unknown key");
    qk_buffer_free(&text);
  }
}

/* The file is read 64 KiB at a time. */
static void nothing_is_lost_between_reads(void **state) {
  (void)state;
  static const char *const encodings[] = {"UTF-8", "UTF-16LE"};
  for (size_t e = 0; e < COUNT(encodings); e++)
    for (int padding = -12; padding <= 2; padding++) {
      qk_buffer text = {0};
      qk_buffer_print(&text, "#%*s😀\r\n#\xe2\x80\xa8wrong = 1;", (65536 >> e) + padding, "");
      write_encoded("study.cfg", text.data, encodings[e]);
      assert_file_refused("study.cfg", "study.cfg:3: wrong");
      qk_buffer_free(&text);
    }
}

static void a_code_page_is_noted_only_in_strings(void **state) {
  (void)state;
  qk_study study = read_text(BINARY "# caf\xe9 \x81\nname = \x93M\xfcller\x94;");
  assert_string_equal(study.name, "Müller");
  assert_contains(study.text, "café");
  assert_string_equal(study.notes,
                      "study.cfg:3: a string that is not UTF-8 is read as Windows-1252\n");
  qk_study_free(&study);
}

static void damaged_and_binary_files_are_refused(void **state) {
  (void)state;
  static const char zero[] = BINARY "\0model = { pn_order = 1; };";
  write_bytes("study.cfg", zero, sizeof zero - 1);
  assert_file_refused("study.cfg", "study.cfg:2: the line has a zero byte");
  write_bytes("study.cfg", "\xff\xfe#\0 ", 5);
  assert_file_refused("study.cfg", "cut short or damaged");
  assert_refused("\x89HDF\r\n", "is an HDF5 file");
  assert_file_refused("absent.cfg", "absent.cfg: cannot open");
  assert_file_refused(".", "is a directory");
}

static void includes_are_found_beside_the_study_and_stored(void **state) {
  (void)state;
  assert_int_equal(mkdir("folder", 0700), 0);
  write_text("folder/main.cfg", "parameters = {\n@include \"masses.cfg\"\n};\n# @include \"no\"\n");
  write_encoded("folder/masses.cfg", "mass_ratio = 1;\r\n@include “size.cfg” # last", "UTF-16");
  write_text("folder/size.cfg", "x = 0.01; # no line end");
  qk_study study = read_file("folder/main.cfg");
  assert_null(strstr(study.text, "masses.cfg"));
  qk_study stored = read_text(study.text);
  assert_string_equal(stored.identity, study.identity);
  assert_contains(stored.identity, "parameters.x = 0.01\n");
  qk_study_free(&stored);
  qk_study_free(&study);
  write_text("folder/size.cfg", "\n\nx = 2;");
  assert_file_refused("folder/main.cfg", "folder/size.cfg:3: parameters.x: 2 is out of range");
}

static void bad_includes_are_refused(void **state) {
  (void)state;
  assert_int_equal(mkfifo("pipe", 0600), 0);
  write_text("open.cfg", "/* open");
  assert_refused("\n@include \"absent.cfg\"", "study.cfg:2: @include: absent.cfg: cannot open");
  assert_refused("@include \".\"", "is a directory");
  assert_refused("@include \"pipe\"", "is not a regular file");
  assert_refused("@include \"study.cfg\"", "does a file include itself?");
  assert_refused("@include \"open.cfg\"\n*/", "open.cfg:1: unclosed comment");
  assert_refused("@include open.cfg", "expected @include \"file\"");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_comment_ends_at_any_line_end),
      cmocka_unit_test(nothing_is_lost_between_reads),
      cmocka_unit_test(a_code_page_is_noted_only_in_strings),
      cmocka_unit_test(damaged_and_binary_files_are_refused),
      cmocka_unit_test(includes_are_found_beside_the_study_and_stored),
      cmocka_unit_test(bad_includes_are_refused),
  };
  return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
