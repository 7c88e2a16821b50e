/* The value of one key, read and written by its type. */
#ifndef QK_VALUE_H
#define QK_VALUE_H

#include "study/keys.h"
#include "text/units.h"

typedef struct {
  qk_node node; /* where it was given */
  bool active;  /* it has a value, given or default, that the study uses */
  double real;
  uint64_t whole; /* also a switch, the index of a choice, or the bits of a list */
  const char *text;
  const double *reals; /* of a list, whose length is `whole` */
} qk_value;

static inline bool qk_is_given(const qk_value *value) {
  return value->node.setting != NULL;
}

/* The value as the library takes it: a switch is 0 or 1, and a choice its index. */
double qk_value_number(qk_key key, const qk_value *value);

/* Whether the resolved study leaves this value out, as the default of a key that old studies lack.
 */
bool qk_value_is_hidden(qk_key key, const qk_value *value);

/* The key's default; not active if it has none. */
qk_value qk_value_default(qk_key key);

/* Parses one word, which must outlive the value; a list gains an item. The message names no
 * file or key. */
bool qk_value_parse(qk_key key, const char *text, qk_value *value, qk_error *error);

/* Converts a parsed number from `unit` to the key's own. The message names no file or key. */
bool qk_value_convert(qk_key key, qk_span unit, qk_value *value, qk_error *error);

/* A key with a unit may be { value = ...; unit = "..."; }. This moves `node` to the value. */
bool qk_value_unwrap(qk_key key, qk_node *node, qk_span *unit, qk_error *error);

bool qk_value_read(qk_key key, qk_node node, qk_value *value, qk_error *error);

/* Writes the value in the one spelling that the resolved study and the identity use. */
void qk_value_write(qk_key key, const qk_value *value, qk_buffer *text);

/* Parses a parameter's value, converts it and checks its range. The message names no file or
 * key. */
bool qk_parameter_parse(qk_conversion conversion, const char *text, double *value, qk_error *error);

#endif
