/* What a qkep_binary holds, and the steps that the public functions share. Those that return an int
 * return a QKEP_ code, and leave the reason for a failure in `error`. */
#ifndef QK_HANDLE_H
#define QK_HANDLE_H

#include "api/interrupt.h"
#include "api/qkep.h"
#include "pipeline/columns.h"

struct qkep_binary {
  qk_driver driver; /* its record is QK_NOT_COMPUTED until it is solved */
  uint8_t status;   /* the record's, as a byte column */
  qk_point point;
  qk_settings settings;
  qk_setup setup; /* of the last check */
  qk_host_interrupt interrupt;
  qk_error error;
  qk_error refusal; /* of the first set to fail since the last solve */
  int refusal_code;
};

#define QK_REFUSED(binary, ...) (qk_error_set(&(binary)->error, __VA_ARGS__), QKEP_BAD_INPUT)
int qk_no_memory(qkep_binary *binary);
int qk_no_result(qkep_binary *binary, const qk_status_info *status);

/* Checks that what has been set describes a binary, and brings the setup and the kernel up to date.
 * `varied` holds the parameters that a loop gives a value of their own for each binary. */
int qk_check_inputs(qkep_binary *binary, qk_parameter_set varied);

/* Solves checked inputs. */
int qk_solve_inputs(qkep_binary *binary);

/* Whether it is solved, and has an orbit. */
int qk_check_solved(qkep_binary *binary);

#endif
