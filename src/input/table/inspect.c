#include "table/inspect.h"

static void widen(const qk_catalogue *catalogue, qk_extremes *extremes) {
  const double *value = catalogue->values;
  for (qk_parameter_set left = catalogue->header.parameters; left; left &= left - 1, value++) {
    const int p = qk_first_parameter(left);
    if (catalogue->rows == 1 || *value < extremes->least[p])
      extremes->least[p] = *value;
    if (catalogue->rows == 1 || *value > extremes->most[p])
      extremes->most[p] = *value;
  }
}

static void add_notes(const qk_catalogue *catalogue, qk_buffer *notes) {
  const qk_header *header = &catalogue->header;
  const char *path = catalogue->sheet->path;
  if (header->title_lines)
    qk_buffer_print(notes, "%s:%" PRIu64 ": this is the header; the text above it is ignored\n",
                    path, header->place.header_line);
  if (header->ignored.size)
    qk_buffer_print(notes, "%s: ignored columns: %s\n", path, header->ignored.data);
  if (catalogue->recoded_line)
    qk_buffer_print(notes, "%s:%" PRIu64 ": names that are not UTF-8 are read as Windows-1252\n",
                    path, catalogue->recoded_line);
}

static bool read_rows(qk_catalogue *catalogue, qk_row_format *format, qk_extremes *extremes,
                      qk_buffer *checkpoints, qk_error *error) {
  format->name_width = catalogue->header.name_column != QK_NO_COLUMN;
  while (qk_catalogue_next(catalogue, error)) {
    if (catalogue->ended || catalogue->rows % QK_CHECKPOINT_ROWS == 0)
      qk_buffer_add(checkpoints, &catalogue->fingerprint, sizeof catalogue->fingerprint);
    if (catalogue->ended)
      return catalogue->rows ||
             QK_FAIL(error, "%s:%" PRIu64 ": no rows follow the header", catalogue->sheet->path,
                     catalogue->header.place.header_line);
    widen(catalogue, extremes);
    if (catalogue->name_size > format->name_width)
      format->name_width = catalogue->name_size;
  }
  return false;
}

bool qk_inspect_catalogue(qk_catalogue *catalogue, qk_table *table, qk_extremes *extremes,
                          qk_buffer *notes, qk_error *error) {
  qk_row_format *format = &table->format;
  qk_buffer checkpoints = {0};
  const bool valid = read_rows(catalogue, format, extremes, &checkpoints, error);
  table->checkpoints = qk_buffer_take(&checkpoints);
  if (!valid)
    return false;
  format->parameters = catalogue->header.parameters;
  format->name_offset = (size_t)qk_parameter_count(format->parameters) * sizeof(double);
  format->size = format->name_offset + (format->name_width + 7) / 8 * 8;
  table->rows = catalogue->rows;
  table->fingerprint = catalogue->fingerprint;
  add_notes(catalogue, notes);
  return table->checkpoints || QK_OUT_OF_MEMORY(error);
}
