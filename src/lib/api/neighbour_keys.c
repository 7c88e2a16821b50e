#include "api/neighbour_keys.h"

#include <stdio.h>
#include <string.h>

/* What follows the prefix, or NULL. */
static const char *after(const char *name, const char *prefix) {
  return strncmp(name, prefix, strlen(prefix)) == 0 ? name + strlen(prefix) : NULL;
}

/* A study's own paths have one part more. */
static const char *without(const char *name, const char *prefix) {
  return after(name, prefix) ? name + strlen(prefix) : name;
}

bool qk_is_neighbour_key(const char *name) {
  return after(name, "template.") || after(name, "fisher.") || after(name, "prior.") ||
         strcmp(name, "fit") == 0 || strcmp(name, "fisher") == 0 ||
         strcmp(name, "at_frequency") == 0;
}

static bool set_names(qk_neighbour_requests *q, bool is_fit, const char *names, qk_error *error) {
  if (!names)
    return QK_FAIL(error, "it takes a word, such as \"chirp_mass,mass_ratio\"");
  *(is_fit ? &q->has_template : &q->has_fisher) = true;
  *(is_fit ? &q->template.fit : &q->fisher.parameters) = (qk_parameter_list){0};
  for (names += strspn(names, ", "); *names; names += strspn(names, ", ")) {
    char name[64];
    const size_t size = strcspn(names, ", ");
    (void)snprintf(name, sizeof name, "%.*s", (int)(size < sizeof name ? size : sizeof name),
                   names);
    if (!(is_fit ? qk_template_fit(&q->template, name, error)
                 : qk_fisher_vary(&q->fisher, name, error)))
      return false;
    names += size;
  }
  return true;
}

static bool set_template_key(qk_settings *keys, qk_key key, double value, const char *word,
                             qk_error *error) {
  if (!qk_template_takes(key, error) || !(word ? qk_key_word(&qk_keys[key], word, &value, error)
                                               : qk_key_check(&qk_keys[key], value, error)))
    return false;
  qk_set(keys, key, value);
  return true;
}

bool qk_set_neighbour_key(qk_neighbour_requests *q, const char *name, double value,
                          const char *word, qk_error *error) {
  const char *changed = after(name, "template.");
  const char *prior = changed ? NULL : after(without(name, "fisher."), "prior.");
  if (strcmp(changed ? changed : name, "fit") == 0)
    return set_names(q, true, word, error);
  if (strcmp(name, "fisher") == 0 || strcmp(name, "fisher.parameters") == 0)
    return set_names(q, false, word, error);
  if (strcmp(name, "at_frequency") == 0)
    return QK_FAIL(error, QK_WHOSE_AT_FREQUENCY);
  const bool is_frequency =
      strcmp(changed ? changed : without(name, "fisher."), "at_frequency") == 0;
  if (!changed && !prior && !is_frequency)
    return QK_FAIL(error, "fisher has only parameters, prior.NAME and at_frequency");
  *(changed ? &q->has_template : &q->has_fisher) = true;
  if (is_frequency)
    return word ? QK_FAIL(error, "it takes a number, not a word")
                : qk_set_at_frequency(changed ? &q->template.at_frequency : &q->fisher.at_frequency,
                                      value, error);
  const qk_key key = changed ? qk_key_for(QK_IN_LIBRARY, changed) : QK_KEY_COUNT;
  if (key != QK_KEY_COUNT)
    return set_template_key(&q->template_keys, key, value, word, error);
  if (!(changed ? qk_template_change(&q->template, without(changed, "parameters."),
                                     word ? NAN : value, error)
                : qk_fisher_prior(&q->fisher, prior, word ? NAN : value, error)))
    return word ? QK_FAIL_WITHIN(error, "it takes a number, not a word: ") : false;
  return true;
}

bool qk_check_neighbour_keys(qk_neighbour_requests *q, const qk_settings *settings,
                             qk_error *error) {
  if ((q->has_template || q->has_fisher) && !settings->given[QK_KEY_NOISE])
    return QK_FAIL(error, "%s: needs the detector that it is for: give noise",
                   q->has_template ? "template" : "fisher");
  return (!q->has_template || qk_template_check(&q->template, &q->template_keys, settings, error) ||
          QK_FAIL_WITHIN(error, "template: ")) &&
         (!q->has_fisher || qk_fisher_check(&q->fisher, settings, error) ||
          QK_FAIL_WITHIN(error, "fisher: "));
}
