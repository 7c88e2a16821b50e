/* What a qkep_binary holds, and the steps that the public functions share. Those that return an int
 * return a QKEP_ code, and leave the reason for a failure in `error`. */
#ifndef QK_HANDLE_H
#define QK_HANDLE_H

#include "api/options.h"
#include "api/qkep.h"
#include "binary/columns.h"

/* The record comes first, so that a column's offset into it is one into this. */
typedef struct {
  qk_record record; /* QK_NOT_COMPUTED until it is solved */
  double samples;   /* of the grid */
  uint8_t status;   /* the record's, as a byte column */
  unsigned done;    /* the QK_NEEDS_ of the parts that have been added since the solve */
} qk_result;

/* Dear to make, so they outlive qkep_binary_clear. */
typedef struct {
  qk_calculator calculator;
  qk_sampler *sampler; /* NULL until the tools are first needed */
  qk_noise noise;      /* what the calculator was made for */
  qk_room curve;       /* the last one set */
  size_t curve_rows;
  qk_room nodes, lines;
} qk_tools;

struct qkep_binary {
  qk_model_settings settings;
  qk_options options;
  qk_point point;
  qk_model model; /* of the last check */
  qk_result result;
  qk_tools tools;
  qk_error error;
  qk_error refusal; /* of the first set to fail since the last solve */
  int refusal_code;
};

#define QK_REFUSED(binary, ...) (qk_error_set(&(binary)->error, __VA_ARGS__), QKEP_BAD_INPUT)
int qk_no_memory(qkep_binary *binary);
int qk_no_result(qkep_binary *binary, const qk_status_info *status);

/* Whether what has been set describes a binary. It brings the model up to date. */
int qk_check_inputs(qkep_binary *binary);

/* Solves checked inputs, short of the inspiral. */
static inline void qk_begin_result(qkep_binary *binary) {
  binary->result.record.point = binary->point;
  binary->result.done = 0;
  qk_record_solve(&binary->model, &binary->result.record);
}

/* Whether it is solved, and has an orbit. */
int qk_check_solved(qkep_binary *binary);

/* Makes the calculator and the sampler, or fits them to the model, the noise and QKEP_SIMD. */
int qk_tools_ready(qkep_binary *binary);

/* Frees those two. */
void qk_tools_drop(qk_tools *tools);

#endif
