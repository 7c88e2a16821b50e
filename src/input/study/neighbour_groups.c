/* The groups `template` and `fisher`. */
#include "study/builder.h"

#include "text/number.h"

#include <string.h>

typedef bool member_reader(qk_neighbour_requests *requests, qk_node member, qk_error *error);

static bool read_members(qk_neighbour_requests *q, qk_node group, member_reader *read,
                         qk_error *error) {
  if (!qk_node_check_group(group, error))
    return false;
  for (int i = 0; i < qk_node_count(group); i++)
    if (!read(q, qk_node_child(group, i), error))
      return false;
  return true;
}

/* Fails for one that no parameter has, with the likeliest intent. */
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

static bool read_names(qk_neighbour_requests *q, qk_node list, bool is_fit, qk_error *error) {
  for (int i = 0; i < qk_node_count(list); i++) {
    const qk_node item = qk_node_child(list, i);
    if (qk_node_kind_of(list) == QK_NODE_GROUP || qk_node_kind_of(item) != QK_NODE_VALUE)
      return QK_REFUSE(list, error, "expected names, as in [\"chirp_mass\", \"mass_ratio\"]");
    const qk_word name = qk_word_of(qk_span_of(qk_node_text(item)));
    if (!check_name(item, &name, error))
      return false;
    if (!(is_fit ? qk_template_fit(&q->template, name.text, error)
                 : qk_fisher_vary(&q->fisher, name.text, error)))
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
  for (qk_key key = QK_KEY_MIN; key <= QK_KEY_SCALE; key++)
    is_one &= !qk_is_given(&keys[key]);
  if (!is_one)
    return QK_REFUSE(node, error, "expected one value for all points, not a list or a range");
  if ((qk_is_given(&keys[QK_KEY_UNIT]) &&
       !qk_conversion_of(parameter, qk_span_of(keys[QK_KEY_UNIT].text), &conversion, error)) ||
      !qk_value_parse(QK_KEY_MIN, qk_node_text(keys[QK_KEY_VALUE].node), &value, error))
    return QK_FAIL_AT(node, error);
  *number = value.real * conversion.factor;
  return true;
}

static bool read_change(qk_neighbour_requests *q, qk_node member, qk_error *error) {
  const qk_word name = qk_node_key(member);
  const qk_parameter parameter = qk_parameter_named(name.text);
  double number = 0;
  if (parameter != QK_PARAMETER_COUNT && (q->template.changes.given & QK_BIT(parameter)))
    return QK_REFUSE(member, error, "given twice");
  return read_number(member, &name, &number, error) &&
         (qk_template_change(&q->template, name.text, number, error) || QK_FAIL_AT(member, error));
}

static bool read_model_key(qk_neighbour_requests *q, qk_node member, qk_error *error) {
  const qk_key key = qk_key_for(QK_IN_STUDY, qk_node_key(member).text);
  qk_value value;
  if (!qk_template_takes(key, error))
    return QK_FAIL_AT(member, error);
  if (q->template_keys.given[key])
    return QK_REFUSE(member, error, "given twice");
  if (!qk_value_read(key, member, &value, error))
    return false;
  qk_set(&q->template_keys, key, qk_value_number(key, &value));
  return true;
}

static bool read_at_frequency(qk_node member, double *at_frequency, qk_error *error) {
  const qk_word like = qk_word_of(qk_span_of(qk_parameters[QK_GW_FREQUENCY].name));
  double number = 0;
  if (*at_frequency != 0)
    return QK_REFUSE(member, error, "given twice");
  return read_number(member, &like, &number, error) &&
         (qk_set_at_frequency(at_frequency, number, error) || QK_FAIL_AT(member, error));
}

/* A parameter or a key of the model may also stand in the template itself. */
static bool read_template_member(qk_neighbour_requests *q, qk_node member, qk_error *error) {
  const qk_word name = qk_node_key(member);
  if (strcmp(name.text, "fit") == 0)
    return read_names(q, member, true, error);
  if (strcmp(name.text, "parameters") == 0)
    return read_members(q, member, read_change, error);
  if (strcmp(name.text, "at_frequency") == 0)
    return read_at_frequency(member, &q->template.at_frequency, error);
  if (strcmp(name.text, "model") == 0)
    return read_members(q, member, read_model_key, error);
  if (qk_key_for(QK_IN_STUDY, name.text) != QK_KEY_COUNT)
    return read_model_key(q, member, error);
  if (qk_parameter_named(name.text) == QK_PARAMETER_COUNT &&
      qk_node_kind_of(member) != QK_NODE_VALUE)
    return QK_REFUSE(member, error,
                     "unknown key; the keys here are parameters, model, fit, at_frequency");
  return read_change(q, member, error);
}

static bool read_prior(qk_neighbour_requests *q, qk_node member, qk_error *error) {
  const qk_word name = qk_node_key(member);
  double width = 0;
  return read_number(member, &name, &width, error) &&
         (qk_fisher_prior(&q->fisher, name.text, width, error) || QK_FAIL_AT(member, error));
}

static bool read_fisher_member(qk_neighbour_requests *q, qk_node member, qk_error *error) {
  const qk_word name = qk_node_key(member);
  if (strcmp(name.text, "parameters") == 0)
    return read_names(q, member, false, error);
  if (strcmp(name.text, "at_frequency") == 0)
    return read_at_frequency(member, &q->fisher.at_frequency, error);
  return strcmp(name.text, "prior") == 0
             ? read_members(q, member, read_prior, error)
             : QK_REFUSE(member, error,
                         "unknown key; the keys here are parameters, prior, at_frequency");
}

static bool check_detector(const qk_plan *plan, qk_node group, qk_error *error) {
  return plan->detector.kind != QK_NO_DETECTOR ||
         QK_REFUSE(group, error,
                   "needs the %sdetector that it is for, as in detector = { noise = \"aligo\"; };",
                   plan->instrument_count ? "one " : "");
}

bool qk_builder_read_neighbour_groups(qk_builder *builder, qk_error *error) {
  qk_plan *plan = &builder->study->plan;
  qk_neighbour_requests *q = &plan->requests;
  const qk_node template = builder->values[QK_KEY_TEMPLATE].node;
  const qk_node fisher = builder->values[QK_KEY_FISHER].node;
  q->has_template = template.setting;
  q->has_fisher = fisher.setting;
  if (q->has_template &&
      !(read_members(q, template, read_template_member, error) &&
        (qk_template_check(&q->template, &q->template_keys, &builder->settings, error) ||
         QK_FAIL_AT(template, error)) &&
        check_detector(plan, template, error)))
    return false;
  return !q->has_fisher ||
         ((qk_node_kind_of(fisher) == QK_NODE_GROUP
               ? read_members(q, fisher, read_fisher_member, error)
               : read_names(q, fisher, false, error)) &&
          (qk_fisher_check(&q->fisher, &builder->settings, error) || QK_FAIL_AT(fisher, error)) &&
          check_detector(plan, fisher, error));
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

void qk_neighbour_group_write(qk_key which, const qk_neighbour_requests *q, qk_buffer *text) {
  qk_buffer_print(text, "{");
  if (which == QK_KEY_FISHER) {
    write_names(" parameters", &q->fisher.parameters, text);
    write_values(" prior", &q->fisher.prior, text);
  } else {
    write_values(" parameters", &q->template.changes, text);
    bool has_model = false;
    for (qk_key key = 0; key < QK_KEY_DECAY; key++) {
      const double value = q->template_keys.value[key];
      if (!q->template_keys.given[key])
        continue;
      qk_buffer_print(text, "%s %s = ", has_model ? "" : " model = {", qk_keys[key].name);
      qk_value_write(key, &(qk_value){.real = value, .whole = (uint64_t)value}, text);
      qk_buffer_print(text, ";");
      has_model = true;
    }
    qk_buffer_print(text, "%s", has_model ? " };" : "");
    write_names(" fit", &q->template.fit, text);
  }
  const double at_frequency =
      which == QK_KEY_FISHER ? q->fisher.at_frequency : q->template.at_frequency;
  if (at_frequency != 0)
    qk_buffer_print(text, " at_frequency = %s;", qk_digits_of(at_frequency).text);
  qk_buffer_print(text, " }");
}
