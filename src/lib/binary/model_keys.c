#include "binary/model_keys.h"

#include <string.h>

#define INFO(identifier, member, ...) {__VA_ARGS__},
const qk_key_info qk_model_keys[QK_MODEL_KEY_COUNT] = {QK_MODEL_KEYS(INFO)};

qk_model_key qk_model_key_named(const char *name) {
  qk_model_key key = 0;
  for (; key < QK_MODEL_KEY_COUNT; key++) {
    const qk_key_info *info = &qk_model_keys[key];
    const size_t length = strlen(info->group);
    const bool qualified = strncmp(name, info->group, length) == 0 && name[length] == '.';
    if (strcmp(name + (qualified ? length + 1 : 0), info->name) == 0)
      break;
  }
  return key;
}

static double value_of(const qk_model_settings *settings, qk_model_key key) {
  return settings->given[key] ? settings->value[key] : qk_model_keys[key].fallback;
}

qk_model qk_model_of(const qk_model_settings *settings) {
  qk_model model = {0};
#define ASSIGN(identifier, member, ...)                                                            \
  model.member = (__typeof__(model.member))value_of(settings, QK_MODEL_##identifier);
  QK_MODEL_KEYS(ASSIGN)
  return model;
}
