/* Finds a study's keys in the library's table, and explains those that are not there. */
#ifndef QK_STUDY_KEYS_H
#define QK_STUDY_KEYS_H

#include "pipeline/keys.h"
#include "study/document.h"

/* Whether the key takes values of several shapes, which its own reader tells apart. */
static inline bool qk_key_has_own_reader(qk_key key) {
  return key == QK_KEY_TABLE || key == QK_KEY_KEEP || key == QK_KEY_COLUMN ||
         key == QK_KEY_NOISE_COLUMN || key == QK_KEY_DETECTORS || key == QK_KEY_NETWORKS ||
         key == QK_KEY_SITE || key == QK_KEY_TEMPLATE || key == QK_KEY_FISHER ||
         key == QK_KEY_EVOLUTION || qk_keys[key].type == QK_TYPE_REALS || key == QK_KEY_VALUE;
}

/* Whether a key of QK_RANGE_GROUP makes a range, unlike `value` and `unit`, which one value takes
 * too. */
static inline bool qk_key_makes_range(qk_key key) {
  return key != QK_KEY_VALUE && key != QK_KEY_UNIT;
}

/* Like QK_MOST_POINTS, this keeps every size in a result file far below 2⁶³ bytes. */
#define QK_MOST_SERIES_VALUES 1e16

/* QK_KEY_COUNT if the group has no such key. */
qk_key qk_key_named(const char *group, const char *name);

/* The table's own string for a group at the top level, or NULL. */
const char *qk_group_named(const char *name);

/* Sets the message for a key that the group lacks, with the likeliest intent. `other_group`, or
 * NULL, has keys that are allowed beside the group's. */
void qk_explain_unknown_key(const char *group, const char *other_group, const qk_word *key,
                            qk_error *error);

#endif
