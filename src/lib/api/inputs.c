/* Setting a binary's parameters and keys. */
#include "api/handle.h"

/* Ends a set: the binary must be solved again, and a refusal is kept to fail the next solve too. */
static int conclude(qkep_binary *binary, const char *name, int code) {
  binary->driver.binary.record.status = QK_NOT_COMPUTED;
  if (code == QKEP_OK)
    return code;
  qk_error_prefix(&binary->error, "%s: ", name);
  if (binary->refusal_code == QKEP_OK) {
    binary->refusal = binary->error;
    binary->refusal_code = code;
  }
  return code;
}

static int set_parameter(qkep_binary *binary, qk_parameter parameter, double value) {
  if (!qk_parameter_check(parameter, value, &binary->error))
    return QKEP_BAD_INPUT;
  binary->point.given |= QK_BIT(parameter);
  binary->point.value[parameter] = value;
  return QKEP_OK;
}

static int set_path(qkep_binary *binary, const char *path, qk_given value) {
  const bool is_set = qk_settings_set(&binary->settings, path, &value, &binary->error);
  return conclude(binary, path,
                  is_set                           ? QKEP_OK
                  : binary->settings.out_of_memory ? QKEP_OUT_OF_MEMORY
                                                   : QKEP_BAD_INPUT);
}

int qkep_binary_set(qkep_binary *binary, const char *name, double value) {
  const qk_parameter parameter = qk_parameter_named(name);
  return parameter == QK_PARAMETER_COUNT
             ? set_path(binary, name, (qk_given){QK_GIVEN_NUMBER, .number = value})
             : conclude(binary, name, set_parameter(binary, parameter, value));
}

int qkep_binary_set_word(qkep_binary *binary, const char *name, const char *word) {
  return set_path(binary, name, (qk_given){QK_GIVEN_WORD, .word = word ? word : ""});
}

int qkep_binary_set_list(qkep_binary *binary, const char *name, size_t count,
                         const double *values) {
  return set_path(binary, name, (qk_given){QK_GIVEN_LIST, .count = count, .values = values});
}

int qkep_binary_set_noise(qkep_binary *binary, size_t count, const double *frequencies,
                          const double *densities) {
  return qkep_binary_set_curve(binary, "noise", count, frequencies, densities);
}

int qkep_binary_set_curve(qkep_binary *binary, const char *name, size_t count,
                          const double *frequencies, const double *densities) {
  return set_path(binary, name,
                  (qk_given){QK_GIVEN_CURVE, .count = count, .values = frequencies,
                             .densities = densities, .stride = 1});
}
