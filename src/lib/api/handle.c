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
  binary->settings = (qk_settings){0};
  binary->detectors.curve.is_noise = false;
  binary->detectors.count = 0;
  if (binary->requests.has_template || binary->requests.has_fisher)
    binary->requests = (qk_neighbour_requests){0};
  binary->driver.requests = &binary->requests;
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
  qk_detectors_release(&binary->detectors);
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

static bool check_time(const qk_settings *settings, bool decay, bool has_mass, qk_error *error) {
  const bool *given = settings->given;
  const int lengths = given[QK_KEY_DURATION] + given[QK_KEY_ORBITS] + given[QK_KEY_SAMPLES];
  if ((given[QK_KEY_SAMPLE_RATE] || given[QK_KEY_DURATION]) &&
      (given[QK_KEY_SAMPLES_PER_ORBIT] || given[QK_KEY_ORBITS]))
    return QK_FAIL(error, "orbits and seconds cannot be mixed: give orbits and samples_per_orbit, "
                          "or duration and sample_rate");
  if (settings->value[QK_KEY_TIME_UNIT] != 0 && !has_mass)
    return QK_FAIL(error, "times in seconds need a mass: add one, or give them in M");
  if (!qk_has_grid(settings))
    return !(lengths || given[QK_KEY_ALIGN]) ||
           QK_FAIL(error,
                   "a series with a length or an alignment needs sample_rate or samples_per_orbit");
  if (given[QK_KEY_SAMPLE_RATE] && !has_mass)
    return QK_FAIL(error,
                   "sample_rate: is in Hz, which needs a mass: add one, or give samples_per_orbit");
  if (lengths > 1)
    return QK_FAIL(error, "samples: cannot go with duration or orbits: give one of them");
  if (!decay && settings->value[QK_KEY_ALIGN] != 0)
    return QK_FAIL(error, "align: \"end\" needs an inspiral: a fixed orbit has no end");
  return decay || lengths ||
         QK_FAIL(error, "an orbit that does not decay has no end: give duration or orbits");
}

int qk_check_inputs(qkep_binary *binary) {
  const int refused = binary->refusal_code;
  qk_error *error = &binary->error;
  if (refused) {
    *error = binary->refusal;
    binary->refusal_code = QKEP_OK;
    return refused;
  }
  const qk_parameter_set given = binary->point.given;
  qk_key key = QK_KEY_COUNT;
  qk_simd simd = QK_SCALAR;
  if (!qk_parameter_set_check(given, &(qk_parameter){0}, error) ||
      !qk_simd_choose(&simd, &(bool){false}, error))
    return QKEP_BAD_INPUT;
  if (!qk_model_check(&binary->settings, given, &key, error)) {
    qk_error_prefix(error, "%s: ", qk_keys[key].name);
    return QKEP_BAD_INPUT;
  }
  binary->driver.work.kernel = qk_kernel_for(simd);
  binary->model = qk_model_of(&binary->settings);
  return check_time(&binary->settings, binary->model.decay, given & QK_PHYSICAL_MASSES, error) &&
                 qk_detectors_take(&binary->detectors, &binary->settings, given, &binary->driver,
                                   error) &&
                 qk_check_neighbour_keys(&binary->requests, &binary->settings, error)
             ? QKEP_OK
             : QKEP_BAD_INPUT;
}

int qk_solve_inputs(qkep_binary *binary) {
  qk_point *point = &binary->driver.binary.record.point;
  point->given = binary->point.given;
#pragma GCC unroll 64 /* as a string instruction, the copy would take 5% of a fixed orbit's time   \
                       */
  for (qk_parameter p = 0; p < QK_PARAMETER_COUNT; p++)
    point->value[p] = binary->point.value[p];
  if (qk_driver_solve(&binary->driver, &binary->model))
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
  int code = qk_check_inputs(binary);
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
