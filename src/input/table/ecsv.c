#include "table/ecsv.h"

#include "table/heading.h"

#include <string.h>

/* The value after `key` in YAML's flow or block style; empty if the key is not there. */
static qk_span value_of(qk_span text, const char *key) {
  const char *at = text.start;
  while (at < text.end && !qk_span_starts((qk_span){at, text.end}, key)) {
    while (at < text.end && *at != ',')
      at++;
    while (at < text.end && (*at == ',' || *at == ' '))
      at++;
  }
  if (at == text.end)
    return (qk_span){at, at};
  qk_span value = {at + strlen(key), at + strlen(key)};
  while (value.end < text.end && *value.end != ',' && *value.end != '}')
    value.end++;
  value = qk_span_trim(value);
  if (qk_span_size(value) >= 2 && (*value.start == '\'' || *value.start == '"'))
    return (qk_span){value.start + 1, value.end - 1};
  return value;
}

bool qk_ecsv_check(qk_ecsv *ecsv, qk_span comment, qk_error *error) {
  const bool top_level = !qk_span_starts(comment, "  ") && !qk_span_starts(comment, " -");
  if (top_level)
    ecsv->in_columns = qk_span_is(qk_span_trim(comment), "datatype:");
  if (top_level || !ecsv->in_columns)
    return true;
  while (comment.start < comment.end && strchr(" -{", *comment.start))
    comment.start++;
  const qk_span name = value_of(comment, "name:");
  if (qk_span_size(name))
    ecsv->column = qk_word_of(name);
  const qk_parameter parameter = qk_parameter_named(ecsv->column.text);
  return parameter == QK_PARAMETER_COUNT ||
         qk_unit_check(parameter, value_of(comment, "unit:"), error);
}
