/* A setting that is not a parameter: its name, type, range and default. */
#ifndef QK_KEY_H
#define QK_KEY_H

#include "base/error.h"

#include <float.h>
#include <math.h>

typedef enum {
  QK_TYPE_TEXT,
  QK_TYPE_REAL,    /* from `min` to `max` */
  QK_TYPE_HALVES,  /* the same, in steps of 1/2 */
  QK_TYPE_WHOLE,   /* the same, in steps of 1 */
  QK_TYPE_REALS,   /* a list of reals, from `min` to `max` */
  QK_TYPE_SWITCH,  /* true or false, as 1 or 0 */
  QK_TYPE_CHOICE,  /* one of `choices`, as its index */
  QK_TYPE_CHOICES, /* a list of them, kept as a bit each */
  QK_TYPE_MODES,   /* a list of (l, m), kept as a bit each */
  QK_TYPE_GROUP,   /* with keys of the user's choosing, and a reader of its own */
} qk_key_type;

/* Who takes a key: a study, the C interface (and so Python), and `qkep point`. A nested key stands
 * inside the value of another key of a study, as `min` does in a parameter's range. */
enum { QK_IN_STUDY = 1, QK_IN_LIBRARY = 2, QK_IN_POINT = 4, QK_IN_ALL = 7, QK_IN_NESTED = 8 };

typedef struct {
  unsigned taken;
  const char *group; /* "" at the top level */
  const char *name;
  qk_key_type type;
  bool incidental : 1;  /* the datasets do not depend on it */
  bool added_later : 1; /* than format version 1: at its default, it is left out of the identity */
  bool hidden_at_default : 1; /* at its default, it is left out of the resolved study too */
  bool needs_group : 1;       /* its bare name means a key of another group */
  bool has_default : 1;
  double fallback;
  double min, max;
  const char *choices[24];
  const char *unit;        /* of a time or a frequency; else NULL */
  const char *description; /* for --help and the C interface */
  const char *required;    /* if a study that has the group must give it, advice on what to give */
} qk_key_info;

#define QK_DEFAULT(value) .has_default = true, .fallback = (value)
/* For a new key: at its default, it changes neither the identity nor the resolved study. */
#define QK_NEW_KEY .added_later = true, .hidden_at_default = true
#define QK_FRACTION .min = DBL_MIN, .max = 1
#define QK_POSITIVE .min = DBL_MIN, .max = INFINITY

/* Whether `name` is the key's, written as "name", "group.name" or "group_name". */
bool qk_key_is_called(const qk_key_info *key, const char *name);

/* Whether a number is one of the key's values. No message here names the key. */
bool qk_key_check(const qk_key_info *key, double value, qk_error *error);

/* The value of one of a choice's words, or of "true" or "false". */
bool qk_key_word(const qk_key_info *key, const char *word, double *value, qk_error *error);

typedef struct {
  char text[200];
} qk_key_text;

/* What the key takes: "[0, 2]", or its words in quotes. */
qk_key_text qk_key_range(const qk_key_info *key);

/* A value as users write it, without quotes. */
qk_key_text qk_key_shown(const qk_key_info *key, double value);

#endif
