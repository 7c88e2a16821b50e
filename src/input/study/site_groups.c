/* A detector's `site`, and the group `networks`. */
#include "study/builder.h"

#include "text/number.h"

#include <stdio.h>
#include <string.h>

#define EXAMPLE "{ hlv = [\"H1\", \"L1\", \"V1\"]; }"

bool qk_builder_read_site(qk_builder *builder, const char *prefix, qk_value *site,
                          qk_error *error) {
  const qk_node node = site->node;
  if (!qk_is_given(site))
    return true;
  if (qk_node_kind_of(node) == QK_NODE_VALUE)
    return (qk_value_parse(QK_KEY_SITE, qk_node_text(node), site, error) ||
            QK_FAIL_AT(node, error)) &&
           qk_builder_set(builder, prefix, "site", (qk_given){.number = (double)site->whole}, node,
                          error);
  if (qk_node_kind_of(node) != QK_NODE_GROUP || qk_node_count(node) == 0)
    return QK_REFUSE(node, error,
                     "expected a name, or { latitude = ...; longitude = ...; x_azimuth = ...; "
                     "y_azimuth = ...; }");
  if (!qk_node_check_group(node, error))
    return false;
  for (int i = 0; i < qk_node_count(node); i++) {
    const qk_node member = qk_node_child(node, i);
    const qk_word key = qk_node_key(member);
    char name[sizeof "site." + sizeof key.text];
    qk_value number = {0};
    (void)snprintf(name, sizeof name, "site.%s", key.text);
    if (qk_node_kind_of(member) != QK_NODE_VALUE)
      return QK_REFUSE(member, error, "expected one number, in degrees or metres");
    if (!qk_value_parse(QK_KEY_MIN, qk_node_text(member), &number, error))
      return QK_FAIL_AT(member, error);
    if (!qk_builder_set(builder, prefix, name, (qk_given){.number = number.real}, member, error))
      return false;
  }
  return true;
}

void qk_site_write(const qk_value *site, const qk_survey_settings *survey, qk_buffer *text) {
  if (!survey->given) {
    qk_value_write(QK_KEY_SITE, site, text);
    return;
  }
  qk_buffer_print(text, "{");
  for (int k = 0; k < QK_SURVEY_FIELDS; k++)
    if (survey->given >> k & 1)
      qk_buffer_print(text, " %s = %s;", qk_survey_fields[k].name,
                      qk_digits_of(survey->values[k]).text);
  qk_buffer_print(text, " }");
}

static bool read_network(qk_builder *builder, qk_node node, qk_error *error) {
  qk_buffer names = {0};
  bool valid = qk_node_kind_of(node) != QK_NODE_GROUP;
  for (int i = 0; valid && i < qk_node_count(node); i++) {
    const qk_node item = qk_node_child(node, i);
    valid = qk_node_kind_of(item) == QK_NODE_VALUE;
    qk_buffer_print(&names, "%s,", valid ? qk_node_text(item) : "");
  }
  if (names.failed)
    valid = QK_OUT_OF_MEMORY(error);
  else if (!valid)
    valid = QK_REFUSE(node, error, "expected the names of detectors, as in " EXAMPLE);
  else
    valid = qk_builder_set(builder, "networks", qk_node_spelling(node),
                           (qk_given){QK_GIVEN_WORD, .word = names.data ? names.data : ""}, node,
                           error);
  qk_buffer_free(&names);
  return valid;
}

bool qk_builder_read_networks(qk_builder *builder, qk_error *error) {
  const qk_node group = builder->values[QK_KEY_NETWORKS].node;
  if (!group.setting)
    return true;
  if (qk_node_kind_of(group) != QK_NODE_GROUP || qk_node_count(group) == 0)
    return QK_REFUSE(group, error, "expected each network's name and detectors, as in " EXAMPLE);
  if (!qk_node_check_group(group, error))
    return false;
  for (int i = 0; i < qk_node_count(group); i++)
    if (!read_network(builder, qk_node_child(group, i), error))
      return false;
  return true;
}

void qk_networks_write(const qk_detector_list *list, qk_buffer *text) {
  qk_buffer_print(text, "{");
  for (const qk_network *network = list->networks; network < list->networks + list->network_count;
       network++) {
    const char *separator = "[";
    qk_buffer_print(text, " %s = ", network->name);
    for (size_t k = 0; k < list->instrument_count; k++)
      if (qk_is_member(network->members, k)) {
        qk_buffer_print(text, "%s\"%s\"", separator, qk_instrument(list, k)->name);
        separator = ", ";
      }
    qk_buffer_print(text, "];");
  }
  qk_buffer_print(text, " }");
}

static bool are_at_one_site(const qk_site *a, const qk_site *b) {
  const qk_direction apart = qk_direction_sum(1, a->vertex, -1, b->vertex);
  return a->kind != QK_NO_SITE && a->kind == b->kind && a->lead == b->lead &&
         qk_direction_dot(apart, apart) == 0 &&
         (qk_is_in_space(a) || qk_direction_dot(a->arms[0][0], b->arms[0][0]) > 1 - 1e-12);
}

void qk_builder_note_shared_sites(qk_builder *builder) {
  const qk_detector_list *list = &builder->study->plan.setup.detectors;
  for (size_t a = 0; a < list->instrument_count; a++)
    for (size_t b = 0; b < a; b++) {
      const qk_members both = qk_member(a) | qk_member(b);
      const qk_network *network = list->networks;
      while (network < list->networks + list->network_count && (network->members & both) != both)
        network++;
      if (network == list->networks + list->network_count ||
          !are_at_one_site(&qk_instrument(list, a)->site, &qk_instrument(list, b)->site))
        continue;
      char note[256];
      (void)snprintf(note, sizeof note,
                     "%s and %s are at one site in the network %s, so they see the same sky. Give "
                     "one another site, or name them for theirs, as H1 and L1",
                     qk_instrument(list, b)->name, qk_instrument(list, a)->name, network->name);
      qk_node_note(builder->instruments[a].group, &builder->notes, note);
    }
}
