#include "table/inspect.h"

#include "table/advice.h"

#include <math.h>

static void widen(const qk_catalogue *catalogue, qk_extremes *extremes) {
  const double *value = catalogue->values;
  for (qk_parameter_set left = catalogue->selection.parameters; left; left &= left - 1, value++) {
    const qk_parameter p = qk_first_parameter(left);
    if (catalogue->rows == 1 || *value < extremes->least[p] || isnan(extremes->least[p]))
      extremes->least[p] = *value;
    if (catalogue->rows == 1 || *value > extremes->most[p] || isnan(extremes->most[p]))
      extremes->most[p] = *value;
  }
}

static void add_notes(const qk_catalogue *catalogue, qk_buffer *notes) {
  const qk_header *header = &catalogue->text.header;
  const char *path = catalogue->path;
  if (header->title_lines)
    qk_buffer_print(notes, "%s:%" PRIu64 ": this is the %s; the text above it is ignored\n", path,
                    header->place.header_line, header->place.absent ? "first row" : "header");
  qk_selection_add_notes(&catalogue->selection, path, notes);
  if (catalogue->gapped_rows)
    qk_buffer_print(
        notes, "%s: %" PRIu64 " of %" PRIu64 " rows have a gap, and get the status missing_input\n",
        path, catalogue->gapped_rows, catalogue->rows);
  if (catalogue->text.recoded_line)
    qk_buffer_print(notes, "%s:%" PRIu64 ": names that are not UTF-8 are read as Windows-1252\n",
                    path, catalogue->text.recoded_line);
}

static bool read_rows(qk_catalogue *catalogue, qk_row_format *format, qk_kept_survey *surveys,
                      qk_extremes *extremes, qk_buffer *checkpoints, qk_error *error) {
  format->name_width = catalogue->selection.name_column != QK_NO_COLUMN;
  while (qk_catalogue_next(catalogue, error)) {
    if (catalogue->ended || catalogue->rows % QK_CHECKPOINT_ROWS == 0)
      qk_buffer_add(checkpoints, &catalogue->fingerprint, sizeof catalogue->fingerprint);
    if (catalogue->ended && catalogue->hdf5)
      return catalogue->rows || QK_FAIL(error, "%s: the table has no rows", catalogue->path);
    if (catalogue->ended)
      return catalogue->rows || QK_FAIL(error, "%s:%" PRIu64 ": no rows follow the header",
                                        catalogue->path, catalogue->text.header.place.header_line);
    widen(catalogue, extremes);
    if (catalogue->name.size > format->name_width)
      format->name_width = catalogue->name.size;
    for (size_t k = 0; k < format->kept_count; k++)
      qk_kept_survey_add(&surveys[k], &catalogue->kept[k]);
  }
  return false;
}

static size_t padded(size_t size) {
  return (size + 7) / 8 * 8;
}

static void lay_out(const qk_catalogue *catalogue, const qk_kept_survey *surveys,
                    qk_row_format *format) {
  const qk_selection *selection = &catalogue->selection;
  const char mark = (char)(catalogue->hdf5 ? '.' : qk_sheet_mark(catalogue->text.sheet));
  format->parameters = selection->parameters;
  format->name_offset = (size_t)qk_parameter_count(format->parameters) * sizeof(double);
  format->size = format->name_offset + padded(format->name_width);
  for (size_t k = 0; k < format->kept_count; k++) {
    qk_kept_format *kept = &format->kept[k];
    const qk_span unit = qk_selection_unit(selection, selection->kept_column[k]);
    qk_span_copy(kept->name, sizeof kept->name, qk_span_of(selection->request->kept_names[k]));
    qk_span_copy(kept->unit, sizeof kept->unit, qk_span_size(unit) ? unit : qk_span_of("1"));
    qk_make_printable(kept->unit);
    qk_kept_survey_conclude(&surveys[k], mark, kept);
    kept->offset = format->size;
    format->size += padded(kept->width);
  }
}

bool qk_inspect_catalogue(qk_catalogue *catalogue, qk_table *table, qk_extremes *extremes,
                          qk_buffer *notes, qk_error *error) {
  qk_kept_survey surveys[QK_MOST_KEPT] = {{0}};
  qk_buffer checkpoints = {0};
  table->format.kept_count = table->request.kept_count;
  const bool valid = read_rows(catalogue, &table->format, surveys, extremes, &checkpoints, error);
  table->checkpoints = qk_buffer_take(&checkpoints);
  if (!valid)
    return false;
  lay_out(catalogue, surveys, &table->format);
  table->rows = catalogue->rows;
  table->fingerprint = catalogue->fingerprint;
  add_notes(catalogue, notes);
  return table->checkpoints || QK_OUT_OF_MEMORY(error);
}
