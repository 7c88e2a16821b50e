#include "pipeline/neighbour_settings.h"

#include <stdio.h>
#include <string.h>

static bool find_variable(const char *name, qk_parameter_set allowed, qk_parameter *parameter,
                          qk_error *error) {
  *parameter = qk_parameter_named(name);
  const qk_parameter_set bit = *parameter < QK_PARAMETER_COUNT ? QK_BIT(*parameter) : 0;
  if (bit & allowed)
    return true;
  if (bit & (QK_ALWAYS_FREE | (allowed & QK_ALWAYS_FREE ? 0 : QK_DISTANCES)))
    return QK_FAIL(error, "%s cannot change a mismatch, which %s", name,
                   bit & QK_DISTANCES ? "is normalised" : "is always maximised over it");
  if (!bit)
    return QK_FAIL(error, "'%s' is not a parameter; those that can be varied are %s", name,
                   qk_parameter_names(allowed, ", ").text);
  return QK_FAIL(error,
                 "%s cannot be varied, as it is only a way to give the point: name %s in its place",
                 name,
                 qk_parameters[bit & QK_SIZES       ? QK_GW_FREQUENCY
                               : bit & QK_INTEGRALS ? QK_ECCENTRICITY
                                                    : qk_parameters[*parameter].stands_for]
                     .name);
}

/* Two masses, or a mass and a ratio, fix all the others. check_pair refuses one that is alone. */
static bool check_mass_count(qk_parameter_set named, qk_error *error) {
  const qk_parameter_set masses = named & QK_MASS_NAMES;
  return (qk_parameter_count(masses) <= 2 && masses != QK_RATIOS) ||
         QK_FAIL(error, "%s are not independent: name at most two masses, and one ratio",
                 qk_parameter_names(masses, ", ").text);
}

static bool check_pair(qk_parameter_set named, qk_error *error) {
  const qk_parameter_set masses = named & QK_MASS_NAMES;
  if (qk_parameter_count(masses) == 1 &&
      !(masses & (QK_BIT(QK_CHIRP_MASS) | QK_BIT(QK_MASS_RATIO))))
    return QK_FAIL(error,
                   "%s alone does not say which other mass is held fixed: name a second with it, "
                   "or use chirp_mass or mass_ratio",
                   qk_parameter_names(masses, "").text);
  return check_mass_count(named, error);
}

/* The size and the tilt fix a spin's components, and the azimuth those in the plane. */
static bool check_spin_ways(qk_parameter_set named, qk_error *error) {
  for (int body = 0; body < 2; body++) {
    const qk_parameter_set angles = named & QK_SPIN_ANGLES_OF(body);
    const qk_parameter_set fixed =
        named &
        (QK_IN_PLANE_OF(body) | (angles & ~QK_FOR_PRECESSION ? QK_BIT(QK_OF_BODY(CHI, body)) : 0));
    if (angles && fixed)
      return QK_FAIL(error, "%s are not independent: name a spin's components or its angles",
                     qk_parameter_names(angles | fixed, ", ").text);
  }
  return true;
}

static bool check_spins(qk_parameter_set named, bool precession, qk_error *error) {
  const qk_parameter_set tilted = named & (QK_SPIN_ANGLES | QK_IN_PLANE_SPINS);
  if (tilted && !precession)
    return QK_FAIL(error, "%s cannot be varied without precession = true: name %s in its place",
                   qk_parameters[qk_first_parameter(tilted)].name,
                   tilted & (QK_SPIN_ANGLES_OF(0) | QK_IN_PLANE_OF(0)) ? "chi_1" : "chi_2");
  return check_spin_ways(named, error);
}

static bool append(qk_parameter_list *list, const char *name, qk_parameter_set allowed,
                   qk_error *error) {
  qk_parameter parameter;
  if (!find_variable(name, allowed, &parameter, error))
    return false;
  if (list->set & QK_BIT(parameter))
    return QK_FAIL(error, "%s is named twice", name);
  if (!check_mass_count(list->set | QK_BIT(parameter), error) ||
      !check_spin_ways(list->set | QK_BIT(parameter), error))
    return false;
  list->of[list->count++] = parameter;
  list->set |= QK_BIT(parameter);
  return true;
}

bool qk_template_change(qk_template *template, const char *name, double value, qk_error *error) {
  qk_parameter parameter;
  if (!find_variable(name, QK_VARIABLE & ~QK_ALWAYS_FREE, &parameter, error) ||
      !qk_parameter_check(parameter, value, error))
    return false;
  template->changes.given |= QK_BIT(parameter);
  template->changes.value[parameter] = value;
  return true;
}

bool qk_template_fit(qk_template *template, const char *name, qk_error *error) {
  return append(&template->fit, name, QK_VARIABLE & ~QK_ALWAYS_FREE, error);
}

bool qk_fisher_vary(qk_fisher *fisher, const char *name, qk_error *error) {
  return append(&fisher->parameters, name, QK_VARIABLE, error);
}

bool qk_fisher_prior(qk_fisher *fisher, const char *name, double width, qk_error *error) {
  qk_parameter parameter;
  if (!find_variable(name, QK_VARIABLE, &parameter, error))
    return false;
  if (!(width >= 1e-100 && width <= 1e100))
    return QK_FAIL(error, "%.15g is out of range [1e-100, 1e100]: a prior is a Gaussian's width",
                   width);
  fisher->prior.given |= QK_BIT(parameter);
  fisher->prior.value[parameter] = width;
  return true;
}

static bool set_at_frequency(double *at_frequency, double value, qk_error *error) {
  if (!(value > 0 && value < INFINITY))
    return QK_FAIL(error, "%.15g is out of range (0, inf): it is a gw_frequency, in Hz", value);
  *at_frequency = value;
  return true;
}

bool qk_template_takes(qk_key key, qk_error *error) {
  return key == QK_KEY_PN_ORDER || key == QK_KEY_AMPLITUDE_ORDER || key == QK_KEY_AMPLITUDE_TERMS ||
         key == QK_KEY_TAILS || key == QK_KEY_MERGER || key == QK_KEY_PRECESSION ||
         QK_FAIL(error, "a template can change only pn_order, amplitude_order, amplitude_terms, "
                        "tails, merger and precession among the keys");
}

static bool check_inspiral(const qk_key_values *settings, qk_error *error) {
  return qk_setting(settings, QK_KEY_DECAY) != 0 ||
         QK_FAIL(error, QK_NEEDS_INSPIRAL_TEXT ": a fixed orbit has no frequency series");
}

bool qk_template_check(qk_template *template, const qk_key_values *keys,
                       const qk_key_values *settings, qk_error *error) {
  if (!check_inspiral(settings, error))
    return false;
  qk_key_values own = *settings;
  bool differs = template->changes.given;
  qk_set(&own, QK_KEY_DECAY, 1);
  for (qk_key key = 0; key < QK_KEY_COUNT; key++)
    if (keys->given[key]) {
      differs |= keys->value[key] != qk_setting(settings, key);
      qk_set(&own, key, keys->value[key]);
    }
  if (!differs)
    return QK_FAIL(error, "changes nothing, so every mismatch would be 0: give it a parameter, or "
                          "a key of the model, with a value of its own");
  qk_fault fault = {.error = error};
  if (!qk_model_check(&own, QK_PHYSICAL_MASSES | QK_DISTANCES, &fault)) {
    qk_fault_name(&fault);
    return false;
  }
  template->model = qk_model_of(&own);
  template->has_own_merger = keys->given[QK_KEY_MERGER];
  const qk_parameter_set named = template->changes.given | template->fit.set;
  return check_pair(named, error) && check_spins(named, template->model.precession, error);
}

bool qk_fisher_check(const qk_fisher *fisher, const qk_key_values *settings, qk_error *error) {
  const qk_parameter_set stray = fisher->prior.given & ~fisher->parameters.set;
  if (!fisher->parameters.count)
    return QK_FAIL(error, "names no parameters");
  if (stray)
    return QK_FAIL(error, "has a prior for %s, which is not among its parameters",
                   qk_parameter_names(stray, ", ").text);
  return check_inspiral(settings, error) && check_pair(fisher->parameters.set, error) &&
         check_spins(fisher->parameters.set, qk_model_of(settings).precession, error);
}

/* The rest of the name after the prefix; NULL if it does not begin so. */
static const char *after(const char *name, const char *prefix) {
  return strncmp(name, prefix, strlen(prefix)) == 0 ? name + strlen(prefix) : NULL;
}

/* The name without the prefix, which is optional: only a study always writes it. */
static const char *without(const char *name, const char *prefix) {
  return after(name, prefix) ? name + strlen(prefix) : name;
}

bool qk_is_neighbour_key(const char *name) {
  return after(name, "template.") || after(name, "fisher.") || after(name, "prior.") ||
         strcmp(name, "fit") == 0 || strcmp(name, "fisher") == 0 ||
         strcmp(name, "at_frequency") == 0;
}

static bool set_names(qk_neighbour_requests *requests, bool is_fit, const char *names,
                      qk_error *error) {
  if (!names)
    return QK_FAIL(error, "it takes a word, such as \"chirp_mass,mass_ratio\"");
  *(is_fit ? &requests->has_template : &requests->has_fisher) = true;
  *(is_fit ? &requests->template.fit : &requests->fisher.parameters) = (qk_parameter_list){0};
  for (names += strspn(names, ", "); *names; names += strspn(names, ", ")) {
    char name[64];
    const size_t size = strcspn(names, ", ");
    (void)snprintf(name, sizeof name, "%.*s", (int)(size < sizeof name ? size : sizeof name),
                   names);
    if (!(is_fit ? qk_template_fit(&requests->template, name, error)
                 : qk_fisher_vary(&requests->fisher, name, error)))
      return false;
    names += size;
  }
  return true;
}

static bool set_network(qk_neighbour_requests *requests, const char *name, qk_error *error) {
  if (!name || !*name || strlen(name) >= QK_INSTRUMENT_NAME_SIZE)
    return QK_FAIL(error, "it takes a network's name, such as \"all\"");
  requests->has_fisher = true;
  requests->fisher.network = (qk_network){0};
  memcpy(requests->fisher.network.name, name, strlen(name));
  return true;
}

static bool set_template_key(qk_key_values *keys, qk_key key, double value, const char *word,
                             qk_error *error) {
  if (!qk_template_takes(key, error) || !(word ? qk_key_word(&qk_keys[key], word, &value, error)
                                               : qk_key_check(&qk_keys[key], value, error)))
    return false;
  qk_set(keys, key, value);
  return true;
}

bool qk_set_neighbour_key(qk_neighbour_requests *requests, const char *name, double value,
                          const char *word, qk_error *error) {
  const char *changed = after(name, "template.");
  const char *prior = changed ? NULL : after(without(name, "fisher."), "prior.");
  if (strcmp(changed ? changed : name, "fit") == 0)
    return set_names(requests, true, word, error);
  if (strcmp(name, "fisher") == 0 || strcmp(name, "fisher.parameters") == 0)
    return set_names(requests, false, word, error);
  if (strcmp(name, "fisher.network") == 0)
    return set_network(requests, word, error);
  if (strcmp(name, "at_frequency") == 0)
    return QK_FAIL(error, QK_WHOSE_AT_FREQUENCY);
  const bool is_frequency =
      strcmp(changed ? changed : without(name, "fisher."), "at_frequency") == 0;
  if (!changed && !prior && !is_frequency)
    return QK_FAIL(error, "fisher has only parameters, prior.NAME, network and at_frequency");
  *(changed ? &requests->has_template : &requests->has_fisher) = true;
  if (is_frequency)
    return word ? QK_FAIL(error, "it takes a number, not a word")
                : set_at_frequency(changed ? &requests->template.at_frequency
                                           : &requests->fisher.at_frequency,
                                   value, error);
  const qk_key key = changed ? qk_key_for(QK_IN_LIBRARY, changed) : QK_KEY_COUNT;
  if (key != QK_KEY_COUNT)
    return set_template_key(&requests->template_keys, key, value, word, error);
  if (!(changed ? qk_template_change(&requests->template, without(changed, "parameters."),
                                     word ? NAN : value, error)
                : qk_fisher_prior(&requests->fisher, prior, word ? NAN : value, error)))
    return word ? QK_FAIL_WITHIN(error, "it takes a number, not a word: ") : false;
  return true;
}
