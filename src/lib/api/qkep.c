#include "api/qkep.h"

#include "binary/columns.h"

#include <stdlib.h>
#include <string.h>

struct qkep_binary {
  qk_model_settings settings;
  qk_model model; /* of the last solve */
  qk_point point;
  qk_record record; /* QK_NOT_COMPUTED until it is solved */
  qk_error error;
  qk_error refusal; /* of the first set to fail since the last solve */
};

const char *qkep_version(void) {
  return QK_VERSION;
}

qkep_binary *qkep_binary_new(void) {
  qkep_binary *binary = malloc(sizeof *binary);
  if (binary)
    *binary = (qkep_binary){.point = qk_default_point()};
  return binary;
}

void qkep_binary_free(qkep_binary *binary) {
  free(binary);
}

/* A refusal also fails the next solve. */
static int conclude_set(qkep_binary *binary, const char *name, bool valid) {
  binary->record.status = QK_NOT_COMPUTED;
  if (valid)
    return QKEP_OK;
  qk_error_prefix(&binary->error, "%s: ", name);
  if (!binary->refusal.message[0])
    binary->refusal = binary->error;
  return QKEP_BAD_INPUT;
}

static bool set_parameter(qkep_binary *binary, qk_parameter parameter, double value) {
  if (!qk_parameter_check(parameter, value, &binary->error))
    return false;
  binary->point.given |= QK_BIT(parameter);
  binary->point.value[parameter] = value;
  return true;
}

/* To the word, unless that is NULL. */
static bool set_key(qkep_binary *binary, const char *name, double value, const char *word) {
  const qk_model_key key = qk_model_key_named(name);
  if (key == QK_MODEL_KEY_COUNT)
    return QK_FAIL(&binary->error, qk_parameter_named(name) == QK_PARAMETER_COUNT
                                       ? "there is no such parameter or model key"
                                       : "it takes a number, not a word");
  if (word ? !qk_key_word(&qk_model_keys[key], word, &value, &binary->error)
           : !qk_key_check(&qk_model_keys[key], value, &binary->error))
    return false;
  qk_model_set(&binary->settings, key, value);
  return true;
}

int qkep_binary_set(qkep_binary *binary, const char *name, double value) {
  const qk_parameter parameter = qk_parameter_named(name);
  return conclude_set(binary, name,
                      parameter == QK_PARAMETER_COUNT ? set_key(binary, name, value, NULL)
                                                      : set_parameter(binary, parameter, value));
}

int qkep_binary_set_word(qkep_binary *binary, const char *name, const char *word) {
  return conclude_set(binary, name, set_key(binary, name, 0, word ? word : ""));
}

static int no_orbit(qkep_binary *binary, const qk_status_info *status) {
  qk_error_set(&binary->error, "%s: %s", status->name, status->meaning);
  return QKEP_NO_ORBIT;
}

static int bad_input(qkep_binary *binary, const char *cause, const char *name) {
  qk_error_set(&binary->error, "%s%s", cause, name);
  return QKEP_BAD_INPUT;
}

static int solved(qkep_binary *binary) {
  if (binary->record.status == QK_NOT_COMPUTED)
    return bad_input(binary, "the binary has not been solved", "");
  return qk_has_orbit(binary->record.status)
             ? QKEP_OK
             : no_orbit(binary, &qk_statuses[binary->record.status]);
}

int qkep_binary_solve(qkep_binary *binary) {
  qk_parameter culprit = QK_PARAMETER_COUNT;
  if (binary->refusal.message[0]) {
    binary->error = binary->refusal;
    binary->refusal.message[0] = '\0';
    return QKEP_BAD_INPUT;
  }
  if (!qk_parameter_set_check(binary->point.given, &culprit, &binary->error))
    return QKEP_BAD_INPUT;
  binary->model = qk_model_of(&binary->settings);
  binary->record = (qk_record){.point = binary->point};
  qk_record_solve(&binary->model, &binary->record);
  return solved(binary);
}

const char *qkep_binary_status(const qkep_binary *binary) {
  return qk_statuses[binary->record.status].name;
}

static bool is_named(const qk_column *column, const char *name) {
  const size_t length = strlen(column->group);
  if (strncmp(name, column->group, length) == 0 && name[length] == '/')
    return strcmp(name + length + 1, column->name) == 0;
  return !(column->needs & QK_NEEDS_REFERENCE) && strcmp(name, column->name) == 0;
}

static bool find_column(const qkep_binary *binary, const char *name, qk_shape shape,
                        qk_column *found) {
  qk_column columns[QK_MAX_COLUMNS];
  const size_t count = qk_columns_for(
      binary->point.given, QK_NEEDS_REFERENCE | QK_NEEDS_PHASING | QK_NEEDS_WAVEFORM, columns);
  for (size_t k = 0; k < count; k++)
    if (columns[k].shape == shape && columns[k].type == QK_FLOAT64 && is_named(&columns[k], name)) {
      *found = columns[k];
      return true;
    }
  return false;
}

int qkep_binary_get(qkep_binary *binary, const char *name, double *value) {
  qk_record *record = &binary->record;
  qk_column column;
  *value = NAN;
  const int result = solved(binary);
  if (result != QKEP_OK)
    return result;
  if (!find_column(binary, name, QK_PER_POINT, &column))
    return bad_input(binary, "this binary has no value named ", name);
  if (column.needs & QK_NEEDS_REFERENCE) {
    if (record->reference_status == QK_PART_NOT_COMPUTED)
      qk_record_add_reference(&binary->model, record);
    if (record->reference_status != QK_PART_OK)
      return no_orbit(binary, &qk_part_statuses[record->reference_status]);
  }
  *value = qk_column_value(&column, record);
  return QKEP_OK;
}

int qkep_binary_series(qkep_binary *binary, size_t count, const double *times, size_t series_count,
                       const char *const *names, double *const *series) {
  const qk_record *record = &binary->record;
  const int result = solved(binary);
  if (result != QKEP_OK)
    return result;
  qk_samples out = {0};
  for (size_t k = 0; k < series_count; k++) {
    qk_column column;
    if (!find_column(binary, names[k], QK_PER_SAMPLE, &column))
      return bad_input(binary, "there is no series named ", names[k]);
    if (*qk_column_series(&column, &out))
      return bad_input(binary, "a series is named twice: ", names[k]);
    *qk_column_series(&column, &out) = series[k];
  }
  for (size_t j = 0; j < count; j++)
    if (!(fabs(times[j]) * record->elements.n * record->phi_over_2pi < QK_MAX_PHASE))
      return bad_input(binary, "a time is not finite, or too late for its phase to be resolved",
                       "");
  qk_simd simd = QK_SCALAR;
  bool forced = false;
  if (!qk_simd_choose(&simd, &forced, &binary->error))
    return QKEP_BAD_INPUT;
  qk_amplitude amplitude;
  qk_amplitude_of(&binary->model, &record->bodies, &amplitude);
  const qk_orbit orbit = qk_record_orbit(record);
  const qk_observer observer = qk_record_observer(record, &amplitude);
  qk_kernel_for(simd)->sample(&orbit, &observer, &(qk_times){.count = count, .values = times},
                              &out);
  return QKEP_OK;
}

const char *qkep_binary_error(const qkep_binary *binary) {
  return binary->error.message;
}
