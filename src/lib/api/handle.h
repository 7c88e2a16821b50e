/* What a qkep_binary holds, and the steps that the public functions share. Those that return an int
 * return a QKEP_ code, and leave the reason for a failure in `error`. */
#ifndef QK_HANDLE_H
#define QK_HANDLE_H

#include "api/detectors.h"
#include "api/interrupt.h"
#include "api/neighbour_keys.h"
#include "api/qkep.h"
#include "pipeline/neighbour_columns.h"

struct qkep_binary {
  qk_driver driver; /* its record is QK_NOT_COMPUTED until it is solved */
  uint8_t status;   /* the record's, as a byte column */
  qk_settings settings;
  qk_point point;
  qk_model model; /* of the last check */
  qk_detectors detectors;
  qk_neighbour_requests requests;
  qk_host_interrupt interrupt;
  qk_error error;
  qk_error refusal; /* of the first set to fail since the last solve */
  int refusal_code;
};

#define QK_REFUSED(binary, ...) (qk_error_set(&(binary)->error, __VA_ARGS__), QKEP_BAD_INPUT)
int qk_no_memory(qkep_binary *binary);
int qk_no_result(qkep_binary *binary, const qk_status_info *status);

/* Whether what has been set describes a binary. It brings the model, the noise and the kernel up to
 * date. */
int qk_check_inputs(qkep_binary *binary);

/* Solves checked inputs. */
int qk_solve_inputs(qkep_binary *binary);

/* Whether it is solved, and has an orbit. */
int qk_check_solved(qkep_binary *binary);

static inline bool qk_has_grid(const qk_settings *settings) {
  return settings->given[QK_KEY_SAMPLE_RATE] || settings->given[QK_KEY_SAMPLES_PER_ORBIT];
}

#endif
