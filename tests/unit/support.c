#include "support.h"

#include <gsl/gsl_randist.h>
#include <stdlib.h>
#include <string.h>

const qk_model full_model = PAPER_MODEL(2.5, 2, 3);

void check_within(double value, double expected, double bound, const char *what, const char *file,
                  int line) {
  if (fabs(value - expected) <= bound && isfinite(bound))
    return;
  print_error("%s is %.17g, not %.17g: off by %.3g, over %.3g\n", what, value, expected,
              value - expected, bound);
  _fail(file, line);
}

bool has_a_number(const void *doubles, size_t bytes) {
  const double *values = doubles;
  for (size_t k = 0; k < bytes / sizeof *values; k++)
    if (isfinite(values[k]) && values[k] != 0)
      return true;
  return false;
}

const qk_kernel *next_kernel(const qk_kernel *kernel) {
  return qk_kernel_for(kernel ? qk_simd_named(kernel->name) + 1 : QK_SCALAR);
}

const qk_kernel *best_kernel(void) {
  const qk_kernel *best = NULL;
  EACH_KERNEL(kernel) {
    best = kernel;
  }
  return best;
}

csv csv_open(const char *name) {
  char path[1024];
  assert_true(snprintf(path, sizeof path, "%s/%s", QK_TEST_DATA, name) < (int)sizeof path);
  csv table = {.file = fopen(path, "r")};
  assert_non_null(table.file);
  assert_non_null(fgets(table.header, sizeof table.header, table.file));
  return table;
}

bool csv_next(csv *table) {
  const bool first = !table->line[0];
  if (fgets(table->line, sizeof table->line, table->file))
    return true;
  assert_false(first);
  assert_int_equal(fclose(table->file), 0);
  return false;
}

const char *csv_cell(const csv *table, const char *column) {
  const char *cell = table->line;
  for (const char *name = table->header; *name; name += strcspn(name, ",\n") + 1) {
    if (strcspn(name, ",\n") == strlen(column) && strncmp(name, column, strlen(column)) == 0)
      return cell;
    cell += strcspn(cell, ",\n") + 1;
  }
  return NULL;
}

double csv_number(const csv *table, const char *column) {
  const char *cell = csv_cell(table, column);
  assert_non_null(cell);
  return cell ? strtod(cell, NULL) : NAN;
}

qk_record binary_with(const qk_model *model, const setting *settings, size_t count) {
  qk_record record = {.point = qk_default_point()};
  for (size_t k = 0; k < count; k++) {
    record.point.given |= QK_BIT(settings[k].parameter);
    record.point.value[settings[k].parameter] = settings[k].value;
  }
  qk_record_solve(model, best_kernel(), &record);
  return record;
}

qk_record binary_of_row(const qk_model *model, const csv *table, qk_parameter last) {
  setting settings[QK_PARAMETER_COUNT];
  size_t count = 0;
  for (qk_parameter p = 0; p <= last; p++)
    if (p != QK_BINDING_ENERGY && p != QK_ANGULAR_MOMENTUM &&
        csv_cell(table, qk_parameters[p].name))
      settings[count++] = (setting){p, csv_number(table, qk_parameters[p].name)};
  return binary_with(model, settings, count);
}

qk_record reference_case(const qk_model *model, int number) {
  qk_record record = {0};
  for (csv table = csv_open("elements.csv"); csv_next(&table);)
    if (csv_number(&table, "case") == number)
      record = binary_of_row(model, &table, QK_PERIASTRON_ANGLE);
  assert_true(qk_has_orbit(record.status));
  return record;
}

qk_record changed(const qk_model *model, qk_record record, qk_parameter parameter, double value) {
  record.point.given |= QK_BIT(parameter);
  record.point.value[parameter] = value;
  qk_record_solve(model, best_kernel(), &record);
  return record;
}

gsl_rng *seeded(unsigned long seed) {
  gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);
  assert_non_null(random);
  gsl_rng_set(random, seed);
  return random;
}

qk_record random_binary(const qk_model *model, gsl_rng *random, double least_p, double most_p) {
  double u[11];
  for (size_t k = 0; k < COUNT(u); k++)
    u[k] = gsl_rng_uniform(random);
  return BINARY(model, {QK_MASS_RATIO, pow(10, 4 * u[0] - 2)}, {QK_CHI_1, 2 * u[1] - 1},
                {QK_CHI_2, 2 * u[2] - 1}, {QK_KAPPA_1, 1 + 5 * u[3]},
                {QK_ECCENTRICITY, u[4] < 1.0 / 3 ? 1 - pow(10, -1 - 14 * u[5]) : u[5]},
                {QK_SEMILATUS_RECTUM, least_p * pow(most_p / least_p, u[6])},
                {QK_INCLINATION, QK_PI * u[7]}, {QK_MEAN_ANOMALY, 6 * u[8]},
                {QK_PERIASTRON_ANGLE, 6 * u[9]}, {QK_KAPPA_2, 1 + u[10]});
}

sample sample_at(const qk_kernel *kernel, const qk_model *model, const qk_record *record,
                 double t) {
  qk_amplitude amplitude;
  qk_amplitude_of(model, &record->bodies, &amplitude);
  const qk_orbit orbit = qk_record_source(model, record).orbit;
  const qk_observer observer = qk_observer_of(qk_response_of(record), &amplitude);
  sample s;
  kernel->sample(&orbit, &observer, &(qk_times){.count = 1, .values = &t},
                 &(qk_samples){&s.u, &s.r, &s.r_dot, &s.phi, &s.phi_dot, &s.h_plus, &s.h_cross});
  return s;
}

qk_model decaying_model(double pn_order, bool tails) {
  qk_key_values settings = {0};
  qk_set(&settings, QK_KEY_DECAY, 1);
  qk_set(&settings, QK_KEY_PN_ORDER, pn_order);
  qk_set(&settings, QK_KEY_TAILS, tails);
  return qk_model_of(&settings);
}

qk_driver *driver_for(const qk_kernel *kernel, const qk_model *model, const qk_record *record) {
  qk_driver *driver = calloc(1, sizeof *driver);
  if (!driver)
    abort();
  driver->work.kernel = kernel;
  driver->binary.record.point = record->point;
  assert_true(qk_driver_solve(driver, model));
  return driver;
}

void driver_free(qk_driver *driver) {
  qk_driver_release(driver);
  free(driver);
}

void use_detector(qk_driver *driver, const qk_detector *detector) {
  static qk_setup setup = {.detectors = {.count = 1, .has_single = true}};
  setup.detectors.of[0] = *detector;
  qk_driver_use(driver, &setup);
}

qk_detection detected(const qk_model *model, qk_record record, const qk_detector *detector) {
  qk_driver *driver = driver_for(best_kernel(), model, &record);
  use_detector(driver, detector);
  assert_true(qk_driver_finish(driver, &(qk_request){QK_NEEDS_DETECTOR, .lines = 1}));
  const qk_detection detection = driver->detections[0];
  driver_free(driver);
  return detection;
}

qk_record analysed(const qk_model *model, qk_record record, const qk_detector *detector,
                   qk_line *lines, size_t line_count) {
  qk_driver *driver = driver_for(best_kernel(), model, &record);
  if (detector)
    use_detector(driver, detector);
  const qk_request request = {(detector ? QK_NEEDS_DETECTOR : 0) | (lines ? QK_NEEDS_SPECTRUM : 0),
                              .lines = lines ? line_count : 1};
  assert_true(qk_driver_finish(driver, &request));
  if (lines)
    memcpy(lines, driver->lines.data, line_count * sizeof *lines);
  record = driver->binary.record;
  driver_free(driver);
  return record;
}

qk_record with_nodes(const qk_model *model, qk_record record, qk_track_node *nodes) {
  qk_driver *driver = driver_for(best_kernel(), model, &record);
  assert_true(qk_driver_finish(driver, &(qk_request){.needs = QK_NEEDS_TRACK}));
  memcpy(nodes, driver->nodes.data, model->inspiral.nodes * sizeof *nodes);
  record = driver->binary.record;
  driver_free(driver);
  return record;
}

qk_record followed(const qk_model *model, qk_record record) {
  return analysed(model, record, NULL, NULL, 0);
}

qk_record resummed_case(int number, qk_model *model) {
  qk_record record = {0};
  for (csv table = csv_open("resummed_points.csv"); csv_next(&table);)
    if (csv_number(&table, "case") == number) {
      *model = decaying_model(csv_number(&table, "pn_order"), true);
      record = binary_of_row(model, &table, QK_PERIASTRON_ANGLE);
      record.point.given &= ~QK_BIT(QK_PERIASTRON); /* a result in this file */
      qk_record_solve(model, best_kernel(), &record);
    }
  assert_true(qk_has_orbit(record.status));
  return followed(model, record);
}
