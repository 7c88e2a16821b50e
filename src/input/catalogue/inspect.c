/* Checks a catalogue one section at a time, in order. A section that another rank has checked is
 * accepted only if it starts where the last one ended; any other rows are read here. So the faults
 * and the notes are the same as if one rank had read it all. */
#include "catalogue/inspect.h"

#include "advice/advice.h"
#include "catalogue/rows.h"
#include "text/fingerprint.h"

#include <math.h>

typedef struct {
  qk_catalogue *catalogue;
  qk_table *table;
  qk_place place; /* after the rows taken so far */
  uint64_t last_row_start;
  qk_findings findings;
  qk_buffer parts;
} inspection;

/* Renumbers a place's line and row, given that the place `from` is really `to`. Another rank's
 * numbers are known only up to a constant. */
static qk_place moved(qk_place place, qk_place from, qk_place to) {
  return (qk_place){place.position, place.line - from.line + to.line,
                    place.row - from.row + to.row};
}

/* Appends a section's parts and findings to those of the table. */
static void take(inspection *in, const qk_section *section) {
  qk_table *table = in->table;
  const qk_place start = section->parts[0].start;
  for (size_t k = 0; k < section->part_count; k++) {
    const qk_part *part = &section->parts[k];
    const uint64_t end = k + 1 < section->part_count ? part[1].start.row : section->end.row;
    table->digest = qk_digest_join(table->digest, part->digest, end - part->start.row);
    qk_buffer_add(&in->parts, &(qk_part){moved(part->start, start, in->place), part->digest},
                  sizeof *part);
  }
  in->place = moved(section->end, start, in->place);
  in->last_row_start = section->last_row_start;
  qk_findings_add(&in->findings, &section->findings, table->request.kept_count);
  table->conventions.mark.certain |= section->conventions.mark.certain;
  table->rows = in->place.row;
}

static bool read_section(inspection *in, uint64_t boundary, qk_error *error) {
  qk_section section;
  qk_catalogue_adopt(in->catalogue, &in->table->conventions);
  if (!qk_catalogue_go_to(in->catalogue, in->place, error) ||
      !qk_section_read(in->catalogue, boundary, &section, error))
    return false;
  in->table->conventions = section.conventions;
  if (section.part_count)
    take(in, &section);
  return true;
}

/* Reads here, up to and including the first row that starts at or past the position `boundary`. */
static bool read_through(inspection *in, uint64_t boundary, qk_error *error) {
  while (!in->catalogue->ended && in->last_row_start < boundary)
    if (!read_section(in, boundary, error))
      return false;
  return true;
}

/* Whether another rank's section can be accepted. One that holds the file's first decimal mark,
 * recoded name or invalid row is not, because messages need the true number of that line. */
static bool follows_on(const inspection *in, const qk_section *section) {
  const qk_place *start = &section->parts[0].start;
  const qk_text_conventions *known = &in->table->conventions;
  const qk_text_conventions *shown = &section->conventions;
  return section->part_count && start->position == in->place.position &&
         (start->row == in->place.row || !in->catalogue->text.header.place.counted_rows) &&
         (!shown->mark.symbol || shown->mark.symbol == known->mark.symbol) &&
         (!shown->recoded_line || known->recoded_line) &&
         (!section->findings.invalid_rows || in->findings.invalid_rows);
}

/* Checks the rest of the catalogue with all ranks, one section each at a time. The sections' length
 * in bytes is estimated from the rows since `earlier`. */
static bool read_divided(inspection *in, qk_place earlier, const qk_table_readers *readers,
                         int reader_count, qk_error *error) {
  while (!in->catalogue->ended) {
    const double row_size =
        (double)(in->place.position - earlier.position) / (double)(in->place.row - earlier.row);
    const qk_division division = {in->place.position,
                                  (uint64_t)ceil(row_size * (double)readers->section_rows),
                                  in->table->conventions};
    const qk_section *sections = readers->read(readers->context, &division);
    earlier = in->place;
    for (int k = 0; k < reader_count && !in->catalogue->ended; k++) {
      if (!read_through(in, division.origin + (uint64_t)k * division.step, error))
        return false;
      if (follows_on(in, &sections[k]))
        take(in, &sections[k]);
    }
  }
  return true;
}

static bool read_rows(inspection *in, const qk_table_readers *readers, qk_error *error) {
  const qk_catalogue *catalogue = in->catalogue;
  const qk_place top = in->place;
  while (!catalogue->ended && !qk_table_is_long(in->table))
    if (!read_section(in, UINT64_MAX, error))
      return false;
  const int reader_count =
      readers && !catalogue->ended ? readers->open(readers->context, in->table) : 0;
  in->table->shared = reader_count > 0;
  if (reader_count > 1 ? !read_divided(in, top, readers, reader_count, error)
                       : !read_through(in, UINT64_MAX, error))
    return false;
  if (catalogue->hdf5)
    return in->table->rows || QK_FAIL(error, "%s: the table has no rows", catalogue->path);
  return in->table->rows || QK_FAIL(error, "%s:%" PRIu64 ": no rows follow the header",
                                    catalogue->path, catalogue->text.header.place.header_line);
}

static void add_notes(const inspection *in, qk_buffer *notes) {
  const qk_header *header = &in->catalogue->text.header;
  const char *path = in->catalogue->path;
  if (header->title_lines)
    qk_buffer_print(notes, "%s:%" PRIu64 ": this is the %s; the text above it is ignored\n", path,
                    header->place.header_line, header->place.absent ? "first row" : "header");
  qk_selection_add_notes(&in->catalogue->selection, path, notes);
  if (in->findings.gapped_rows)
    qk_buffer_print(
        notes, "%s: %" PRIu64 " of %" PRIu64 " rows have a gap, and get the status missing_input\n",
        path, in->findings.gapped_rows, in->table->rows);
  if (in->findings.invalid_rows)
    qk_buffer_print(notes,
                    "%s: %" PRIu64 " of %" PRIu64 " rows have a value that cannot be used, and get "
                    "the status invalid_input. The first is %s\n",
                    path, in->findings.invalid_rows, in->table->rows,
                    in->findings.first_fault.message);
  if (in->table->conventions.recoded_line)
    qk_buffer_print(notes, "%s:%" PRIu64 ": names that are not UTF-8 are read as Windows-1252\n",
                    path, in->table->conventions.recoded_line);
}

static size_t padded(size_t size) {
  return (size + 7) / 8 * 8;
}

/* Chooses the layout of a row's record, now that the longest name and each kept column's type are
 * known. */
static void lay_out(const qk_catalogue *catalogue, const qk_findings *findings,
                    qk_row_format *format) {
  const qk_selection *selection = &catalogue->selection;
  const char mark = (char)(catalogue->hdf5 ? '.' : qk_sheet_mark(catalogue->text.sheet));
  format->parameters = selection->parameters;
  format->name_width =
      findings->name_width ? findings->name_width : selection->name_column != QK_NO_COLUMN;
  format->name_offset = (size_t)qk_parameter_count(format->parameters) * sizeof(double);
  format->size = format->name_offset + padded(format->name_width);
  format->kept_count = selection->request->kept_count;
  for (size_t k = 0; k < format->kept_count; k++) {
    qk_kept_format *kept = &format->kept[k];
    const qk_span unit = qk_selection_unit(selection, selection->kept_column[k]);
    qk_span_copy(kept->name, sizeof kept->name, qk_span_of(selection->request->kept_names[k]));
    qk_span_copy(kept->unit, sizeof kept->unit, qk_span_size(unit) ? unit : qk_span_of("1"));
    qk_make_printable(kept->unit);
    qk_kept_survey_conclude(&findings->kept[k], mark, kept);
    kept->offset = format->size;
    format->size += padded(kept->width);
  }
}

bool qk_inspect_catalogue(qk_catalogue *catalogue, const qk_table_readers *readers, qk_table *table,
                          qk_extremes *extremes, qk_buffer *notes, qk_error *error) {
  inspection in = {.catalogue = catalogue,
                   .table = table,
                   .place = qk_catalogue_place(catalogue),
                   .findings = qk_no_findings()};
  table->conventions = qk_catalogue_conventions(catalogue);
  const bool valid = read_rows(&in, readers, error);
  table->part_count = in.parts.size / sizeof(qk_part);
  table->parts = qk_buffer_take(&in.parts);
  if (!valid || !(table->parts || QK_OUT_OF_MEMORY(error)))
    return false;
  *extremes = in.findings.extremes;
  lay_out(catalogue, &in.findings, &table->format);
  add_notes(&in, notes);
  return qk_table_is_long(table) || qk_table_fingerprint(table, &table->fingerprint, error);
}
