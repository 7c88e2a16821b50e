#include "pipeline/key.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

/* The words that a key takes, ended by NULL; NULL itself for a key that takes numbers. */
static const char *const *words_of(const qk_key_info *key) {
  static const char *const switch_words[] = {"false", "true", NULL};
  return key->type == QK_TYPE_SWITCH ? switch_words : key->choices[0] ? key->choices : NULL;
}

bool qk_key_is_called(const qk_key_info *key, const char *name) {
  if (*name != *key->name && *name != *key->group)
    return false;
  const size_t size = strlen(key->group);
  return strcmp(name, key->name) == 0 ||
         (strncmp(name, key->group, size) == 0 && (name[size] == '.' || name[size] == '_') &&
          strcmp(name + size + 1, key->name) == 0);
}

qk_key_text qk_key_range(const qk_key_info *key) {
  qk_key_text out = {""};
  const char *const *words = words_of(key);
  if (!words)
    (void)snprintf(out.text, sizeof out.text, "%s%g, %g%s", key->min == DBL_MIN ? "(" : "[",
                   key->min == DBL_MIN ? 0 : key->min, key->max, isinf(key->max) ? ")" : "]");
  for (; words && *words; words++) {
    const size_t used = strlen(out.text);
    (void)snprintf(out.text + used, sizeof out.text - used,
                   key->type == QK_TYPE_SWITCH ? "%s%s" : "%s\"%s\"", used ? ", " : "", *words);
  }
  return out;
}

qk_key_text qk_key_shown(const qk_key_info *key, double value) {
  qk_key_text out;
  if (words_of(key))
    (void)snprintf(out.text, sizeof out.text, "%s", words_of(key)[(int)value]);
  else
    (void)snprintf(out.text, sizeof out.text, "%g", value);
  return out;
}

bool qk_key_check(const qk_key_info *key, double value, qk_error *error) {
  const char *const *words = words_of(key);
  for (int index = 0; words && words[index]; index++)
    if (value == index)
      return true;
  if (words)
    return QK_FAIL(error, "%g is not the number, from 0, of one of %s", value,
                   qk_key_range(key).text);
  if (!isfinite(value))
    return QK_FAIL(error, "%g is not a finite number", value);
  if (value < key->min && isinf(key->max))
    return QK_FAIL(error, "%.15g is out of range: it must be %s", value,
                   key->min > 0 ? "positive" : "0 or more");
  if (value < key->min || value > key->max)
    return QK_FAIL(error, "%.16g is out of range %s", value, qk_key_range(key).text);
  if (key->type == QK_TYPE_WHOLE && value != rint(value))
    return QK_FAIL(error, "%.16g is not a whole number", value);
  return key->type != QK_TYPE_HALVES || 2 * value == rint(2 * value) ||
         QK_FAIL(error, "%.16g is not a multiple of 0.5", value);
}

bool qk_key_word(const qk_key_info *key, const char *word, double *value, qk_error *error) {
  const char *const *words = words_of(key);
  if (!words)
    return QK_FAIL(error, "it takes a number, not a word");
  for (int index = 0; words[index]; index++)
    if (strcasecmp(words[index], word) == 0) {
      *value = index;
      return true;
    }
  return QK_FAIL(error, "\"%.60s\" is not one of %s", word, qk_key_range(key).text);
}
