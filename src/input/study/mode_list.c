#include "study/mode_list.h"

#include "text/number.h"

#include <math.h>
#include <string.h>

static bool add_mode(double l, double m, uint64_t *modes, qk_error *error) {
  if (l != rint(l) || m != rint(m) || l < QK_LOWEST_LISTED_L || l > QK_HIGHEST_LISTED_L ||
      fabs(m) > l)
    return QK_FAIL(error,
                   "(%g, %g) is out of range: l is a whole number from 2 to 6, and m from 0 to l",
                   l, m);
  *modes |= qk_mode_list_bit((int)l, (int)fabs(m)) | (m < 0 ? QK_LISTS_NEGATIVE_M : 0);
  return true;
}

bool qk_mode_parse(const char *text, uint64_t *modes, qk_error *error) {
  if (qk_span_is(qk_span_of(text), "all")) {
    *modes = QK_ALL_LISTED_MODES;
    return true;
  }
  const char *l = text + strspn(text, "hH_( ");
  const char *m = qk_is_digit(*l) ? l + 1 + strspn(l + 1, "_, ") : l;
  const bool negative = *m == '-' || *m == 'm';
  m += negative;
  if (!qk_is_digit(*l) || !qk_is_digit(*m) || m[1 + strspn(m + 1, ") ")])
    return QK_FAIL(error, "'%s' is not a mode: write pairs such as ([2, 2], [2, 1]), or \"2_2\"",
                   qk_excerpt_of(qk_span_of(text)).text);
  return add_mode(*l - '0', negative ? '0' - *m : *m - '0', modes, error);
}

static bool read_pair(qk_node pair, uint64_t *modes, qk_error *error) {
  double numbers[2];
  for (int i = 0; i < 2; i++) {
    if (qk_node_kind_of(pair) != QK_NODE_LIST || qk_node_count(pair) != 2 ||
        qk_node_kind_of(qk_node_child(pair, i)) != QK_NODE_VALUE)
      return QK_REFUSE(pair, error, "a mode is a pair [l, m]");
    const qk_node item = qk_node_child(pair, i);
    if (!qk_read_real(qk_span_of(qk_node_text(item)), &numbers[i], error))
      return QK_FAIL_AT(item, error);
  }
  return add_mode(numbers[0], numbers[1], modes, error) ||
         QK_FAIL_AT(qk_node_child(pair, 0), error);
}

static bool is_bare_pair(qk_node node) {
  if (qk_node_count(node) != 2)
    return false;
  const qk_node first = qk_node_child(node, 0);
  return qk_node_kind_of(first) == QK_NODE_VALUE && strlen(qk_node_text(first)) == 1;
}

bool qk_mode_list_read(qk_node node, uint64_t *modes, qk_error *error) {
  if (qk_node_kind_of(node) == QK_NODE_GROUP || !qk_node_count(node))
    return QK_REFUSE(node, error, "expected at least one mode, as in ([2, 2], [2, 1])");
  if (is_bare_pair(node))
    return read_pair(node, modes, error);
  for (int i = 0; i < qk_node_count(node); i++) {
    const qk_node item = qk_node_child(node, i);
    if (qk_node_kind_of(item) != QK_NODE_VALUE) {
      if (!read_pair(item, modes, error))
        return false;
    } else if (!qk_mode_parse(qk_node_text(item), modes, error)) {
      return QK_FAIL_AT(item, error);
    }
  }
  return true;
}

void qk_mode_list_write(uint64_t modes, qk_buffer *text) {
  if (modes == QK_ALL_LISTED_MODES) {
    qk_buffer_print(text, "\"all\"");
    return;
  }
  const char *before = "(";
  for (int l = QK_LOWEST_LISTED_L; l <= QK_HIGHEST_LISTED_L; l++)
    for (int m = 0; m <= l; m++)
      if (modes & qk_mode_list_bit(l, m)) {
        qk_buffer_print(text, "%s[%d,%d]", before, l, m);
        before = ", ";
      }
  qk_buffer_print(text, ")");
}
