/* The key `detectors`, and the group `reach`. */
#include "study/builder.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define EXAMPLE "[\"et\", \"ce\"], or { ce = {}; lisa = { observing_time = 1e8; }; }"

static bool take_name(qk_plan *plan, const char *name, qk_error *error) {
  if (!qk_instrument_name_check(name, strlen(name), error))
    return false;
  for (size_t k = 0; k < plan->instrument_count; k++)
    if (strcasecmp(name, plan->instrument_names[k]) == 0)
      return QK_FAIL(error,
                     "\"%s\" is given twice. Give each its own name, as in detectors = { H1 = { "
                     "noise = \"aligo\"; }; L1 = { noise = \"aligo\"; }; };",
                     name);
  qk_span_copy(plan->instrument_names[plan->instrument_count++], QK_INSTRUMENT_NAME_SIZE,
               qk_span_of(name));
  return true;
}

static bool name_in_list(qk_node item, const char **name, qk_error *error) {
  if (qk_node_kind_of(item) != QK_NODE_VALUE)
    return QK_REFUSE(item, error, "expected " EXAMPLE);
  const int built_in = qk_built_in_named(qk_node_text(item));
  if (built_in >= 0) {
    *name = qk_built_in_names[built_in];
    return true;
  }
  qk_explain_unknown_detector(qk_node_text(item),
                              "a file needs the form { name = { noise = ...; }; }", error);
  return QK_FAIL_AT(item, error);
}

static bool read_instrument(qk_builder *builder, qk_node item, bool is_group, qk_error *error) {
  qk_plan *plan = &builder->study->plan;
  const size_t index = plan->instrument_count;
  qk_detector_entry *entry = &builder->instruments[index];
  *entry = (qk_detector_entry){item, .values = calloc(QK_STUDY_KEY_COUNT, sizeof(qk_value))};
  if (!entry->values)
    return QK_OUT_OF_MEMORY(error);
  const char *name = is_group ? qk_node_spelling(item) : "";
  if (!is_group && !name_in_list(item, &name, error))
    return false;
  if (!take_name(plan, name, error))
    return QK_FAIL_AT(item, error);
  for (qk_key key = QK_KEY_NOISE; key <= QK_KEY_NOISE_COLUMN; key++)
    entry->values[key] = qk_value_default(key);
  entry->values[QK_KEY_NOISE] = (qk_value){.active = true, .text = name};
  return (!is_group || qk_read_group(item, qk_keys[QK_KEY_NOISE].group, entry->values, error)) &&
         qk_detector_entry_read(builder, entry, &plan->instruments[index], error);
}

static bool read_instruments(qk_builder *builder, qk_node node, qk_error *error) {
  const bool is_group = qk_node_kind_of(node) == QK_NODE_GROUP;
  if (!builder->study->plan.model.decay)
    return QK_REFUSE(node, error, "needs an inspiral group; a fixed orbit takes one detector");
  if (qk_node_count(node) < 1 || qk_node_count(node) > QK_MOST_INSTRUMENTS)
    return QK_REFUSE(node, error, "expected 1 to %d detectors, as in " EXAMPLE,
                     QK_MOST_INSTRUMENTS);
  for (int i = 0; i < qk_node_count(node); i++)
    if (!read_instrument(builder, qk_node_child(node, i), is_group, error))
      return false;
  return true;
}

/* Without `detectors`, the reach is that of `detector`. */
static bool read_reach(qk_builder *builder, qk_node group, qk_error *error) {
  qk_plan *plan = &builder->study->plan;
  plan->reach_snr = builder->values[QK_KEY_REACH_SNR].real;
  if (!qk_builder_require(builder, QK_KEY_REACH_SNR, "give the threshold, such as 8", error))
    return false;
  if (!plan->model.decay)
    return QK_REFUSE(group, error, "needs an inspiral group");
  if (plan->instrument_count)
    return true;
  if (plan->detector.kind == QK_NO_DETECTOR)
    return QK_REFUSE(group, error, "needs detectors, as in detectors = [\"et\", \"ce\"];");
  plan->instruments[0] = plan->detector;
  return take_name(plan,
                   plan->detector.kind == QK_DETECTOR_BUILT_IN
                       ? qk_built_in_names[plan->detector.built_in]
                       : qk_keys[QK_KEY_NOISE].group,
                   error);
}

bool qk_builder_read_instruments(qk_builder *builder, qk_error *error) {
  const qk_value *detectors = &builder->values[QK_KEY_DETECTORS];
  const qk_node reach = builder->groups[QK_KEY_REACH_SNR];
  return (!qk_is_given(detectors) || read_instruments(builder, detectors->node, error)) &&
         (!reach.setting || read_reach(builder, reach, error));
}
