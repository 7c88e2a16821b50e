/* A binary's life: made, solved, cleared and freed. */
#include "api/handle.h"

#include "api/gsl_guard.h"

const char *qkep_version(void) {
  return QK_VERSION;
}

qkep_binary *qkep_binary_new(void) {
  qkep_binary *binary = calloc(1, sizeof *binary);
  if (binary)
    qkep_binary_clear(binary);
  return binary;
}

void qkep_binary_clear(qkep_binary *binary) {
  binary->settings = (qk_model_settings){0};
  binary->options = (qk_options){0};
  binary->point = qk_default_point();
  binary->result.record.status = QK_NOT_COMPUTED;
  binary->error.message[0] = '\0';
  binary->refusal_code = QKEP_OK;
}

void qkep_binary_free(qkep_binary *binary) {
  if (!binary)
    return;
  qk_tools_drop(&binary->tools);
  free(binary->tools.curve.data);
  free(binary->tools.nodes.data);
  free(binary->tools.lines.data);
  free(binary);
}

int qk_no_memory(qkep_binary *binary) {
  qk_error_set(&binary->error, "out of memory");
  return QKEP_OUT_OF_MEMORY;
}

int qk_no_result(qkep_binary *binary, const qk_status_info *status) {
  qk_error_set(&binary->error, "%s: %s", status->name, status->meaning);
  return QKEP_NO_ORBIT;
}

int qk_check_inputs(qkep_binary *binary) {
  const int refused = binary->refusal_code;
  if (refused) {
    binary->error = binary->refusal;
    binary->refusal_code = QKEP_OK;
    return refused;
  }
  const qk_parameter_set given = binary->point.given;
  qk_parameter parameter = QK_PARAMETER_COUNT;
  qk_model_key key = QK_MODEL_KEY_COUNT;
  if (!qk_parameter_set_check(given, &parameter, &binary->error))
    return QKEP_BAD_INPUT;
  if (!qk_model_check(&binary->settings, given, &key, &binary->error)) {
    qk_error_prefix(&binary->error, "%s: ", qk_model_keys[key].name);
    return QKEP_BAD_INPUT;
  }
  binary->model = qk_model_of(&binary->settings);
  return qk_options_check(&binary->options, &binary->model, given, &binary->error) ? QKEP_OK
                                                                                   : QKEP_BAD_INPUT;
}

int qk_check_solved(qkep_binary *binary) {
  const qk_status status = binary->result.record.status;
  if (status == QK_NOT_COMPUTED)
    return QK_REFUSED(binary, "the binary has not been solved");
  return qk_has_orbit(status) ? QKEP_OK : qk_no_result(binary, &qk_statuses[status]);
}

int qkep_binary_solve(qkep_binary *binary) {
  const int checked = qk_check_inputs(binary);
  if (checked != QKEP_OK)
    return checked;
  qk_begin_result(binary);
  if (binary->model.decay) {
    qk_gsl_guard guard;
    qk_gsl_guard_begin(&guard);
    const bool followed = qk_record_add_inspiral(&binary->model, &binary->result.record, NULL);
    qk_gsl_guard_end(&guard);
    if (!followed) {
      binary->result.record.status = QK_NOT_COMPUTED;
      return qk_no_memory(binary);
    }
    binary->result.done = QK_NEEDS_DECAY;
  }
  return qk_check_solved(binary);
}

const char *qkep_binary_status(const qkep_binary *binary) {
  return qk_statuses[binary->result.record.status].name;
}

const char *qkep_binary_error(const qkep_binary *binary) {
  return binary->error.message;
}
