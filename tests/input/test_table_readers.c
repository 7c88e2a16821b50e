/* A long catalogue that several readers share gives just what one reader makes of it. */
#include "fixture.h"

#include "catalogue/rows.h"
#include "catalogue/section.h"
#include "study/read.h"

#include <stdlib.h>
#include <string.h>

enum { READERS = 7, HEAD = 32768, ROWS = HEAD + 3000 };

/* The readers take turns at one catalogue, which leaves each of them a stranger's state. */
typedef struct {
  qk_catalogue catalogue;
  qk_section sections[READERS];
  int guesses, misses; /* sections with rows; those that start where the last did not end */
} simulated_ranks;

static int open_table_everywhere(void *context, const qk_table *table) {
  qk_error error;
  assert_true(qk_catalogue_open(&((simulated_ranks *)context)->catalogue, table->path,
                                &table->request, &error));
  return READERS;
}

static const qk_section *read_sections(void *context, const qk_division *division) {
  simulated_ranks *t = context;
  for (int k = READERS - 1; k >= 0; k--)
    qk_section_guess(&t->catalogue, division, k, &t->sections[k]);
  for (const qk_section *s = t->sections + 1; s < t->sections + READERS; s++) {
    t->guesses += s->part_count > 0;
    t->misses += s->part_count && s->parts[0].start.position != s[-1].end.position;
  }
  return t->sections;
}

static void assert_same_records(const qk_table *one, const qk_table *shared, uint64_t seed) {
  qk_error error;
  const size_t size = one->format.size;
  char *expected = malloc(one->rows * size);
  qk_rows *in_order = qk_rows_open(one, &error);
  qk_rows *at_random = qk_rows_open(shared, &error);
  assert_true(expected && qk_rows_copy(in_order, 0, one->rows, expected, &error));
  for (int k = 0; k < 300; k++) {
    const uint64_t row = k % 100 ? one->rows - 1 - pick(&seed, ROWS - HEAD) : pick(&seed, HEAD);
    const char *record = qk_rows_at(at_random, row, &error);
    if (!record)
      fail_msg("%s", error.message);
    assert_memory_equal(record, expected + row * size, size);
  }
  qk_rows_close(in_order);
  qk_rows_close(at_random);
  free(expected);
}

/* Reads study.cfg both ways. The outcome is the notes, or the refusal. */
typedef struct {
  bool valid;
  qk_error text;
  double missed; /* the share of the guesses */
} outcome;

static outcome compare(uint64_t section_rows) {
  static simulated_ranks t;
  qk_study one;
  qk_study shared;
  qk_error error = {""};
  outcome result = {.valid = qk_study_read("study.cfg", &one, &result.text)};
  t = (simulated_ranks){0};
  const qk_table_readers readers = {&t, section_rows, open_table_everywhere, read_sections};
  assert_int_equal(qk_study_read_with(&readers, "study.cfg", &shared, &error), result.valid);
  qk_catalogue_close(&t.catalogue);
  assert_true(t.guesses > 0);
  result.missed = (double)t.misses / t.guesses;
  if (!result.valid) {
    assert_string_equal(error.message, result.text.message);
    return result;
  }
  qk_error_set(&result.text, "%s%s", one.notes, one.identity);
  assert_string_equal(shared.identity, one.identity);
  assert_string_equal(shared.notes, one.notes);
  /* A table sets only the space. The identity covers the other settings, which have padding. */
  assert_memory_equal(&shared.plan.space, &one.plan.space, sizeof one.plan.space);
  assert_same_records(&one.table, &shared.table, section_rows);
  qk_study_free(&one);
  qk_study_free(&shared);
  return result;
}

#define HEADER "name,mass_ratio,x,w"

/* Below the head, each row may be awkward. A name of several lines can look like rows. */
static qk_buffer awkward_rows(const char *line_end, bool several_lines, uint64_t seed) {
  static const char *const between[] = {"", "# a comment", "----", HEADER, "% \"", "  "};
  static const char *const names[] = {"é𝛼—", "\"a, \"\"b\"\"\"", "\"one\n\ntwo\"",
                                      "\"a\nb,0.5,0.01,1\nc,0.5,0.01,1\nd\""};
  qk_buffer text = {0};
  qk_buffer_print(&text, HEADER "%s", line_end);
  for (int i = 0; i < ROWS; i++) {
    const bool awkward = i >= HEAD && pick(&seed, 3) == 0;
    if (awkward)
      qk_buffer_print(&text, "%s%s", between[pick(&seed, COUNT(between))], line_end);
    qk_buffer_print(&text, "%s,%s,%de-7,%d%s",
                    awkward ? names[pick(&seed, 2 + 2 * several_lines)] : "a",
                    awkward && pick(&seed, 9) == 0 ? "nan" : "0.5", i + 1, i, line_end);
  }
  return text;
}

static void any_spelling_is_divided_and_gives_the_same_table(void **state) {
  (void)state;
  static const struct {
    const char *encoding, *line_end;
  } forms[] = {{"UTF-8", "\n"},    {"UTF-8", "\r\n"},  {"UTF-8", "\r\r\n"}, {"UTF-8", "\r"},
               {"UTF-16", "\r\n"}, {"UTF-16BE", "\n"}, {"UTF-32", "\n"}};
  write_text("study.cfg", "table = { file = \"rows.csv\"; keep = [\"w\"]; missing = \"skip\"; };");
  outcome first;
  for (size_t i = 0; i < COUNT(forms); i++) {
    qk_buffer text = awkward_rows(forms[i].line_end, false, 1);
    write_encoded("rows.csv", text.data, forms[i].encoding);
    qk_buffer_free(&text);
    const outcome result = compare(3 + 11 * i);
    first = i ? first : result;
    assert_true(result.valid && result.missed < 0.1);
    assert_string_equal(result.text.message, first.text.message);
  }
  assert_contains(first.text.message, "of 35768 rows have a gap");
}

static void a_wrong_guess_within_a_quoted_cell_is_not_taken(void **state) {
  (void)state;
  write_text("study.cfg", "table = { file = \"rows.csv\"; missing = \"skip\"; };");
  for (uint64_t seed = 1; seed <= 3; seed++) {
    qk_buffer text = awkward_rows("\n", true, seed);
    write_text("rows.csv", text.data);
    qk_buffer_free(&text);
    const outcome result = compare(seed * seed * 2);
    assert_true(result.missed > 0);
    assert_contains(result.text.message, "table = 35768 rows");
  }
}

/* Plain rows, with one or two others far below the head. `row` takes the row's number. */
static void write_rows(const char *header, const char *row, const char *early, const char *late) {
  qk_buffer text = {0};
  qk_buffer_print(&text, "%s\n", header);
  for (int i = 0; i < ROWS; i++) {
    const char *line = i == HEAD + 1000 && early ? early : i == HEAD + 1100 && late ? late : row;
    const char *number = strchr(line, '@');
    if (number)
      qk_buffer_print(&text, "%.*s%d", (int)(number - line), line, i);
    qk_buffer_print(&text, "%s\n", number ? number + 1 : line);
  }
  write_text("rows.csv", text.data);
  qk_buffer_free(&text);
}

static void what_far_rows_show_is_judged_as_by_one_reader(void **state) {
  (void)state;
  static const char tabs[] = "name\ttotal_mass\tw";
  static const struct {
    const char *header, *row, *early, *late;
    bool valid;
    const char *message;
  } cases[] = {
      {tabs, "a\t9\t@", "a\t-1\t0", "a\t-2\t0", false, "rows.csv:33770: column 2"},
      {tabs, "a\t9\t@", "a\t9.5\t0", "a\t9,5\t0", false,
       "another decimal mark than 9.5 on line 33770"},
      {tabs, "a\t9\t@", "a\t9,500\t0", NULL, false, "rows.csv:33770: 9,500 is ambiguous"},
      {tabs, "a\t9\t@", "a\t9,500\t0", "a\t9,5\t0", true, "35768 rows"},
      {tabs, "a\t9\t@", "\"a\t9\t0", NULL, false, "rows.csv:33770: column 1: the quote is never"},
      {tabs, "a\t9\t@", "w\ttotal_mass\tname", NULL, false, "rows.csv:33770: a second header"},
      {tabs, "a\t9\t@", "\xe9\t9\t0", "\xe8\t9\t0", true, "rows.csv:33770: names that are not"},
      {tabs, "a\t9\t@", "a longer name\t9\t0.5", "a\t9\t0,5", true, "35768 rows"},
      {tabs, "a\t9\t@", "a\t9\t0.5", "a\t9\t9007199254740993", true, "35768 rows"},
      {"total_mass,w", "9,@,", "9,1,,", NULL, false, "rows.csv:33770: the row has 4 cells"},
      {" total_mass w", "@ 9 1", NULL, NULL, true, "35768 rows"},
      {" total_mass w", "@ 9 1", "# lost", NULL, false,
       "rows.csv:33771: the rows have one cell more"},
      {"total_mass,w", "0.5,@", NULL, NULL, false, "total_mass is at most 0.5"},
      {"total_mass,w", "0.5,@", "2,0", NULL, true, "35768 rows"},
  };
  write_text("study.cfg", "table = { file = \"rows.csv\"; keep = [\"w\"]; };"
                          "parameters = { mass_1 = 1; x = 0.01; };");
  for (size_t i = 0; i < COUNT(cases); i++) {
    write_rows(cases[i].header, cases[i].row, cases[i].early, cases[i].late);
    const outcome result = compare(20);
    assert_contains(result.text.message, cases[i].message);
    assert_int_equal(result.valid, cases[i].valid);
  }
}

/* From within the long cell, its last line and the next row look like one row, numbered 33768. */
static void a_miscount_after_a_wrong_guess_is_found(void **state) {
  (void)state;
  qk_buffer rows = {0};
  qk_buffer_print(&rows, "33768 a \"%0999d\n33768 \" 9 1\n33769 a\" b 9 1", 0);
  write_rows(" name remark total_mass w", "@ a b 9 1", rows.data, NULL);
  qk_buffer_free(&rows);
  write_text("study.cfg", "table = \"rows.csv\"; parameters = { mass_1 = 1; x = 0.01; };");
  assert_contains(compare(20).text.message, "rows.csv:33773: the rows have one cell more");
}

static void damage_to_wide_text_is_named_by_its_own_line(void **state) {
  (void)state;
  qk_buffer text = {0};
  for (int i = -1; i < ROWS; i++)
    qk_buffer_print(&text, "%s\n", i < 0 ? "x,mass_ratio" : i == HEAD + 2000 ? "0.01,?" : "0.01,1");
  char *wide = calloc(text.size, 2);
  for (size_t k = 0; k < text.size; k++)
    wide[2 * k] = text.data[k];
  wide[2 * strcspn(text.data, "?") + 1] = '\xdc'; /* half of a surrogate pair */
  write_bytes("rows.csv", wide, 2 * text.size);
  free(wide);
  qk_buffer_free(&text);
  write_text("study.cfg", "table = \"rows.csv\";");
  assert_contains(compare(20).text.message, "rows.csv:34770: the file begins as UTF-16LE, but");
}

/* Reports every row as gapped, so that a note counts those that the root took on trust. */
static const qk_section *read_sections_as_gaps(void *context, const qk_division *division) {
  simulated_ranks *t = context;
  read_sections(t, division);
  for (qk_section *s = t->sections; s < t->sections + READERS; s++)
    s->findings.gapped_rows = s->end.row - s->parts[0].start.row;
  return t->sections;
}

static void the_root_leaves_most_rows_to_the_readers(void **state) {
  (void)state;
  static simulated_ranks t;
  qk_study study;
  qk_error error;
  write_rows(" x mass_ratio", "@ 0.01 1", NULL, NULL);
  write_text("study.cfg", "table = \"rows.csv\";");
  assert_true(
      qk_study_read_with(&(qk_table_readers){&t, 20, open_table_everywhere, read_sections_as_gaps},
                         "study.cfg", &study, &error));
  qk_catalogue_close(&t.catalogue);
  const char *count = strstr(study.notes, " of 35768 rows have a gap");
  assert_non_null(count);
  while (count[-1] != ' ')
    count--;
  assert_in_range(strtol(count, NULL, 10), (ROWS - HEAD) * 9 / 10, ROWS - HEAD);
  qk_study_free(&study);
}

static void the_digest_tells_the_order_of_rows(void **state) {
  (void)state;
  write_rows("x,mass_ratio", "0.01,1", "0.02,1", "0.03,1");
  qk_study study = read_text("table = \"rows.csv\";");
  write_rows("x,mass_ratio", "0.01,1", "0.03,1", "0.02,1");
  qk_study swapped = read_file("study.cfg");
  assert_string_not_equal(study.identity, swapped.identity);
  qk_study_free(&study);
  qk_study_free(&swapped);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(any_spelling_is_divided_and_gives_the_same_table),
      cmocka_unit_test(a_wrong_guess_within_a_quoted_cell_is_not_taken),
      cmocka_unit_test(what_far_rows_show_is_judged_as_by_one_reader),
      cmocka_unit_test(a_miscount_after_a_wrong_guess_is_found),
      cmocka_unit_test(damage_to_wide_text_is_named_by_its_own_line),
      cmocka_unit_test(the_root_leaves_most_rows_to_the_readers),
      cmocka_unit_test(the_digest_tells_the_order_of_rows),
  };
  return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
