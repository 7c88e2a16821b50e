#include "study/value.h"

#include "study/mode_list.h"
#include "text/number.h"

#include <inttypes.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define UNIT_EXAMPLE "as in { value = 4; unit = \"%s\"; }"

typedef struct {
  char text[160];
} plain_number;

/* Takes what libconfig and Python allow in integers, 10L, 0x1F and 1_000, to plain decimals. */
static qk_span simplify(const char *text, plain_number *plain) {
  qk_span span = qk_span_trim(qk_span_of(text));
  if (qk_span_size(span) >= sizeof plain->text)
    return span;
  size_t size = 0;
  for (const char *at = span.start; at < span.end; at++)
    if (*at != '_' || at == span.start || !qk_is_digit(at[-1]) || !qk_is_digit(at[1]))
      plain->text[size++] = *at;
  plain->text[size] = '\0';
  const bool hexadecimal = qk_span_starts(span, "0x");
  const size_t start = hexadecimal ? 2 : size && strchr("+-", *plain->text);
  const size_t digits =
      strspn(plain->text + start, hexadecimal ? "0123456789abcdefABCDEF" : "0123456789");
  if (digits && qk_span_is_any(qk_span_of(plain->text + start + digits), "|L|LL")) {
    plain->text[start + digits] = '\0';
    if (hexadecimal && digits <= 16)
      (void)snprintf(plain->text, sizeof plain->text, "%llu", strtoull(plain->text, NULL, 16));
  }
  return qk_span_of(plain->text);
}

bool qk_parameter_parse(qk_conversion conversion, const char *text, double *value,
                        qk_error *error) {
  plain_number plain;
  if (!qk_read_real(simplify(text, &plain), value, error))
    return false;
  *value *= conversion.factor;
  return qk_parameter_check(conversion.parameter, *value, error);
}

static bool parse_number(const qk_key_info *info, const char *text, qk_value *value,
                         qk_error *error) {
  plain_number plain;
  const qk_span span = simplify(text, &plain);
  return qk_read_real(span, &value->real, error) &&
         (info->type != QK_TYPE_WHOLE || qk_read_whole(span, &value->whole, error)) &&
         qk_key_check(info, value->real, error);
}

static bool parse_choice(const qk_key_info *info, const char *text, uint64_t *index,
                         qk_error *error) {
  qk_suggestion suggestion = {.word = qk_word_of(qk_span_of(text))};

  for (*index = 0; info->choices[*index]; ++*index) {
    const char *choice = info->choices[*index];
    if (qk_span_is(qk_span_of(suggestion.word.text), choice))
      return true;
    qk_suggestion_offer(&suggestion, choice);
  }
  const qk_excerpt shown = qk_excerpt_of(qk_span_of(text));
  const qk_key_text known = qk_key_range(info);
  if (suggestion.name)
    return QK_FAIL(error, "\"%s\" is not one of %s; did you mean \"%s\"?", shown.text, known.text,
                   suggestion.name);
  return QK_FAIL(error, "\"%s\" is not one of %s", shown.text, known.text);
}

static bool parse_switch(const char *text, uint64_t *on, qk_error *error) {
  const qk_span word = qk_span_trim(qk_span_of(text));
  *on = qk_span_is_any(word, "true|yes|on|1");
  return *on || qk_span_is_any(word, "false|no|off|0") ||
         QK_FAIL(error, "'%s' is neither true nor false", qk_excerpt_of(word).text);
}

/* The key's type as a study reads it. There a noise is text, since it can also be a file. */
static qk_key_type type_in_study(qk_key key) {
  return key == QK_KEY_NOISE ? QK_TYPE_TEXT : qk_keys[key].type;
}

bool qk_value_parse(qk_key key, const char *text, qk_value *value, qk_error *error) {
  const qk_key_info *info = &qk_keys[key];
  uint64_t index;
  value->active = true;
  value->text = text;
  switch (type_in_study(key)) {
  case QK_TYPE_REAL:
  case QK_TYPE_REALS: /* one of its items */
  case QK_TYPE_HALVES:
  case QK_TYPE_WHOLE:
    return parse_number(info, text, value, error);
  case QK_TYPE_SWITCH:
    return parse_switch(text, &value->whole, error);
  case QK_TYPE_CHOICE:
    return parse_choice(info, text, &value->whole, error);
  case QK_TYPE_CHOICES:
    if (!parse_choice(info, text, &index, error))
      return false;
    value->whole |= (uint64_t)1 << index;
    return true;
  case QK_TYPE_MODES:
    return qk_mode_parse(text, &value->whole, error);
  default:
    return *text || QK_FAIL(error, "the text is empty");
  }
}

double qk_value_number(qk_key key, const qk_value *value) {
  return qk_keys[key].type == QK_TYPE_REAL || qk_keys[key].type == QK_TYPE_HALVES
             ? value->real
             : (double)value->whole;
}

bool qk_value_is_hidden(qk_key key, const qk_value *value) {
  const qk_key_info *info = &qk_keys[key];
  return info->hidden_at_default && info->has_default &&
         qk_value_number(key, value) == info->fallback;
}

qk_value qk_value_default(qk_key key) {
  const qk_key_info *info = &qk_keys[key];
  return (qk_value){
      .active = info->has_default, .real = info->fallback, .whole = (uint64_t)info->fallback};
}

bool qk_value_convert(qk_key key, qk_span unit, qk_value *value, qk_error *error) {
  double factor = 1;
  if (!qk_span_size(unit))
    return true;
  if (!qk_unit_factor(unit, qk_keys[key].unit, &factor, error))
    return false;
  value->real *= factor;
  return qk_key_check(&qk_keys[key], value->real, error);
}

bool qk_value_unwrap(qk_key key, qk_node *node, qk_span *unit, qk_error *error) {
  const qk_node group = *node;
  *unit = qk_span_of("");
  if (!qk_keys[key].unit || qk_node_kind_of(group) != QK_NODE_GROUP)
    return true;
  if (!qk_node_check_group(group, error))
    return false;
  for (int i = 0; i < qk_node_count(group); i++) {
    const qk_node member = qk_node_child(group, i);
    const qk_key part = qk_key_named(QK_RANGE_GROUP, qk_node_key(member).text);
    if (part == QK_KEY_VALUE)
      *node = member;
    else if (part != QK_KEY_UNIT || qk_node_kind_of(member) != QK_NODE_VALUE)
      return QK_REFUSE(member, error, "expected only a value and its unit, " UNIT_EXAMPLE,
                       qk_keys[key].unit);
    else if (!qk_unit_factor(*unit = qk_span_of(qk_node_text(member)), qk_keys[key].unit,
                             &(double){1}, error))
      return QK_FAIL_AT(member, error);
  }
  return node->setting != group.setting ||
         QK_REFUSE(group, error, "value is missing, " UNIT_EXAMPLE, qk_keys[key].unit);
}

static bool refuse_text(qk_key key, qk_node item, qk_error *error) {
  const qk_error cause = *error;
  const qk_span text = qk_span_of(qk_node_text(item));
  if (qk_keys[key].unit && qk_unit_after_number(text) < text.end)
    qk_error_set(error, "%s; a unit is written " UNIT_EXAMPLE, cause.message, qk_keys[key].unit);
  return QK_FAIL_AT(item, error);
}

bool qk_value_read(qk_key key, qk_node node, qk_value *value, qk_error *error) {
  const qk_key_type type = type_in_study(key);
  *value = (qk_value){.node = node, .active = true};
  if (qk_key_has_own_reader(key))
    return true;
  qk_span unit;
  if (!qk_value_unwrap(key, &node, &unit, error))
    return false;
  if (type == QK_TYPE_GROUP)
    return qk_node_check_group(node, error);
  if (type == QK_TYPE_MODES)
    return qk_mode_list_read(node, &value->whole, error);
  if (type == QK_TYPE_CHOICES && qk_node_kind_of(node) == QK_NODE_GROUP)
    return QK_REFUSE(node, error, "expected a list in [ ], not a group");
  for (int i = 0; i < (type == QK_TYPE_CHOICES ? qk_node_count(node) : 1); i++) {
    const qk_node item = type == QK_TYPE_CHOICES ? qk_node_child(node, i) : node;
    if (qk_node_kind_of(item) != QK_NODE_VALUE)
      return QK_REFUSE(item, error, "expected one value, not a list or a group");
    /* Without quotes, a # or // in a path would quietly cut it short. */
    qk_error ignored;
    if (type == QK_TYPE_TEXT && !qk_node_is_quoted(item) && key != QK_KEY_UNIT &&
        key != QK_KEY_COLUMN_UNIT &&
        !qk_key_word(&qk_keys[key], qk_node_text(item), &value->real, &ignored))
      return QK_REFUSE(item, error, "expected text in quotes");
    if (!qk_value_parse(key, qk_node_text(item), value, error) ||
        !qk_value_convert(key, unit, value, error))
      return refuse_text(key, item, error);
  }
  return true;
}

static void write_choices(const qk_key_info *info, uint64_t bits, qk_buffer *text) {
  const char *separator = "";
  qk_buffer_print(text, "[");
  for (int i = 0; info->choices[i]; i++)
    if (bits >> i & 1) {
      qk_buffer_print(text, "%s\"%s\"", separator, info->choices[i]);
      separator = ", ";
    }
  qk_buffer_print(text, "]");
}

static void write_reals(const qk_value *value, qk_buffer *text) {
  for (uint64_t i = 0; i < value->whole; i++)
    qk_buffer_print(text, "%s%s", i ? ", " : "[", qk_digits_of(value->reals[i]).text);
  qk_buffer_print(text, "]");
}

void qk_value_write(qk_key key, const qk_value *value, qk_buffer *text) {
  const qk_key_info *info = &qk_keys[key];
  if (info->type == QK_TYPE_REAL || info->type == QK_TYPE_HALVES)
    qk_buffer_print(text, "%s", qk_digits_of(value->real).text);
  else if (info->type == QK_TYPE_WHOLE)
    qk_buffer_print(text, "%" PRIu64, value->whole);
  else if (info->type == QK_TYPE_SWITCH)
    qk_buffer_print(text, "%s", value->whole ? "true" : "false");
  else if (info->type == QK_TYPE_CHOICES)
    write_choices(info, value->whole, text);
  else if (info->type == QK_TYPE_REALS)
    write_reals(value, text);
  else if (info->type == QK_TYPE_MODES)
    qk_mode_list_write(value->whole, text);
  else
    qk_buffer_add_quoted(text, type_in_study(key) == QK_TYPE_CHOICE ? info->choices[value->whole]
                                                                    : value->text);
}
