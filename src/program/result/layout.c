/* Lists the datasets of a study's result file, with their types and sizes. */
#include "result/layout.h"

#include "sampling/points.h"

#include <stdio.h>

static void add_field(const qk_plan *plan, qk_layout *layout, qk_column column, qk_origin origin,
                      size_t text_size) {
  const size_t sizes[] = {[QK_FLOAT64] = 8,          [QK_FLOAT32] = 4,     [QK_COMPLEX128] = 16,
                          [QK_COMPLEX64] = 8,        [QK_INT64] = 8,       [QK_INT32] = 4,
                          [QK_POINT_STATUS] = 1,     [QK_PART_STATUS] = 1, [QK_END_REASON] = 1,
                          [QK_DETECTION_STATUS] = 1, [QK_FLAG] = 1,        [QK_TEMPLATE_STATUS] = 1,
                          [QK_FISHER_STATUS] = 1,    [QK_TEXT] = text_size};

  layout->widths[column.shape] = qk_length_along(&plan->setup, column.shape);
  qk_field *field = &layout->fields[layout->count++];
  *field = (qk_field){column,
                      origin,
                      "",
                      sizes[column.type],
                      layout->widths[column.shape],
                      qk_has_channels(&column) ? qk_channel_count(&plan->setup.detectors) : 1};
  (void)snprintf(field->path, sizeof field->path, "%s/%s", column.group, column.name);
  if (qk_is_series(field))
    layout->bytes_per_sample += field->size * field->channels;
  else
    layout->bytes_per_point += field->size * field->width;
}

/* The optional groups that output.store asks for. */
static unsigned needs_of_store(unsigned store) {
  return (store & QK_STORE_TRACK ? QK_NEEDS_TRACK : 0) |
         (store & QK_STORE_FREQUENCY_SERIES ? QK_NEEDS_FREQUENCIES : 0) |
         (store & QK_STORE_STRAIN ? QK_NEEDS_STRAIN : 0) |
         (store & QK_STORE_PHASING ? QK_NEEDS_PHASING : 0) |
         (store & QK_STORE_WAVEFORM ? QK_NEEDS_WAVEFORM : 0) |
         (store & QK_STORE_REFERENCE ? QK_NEEDS_REFERENCE : 0) |
         (store & QK_STORE_STABILITY ? QK_NEEDS_STABILITY : 0) |
         (store & QK_STORE_SPECTRUM ? QK_NEEDS_SPECTRUM : 0);
}

static void add_carried(const qk_plan *plan, qk_layout *layout) {
  const qk_row_format *row = &plan->space.row;
  static const qk_type types[] = {
      [QK_KEPT_WHOLE] = QK_INT64, [QK_KEPT_REAL] = QK_FLOAT64, [QK_KEPT_TEXT] = QK_TEXT};
  if (row->name_width)
    add_field(plan, layout,
              (qk_column){"parameters", "name", "1", "name in the catalogue", QK_TEXT, QK_PER_POINT,
                          row->name_offset, 0},
              QK_FROM_ROW, row->name_width);
  for (const qk_kept_format *kept = row->kept; kept < row->kept + row->kept_count; kept++)
    add_field(plan, layout,
              (qk_column){"parameters", kept->name, kept->unit, "kept from the catalogue",
                          types[kept->type], QK_PER_POINT, kept->offset, 0},
              QK_FROM_ROW, kept->width);
}

static void add_draw_weights(const qk_plan *plan, qk_layout *layout) {
  const qk_space *space = &plan->space;
  add_field(plan, layout,
            (qk_column){"parameters", "sampling_pdf", "1",
                        "joint density of the point's draws, in the units of their parameters",
                        QK_FLOAT64, QK_PER_POINT, offsetof(qk_draw_weights, sampling_pdf), 0},
            QK_FROM_DRAW, 0);
  if (space->population.rate > 0)
    add_field(
        plan, layout,
        (qk_column){"parameters", "merger_rate", "1/yr",
                    "mergers per observer's year, over the whole sky, that the point stands for",
                    QK_FLOAT64, QK_PER_POINT, offsetof(qk_draw_weights, merger_rate), 0},
        QK_FROM_DRAW, 0);
  for (const qk_axis *axis = space->axes; axis < space->axes + space->axis_count; axis++)
    if (qk_is_drawn(axis))
      add_field(plan, layout,
                (qk_column){"densities", qk_parameters[axis->parameter].name, "1",
                            "this parameter's factor in sampling_pdf", QK_FLOAT64, QK_PER_POINT,
                            offsetof(qk_draw_weights, densities) + axis->parameter * sizeof(double),
                            0},
                QK_FROM_DRAW, 0);
}

void qk_layout_of(const qk_plan *plan, qk_layout *layout) {
  *layout = (qk_layout){.points = plan->space.point_count};
  add_field(plan, layout,
            (qk_column){"", "point", "1", "number of the point", QK_INT64, QK_PER_POINT, 0, 0},
            QK_FROM_INDEX, 0);
  add_carried(plan, layout);
  if (plan->space.stores_densities)
    add_draw_weights(plan, layout);
  qk_column columns[QK_MAX_COLUMNS];
  const size_t count = qk_columns_of(&plan->setup, plan->space.given,
                                     needs_of_store(plan->store) |
                                         (plan->setup.frequencies.count ? QK_NEEDS_FREQUENCIES : 0),
                                     columns);
  for (size_t k = 0; k < count; k++) {
    if (columns[k].shape == QK_PER_FREQUENCY && !qk_has_channels(&columns[k]) &&
        !(plan->store & QK_STORE_FREQUENCY_SERIES))
      continue; /* the frequencies are for the strain alone */
    if (plan->single_precision &&
        ((columns[k].needs & QK_NEEDS_WAVEFORM) || qk_has_channels(&columns[k])))
      columns[k].type = QK_FLOAT32;
    if (plan->single_precision && columns[k].shape == QK_PER_FREQUENCY)
      columns[k].type = QK_COMPLEX64;
    add_field(plan, layout, columns[k], QK_FROM_DRIVER, 0);
  }
  for (int l = 2; l <= QK_MAX_L; l++)
    for (int m = plan->setup.model.precession ? -l : 0; m <= l; m++)
      if (plan->modes[l][m < 0 ? -m : m]) {
        qk_column mode = qk_mode_column(plan->space.given, l, m);
        mode.type = plan->single_precision ? QK_COMPLEX64 : QK_COMPLEX128;
        add_field(plan, layout, mode, QK_FROM_DRIVER, 0);
      }
  const uint64_t samples = layout->widths[QK_PER_SAMPLE];
  const uint64_t frequencies = layout->widths[QK_PER_FREQUENCY];
  layout->samples = samples > frequencies ? samples : frequencies;
}

double qk_point_bytes(const qk_layout *layout) {
  double bytes = 0;
  for (size_t k = 0; k < layout->count; k++)
    bytes += (double)layout->fields[k].channels * (double)layout->fields[k].width *
             (double)layout->fields[k].size;
  return bytes;
}

double qk_layout_bytes(const qk_layout *layout) {
  const double scales = (double)(layout->widths[QK_PER_SAMPLE] + layout->widths[QK_PER_FREQUENCY]);
  return (double)layout->points * (1 + qk_point_bytes(layout)) + scales * sizeof(int64_t);
}
