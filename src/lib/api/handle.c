/* A binary's life: made, checked, solved, cleared and freed. */
#include "api/handle.h"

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
  binary->settings.taker = QK_IN_LIBRARY;
  qk_settings_clear(&binary->settings);
  binary->point = qk_default_point();
  binary->driver.binary.record.status = QK_NOT_COMPUTED;
  binary->error.message[0] = '\0';
  binary->refusal_code = QKEP_OK;
}

void qkep_binary_set_interrupt(qkep_binary *binary, int (*must_stop)(void *), void *context) {
  binary->interrupt = (qk_host_interrupt){.must_stop = must_stop, .context = context};
  binary->driver.interrupt = (qk_interrupt){qk_host_interrupts, &binary->interrupt};
}

void qkep_binary_free(qkep_binary *binary) {
  if (!binary)
    return;
  qk_driver_release(&binary->driver);
  qk_settings_release(&binary->settings);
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

int qk_check_inputs(qkep_binary *binary, qk_parameter_set varied) {
  const int refused = binary->refusal_code;
  qk_error *error = &binary->error;
  if (refused) {
    *error = binary->refusal;
    binary->refusal_code = QKEP_OK;
    return refused;
  }
  const qk_parameter_set given = binary->point.given;
  qk_fault fault = {.error = error};
  qk_simd simd = QK_SCALAR;
  if (!qk_parameter_set_check(given, &(qk_parameter){0}, error) ||
      !qk_simd_choose(&simd, &(bool){false}, error))
    return QKEP_BAD_INPUT;
  /* In a loop over redshifts, a 0 costs only that binary its results. */
  if (!(varied & QK_BIT(QK_REDSHIFT)) &&
      !qk_redshift_check(given, binary->point.value[QK_REDSHIFT], error)) {
    qk_error_prefix(error, "redshift: ");
    return QKEP_BAD_INPUT;
  }
  if (!qk_settings_check(&binary->settings, given, &binary->setup, &fault)) {
    qk_fault_name(&fault);
    return QKEP_BAD_INPUT;
  }
  binary->driver.work.kernel = qk_kernel_for(simd);
  qk_driver_use(&binary->driver, &binary->setup);
  return QKEP_OK;
}

int qk_solve_inputs(qkep_binary *binary) {
  qk_point *point = &binary->driver.binary.record.point;
  point->given = binary->point.given;
  /* As a string instruction, this copy would take 5% of a fixed orbit's time. */
#pragma GCC unroll 64
  for (qk_parameter p = 0; p < QK_PARAMETER_COUNT; p++)
    point->value[p] = binary->point.value[p];
  if (qk_driver_solve(&binary->driver, &binary->setup.model))
    return QKEP_OK;
  binary->driver.binary.record.status = QK_NOT_COMPUTED;
  return qk_no_memory(binary);
}

int qk_check_solved(qkep_binary *binary) {
  const qk_status status = binary->driver.binary.record.status;
  if (status == QK_NOT_COMPUTED)
    return QK_REFUSED(binary, "the binary has not been solved");
  return qk_has_orbit(status) ? QKEP_OK : qk_no_result(binary, &qk_statuses[status]);
}

int qkep_binary_solve(qkep_binary *binary) {
  int code = qk_check_inputs(binary, 0);
  if (code == QKEP_OK)
    code = qk_solve_inputs(binary);
  return code == QKEP_OK ? qk_check_solved(binary) : code;
}

const char *qkep_binary_status(const qkep_binary *binary) {
  return qk_statuses[binary->driver.binary.record.status].name;
}

const char *qkep_binary_error(const qkep_binary *binary) {
  return binary->error.message;
}
