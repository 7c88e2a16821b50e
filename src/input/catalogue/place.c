/* Notes positions in a catalogue and returns to them, in either format. */
#include "catalogue/catalogue.h"

qk_place qk_catalogue_place(const qk_catalogue *catalogue) {
  if (catalogue->hdf5)
    return (qk_place){catalogue->rows, 0, catalogue->rows};
  const qk_text_lines *lines = &catalogue->text.sheet->lines;
  return (qk_place){lines->next_offset, lines->number, catalogue->rows};
}

uint64_t qk_catalogue_row_start(const qk_catalogue *catalogue) {
  return catalogue->hdf5 ? catalogue->rows - 1 : catalogue->text.row_offset;
}

qk_text_conventions qk_catalogue_conventions(const qk_catalogue *catalogue) {
  const qk_text_table *text = &catalogue->text;
  return catalogue->hdf5
             ? (qk_text_conventions){0}
             : (qk_text_conventions){text->first_row_cells, text->recoded_line, text->sheet->mark};
}

void qk_catalogue_adopt(qk_catalogue *catalogue, const qk_text_conventions *conventions) {
  if (catalogue->hdf5)
    return;
  catalogue->text.first_row_cells = conventions->first_row_cells;
  catalogue->text.recoded_line = conventions->recoded_line;
  catalogue->text.sheet->mark = conventions->mark;
}

bool qk_catalogue_go_to(qk_catalogue *catalogue, qk_place place, qk_error *error) {
  if (catalogue->rows == place.row && !catalogue->ended)
    return true;
  catalogue->rows = place.row;
  catalogue->ended = false;
  return catalogue->hdf5 ||
         qk_text_lines_seek(&catalogue->text.sheet->lines, place.position, place.line, error) ||
         QK_FAIL_WITHIN(error, "%s: ", catalogue->path);
}

bool qk_catalogue_pass_row_at(qk_catalogue *catalogue, uint64_t position) {
  catalogue->ended = false;
  catalogue->rows = position + 1;
  return catalogue->hdf5 || qk_text_table_pass_row_at(&catalogue->text, position, &catalogue->rows);
}

bool qk_catalogue_is_divisible(const qk_catalogue *catalogue, qk_error *error) {
  return !catalogue->hdf5 || !qk_hdf5_table_has_large_chunks(catalogue->hdf5) ||
         QK_FAIL(error, "its chunks are larger than %d MiB", QK_HDF5_LARGE_CHUNK >> 20);
}
