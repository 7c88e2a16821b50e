/* Reads only the names and the units from astropy's list of columns; it is not a full parser of
 * YAML. */
#include "columns/ecsv.h"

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
  const qk_span rest = qk_span_trim((qk_span){at + strlen(key), text.end});
  const bool quoted = rest.start < rest.end && (*rest.start == '\'' || *rest.start == '"');
  qk_span value = {rest.start + quoted, rest.start + quoted};
  while (value.end < rest.end && (quoted ? *value.end != *rest.start : !strchr(",}", *value.end)))
    value.end++;
  return qk_span_trim(value);
}

void qk_ecsv_read(qk_ecsv *ecsv, qk_span line, qk_selection *selection) {
  const bool top_level = !qk_span_starts(line, " ") && !qk_span_starts(line, "-");
  if (top_level)
    ecsv->in_columns = qk_span_is(qk_span_trim(line), "datatype:");
  if (top_level || !ecsv->in_columns)
    return;
  while (line.start < line.end && strchr(" -{", *line.start))
    line.start++;
  const qk_span name = value_of(line, "name:");
  if (qk_span_size(name)) {
    size_t rival;
    const size_t c = qk_selection_find(selection, name, &rival);
    ecsv->column = c == QK_NO_COLUMN ? NULL : &selection->columns[c];
  }
  if (ecsv->column)
    qk_file_column_add_unit(ecsv->column, value_of(line, "unit:"), "astropy's header");
}
