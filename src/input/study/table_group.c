/* The `table` key: the name of a file, or a group. */
#include "study/builder.h"

#include "columns/file_column.h"
#include "text/cells.h"
#include "text/number.h"

#include <stdio.h>
#include <string.h>

static bool copy_text(qk_node node, char *text, size_t size, qk_error *error) {
  const qk_span value = qk_span_trim(qk_span_of(qk_node_text(node)));
  qk_span_copy(text, size, value);
  if (!qk_span_size(value))
    return QK_REFUSE(node, error, "the text is empty");
  return qk_span_size(value) < size ||
         QK_REFUSE(node, error, "longer than the limit of %zu bytes", size - 1);
}

bool qk_choice_read(qk_node node, qk_choice *choice, qk_error *error) {
  qk_number number;
  if (qk_node_kind_of(node) != QK_NODE_VALUE)
    return QK_REFUSE(node, error, "expected a heading in quotes, or a column's number");
  if (strcmp(qk_node_text(node), "?") == 0)
    return QK_REFUSE(node, error,
                     "put a column's heading or number in place of the ?, or delete the line");
  if (qk_node_is_quoted(node) || !qk_number_scan(qk_span_of(qk_node_text(node)), &number))
    return copy_text(node, choice->heading, sizeof choice->heading, error);
  if (number.value < 1 || number.value > QK_MOST_CELLS || number.value != rint(number.value))
    return QK_REFUSE(
        node, error,
        "%.15g is not a column's number, from 1 to %d; a constant belongs in parameters",
        number.value, QK_MOST_CELLS);
  choice->number = (size_t)number.value;
  return true;
}

static bool read_column(qk_node node, qk_parameter parameter, qk_choice *choice, qk_error *error) {
  if (qk_node_kind_of(node) != QK_NODE_GROUP)
    return qk_choice_read(node, choice, error);
  qk_value keys[QK_KEY_COUNT] = {{.active = false}};
  const qk_value *unit = &keys[QK_KEY_COLUMN_UNIT];
  qk_conversion conversion;
  if (!qk_read_group(node, QK_COLUMN_GROUP, keys, error) ||
      (qk_is_given(unit) && !copy_text(unit->node, choice->unit, sizeof choice->unit, error)))
    return false;
  if (strcmp(choice->unit, "?") == 0)
    return QK_REFUSE(unit->node, error, "put the column's unit in place of the ?, such as %s",
                     qk_unit_examples(parameter));
  if (!qk_conversion_of(parameter, qk_span_of(choice->unit), &conversion, error))
    return QK_FAIL_AT(unit->node, error);
  if (qk_is_given(&keys[QK_KEY_COLUMN]))
    return qk_choice_read(keys[QK_KEY_COLUMN].node, choice, error);
  qk_span_copy(choice->heading, sizeof choice->heading, qk_span_of(qk_parameters[parameter].name));
  return true;
}

static bool read_columns(qk_node group, qk_table_request *request, qk_error *error) {
  for (int i = 0; i < qk_node_count(group); i++) {
    const qk_node member = qk_node_child(group, i);
    const qk_word key = qk_node_key(member);
    const qk_parameter p = qk_parameter_named(key.text);
    if (strcmp(key.text, "name") == 0) {
      if (!qk_choice_read(member, &request->name, error))
        return false;
      continue;
    }
    if (p == QK_PARAMETER_COUNT) {
      qk_explain_unknown_key(qk_keys[QK_KEY_PARAMETERS].name, NULL, &key, error);
      return QK_FAIL_AT(member, error);
    }
    if (request->elsewhere & QK_BIT(p))
      return QK_REFUSE(member, error, "given twice: it is also in the study's parameters");
    if (!read_column(member, p, &request->parameters[p], error))
      return false;
    request->chosen |= QK_BIT(p);
  }
  return request->chosen || QK_REFUSE(group, error, "names no parameter");
}

/* The dataset's name: the key in a group, or else the heading without its unit. */
static bool name_kept(qk_node item, bool named, const qk_choice *choice,
                      char name[QK_KEPT_NAME_SIZE], qk_error *error) {
  const qk_span key = qk_span_of(qk_node_spelling(item));
  const qk_span title =
      named ? key
            : (qk_span){choice->heading, qk_heading_of(qk_span_of(choice->heading)).title.end};
  qk_span_copy(name, QK_KEPT_NAME_SIZE, title);
  if (!*name)
    (void)snprintf(name, QK_KEPT_NAME_SIZE, "column_%zu", choice->number);
  for (char *slash = strchr(name, '/'); slash; slash = strchr(slash, '/'))
    *slash = '_';
  /* The result's dimensions and status have these names. */
  return (qk_span_size(title) < QK_KEPT_NAME_SIZE &&
          !qk_span_is_any(qk_span_of(name), ".|..|point|sample|line|row|status")) ||
         QK_REFUSE(item, error,
                   "the result cannot have a column of this name: give it another, as in keep = { "
                   "flag = \"%s\"; }",
                   qk_excerpt_of(qk_span_of(choice->heading)).text);
}

static bool read_kept(qk_node item, qk_table_request *request, qk_error *error) {
  qk_choice choice = {.number = 0};
  char name[QK_KEPT_NAME_SIZE];
  if (!qk_choice_read(item, &choice, error) ||
      !name_kept(item, request->renames_kept, &choice, name, error))
    return false;
  bool repeated = strcmp(name, "name") == 0 && qk_is_chosen(&request->name);
  for (size_t k = 0; k < request->kept_count; k++)
    repeated |= strcmp(name, request->kept_names[k]) == 0;
  if (repeated)
    return QK_REFUSE(item, error, "%s is given twice", name);
  if (strcmp(name, "name") == 0) {
    request->name = choice;
    return true;
  }
  if (request->kept_count == QK_MOST_KEPT)
    return QK_REFUSE(item, error, "past the limit of %d kept columns", QK_MOST_KEPT);
  memcpy(request->kept_names[request->kept_count], name, strlen(name) + 1);
  request->kept[request->kept_count++] = choice;
  return true;
}

static bool read_group(qk_node node, qk_value *keys, qk_table_request *request, qk_error *error) {
  if (!qk_read_group(node, QK_TABLE_GROUP, keys, error))
    return false;
  if (!qk_is_given(&keys[QK_KEY_TABLE_FILE]))
    return QK_REFUSE(node, error, "file is missing: give the name of the catalogue");
  request->skip_missing = keys[QK_KEY_MISSING].whole;
  request->skip_invalid = keys[QK_KEY_INVALID].whole;
  request->is_dataset = qk_is_given(&keys[QK_KEY_TABLE_DATASET]);
  const qk_value *object = &keys[request->is_dataset ? QK_KEY_TABLE_DATASET : QK_KEY_TABLE_GROUP];
  if (request->is_dataset && qk_is_given(&keys[QK_KEY_TABLE_GROUP]))
    return QK_REFUSE(object->node, error,
                     "give a group, or a dataset by its whole path, but not both");
  if ((qk_is_given(object) &&
       !copy_text(object->node, request->object, sizeof request->object, error)) ||
      (qk_is_given(&keys[QK_KEY_COLUMNS]) &&
       !read_columns(keys[QK_KEY_COLUMNS].node, request, error)))
    return false;
  const qk_node kept = keys[QK_KEY_KEEP].node;
  request->renames_kept = kept.setting && qk_node_kind_of(kept) == QK_NODE_GROUP;
  for (int i = 0; kept.setting && i < qk_node_count(kept); i++)
    if (!read_kept(qk_node_child(kept, i), request, error))
      return false;
  return true;
}

bool qk_builder_read_table(qk_builder *builder, qk_error *error) {
  qk_value *table = &builder->values[QK_KEY_TABLE];
  qk_table_request *request = &builder->study->table.request;
  qk_value keys[QK_KEY_COUNT] = {{.active = false}};
  if (!qk_is_given(table))
    return true;
  request->elsewhere = builder->study->plan.space.given;
  if (qk_node_kind_of(table->node) == QK_NODE_GROUP
          ? !read_group(table->node, keys, request, error)
          : !qk_value_read(QK_KEY_TABLE_FILE, table->node, &keys[QK_KEY_TABLE_FILE], error))
    return false;
  table->text = keys[QK_KEY_TABLE_FILE].text;
  qk_span_copy(request->file, sizeof request->file, qk_span_of(table->text));
  return true;
}
