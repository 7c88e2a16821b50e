/* `qkep point`: one binary, under the names of the result file. */
#include "binary/columns.h"
#include "cli/commands.h"
#include "run/summary.h"
#include "study/study.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  char text[40];
} value_text;

/* A number has the fewest digits that read back as the same double. */
static value_text value_of(const qk_column *column, const qk_record *record, bool json) {
  value_text out = {""};
  if (column->type == QK_PART_STATUS) {
    (void)snprintf(out.text, sizeof out.text, json ? "\"%s\"" : "%s",
                   qk_part_statuses[record->reference_status].name);
    return out;
  }
  const double value = qk_column_value(column, record);
  if (isnan(value))
    return json ? (value_text){"null"} : (value_text){"nan"};
  for (int digits = 15; digits <= 17 && (digits == 15 || strtod(out.text, NULL) != value); digits++)
    (void)snprintf(out.text, sizeof out.text, "%.*g", digits, value == 0 ? 0 : value);
  return out;
}

static void print_text(const qk_record *record, const qk_column *columns, size_t count) {
  (void)printf("status: %s (%s)\n", qk_statuses[record->status].name,
               qk_statuses[record->status].meaning);
  for (size_t k = 0; k < count; k++) {
    const qk_column *column = &columns[k];
    if (k == 0 || strcmp(column->group, columns[k - 1].group) != 0)
      (void)printf("\n%s\n", column->group);
    (void)printf("  %-21s %-24s %-6s %s\n", column->name, value_of(column, record, false).text,
                 strcmp(column->unit, "1") != 0 ? column->unit : "", column->description);
  }
}

static void print_json(const qk_record *record, const qk_column *columns, size_t count) {
  (void)printf("{\n  \"status\": \"%s\"", qk_statuses[record->status].name);
  for (size_t k = 0; k < count; k++) {
    if (k == 0 || strcmp(columns[k].group, columns[k - 1].group) != 0)
      (void)printf("%s,\n  \"%s\": {", k ? "\n  }" : "", columns[k].group);
    else
      (void)putchar(',');
    (void)printf("\n    \"%s\": %s", columns[k].name, value_of(&columns[k], record, true).text);
  }
  (void)puts("\n  }\n}");
}

qk_exit qk_command_point(int count, char **words, qk_error *error) {
  int settings = 0;
  for (int k = 0; k < count; k++)
    if (strcmp(words[k], "--json") != 0)
      words[settings++] = words[k];
  qk_record record;
  qk_model model;
  if (!qk_study_read_point(settings, words, &record.point, &model, error))
    return QK_EXIT_BAD_INPUT;
  qk_buffer notes = {0};
  qk_add_parameter_notes(record.point.given, &notes);
  if (notes.size)
    qk_print_notes(notes.data);
  qk_buffer_free(&notes);
  qk_record_solve(&model, &record);
  qk_record_add_reference(&model, &record);
  qk_column columns[QK_MAX_COLUMNS];
  const size_t column_count = qk_columns_for(record.point.given, QK_NEEDS_REFERENCE, columns);
  (settings < count ? print_json : print_text)(&record, columns, column_count);
  return QK_EXIT_DONE;
}
