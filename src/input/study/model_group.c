/* The `model` group, whose keys are the library's. */
#include "study/builder.h"

bool qk_builder_read_model(qk_builder *builder, qk_error *error) {
  (void)error;
  qk_model_settings settings = {0};
  for (qk_model_key key = 0; key < QK_MODEL_KEY_COUNT; key++) {
    const qk_value *value = &builder->values[qk_key_of_model(key)];
    if (qk_is_given(value))
      qk_model_set(&settings, key, qk_value_number(qk_key_of_model(key), value));
  }
  builder->study->plan.model = qk_model_of(&settings);
  return true;
}
