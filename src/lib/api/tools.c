/* The calculator and the sampler of a binary, kept for as long as they fit it. */
#include "api/handle.h"

void qk_tools_drop(qk_tools *tools) {
  if (!tools->sampler)
    return;
  qk_sampler_free(tools->sampler);
  qk_calculator_release(&tools->calculator);
  tools->sampler = NULL;
}

/* All zeros without a detector. */
static qk_noise noise_of(const qkep_binary *binary) {
  const qk_options *options = &binary->options;
  if (!options->given[QK_OPTION_NOISE])
    return (qk_noise){0};
  const double time = options->given[QK_OPTION_OBSERVING_TIME]
                          ? options->value[QK_OPTION_OBSERVING_TIME]
                          : INFINITY;
  if (options->has_curve)
    return (qk_noise){time, binary->tools.curve.data, binary->tools.curve_rows, false, false};
  return (qk_noise){time, NULL, 0, qk_option_value(options, QK_OPTION_CONFUSION) != 0, false};
}

/* With a detector, what the calculator has made depends on whether the orbit decays. */
static bool still_fit(const qk_tools *tools, const qk_model *model, const qk_kernel *kernel,
                      const qk_noise *noise) {
  const qk_calculator *calculator = &tools->calculator;
  return tools->sampler && calculator->kernel == kernel &&
         tools->noise.observing_time == noise->observing_time &&
         tools->noise.curve == noise->curve && tools->noise.confusion == noise->confusion &&
         (!calculator->noise || calculator->model.decay == model->decay);
}

int qk_tools_ready(qkep_binary *binary) {
  qk_tools *tools = &binary->tools;
  qk_simd simd = QK_SCALAR;
  bool forced = false;
  if (!qk_simd_choose(&simd, &forced, &binary->error))
    return QKEP_BAD_INPUT;
  const qk_noise noise = noise_of(binary);
  if (still_fit(tools, &binary->model, qk_kernel_for(simd), &noise)) {
    qk_calculator_set_model(&tools->calculator, &binary->model);
    return QKEP_OK;
  }
  qk_tools_drop(tools);
  tools->noise = noise;
  tools->calculator = qk_calculator_for(&binary->model, qk_kernel_for(simd),
                                        noise.observing_time > 0 ? &tools->noise : NULL);
  tools->sampler = qk_sampler_new(&tools->calculator);
  return tools->sampler ? QKEP_OK : qk_no_memory(binary);
}
