/* Seeded property tests: however a study or a table is typed and saved, it means the same. */
#include "fixture.h"

#include <string.h>

enum { TRIALS = 400 };

/* One of the forms between backquotes. */
static void add_any(qk_buffer *text, uint64_t *seed, const char *forms) {
  uint64_t count = 1;
  for (const char *at = forms; *at; at++)
    count += *at == '`';
  for (uint64_t skipped = pick(seed, count); skipped; skipped--)
    forms += strcspn(forms, "`") + 1;
  qk_buffer_add(text, forms, strcspn(forms, "`"));
}

static void save(const char *path, qk_buffer *text, uint64_t *seed) {
  static const char *const encodings[] = {"UTF-8",    "UTF-8",    "UTF-16",
                                          "UTF-16LE", "UTF-16BE", "UTF-32"};
  write_encoded(path, text->data, encodings[pick(seed, COUNT(encodings))]);
  qk_buffer_free(text);
}

#define IS "=`:"
#define END ";`,` `;;"

static void a_study_keeps_its_identity(void **state) {
  (void)state;
  static const char *const pieces[] = {"name`NAME",
                                       IS,
                                       "\"a #1\"`'a #1'`“a #1”`„a #1“`‘a #1’",
                                       END,
                                       "parameters`Parameters",
                                       IS,
                                       "{",
                                       "total_mass`Total_Mass`total-mass",
                                       IS,
                                       "60`60.0`6e1`+60.`60L`0x3C`060`\"60\"",
                                       END,
                                       "mass_ratio",
                                       IS,
                                       "[`[ ",
                                       "1`1.0",
                                       ", ",
                                       "0.5`.5`5E-1",
                                       "]`,]`, ]",
                                       END,
                                       "chi_1`CHI_1",
                                       IS,
                                       "{",
                                       "min",
                                       IS,
                                       "-0.9`−0.9`–.9`-9e−1",
                                       END,
                                       "MAX`max",
                                       IS,
                                       "0`-0.0",
                                       END,
                                       "count",
                                       IS,
                                       "3000000000`3e9`3_000_000_000`3000000000L`3000000000.0",
                                       END,
                                       "`scale = \"linear\";`scale = Linear;",
                                       "}",
                                       END,
                                       "x",
                                       IS,
                                       "0.01`1d-2",
                                       END,
                                       "}",
                                       END,
                                       "model",
                                       IS,
                                       "{",
                                       "spin_orbit",
                                       IS,
                                       "false`False`FALSE`no`\"false\"",
                                       END,
                                       "`pn_order = 2.5;",
                                       "}",
                                       END,
                                       "output",
                                       IS,
                                       "{",
                                       "store",
                                       IS,
                                       "[\"reference\"]`(\"Reference\",)`\"reference\"`[reference]",
                                       END,
                                       "}",
                                       END};
  qk_study clean =
      read_text("name = \"a #1\"; parameters = { total_mass = 60; mass_ratio = [1, 0.5];"
                "chi_1 = { min = -0.9; max = 0; count = 3000000000; }; x = 0.01; };"
                "model = { spin_orbit = false; }; output = { store = [\"reference\"]; };");
  assert_int_equal(clean.plan.space.point_count, 6000000000);
  uint64_t seed = 3;
  for (int trial = 0; trial < TRIALS; trial++) {
    qk_buffer text = {0};
    add_any(&text, &seed, "`\ufeff");
    for (size_t i = 0; i < COUNT(pieces); i++) {
      add_any(&text, &seed, pieces[i]);
      add_any(&text, &seed, "``` `\t`\u00a0`\n`\r\n`\r`# it's \"é\r`// /* {\n`/* \" #\n */");
    }
    save("typed.cfg", &text, &seed);
    assert_identity("typed.cfg", clean.identity);
  }
  qk_study_free(&clean);
}

enum { COLUMNS = 5, ROWS = 4 };

static void add_row(qk_buffer *text, uint64_t *seed, const char *const *cells, const int *order,
                    char delimiter) {
  for (int c = 0; c < COLUMNS; c++) {
    const bool quoted = pick(seed, 3) == 0 || (delimiter == ' ' && strchr(cells[order[c]], ' '));
    add_any(text, seed, "`` ");
    qk_buffer_print(text, "%s", quoted ? "\"" : "");
    const size_t start = text->size;
    add_any(text, seed, cells[order[c]]);
    for (size_t i = start; delimiter == ';' && i < text->size; i++)
      if (text->data[i] == '.')
        text->data[i] = ',';
    qk_buffer_print(text, "%s%c", quoted ? "\"" : "", c + 1 < COLUMNS ? delimiter : ' ');
  }
}

static void a_table_keeps_its_fingerprint(void **state) {
  (void)state;
  static const char *const cells[ROWS][COLUMNS] = {
      {"name`Name", "mass_ratio`MASS_RATIO`Mass Ratio", "x`X", "chi_1`Chi_1", "found`snr"},
      {"GW 1", "1`1.0`1e0", "0.01`1E-02", "-0.5`−0.5", "2015-09-14`x"},
      {"Müller", "0.25`2.500e-01", "0.125", "0`-0.0`+0", "nan"},
      {"x", "1500", "0.001`1e−3", "1", "7"}};
  write_text("rows.csv",
             "name,mass_ratio,x,chi_1\nGW 1,1,0.01,-0.5\nMüller,0.25,0.125,0\nx,1500,0.001,1\n");
  qk_study clean = read_text("table = \"rows.csv\";");
  uint64_t seed = 4;
  for (int trial = 0; trial < TRIALS; trial++) {
    const char delimiter = ",;\t |"[pick(&seed, 5)];
    int order[COLUMNS] = {0};
    for (int c = 1; c < COLUMNS; c++) {
      const uint64_t other = pick(&seed, (uint64_t)c + 1);
      order[c] = order[other];
      order[other] = c;
    }
    qk_buffer text = {0};
    add_any(&text, &seed, "`\ufeff");
    add_any(&text, &seed,
            "``Binaries of 2024\n`A survey in x and chi_1\n\n`# x is small\n`Title,,,,\n");
    add_any(&text, &seed, "``# ");
    for (int r = 0; r < ROWS; r++) {
      add_row(&text, &seed, cells[r], order, delimiter);
      add_any(&text, &seed,
              r + 1 < ROWS ? "\n`\r\n`\r`\n\n`\n# note\n`\n,,,,\n" : "`\n`\r\n\r\n`\n\x1a");
    }
    save("rows.csv", &text, &seed);
    assert_identity("study.cfg", clean.identity);
  }
  qk_study_free(&clean);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_study_keeps_its_identity),
      cmocka_unit_test(a_table_keeps_its_fingerprint),
  };
  return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
