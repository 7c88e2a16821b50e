#include "study/builder.h"

#include "study/paths.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

void qk_builder_release(qk_builder *builder) {
  qk_buffer_free(&builder->notes);
  qk_settings_release(&builder->settings);
  free(builder->detector.path);
  for (size_t k = 0; k < QK_MOST_INSTRUMENTS; k++) {
    free(builder->instruments[k].values);
    free(builder->instruments[k].path);
  }
}

static bool read_member(qk_node member, const char *group, qk_value *values, qk_error *error) {
  const qk_word name = qk_node_key(member);
  const qk_key key = qk_key_named(group, name.text);
  if (key != QK_KEY_COUNT)
    return qk_value_read(key, member, &values[key], error);
  qk_explain_unknown_key(group, NULL, &name, error);
  return QK_FAIL_AT(member, error);
}

bool qk_read_group(qk_node node, const char *group, qk_value *values, qk_error *error) {
  if (!qk_node_check_group(node, error))
    return false;
  for (int i = 0; i < qk_node_count(node); i++)
    if (!read_member(qk_node_child(node, i), group, values, error))
      return false;
  return true;
}

bool qk_builder_read_keys(qk_builder *builder, qk_error *error) {
  for (qk_key key = 0; key < QK_KEY_COUNT; key++)
    if (qk_keys[key].taken & QK_IN_STUDY)
      builder->values[key] = qk_value_default(key);
  if (!qk_node_check_group(builder->root, error))
    return false;
  qk_node cosmology = {0};
  for (int i = 0; i < qk_node_count(builder->root); i++) {
    const qk_node member = qk_node_child(builder->root, i);
    const char *group = qk_group_named(qk_node_key(member).text);
    if (qk_is_cosmology(member))
      cosmology = member;
    else if (group ? !qk_read_group(member, group, builder->values, error)
                   : !read_member(member, "", builder->values, error))
      return false;
    for (int key = 0; group && key < QK_KEY_COUNT; key++)
      if (strcmp(qk_keys[key].group, group) == 0)
        builder->groups[key] = member;
  }
  return !cosmology.setting || qk_builder_read_cosmology(builder, cosmology, error);
}

bool qk_is_cosmology(qk_node member) {
  return strcmp(qk_node_key(member).text, qk_keys[QK_KEY_COSMOLOGY].name) == 0;
}

bool qk_builder_read_cosmology(qk_builder *builder, qk_node member, qk_error *error) {
  qk_value *value = &builder->values[QK_KEY_COSMOLOGY];
  return qk_is_given(value) ? QK_REFUSE(member, error, "given twice: keep the one in model")
                            : qk_value_read(QK_KEY_COSMOLOGY, member, value, error);
}

void qk_builder_ignore(qk_builder *builder, qk_key key, const char *note) {
  builder->values[key].active = false;
  if (qk_is_given(&builder->values[key]))
    qk_node_note(builder->values[key].node, &builder->notes, note);
}

bool qk_builder_require(const qk_builder *builder, qk_key key, const char *purpose,
                        qk_error *error) {
  return qk_is_given(&builder->values[key]) ||
         QK_REFUSE(builder->groups[key], error, "%s is missing: %s", qk_keys[key].name, purpose);
}

bool qk_builder_find_file(const qk_builder *builder, const qk_value *value, char **path,
                          char **absolute, qk_error *error) {
  *path = qk_path_beside(builder->path, value->text);
  if (!*path)
    return QK_OUT_OF_MEMORY(error);
  *absolute = realpath(*path, NULL);
  return *absolute || QK_REFUSE(value->node, error, "%s: cannot open: %s", *path, strerror(errno));
}
