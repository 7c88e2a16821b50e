/* `qkep point`: one binary, under the names of the result file. */
#include "cli/commands.h"
#include "forecast/long_observation.h"
#include "run/summary.h"
#include "study/read.h"
#include "study/study.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  qk_study study;
  qk_driver driver;
} results;

/* With the fewest digits that read back as the same double. */
static int print_number(double value, bool json) {
  char text[40] = "";
  if (isnan(value))
    return printf("%s", json ? "null" : "nan");
  for (int digits = 15; digits <= 17 && (digits == 15 || strtod(text, NULL) != value); digits++)
    (void)snprintf(text, sizeof text, "%.*g", digits, value == 0 ? 0 : value);
  return printf("%s", text);
}

/* Returns the width printed. A failure to print shows when the output is flushed. */
static int print_item(const qk_column *column, const void *item, bool json) {
  const double value = qk_column_value(column, item);
  const qk_status_info *names = qk_names_of_values(column->type, &(int){0});
  return names ? printf(json ? "\"%s\"" : "%s", names[(int)value].name) : print_number(value, json);
}

static int print_covariance(const results *r, bool json) {
  const size_t count = r->study.plan.setup.requests.fisher.parameters.count;
  int width = printf("[");
  for (size_t k = 0; k < count * count; k++) {
    width += printf("%s", k % count ? ", "
                          : !k      ? "["
                          : json    ? "], ["
                                    : "],\n                         [");
    width += print_number(r->driver.fisher.covariance[k], json);
  }
  return width + printf("]]");
}

/* A detector's values go under its name, and others in a list. */
static int print_value(const qk_column *column, const results *r, bool json) {
  const qk_plan *plan = &r->study.plan;
  size_t stride = 0;
  const char *items = qk_driver_items(&r->driver, column, &stride);
  if (column->shape == QK_PER_POINT)
    return print_item(column, items, json);
  if (column->shape == QK_PER_PAIR)
    return print_covariance(r, json);
  const bool is_named = column->shape == QK_PER_INSTRUMENT || column->shape == QK_PER_NETWORK;
  const size_t count = (size_t)qk_length_along(&plan->setup, column->shape);
  int width = printf(is_named ? "{" : "[");
  for (size_t k = 0; k < count; k++) {
    width += printf("%s", k ? ", " : "");
    if (is_named)
      width += printf(json ? "\"%s\": " : "%s: ", qk_label_along(&plan->setup, column->shape, k));
    width += print_item(column, items + k * stride, json);
  }
  return width + printf(is_named ? "}" : "]");
}

/* How paths begin, in the order of the text: what is there only if it was asked for leads. */
static const char *const leading[] = {"template",
                                      "fisher",
                                      "networks",
                                      "detection",
                                      "energy_spectrum",
                                      "inspiral/snr",
                                      "inspiral/mark",
                                      "inspiral/time_to_end_s",
                                      "inspiral",
                                      "merger",
                                      "spectrum/snr",
                                      "spectrum",
                                      "diagnostics",
                                      "reference",
                                      ""};

static size_t rank_of(const qk_column *column) {
  char path[128] = "";
  (void)snprintf(path, sizeof path, "%s/%s", column->group, column->name);
  size_t rank = 0;
  while (strncmp(path, leading[rank], strlen(leading[rank])) != 0)
    rank++;
  return rank;
}

static void print_text(const results *r, const qk_column *columns, size_t count) {
  (void)printf("status: %s (%s)\n", qk_statuses[r->driver.binary.record.status].name,
               qk_statuses[r->driver.binary.record.status].meaning);
  const char *group = "";
  for (size_t rank = 0; rank < sizeof leading / sizeof *leading; rank++)
    for (const qk_column *column = columns; column < columns + count; column++) {
      if (rank_of(column) != rank)
        continue;
      if (strcmp(column->group, group) != 0)
        (void)printf("\n%s\n", column->group);
      group = column->group;
      (void)printf("  %-21s ", column->name);
      const int width = print_value(column, r, false);
      (void)printf("%*s %-6s %s\n", width < 24 ? 24 - width : 0, "",
                   strcmp(column->unit, "1") != 0 ? column->unit : "", column->description);
    }
}

static void print_json(const results *r, const qk_column *columns, size_t count) {
  (void)printf("{\n  \"status\": \"%s\"", qk_statuses[r->driver.binary.record.status].name);
  for (size_t k = 0; k < count; k++) {
    if (k == 0 || strcmp(columns[k].group, columns[k - 1].group) != 0)
      (void)printf("%s,\n  \"%s\": {", k ? "\n  }" : "", columns[k].group);
    else
      (void)putchar(',');
    (void)printf("\n    \"%s\": ", columns[k].name);
    (void)print_value(&columns[k], r, true);
  }
  (void)puts("\n  }\n}");
}

static void note_long_observations(const results *r) {
  const qk_detector_list *list = &r->study.plan.setup.detectors;
  if (list->has_single && r->driver.detections[0].long_observation)
    qk_print_notes(QK_LONG_OBSERVATION);
  for (size_t k = qk_first_instrument(list); k < list->count; k++)
    if (r->driver.detections[k].long_observation)
      (void)fprintf(stderr, "qkep: note: %s: " QK_LONG_OBSERVATION "\n", list->of[k].name);
}

/* Only JSON has the track, which would push the rest off a screen. */
static bool solve_and_print(results *r, bool json, bool stability, qk_error *error) {
  const qk_setup *setup = &r->study.plan.setup;
  qk_column columns[QK_MAX_COLUMNS];
  qk_request request = {.lines = setup->lines};
  size_t count = 0;
  const size_t all = qk_columns_of(setup, r->driver.binary.record.point.given,
                                   QK_NEEDS_REFERENCE | (stability ? QK_NEEDS_STABILITY : 0) |
                                       (json ? QK_NEEDS_TRACK : 0),
                                   columns);
  for (size_t k = 0; k < all; k++)
    if (columns[k].shape != QK_PER_LINE) {
      qk_request_column(&request, &columns[k]);
      columns[count++] = columns[k];
    }
  qk_driver_use(&r->driver, setup);
  const bool solved =
      qk_driver_solve(&r->driver, &setup->model) && qk_driver_finish(&r->driver, &request);
  if (solved) {
    note_long_observations(r);
    (json ? print_json : print_text)(r, columns, count);
  }
  qk_driver_release(&r->driver);
  return solved || QK_OUT_OF_MEMORY(error);
}

qk_exit qk_command_point(int count, char **words, qk_error *error) {
  int settings = 0;
  bool json = false;
  bool stability = false;
  for (int k = 0; k < count; k++)
    if (strcmp(words[k], "--json") == 0)
      json = true;
    else if (strcmp(words[k], "--stability") == 0)
      stability = true;
    else
      words[settings++] = words[k];
  results r = {0};
  qk_simd simd = QK_SCALAR;
  if (!qk_simd_choose(&simd, &(bool){false}, error) ||
      !qk_study_read_point(settings, words, &r.driver.binary.record.point, &r.study, error))
    return QK_EXIT_BAD_INPUT;
  r.driver.work.kernel = qk_kernel_for(simd);
  qk_print_notes(r.study.notes);
  const bool ok = solve_and_print(&r, json, stability, error);
  qk_study_free(&r.study);
  return ok ? QK_EXIT_DONE : QK_EXIT_FAILED;
}
