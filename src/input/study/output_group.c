/* The `output` group, and the study's name. */
#include "study/builder.h"

#include "study/mode_list.h"
#include "study/paths.h"
#include "text/number.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* Open MPI's limits, which are the lowest. */
enum { LONGEST_HINT_KEY = 35, LONGEST_HINT_VALUE = 255 };

static bool read_store(qk_builder *builder, qk_error *error) {
  qk_plan *plan = &builder->study->plan;
  qk_value *store = &builder->values[QK_KEY_STORE];
  const bool needs_spectrum = builder->groups[QK_KEY_NOISE].setting && !plan->setup.model.decay;
  if (!qk_is_given(store)) {
    store->active = true;
    store->whole = (plan->setup.time.samples ? QK_STORE_PHASING | QK_STORE_WAVEFORM : 0) |
                   (needs_spectrum ? QK_STORE_SPECTRUM : 0) |
                   (plan->setup.model.decay ? QK_STORE_TRACK : 0) |
                   (plan->setup.frequencies.count ? QK_STORE_FREQUENCY_SERIES : 0);
  }
  plan->store = (unsigned)store->whole;
  const unsigned series = plan->store & (QK_STORE_PHASING | QK_STORE_WAVEFORM | QK_STORE_MODES);
  if (series && !plan->setup.time.samples)
    return QK_REFUSE(store->node, error, "\"%s\" needs a time group",
                     qk_keys[QK_KEY_STORE].choices[__builtin_ctz(series)]);
  if ((plan->store & QK_STORE_TRACK) && !plan->setup.model.decay)
    return QK_REFUSE(store->node, error, "\"track\" needs an inspiral group");
  const bool has_strain = plan->store & QK_STORE_STRAIN;
  if (has_strain && !plan->setup.time.samples && !plan->setup.frequencies.count)
    return QK_REFUSE(store->node, error, "\"strain\" needs a time group or a frequency group");
  if (plan->store & QK_STORE_FREQUENCY_SERIES ? !plan->setup.frequencies.count
                                              : plan->setup.frequencies.count && !has_strain)
    return QK_REFUSE(store->node, error,
                     plan->setup.frequencies.count
                         ? "a frequency group needs \"frequency_series\" in this list"
                         : "\"frequency_series\" needs a frequency group");
  return !needs_spectrum || (plan->store & QK_STORE_SPECTRUM) ||
         QK_REFUSE(store->node, error, "a detector needs \"spectrum\" in this list");
}

static void read_contents(qk_builder *builder) {
  qk_plan *plan = &builder->study->plan;
  const qk_value *values = builder->values;
  plan->single_precision = values[QK_KEY_PRECISION].whole;
  plan->sync_interval = values[QK_KEY_SYNC_INTERVAL].real;
  if (!(plan->store & QK_STORE_SPECTRUM))
    qk_builder_ignore(builder, QK_KEY_LINES, "ignored, as output.store lacks \"spectrum\"");
  if (!(plan->store & QK_STORE_TRACK) && qk_is_given(&values[QK_KEY_NODES]) &&
      values[QK_KEY_NODES].real != qk_keys[QK_KEY_NODES].fallback)
    qk_node_note(values[QK_KEY_NODES].node, &builder->notes,
                 "ignored, as output.store lacks \"track\"");
  if (!(plan->store & QK_STORE_MODES))
    qk_builder_ignore(builder, QK_KEY_MODES, "ignored, as output.store lacks \"modes\"");
  for (int l = QK_LOWEST_LISTED_L; l <= QK_HIGHEST_LISTED_L; l++)
    for (int m = 0; m <= l; m++)
      plan->modes[l][m] =
          values[QK_KEY_MODES].active && (values[QK_KEY_MODES].whole & qk_mode_list_bit(l, m));
}

/* Adds a line to the hints for MPI-IO. A number reaches MPI as plain digits, however it was
 * written. */
static bool add_hint(qk_plan *plan, qk_node node, qk_error *error) {
  const qk_word key = qk_node_key(node);
  const size_t key_size = strspn(key.text, "abcdefghijklmnopqrstuvwxyz0123456789_.");
  if (!key_size || key.text[key_size] || key_size > LONGEST_HINT_KEY)
    return QK_FAIL(error, "a hint's key has up to %d letters, digits and underscores",
                   LONGEST_HINT_KEY);
  if (qk_node_kind_of(node) != QK_NODE_VALUE)
    return QK_FAIL(error, "expected text or a whole number");
  const char *text = qk_node_text(node);
  const bool is_unit = strcmp(key.text, "striping_unit") == 0;
  char digits[24];
  if (is_unit || (!qk_node_is_quoted(node) && qk_is_digit(*text))) {
    qk_value number = {0};
    if (!qk_value_parse(QK_KEY_SEED, text, &number, error)) /* any number of 64 bits */
      return false;
    if (is_unit && (number.whole == 0 || number.whole > (uint64_t)1 << 32))
      return QK_FAIL(error, "%" PRIu64 " is out of range: 1 byte to 4 GiB", number.whole);
    plan->alignment = is_unit ? number.whole : plan->alignment;
    (void)snprintf(digits, sizeof digits, "%" PRIu64, number.whole);
    text = digits;
  }
  if (!*text || strlen(text) > LONGEST_HINT_VALUE)
    return QK_FAIL(error, "a hint's value has 1 to %d bytes", LONGEST_HINT_VALUE);
  const size_t used = strlen(plan->hints);
  const int size =
      snprintf(plan->hints + used, sizeof plan->hints - used, "%s=%s\n", key.text, text);
  return (size > 0 && (size_t)size < sizeof plan->hints - used) ||
         QK_FAIL(error, "the hints are past the limit of %zu bytes", sizeof plan->hints - 1);
}

static bool read_hints(qk_builder *builder, qk_error *error) {
  const qk_node group = builder->values[QK_KEY_HINTS].node;
  for (int i = 0; group.setting && i < qk_node_count(group); i++)
    if (!add_hint(&builder->study->plan, qk_node_child(group, i), error))
      return QK_FAIL_AT(qk_node_child(group, i), error);
  return true;
}

static bool read_names(qk_builder *builder, qk_error *error) {
  qk_study *study = builder->study;
  const qk_value *name = &builder->values[QK_KEY_NAME];
  qk_value *file = &builder->values[QK_KEY_FILE];
  study->name = qk_is_given(name) ? strdup(name->text) : qk_path_stem(builder->path, "");
  study->output_path = qk_is_given(file) ? strdup(file->text) : qk_path_stem(builder->path, ".h5");
  file->text = study->output_path;
  file->active = true;
  return (study->name && study->output_path) || QK_OUT_OF_MEMORY(error);
}

bool qk_builder_read_output(qk_builder *builder, qk_error *error) {
  qk_value *modes = &builder->values[QK_KEY_MODES];
  if ((modes->whole & QK_LISTS_NEGATIVE_M) && !builder->study->plan.setup.model.precession)
    return QK_REFUSE(modes->node, error,
                     "a negative m is out of range without precession = true: "
                     "a mode of negative m is (-1)^l conj(h_lm)");
  modes->whole &= ~QK_LISTS_NEGATIVE_M;
  if (!read_store(builder, error))
    return false;
  read_contents(builder);
  return read_hints(builder, error) && read_names(builder, error);
}
