/* Lays out a new result file: its datasets, their dimension scales, the grid's axes and the noise
 * curves. */
#include "result/create.h"

#include "parallel/mpi_io.h"
#include "result/disk.h"
#include "result/flags.h"
#include "result/noise_curve.h"
#include "result/side_files.h"
#include "sampling/points.h"

#include <hdf5_hl.h>
#include <string.h>
#include <unistd.h>

enum { PIECE = 4096 };

typedef struct {
  hid_t file;
  hid_t scales[QK_SHAPE_COUNT]; /* of each dimension; 0 where there is none */
  hid_t second_parameter;       /* the last dimension of a pair */
  hid_t channel;                /* the middle dimension of the strain */
} skeleton;

static bool describe(hid_t dataset, const qk_column *column) {
  return qk_h5_set_text(dataset, "units", column->unit) &&
         qk_h5_set_text(dataset, "long_name", column->description) &&
         qk_flags_write(dataset, column->type);
}

/* Contiguous, allocated now, and not filled: only /status has to start as zeros. */
static hid_t new_dataset(hid_t file, const qk_field *field, uint64_t length) {
  const qk_column *column = &field->column;
  const bool is_matrix = column->shape == QK_PER_PAIR;
  const hsize_t side = is_matrix ? (hsize_t)lround(sqrt((double)field->width)) : field->width;
  const bool has_channels = qk_has_channels(column);
  const hsize_t shape[] = {length, has_channels ? field->channels : side, side};
  const bool fill = column->type == QK_POINT_STATUS;
  const hid_t parts[] = {
      qk_h5_type(column->type, field->size),
      H5Screate_simple(column->shape == QK_PER_POINT ? 1 : 2 + (is_matrix || has_channels), shape,
                       NULL),
      H5Pcreate(H5P_LINK_CREATE), H5Pcreate(H5P_DATASET_CREATE)};
  hid_t dataset = H5I_INVALID_HID;
  if (H5Pset_create_intermediate_group(parts[2], 1) >= 0 &&
      H5Pset_alloc_time(parts[3], H5D_ALLOC_TIME_EARLY) >= 0 &&
      H5Pset_fill_time(parts[3], fill ? H5D_FILL_TIME_ALLOC : H5D_FILL_TIME_NEVER) >= 0)
    dataset = H5Dcreate2(file, field->path, parts[0], parts[1], parts[2], parts[3], H5P_DEFAULT);
  bool ok = describe(dataset, column);
  for (size_t k = 0; k < sizeof parts / sizeof parts[0]; k++)
    ok = qk_h5_close(parts[k]) && ok;
  if (!ok)
    (void)qk_h5_close(dataset);
  return ok ? dataset : H5I_INVALID_HID;
}

/* A dimension scale of 8-byte numbers, or of names. */
static hid_t new_scale(hid_t file, qk_column column, uint64_t length) {
  qk_field field = {
      .column = column, .size = column.type == QK_TEXT ? QK_INSTRUMENT_NAME_SIZE : 8, .width = 1};
  (void)snprintf(field.path, sizeof field.path, "%s/%s", column.group, column.name);
  const hid_t scale = new_dataset(file, &field, length);
  if (H5DSset_scale(scale, column.name) >= 0)
    return scale;
  (void)qk_h5_close(scale);
  return H5I_INVALID_HID;
}

static hid_t new_index(hid_t file, const char *group, const char *name, const char *description,
                       uint64_t length) {
  return new_scale(file, (qk_column){group, name, "1", description, QK_INT64, QK_PER_POINT, 0, 0},
                   length);
}

static bool add_field(const skeleton *s, const qk_field *field, uint64_t points) {
  const qk_shape shape = field->column.shape;
  const bool has_channels = qk_has_channels(&field->column);
  const hid_t dataset = new_dataset(s->file, field, points);
  const bool attached =
      H5DSattach_scale(dataset, s->scales[QK_PER_POINT], 0) >= 0 &&
      (!has_channels || H5DSattach_scale(dataset, s->channel, 1) >= 0) &&
      (shape == QK_PER_POINT ||
       H5DSattach_scale(dataset, s->scales[shape], 1 + has_channels) >= 0) &&
      (shape != QK_PER_PAIR || H5DSattach_scale(dataset, s->second_parameter, 2) >= 0);
  return qk_h5_close(dataset) && attached;
}

static bool write_frequencies(hid_t scale, const qk_frequency_grid *frequencies) {
  bool ok = true;
  for (uint64_t first = 0; ok && first < frequencies->count; first += PIECE) {
    const uint64_t piece = frequencies->count - first < PIECE ? frequencies->count - first : PIECE;
    double values[PIECE];
    for (uint64_t k = 0; k < piece; k++)
      values[k] = qk_frequency_at(frequencies, first + k);
    ok = qk_h5_write(scale, H5T_NATIVE_DOUBLE, (qk_h5_slab){{first}, {piece}}, values);
  }
  return ok;
}

static bool write_bins(hid_t scale, const qk_frequency_bins *bins) {
  bool ok = true;
  for (size_t k = 0; ok && k < bins->count; k++)
    ok = qk_h5_write(scale, H5T_NATIVE_DOUBLE, (qk_h5_slab){{k}, {1}},
                     &(double){qk_bin_frequency(bins, (double)k + 0.5)});
  return ok;
}

static bool write_names(hid_t scale, size_t count, const void *names) {
  const hid_t type = qk_h5_type(QK_TEXT, QK_INSTRUMENT_NAME_SIZE);
  const bool written = qk_h5_write(scale, type, (qk_h5_slab){{0}, {count}}, names);
  return qk_h5_close(type) && written;
}

static bool write_labels(hid_t scale, const qk_setup *setup, qk_shape shape) {
  char names[QK_MOST_INSTRUMENTS][QK_INSTRUMENT_NAME_SIZE];
  const size_t count = (size_t)qk_length_along(setup, shape);
  for (size_t k = 0; k < count; k++)
    memcpy(names[k], qk_label_along(setup, shape, k), sizeof names[k]);
  return write_names(scale, count, names);
}

static bool add_channel_scale(skeleton *s, const qk_detector_list *list) {
  char names[QK_MOST_MICHELSONS * QK_MOST_INSTRUMENTS][QK_INSTRUMENT_NAME_SIZE];
  const size_t count = qk_channel_count(list);
  for (size_t k = 0; k < count; k++)
    memcpy(names[k], qk_channel_name_of(list, k).text, sizeof names[k]);
  s->channel = new_scale(s->file,
                         (qk_column){"", "strain_channel", "1", "name of a detector's channel",
                                     QK_TEXT, QK_PER_POINT, 0, 0},
                         count);
  return write_names(s->channel, count, names);
}

static bool add_parameter_scales(skeleton *s, const qk_parameter_list *list) {
  char names[QK_MOST_VARIED][QK_INSTRUMENT_NAME_SIZE] = {""};
  for (size_t k = 0; k < list->count; k++)
    (void)snprintf(names[k], sizeof names[k], "%s", qk_parameters[list->of[k]].name);
  bool ok = true;
  for (int axis = 0; ok && axis < 2; axis++) {
    hid_t *scale = axis ? &s->second_parameter : &s->scales[QK_PER_PAIR];
    *scale = new_scale(s->file,
                       (qk_column){"", axis ? "parameter_2" : "parameter", "1",
                                   "parameter of the Fisher matrix", QK_TEXT, QK_PER_POINT, 0, 0},
                       list->count);
    ok = write_names(*scale, list->count, names);
  }
  return ok;
}

static const char *mark_description(const qk_inspiral_options *inspiral) {
  static const char *const by_frequency[2][2] = {
      {"gw_frequency of the mark", "gw_frequency of the mark, in the source frame"},
      {"wen_frequency of the mark", "wen_frequency of the mark, in the source frame"}};
  return inspiral->x_marks ? "x of the mark"
                           : by_frequency[inspiral->marks_by_wen][inspiral->marks_in_source_frame];
}

/* Creates the dimension scales. All get their values here but that of the samples, which the ranks
 * number as they go. */
static bool add_scales(skeleton *s, const qk_plan *plan, const qk_layout *layout) {
  const qk_inspiral_options *inspiral = &plan->setup.model.inspiral;
  const struct {
    const char *unit, *description;
    qk_type type;
  } about[QK_SHAPE_COUNT] = {
      [QK_PER_SAMPLE] = {"1",
                         plan->setup.model.decay ? "number of the sample: t = start + sample x step"
                                                 : "number of the sample: t = sample x step",
                         QK_INT64},
      [QK_PER_LINE] = {"1", "rank of the line by power", QK_INT64},
      [QK_PER_MARK] = {inspiral->x_marks ? "1" : "Hz", mark_description(inspiral), QK_FLOAT64},
      [QK_PER_NODE] = {"1", "place along the track, evenly spaced in ln x", QK_INT64},
      [QK_PER_BIN] = {"Hz", "geometric centre of the energy spectrum's bin", QK_FLOAT64},
      [QK_PER_FREQUENCY] = {"Hz", "frequency", QK_FLOAT64},
      [QK_PER_NETWORK] = {"1", "name of the network", QK_TEXT},
      [QK_PER_INSTRUMENT] = {"1", "name of the detector", QK_TEXT}};
  bool ok = !layout->widths[QK_PER_PAIR] ||
            add_parameter_scales(s, &plan->setup.requests.fisher.parameters);
  for (qk_shape shape = QK_PER_SAMPLE; ok && shape < QK_SHAPE_COUNT; shape++) {
    const uint64_t width = layout->widths[shape];
    if (width == 0 || shape == QK_PER_PAIR)
      continue;
    const hid_t scale =
        new_scale(s->file,
                  (qk_column){"", qk_dimension_names[shape], about[shape].unit,
                              about[shape].description, about[shape].type, QK_PER_POINT, 0, 0},
                  width);
    s->scales[shape] = scale;
    if (shape == QK_PER_FREQUENCY)
      ok = write_frequencies(scale, &plan->setup.frequencies);
    else if (shape == QK_PER_INSTRUMENT || shape == QK_PER_NETWORK)
      ok = write_labels(scale, &plan->setup, shape);
    else if (shape == QK_PER_BIN)
      ok = write_bins(scale, &plan->setup.energy_bins);
    else if (shape == QK_PER_MARK)
      ok = qk_h5_write(scale, H5T_NATIVE_DOUBLE, (qk_h5_slab){{0}, {width}}, inspiral->marks);
    else
      ok = shape == QK_PER_SAMPLE ? scale > 0 : qk_h5_write_index(scale, 0, width);
  }
  return ok;
}

static bool add_fields(hid_t file, const qk_plan *plan, const qk_layout *layout) {
  const qk_field status = {
      {"", "status", "1", "what became of the point", QK_POINT_STATUS, QK_PER_POINT, 0, 0},
      .path = "status",
      .size = 1};
  skeleton s = {.file = file,
                .scales = {new_scale(file, layout->fields[0].column, layout->points)}};
  bool ok = add_field(&s, &status, layout->points) && add_scales(&s, plan, layout) &&
            (!(plan->store & QK_STORE_STRAIN) || add_channel_scale(&s, &plan->setup.detectors));
  for (size_t k = 1; ok && k < layout->count; k++)
    ok = add_field(&s, &layout->fields[k], layout->points);
  for (qk_shape shape = 0; shape < QK_SHAPE_COUNT; shape++)
    ok = (!s.scales[shape] || qk_h5_close(s.scales[shape])) && ok;
  ok = (!s.channel || qk_h5_close(s.channel)) && ok;
  return (!s.second_parameter || qk_h5_close(s.second_parameter)) && ok;
}

/* `axis` is NULL for the rows of the table, which qk_writer_number_rows fills in. */
static bool add_axis(hid_t file, const qk_study *study, const qk_axis *axis, int position) {
  const qk_parameter_info *info = axis ? &qk_parameters[axis->parameter] : NULL;
  const uint64_t count = axis ? axis->count : study->plan.space.table_rows;
  const hid_t scale = axis
                          ? new_scale(file,
                                      (qk_column){"grid", info->name, info->unit, info->description,
                                                  QK_FLOAT64, QK_PER_POINT, 0, 0},
                                      count)
                          : new_index(file, "grid", "row", "row of the table", count);
  bool ok = qk_h5_set(scale, "axis", H5T_NATIVE_INT, 0, &position) &&
            qk_h5_set_text(scale, "scale", axis && axis->log_scale ? "log" : "linear");
  for (uint64_t first = 0; ok && axis && first < count; first += PIECE) {
    const uint64_t piece = count - first < PIECE ? count - first : PIECE;
    double values[PIECE];
    for (uint64_t k = 0; k < piece; k++)
      values[k] = qk_axis_value(axis, study->list_values, first + k);
    ok = qk_h5_write(scale, H5T_NATIVE_DOUBLE, (qk_h5_slab){{first}, {piece}}, values);
  }
  return qk_h5_close(scale) && ok;
}

static bool add_grid(hid_t file, const qk_study *study) {
  const qk_space *space = &study->plan.space;
  const hid_t group = H5Gcreate2(file, "grid", H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
  char names[512] = "";
  int position = 0;
  bool ok = true;
  for (int k = space->table_rows ? -1 : 0; ok && k < space->axis_count; k++) {
    const qk_axis *axis = k < 0 ? NULL : &space->axes[k];
    const size_t used = strlen(names);
    if (axis && axis->kind == QK_AXIS_VALUE)
      continue;
    (void)snprintf(names + used, sizeof names - used, "%s%s", used ? " " : "",
                   axis ? qk_parameters[axis->parameter].name : "row");
    ok = add_axis(file, study, axis, position++);
  }
  ok = ok && qk_h5_set_text(group, "axes", names);
  return qk_h5_close(group) && ok;
}

static bool add_curve(hid_t file, const char *group, const qk_noise *noise) {
  const qk_column along = {group, "frequency", "Hz", "frequency", QK_FLOAT64, QK_PER_POINT, 0, 0};
  qk_field field = {{group, "sensitivity", "1/Hz",
                     "noise power over the sky-averaged response, S_n", QK_FLOAT64, QK_PER_POINT, 0,
                     0},
                    .size = 8};
  (void)snprintf(field.path, sizeof field.path, "%s/sensitivity", group);
  const uint64_t rows = qk_noise_curve_rows(noise);
  const hid_t frequency = new_scale(file, along, rows);
  const hid_t sensitivity = new_dataset(file, &field, rows);
  bool ok =
      H5DSattach_scale(sensitivity, frequency, 0) >= 0 &&
      qk_noise_curve_write(noise, frequency, sensitivity) &&
      (noise->curve || qk_h5_set_text(sensitivity, "source", qk_built_ins[noise->built_in].source));
  ok = qk_h5_close(sensitivity) && ok;
  return qk_h5_close(frequency) && ok;
}

/* Only with decay, so that a study of fixed orbits has the datasets that it always had. */
static bool add_curves(hid_t file, const qk_study *study) {
  const qk_setup *setup = &study->plan.setup;
  const qk_detector_list *list = &setup->detectors;
  bool ok =
      !setup->model.decay || !list->has_single || add_curve(file, "detector", &list->of[0].noise);
  for (size_t k = qk_first_instrument(list); ok && k < list->count; k++) {
    char group[sizeof "detectors/" + QK_INSTRUMENT_NAME_SIZE];
    (void)snprintf(group, sizeof group, "detectors/%s", list->of[k].name);
    ok = add_curve(file, group, &list->of[k].noise);
  }
  return ok;
}

static bool build(const char *path, const qk_study *study, const qk_layout *layout,
                  const qk_run_facts *run) {
  /* Large datasets start on a stripe or, failing that, on a page. */
  const hsize_t alignment = study->plan.alignment ? study->plan.alignment : 4096;
  const hid_t creation = H5Pcreate(H5P_FILE_CREATE);
  const hid_t access = qk_h5_access();
  hid_t file = H5I_INVALID_HID;
  if (H5Pset_attr_phase_change(creation, 64, 32) >= 0 &&
      H5Pset_alignment(access, study->plan.alignment ? alignment : 65536, alignment) >= 0)
    file = H5Fcreate(path, H5F_ACC_TRUNC, creation, access);
  bool ok = qk_provenance_write(file, study, run) && add_fields(file, &study->plan, layout) &&
            (study->plan.space.method != QK_GRID || add_grid(file, study)) &&
            add_curves(file, study);
  ok = qk_h5_close(file) && ok;
  ok = qk_h5_close(access) && ok;
  return qk_h5_close(creation) && ok;
}

static bool create_striped(const char *partial, const char *hints, qk_error *error) {
  if (!hints[0])
    return true;
  qk_mpi_path name;
  const bool ok =
      qk_mpi_path_of_new(partial, &name, error) && qk_mpi_io_create(name.text, hints, error);
  qk_mpi_path_release(&name);
  return ok || QK_FAIL_WITHIN(error, "cannot create %s: ", partial);
}

bool qk_result_start(qk_error *error) {
  const bool no_clean_up = H5dont_atexit() >= 0;
  qk_h5_start();
  return (no_clean_up && H5open() >= 0) || QK_FAIL(error, "HDF5 could not start");
}

bool qk_result_create(const char *path, const qk_study *study, const qk_run_facts *run,
                      qk_error *error) {
  qk_path partial;
  qk_path journal;
  if (!qk_side_path(path, QK_PARTIAL_FILE, &partial, error) ||
      !qk_side_path(path, QK_JOURNAL_FILE, &journal, error))
    return false;
  if (!qk_disk_remove(partial.text, error))
    return QK_FAIL_WITHIN(error, "cannot create %s: ", path);
  qk_layout layout;
  qk_layout_of(&study->plan, &layout);
  qk_h5_start();
  const bool ok =
      qk_disk_has_room(path, qk_layout_bytes(&layout), error) &&
      create_striped(partial.text, study->plan.hints, error) &&
      qk_disk_inherit(partial.text, path, error) &&
      (build(partial.text, study, &layout, run) || qk_h5_fail(error, "cannot create", path)) &&
      qk_disk_reserve(partial.text, error) && qk_disk_rename(partial.text, path, error);
  (void)unlink(ok ? journal.text : partial.text); /* a journal would be the old file's */
  return ok;
}
