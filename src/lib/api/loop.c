/* Many binaries in one call. */
#include "api/call.h"
#include "api/gsl_guard.h"

enum { MOST_INPUTS = QK_PARAMETER_COUNT + QK_KEY_COUNT };

typedef struct {
  size_t count;
  const char *const *names;
  const double *const *values;
  qk_parameter parameters[MOST_INPUTS]; /* QK_PARAMETER_COUNT for a key */
  qk_parameter_set set;                 /* of those parameters */
  bool has_key;
} varied;

/* Whether a key can differ between the binaries of a loop. Others would change the columns, or
 * their lengths. */
static bool is_real_key(const char *name) {
  const qk_key key = qk_key_for(QK_IN_POINT, name);
  return key != QK_KEY_COUNT &&
         (qk_keys[key].type == QK_TYPE_REAL || qk_keys[key].type == QK_TYPE_HALVES);
}

/* Sets the inputs to the first binary's values. It also checks every binary's parameters, so
 * that a bad one is refused before any work is done. */
static int take_inputs(qkep_binary *binary, size_t count, varied *in) {
  if (in->count > MOST_INPUTS)
    return QK_REFUSED(binary, "%zu inputs are more than a binary has", in->count);
  for (size_t k = 0; k < in->count; k++) {
    const qk_parameter parameter = in->parameters[k] = qk_parameter_named(in->names[k]);
    const bool is_key = parameter == QK_PARAMETER_COUNT;
    if (is_key && !is_real_key(in->names[k]))
      return QK_REFUSED(binary, "%s: only a parameter or a real key of the model can vary",
                        in->names[k]);
    in->has_key |= is_key;
    in->set |= is_key ? 0 : QK_BIT(parameter);
    size_t at = 0;
    while (!is_key && at < count &&
           qk_parameter_check(parameter, in->values[k][at], &binary->error))
      at++;
    (void)qkep_binary_set(binary, in->names[k],
                          in->values[k][at < count ? at : 0]); /* reported below */
  }
  return qk_check_inputs(binary, in->set);
}

static int move_to(qkep_binary *binary, const varied *in, size_t slot) {
  for (size_t k = 0; k < in->count; k++)
    if (in->parameters[k] == QK_PARAMETER_COUNT)
      (void)qkep_binary_set(binary, in->names[k], in->values[k][slot]); /* reported below */
    else
      binary->point.value[in->parameters[k]] = in->values[k][slot];
  return in->has_key ? qk_check_inputs(binary, in->set) : QKEP_OK;
}

static int run(qkep_binary *binary, size_t count, const varied *in, qk_call *call) {
  int code = QKEP_OK;
  call->slots = count;
  qk_gsl_guard guard;
  qk_gsl_guard_begin(&guard);
  for (size_t slot = 0; code == QKEP_OK && slot < count; slot++) {
    code = move_to(binary, in, slot);
    if (code == QKEP_OK && (in->count || binary->driver.binary.record.status ==
                                             QK_NOT_COMPUTED)) /* or it is this very one */
      code = qk_solve_inputs(binary);
    if (code == QKEP_OK)
      code = qk_call_fill(binary, call, slot);
  }
  qk_gsl_guard_end(&guard);
  return code;
}

int qkep_binary_loop(qkep_binary *binary, size_t count, size_t input_count,
                     const char *const *input_names, const double *const *inputs, size_t length,
                     const double *axis, size_t output_count, const char *const *output_names,
                     double *const *outputs) {
  if (count == 0)
    return QKEP_OK;
  varied in = {.count = input_count, .names = input_names, .values = inputs};
  int code = take_inputs(binary, count, &in);
  if (code == QKEP_OK) {
    qk_call call;
    code = qk_call_open(
        binary, &(qk_asked){QK_ANY_SHAPE, output_count, output_names, outputs, length, axis, NULL},
        &call);
    if (code == QKEP_OK)
      code = run(binary, count, &in, &call);
    qk_call_close(&call);
  }
  binary->driver.binary.record.status = QK_NOT_COMPUTED;
  return code;
}
