/* The groups `template` and `fisher`. */
#include "study/builder.h"

#include "text/number.h"

#include <string.h>

typedef bool member_reader(qk_builder *builder, qk_node member, qk_error *error);

static bool read_members(qk_builder *builder, qk_node group, member_reader *read, qk_error *error) {
  if (!qk_node_check_group(group, error))
    return false;
  for (int i = 0; i < qk_node_count(group); i++)
    if (!read(builder, qk_node_child(group, i), error))
      return false;
  return true;
}

/* Refuses a name that is close to a parameter's but not one, and suggests that parameter. */
static bool check_name(qk_node node, const qk_word *name, qk_error *error) {
  if (qk_parameter_named(name->text) != QK_PARAMETER_COUNT)
    return true;
  qk_suggestion suggestion = {.word = *name};
  for (int p = 0; p < QK_PARAMETER_COUNT; p++)
    qk_suggestion_offer(&suggestion, qk_parameters[p].name);
  const qk_parameter meant = qk_parameter_also_called(name);
  if (meant == QK_PARAMETER_COUNT && !suggestion.name)
    return true; /* the library lists those that can be varied */
  return QK_REFUSE(node, error, "'%s' is not a parameter; did you mean %s?", name->text,
                   meant != QK_PARAMETER_COUNT ? qk_parameters[meant].name : suggestion.name);
}

static bool read_names(qk_builder *builder, qk_node list, bool is_fit, qk_error *error) {
  for (int i = 0; i < qk_node_count(list); i++) {
    const qk_node item = qk_node_child(list, i);
    if (qk_node_kind_of(list) == QK_NODE_GROUP || qk_node_kind_of(item) != QK_NODE_VALUE)
      return QK_REFUSE(list, error, "expected names, as in [\"chirp_mass\", \"mass_ratio\"]");
    const qk_word name = qk_word_of(qk_span_of(qk_node_text(item)));
    if (!check_name(item, &name, error))
      return false;
    if (!(is_fit ? qk_template_fit(&builder->settings.requests.template, name.text, error)
                 : qk_fisher_vary(&builder->settings.requests.fisher, name.text, error)))
      return QK_FAIL_AT(item, error);
  }
  return true;
}

/* A parameter's number, which may be { value = ...; unit = "..."; }. */
static bool read_number(qk_node node, const qk_word *name, double *number, qk_error *error) {
  const qk_parameter parameter = qk_parameter_named(name->text);
  qk_value keys[QK_KEY_COUNT] = {[QK_KEY_VALUE] = {.node = node}};
  qk_conversion conversion = {parameter, 1};
  qk_value value = {0};
  if (!check_name(node, name, error))
    return false;
  if (parameter == QK_PARAMETER_COUNT)
    return true;
  if (qk_node_kind_of(node) == QK_NODE_GROUP && !qk_read_group(node, QK_RANGE_GROUP, keys, error))
    return false;
  bool is_one = qk_node_kind_of(keys[QK_KEY_VALUE].node) == QK_NODE_VALUE;
  QK_FOR_EACH_KEY(key, QK_RANGE_GROUP) {
    is_one &= !(qk_key_makes_range(key) && qk_is_given(&keys[key]));
  }
  if (!is_one)
    return QK_REFUSE(node, error, "expected one value for all points, not a list or a range");
  if ((qk_is_given(&keys[QK_KEY_UNIT]) &&
       !qk_conversion_of(parameter, qk_span_of(keys[QK_KEY_UNIT].text), &conversion, error)) ||
      !qk_value_parse(QK_KEY_MIN, qk_node_text(keys[QK_KEY_VALUE].node), &value, error))
    return QK_FAIL_AT(node, error);
  *number = value.real * conversion.factor;
  return true;
}

static bool read_change(qk_builder *builder, qk_node member, qk_error *error) {
  const qk_word name = qk_node_key(member);
  const qk_parameter parameter = qk_parameter_named(name.text);
  double number = 0;
  if (parameter != QK_PARAMETER_COUNT &&
      (builder->settings.requests.template.changes.given & QK_BIT(parameter)))
    return QK_REFUSE(member, error, "given twice");
  return read_number(member, &name, &number, error) &&
         qk_builder_set(builder, "template.parameters", name.text, (qk_given){.number = number},
                        member, error);
}

static bool read_model_key(qk_builder *builder, qk_node member, qk_error *error) {
  const qk_key key = qk_key_for(QK_IN_STUDY, qk_node_key(member).text);
  qk_value value;
  if (!qk_template_takes(key, error))
    return QK_FAIL_AT(member, error);
  if (builder->settings.requests.template_keys.given[key])
    return QK_REFUSE(member, error, "given twice");
  return qk_value_read(key, member, &value, error) &&
         qk_builder_set_key(builder, "template", key, &value, error);
}

static bool read_at_frequency(qk_builder *builder, const char *group, qk_node member,
                              qk_error *error) {
  const qk_word like = qk_word_of(qk_span_of(qk_parameters[QK_GW_FREQUENCY].name));
  double number = 0;
  return read_number(member, &like, &number, error) &&
         qk_builder_set(builder, group, "at_frequency", (qk_given){.number = number}, member,
                        error);
}

/* A parameter or a key of the model may also stand in the template itself. */
static bool read_template_member(qk_builder *builder, qk_node member, qk_error *error) {
  const qk_word name = qk_node_key(member);
  if (strcmp(name.text, "fit") == 0)
    return read_names(builder, member, true, error);
  if (strcmp(name.text, "parameters") == 0)
    return read_members(builder, member, read_change, error);
  if (strcmp(name.text, "at_frequency") == 0)
    return read_at_frequency(builder, "template", member, error);
  if (strcmp(name.text, "model") == 0)
    return read_members(builder, member, read_model_key, error);
  if (qk_key_for(QK_IN_STUDY, name.text) != QK_KEY_COUNT)
    return read_model_key(builder, member, error);
  if (qk_parameter_named(name.text) == QK_PARAMETER_COUNT &&
      qk_node_kind_of(member) != QK_NODE_VALUE)
    return QK_REFUSE(member, error,
                     "unknown key; the keys here are parameters, model, fit, at_frequency");
  return read_change(builder, member, error);
}

static bool read_prior(qk_builder *builder, qk_node member, qk_error *error) {
  const qk_word name = qk_node_key(member);
  double width = 0;
  return read_number(member, &name, &width, error) &&
         qk_builder_set(builder, "fisher.prior", name.text, (qk_given){.number = width}, member,
                        error);
}

static bool read_fisher_member(qk_builder *builder, qk_node member, qk_error *error) {
  const qk_word name = qk_node_key(member);
  if (strcmp(name.text, "parameters") == 0)
    return read_names(builder, member, false, error);
  if (strcmp(name.text, "at_frequency") == 0)
    return read_at_frequency(builder, "fisher", member, error);
  if (strcmp(name.text, "network") == 0)
    return qk_builder_set(builder, "fisher", "network",
                          (qk_given){QK_GIVEN_WORD, .word = qk_node_kind_of(member) == QK_NODE_VALUE
                                                                ? qk_node_text(member)
                                                                : ""},
                          member, error);
  return strcmp(name.text, "prior") == 0
             ? read_members(builder, member, read_prior, error)
             : QK_REFUSE(member, error,
                         "unknown key; the keys here are parameters, prior, at_frequency, network");
}

bool qk_builder_read_neighbour_groups(qk_builder *builder, qk_error *error) {
  const qk_node template = builder->values[QK_KEY_TEMPLATE].node;
  const qk_node fisher = builder->values[QK_KEY_FISHER].node;
  builder->settings.requests.has_template = template.setting;
  builder->settings.requests.has_fisher = fisher.setting;
  return (!template.setting || read_members(builder, template, read_template_member, error)) &&
         (!fisher.setting || (qk_node_kind_of(fisher) == QK_NODE_GROUP
                                  ? read_members(builder, fisher, read_fisher_member, error)
                                  : read_names(builder, fisher, false, error)));
}

static void write_names(const char *key, const qk_parameter_list *list, qk_buffer *text) {
  for (size_t k = 0; k < list->count; k++)
    qk_buffer_print(text, "%s%s\"%s\"%s", k ? "" : key, k ? ", " : " = [",
                    qk_parameters[list->of[k]].name, k + 1 < list->count ? "" : "];");
}

static void write_values(const char *key, const qk_point *values, qk_buffer *text) {
  for (qk_parameter_set left = values->given; left; left &= left - 1)
    qk_buffer_print(
        text, "%s%s %s = %s;%s", left == values->given ? key : "",
        left == values->given ? " = {" : "", qk_parameters[qk_first_parameter(left)].name,
        qk_digits_of(values->value[qk_first_parameter(left)]).text, left & (left - 1) ? "" : " };");
}

void qk_neighbour_group_write(qk_key which, const qk_neighbour_requests *requests,
                              qk_buffer *text) {
  qk_buffer_print(text, "{");
  if (which == QK_KEY_FISHER) {
    write_names(" parameters", &requests->fisher.parameters, text);
    write_values(" prior", &requests->fisher.prior, text);
    if (*requests->fisher.network.name)
      qk_buffer_print(text, " network = \"%s\";", requests->fisher.network.name);
  } else {
    write_values(" parameters", &requests->template.changes, text);
    bool has_model = false;
    for (qk_key key = 0; key < QK_KEY_COUNT; key++) {
      const double value = requests->template_keys.value[key];
      if (!requests->template_keys.given[key])
        continue;
      qk_buffer_print(text, "%s %s = ", has_model ? "" : " model = {", qk_keys[key].name);
      qk_value_write(key, &(qk_value){.real = value, .whole = (uint64_t)value}, text);
      qk_buffer_print(text, ";");
      has_model = true;
    }
    qk_buffer_print(text, "%s", has_model ? " };" : "");
    write_names(" fit", &requests->template.fit, text);
  }
  const double at_frequency =
      which == QK_KEY_FISHER ? requests->fisher.at_frequency : requests->template.at_frequency;
  if (at_frequency != 0)
    qk_buffer_print(text, " at_frequency = %s;", qk_digits_of(at_frequency).text);
  qk_buffer_print(text, " }");
}
