#include "study/keys.h"

#include <string.h>

static bool is_in_group(qk_key key, const char *group) {
  return (qk_keys[key].taken & (QK_IN_STUDY | QK_IN_NESTED)) &&
         strcmp(qk_keys[key].group, group) == 0;
}

qk_key qk_key_named(const char *group, const char *name) {
  qk_key key = 0;
  while (key < QK_KEY_COUNT && (!is_in_group(key, group) || strcmp(qk_keys[key].name, name) != 0))
    key++;
  return key;
}

const char *qk_group_named(const char *name) {
  for (int key = 0; key < QK_KEY_COUNT; key++)
    if (*name && (qk_keys[key].taken & QK_IN_STUDY) && strcmp(qk_keys[key].group, name) == 0)
      return qk_keys[key].group;
  return NULL;
}

/* Offers a name as the correction of a misspelt key, and adds it to the list of known keys. */
static void offer(qk_suggestion *suggestion, qk_buffer *known, const char *name) {
  qk_suggestion_offer(suggestion, name);
  qk_buffer_print(known, "%s%s", known->size ? ", " : "", name);
}

static void offer_group(qk_suggestion *suggestion, qk_buffer *known, const char *group) {
  if (strcmp(group, qk_keys[QK_KEY_PARAMETERS].name) == 0) {
    for (int p = 0; p < QK_PARAMETER_COUNT; p++)
      offer(suggestion, known, qk_parameters[p].name);
    const qk_parameter meant = qk_parameter_also_called(&suggestion->word);
    if (meant != QK_PARAMETER_COUNT)
      *suggestion = (qk_suggestion){suggestion->word, qk_parameters[meant].name, 0};
  }
  for (int key = 0; key < QK_KEY_COUNT; key++) {
    const qk_key_info *info = &qk_keys[key];
    if (is_in_group(key, group))
      offer(suggestion, known, info->name);
    else if (!*group && *info->group && !(info->taken & QK_IN_NESTED) &&
             (qk_key)key == qk_next_key(info->group, 0))
      offer(suggestion, known, info->group);
  }
}

/* The group that has a key of this name, or NULL. */
static const char *home_of(const char *name) {
  if (qk_parameter_named(name) != QK_PARAMETER_COUNT)
    return qk_keys[QK_KEY_PARAMETERS].name;
  if (qk_key_named(QK_RANGE_GROUP, name) != QK_KEY_COUNT) /* likelier than the frequency group */
    return QK_RANGE_GROUP;
  for (int key = 0; key < QK_KEY_COUNT; key++)
    if ((qk_keys[key].taken & (QK_IN_STUDY | QK_IN_NESTED)) && strcmp(qk_keys[key].name, name) == 0)
      return qk_keys[key].group;
  return qk_group_named(name) ? "" : NULL;
}

void qk_explain_unknown_key(const char *group, const char *other_group, const qk_word *key,
                            qk_error *error) {
  qk_suggestion suggestion = {.word = *key};
  qk_buffer known = {0};
  offer_group(&suggestion, &known, group);
  if (other_group) {
    offer_group(&suggestion, &known, other_group);
    offer(&suggestion, &known, qk_keys[QK_KEY_DECAY].name);
    offer_group(&suggestion, &known, qk_keys[QK_KEY_DECAY].name);
    offer_group(&suggestion, &known, qk_keys[QK_KEY_NOISE].group);
    offer(&suggestion, &known, qk_keys[QK_KEY_DETECTORS].name);
    offer(&suggestion, &known, "reach_snr");
    offer(&suggestion, &known, qk_keys[QK_KEY_FISHER].name);
    offer(&suggestion, &known, "fit");
  }
  const char *home = home_of(key->text);
  if (home && other_group && qk_group_named(home))
    qk_error_set(error, "only a study takes this key, in its %s group", home);
  else if (home && !other_group)
    qk_error_set(error, "unknown key here: it belongs %s%s", *home ? "in " : "at the top level",
                 home);
  else if (suggestion.name)
    qk_error_set(error, "unknown key; did you mean %s?", suggestion.name);
  else
    qk_error_set(error, "unknown key; the keys here are %s",
                 known.failed ? "not listed" : known.data);
  qk_buffer_free(&known);
}
