#include "study/keys.h"

#include "study/mode_list.h"

#include <string.h>

#define MODEL_ROW(identifier, member, ...) [QK_KEY_##identifier] = {__VA_ARGS__},
#define ANY .min = -INFINITY, .max = INFINITY

/* Choices are in the order of the plan's enumerations and bits. */
const qk_key_info qk_keys[QK_KEY_COUNT] = {
    [QK_KEY_NAME] = {"", "name", .type = QK_TYPE_TEXT},
    [QK_KEY_PARAMETERS] = {"", "parameters", .type = QK_TYPE_GROUP},
    [QK_KEY_TABLE] = {"", "table", .type = QK_TYPE_TEXT},

    [QK_KEY_METHOD] = {"sampling", "method", QK_TYPE_CHOICE, QK_DEFAULT(0),
                       .choices = {"grid", "random", "sobol", "latin_hypercube"}},
    [QK_KEY_POINTS] = {"sampling", "points", QK_TYPE_WHOLE, .min = 1, .max = QK_MOST_POINTS},
    [QK_KEY_SEED] = {"sampling", "seed", QK_TYPE_WHOLE, QK_DEFAULT(1), .max = INFINITY},

    /* clang-format off */
    QK_MODEL_KEYS(MODEL_ROW)
        /* clang-format on */

        [QK_KEY_MIN_FREQUENCY] = {"frequency", "min", QK_TYPE_REAL, QK_DEFAULT(0), .max = INFINITY},
    [QK_KEY_MAX_FREQUENCY] = {"frequency", "max", QK_TYPE_REAL, QK_POSITIVE},
    [QK_KEY_FREQUENCY_STEP] = {"frequency", "step", QK_TYPE_REAL, QK_POSITIVE},

    [QK_KEY_ORBITS] = {"time", "orbits", QK_TYPE_REAL, QK_POSITIVE},
    [QK_KEY_SAMPLES_PER_ORBIT] = {"time", "samples_per_orbit", QK_TYPE_WHOLE, .min = 1,
                                  .max = QK_MOST_SAMPLES},
    [QK_KEY_DURATION] = {"time", "duration", QK_TYPE_REAL, QK_POSITIVE},
    [QK_KEY_SAMPLE_RATE] = {"time", "sample_rate", QK_TYPE_REAL, QK_POSITIVE},
    [QK_KEY_ALIGN] = {"time", "align", QK_TYPE_CHOICE, QK_DEFAULT(0), .added_later = true,
                      .choices = {"start", "end"}},

    [QK_KEY_NOISE] = {"detector", "noise", .type = QK_TYPE_TEXT},
    [QK_KEY_OBSERVING_TIME] = {"detector", "observing_time", QK_TYPE_REAL, QK_POSITIVE},
    [QK_KEY_CONFUSION] = {"detector", "confusion", QK_TYPE_SWITCH, QK_DEFAULT(1)},
    [QK_KEY_DENSITY] = {"detector", "density", QK_TYPE_CHOICE, .choices = {"power", "amplitude"}},
    [QK_KEY_RESPONSE] = {"detector", "response", QK_TYPE_CHOICE, QK_DEFAULT(0),
                         .choices = {"averaged", "right_angle"}},
    [QK_KEY_NOISE_COLUMN] = {"detector", "column", QK_TYPE_TEXT, .incidental = true},

    [QK_KEY_FILE] = {"output", "file", QK_TYPE_TEXT, .incidental = true},
    [QK_KEY_STORE] = {"output", "store", QK_TYPE_CHOICES,
                      .choices = {"phasing", "waveform", "reference", "modes", "spectrum", "track",
                                  "frequency_series"}},
    [QK_KEY_PRECISION] = {"output", "precision", QK_TYPE_CHOICE, QK_DEFAULT(0),
                          .choices = {"double", "single"}},
    [QK_KEY_MODES] = {"output", "modes", QK_TYPE_MODES, QK_DEFAULT(QK_ALL_LISTED_MODES)},
    [QK_KEY_LINES] = {"output", "lines", QK_TYPE_WHOLE, QK_DEFAULT(32), .min = 1, .max = 65536},
    [QK_KEY_SYNC_INTERVAL] = {"output", "sync_interval", QK_TYPE_REAL, QK_DEFAULT(5),
                              .max = INFINITY, .incidental = true},
    [QK_KEY_HINTS] = {"output", "hints", QK_TYPE_GROUP, .incidental = true},

    [QK_KEY_MIN] = {QK_RANGE_GROUP, "min", QK_TYPE_REAL, ANY},
    [QK_KEY_MAX] = {QK_RANGE_GROUP, "max", QK_TYPE_REAL, ANY},
    [QK_KEY_RANGE_COUNT] = {QK_RANGE_GROUP, "count", QK_TYPE_WHOLE, .min = 1,
                            .max = QK_MOST_POINTS},
    [QK_KEY_SCALE] = {QK_RANGE_GROUP, "scale", QK_TYPE_CHOICE, QK_DEFAULT(0),
                      .choices = {"linear", "log"}},
    [QK_KEY_VALUE] = {QK_RANGE_GROUP, "value", .type = QK_TYPE_TEXT},
    [QK_KEY_UNIT] = {QK_RANGE_GROUP, "unit", .type = QK_TYPE_TEXT},

    [QK_KEY_TABLE_FILE] = {QK_TABLE_GROUP, "file", .type = QK_TYPE_TEXT},
    [QK_KEY_TABLE_GROUP] = {QK_TABLE_GROUP, "group", .type = QK_TYPE_TEXT},
    [QK_KEY_TABLE_DATASET] = {QK_TABLE_GROUP, "dataset", .type = QK_TYPE_TEXT},
    [QK_KEY_COLUMNS] = {QK_TABLE_GROUP, "columns", .type = QK_TYPE_GROUP},
    [QK_KEY_KEEP] = {QK_TABLE_GROUP, "keep", .type = QK_TYPE_TEXT},
    [QK_KEY_MISSING] = {QK_TABLE_GROUP, "missing", QK_TYPE_CHOICE, QK_DEFAULT(0),
                        .choices = {"refuse", "skip"}},
    [QK_KEY_COLUMN] = {QK_COLUMN_GROUP, "column", .type = QK_TYPE_TEXT},
    [QK_KEY_COLUMN_UNIT] = {QK_COLUMN_GROUP, "unit", .type = QK_TYPE_TEXT},
};

qk_key qk_key_named(const char *group, const char *name) {
  qk_key key = 0;
  while (key < QK_KEY_COUNT &&
         (strcmp(qk_keys[key].group, group) != 0 || strcmp(qk_keys[key].name, name) != 0))
    key++;
  return key;
}

const char *qk_group_named(const char *name) {
  for (int key = 0; key < QK_STUDY_KEY_COUNT; key++)
    if (*name && strcmp(qk_keys[key].group, name) == 0)
      return qk_keys[key].group;
  return NULL;
}

static void offer(qk_suggestion *suggestion, qk_buffer *known, const char *name) {
  qk_suggestion_offer(suggestion, name);
  qk_buffer_print(known, "%s%s", known->size ? ", " : "", name);
}

static void offer_group(qk_suggestion *suggestion, qk_buffer *known, const char *group) {
  if (strcmp(group, qk_keys[QK_KEY_PARAMETERS].name) == 0) {
    for (int p = 0; p < QK_PARAMETER_COUNT; p++)
      offer(suggestion, known, qk_parameters[p].name);
    const qk_parameter meant = qk_parameter_also_called(&suggestion->word);
    if (meant != QK_PARAMETER_COUNT)
      *suggestion = (qk_suggestion){suggestion->word, qk_parameters[meant].name, 0};
  }
  for (int key = 0; key < QK_KEY_COUNT; key++) {
    const qk_key_info *info = &qk_keys[key];
    if (strcmp(info->group, group) == 0)
      offer(suggestion, known, info->name);
    else if (!*group && key < QK_STUDY_KEY_COUNT && strcmp(info->group, info[-1].group) != 0)
      offer(suggestion, known, info->group);
  }
}

/* The group that has a key of this name, or NULL. */
static const char *home_of(const char *name) {
  if (qk_parameter_named(name) != QK_PARAMETER_COUNT)
    return qk_keys[QK_KEY_PARAMETERS].name;
  if (qk_key_named(QK_RANGE_GROUP, name) != QK_KEY_COUNT) /* likelier than the frequency group */
    return QK_RANGE_GROUP;
  for (int key = 0; key < QK_KEY_COUNT; key++)
    if (strcmp(qk_keys[key].name, name) == 0)
      return qk_keys[key].group;
  return qk_group_named(name) ? "" : NULL;
}

void qk_explain_unknown_key(const char *group, const char *other_group, const qk_word *key,
                            qk_error *error) {
  qk_suggestion suggestion = {.word = *key};
  qk_buffer known = {0};
  offer_group(&suggestion, &known, group);
  if (other_group) {
    offer_group(&suggestion, &known, other_group);
    offer(&suggestion, &known, qk_model_keys[QK_MODEL_DECAY].name);
    offer_group(&suggestion, &known, qk_model_keys[QK_MODEL_DECAY].name);
  }
  const char *home = home_of(key->text);
  if (home && other_group && qk_group_named(home))
    qk_error_set(error, "only a study takes this key, in its %s group", home);
  else if (home && !other_group)
    qk_error_set(error, "unknown key here: it belongs %s%s", *home ? "in " : "at the top level",
                 home);
  else if (suggestion.name)
    qk_error_set(error, "unknown key; did you mean %s?", suggestion.name);
  else
    qk_error_set(error, "unknown key; the keys here are %s",
                 known.failed ? "not listed" : known.data);
  qk_buffer_free(&known);
}
