#include "api/call.h"

#include <gsl/gsl_sort.h>

size_t qk_list_columns(const qk_setup *setup, qk_parameter_set given,
                       qk_column columns[QK_MOST_OUTPUTS]) {
  static const qk_column status = {"",
                                   "status",
                                   "1",
                                   "status of the point",
                                   QK_POINT_STATUS,
                                   QK_PER_POINT,
                                   offsetof(qkep_binary, status),
                                   0};
  static const qk_column samples = {"time",
                                    "samples",
                                    "1",
                                    "length of a series on the grid",
                                    QK_FLOAT64,
                                    QK_PER_POINT,
                                    offsetof(qk_driver, grid.samples),
                                    QK_NEEDS_SAMPLE_COUNT};
  columns[0] = status;
  size_t count = 1 + qk_columns_of(setup, given, QK_OPTIONAL_NEEDS, columns + 1);
  if (qk_has_time_grid(setup))
    columns[count++] = samples;
  for (int l = 2; l <= QK_MAX_L; l++)
    for (int m = setup->model.precession ? -l : 0; m <= l; m++)
      columns[count++] = qk_mode_column(given, l, m);
  return count;
}

/* Finds a column by its name or by its path, "group/name"; NULL if there is none. A bare name
 * means the first column of that name outside `reference`. A path is looked for from index `near`
 * on, since a binding asks for many in the table's order. */
static const qk_column *find_column(const qk_column *columns, size_t count, size_t near,
                                    unsigned shapes, const char *path) {
  const char *slash = strchr(path, '/');
  const char *name = slash ? slash + 1 : path;
  for (size_t k = slash ? near : 0, end = k + count; k < end; k++) {
    const qk_column *column = &columns[k < count ? k : k - count];
    if (column->name[0] != name[0] || !(shapes & QK_SHAPE_BIT(column->shape)) ||
        strcmp(column->name, name) != 0)
      continue;
    const size_t length = strlen(column->group);
    if (slash ? path + length == slash && strncmp(path, column->group, length) == 0
              : !(column->needs & QK_NEEDS_REFERENCE))
      return column;
  }
  return NULL;
}

static void add_output(const qkep_binary *binary, const qk_column *column, double *values,
                       qk_call *call) {
  const bool is_complex = column->type == QK_COMPLEX128;
  qk_target *output = &call->outputs[call->count++];
  if (column->shape == QK_PER_POINT && column->type == QK_FLOAT64) {
    qk_target *first_other = &call->outputs[call->plain_count++];
    if (first_other != output)
      *output = *first_other;
    output = first_other;
  }
  output->column = *column;
  output->values = values;
  output->width =
      (qk_is_series_shape(column->shape) ? call->length
                                         : (size_t)qk_length_along(&binary->setup, column->shape)) *
      (is_complex ? 2 : 1) *
      (qk_has_channels(column) ? qk_channel_count(&binary->setup.detectors) : 1);
  call->shapes |= QK_SHAPE_BIT(column->shape);
  qk_request_column(&call->request, column);
}

static int find_outputs(qkep_binary *binary, const qk_asked *asked, qk_call *call) {
  qk_column columns[QK_MOST_OUTPUTS];
  bool taken[QK_MOST_OUTPUTS] = {0};
  const size_t count = qk_list_columns(&binary->setup, binary->point.given, columns);
  const char *noun = asked->shapes == QK_SHAPE_BIT(QK_PER_POINT) ? "value"
                     : asked->shapes == QK_ANY_SHAPE             ? "column"
                                                                 : "series";
  for (size_t k = 0, last = 0; k < asked->count; k++) {
    const char *name = asked->names[k];
    const qk_column *column = find_column(columns, count, last, asked->shapes, name);
    if (!column && strncmp(name, "frequency_series/", strlen("frequency_series/")) == 0 &&
        !(binary->setup.model.decay && (binary->point.given & QK_PHYSICAL_MASSES)))
      return QK_REFUSED(binary, "a frequency series needs an inspiral, and a mass");
    if (!column && strncmp(name, "strain/", strlen("strain/")) == 0)
      return QK_REFUSED(binary, "the strain needs detectors, ra and dec, and then a sample_rate "
                                "for a time series or an inspiral for a frequency series");
    if (!column)
      return QK_REFUSED(binary, "this binary has no %s named %s", noun, name);
    last = (size_t)(column - columns);
    if (taken[last])
      return QK_REFUSED(binary, "a %s is named twice: %s", noun, name);
    taken[last] = true;
    add_output(binary, column, asked->arrays[k], call);
  }
  return QKEP_OK;
}

static int take_times(qkep_binary *binary, qk_call *call) {
  if (!call->axis) {
    call->request.needs |= QK_NEEDS_TIME;
    return qk_has_time_grid(&binary->setup)
               ? QKEP_OK
               : QK_REFUSED(binary, "a series needs times, or sample_rate or samples_per_orbit");
  }
  if (call->request.needs & QK_NEEDS_TIME)
    return QK_REFUSED(binary, "the columns of a grid cannot go with a series at given times");
  call->request.at_times = true;
  for (size_t j = 0; j < call->length; j++) {
    const double time = call->axis[j];
    if (!isfinite(time))
      return QK_REFUSED(binary, "a time is not finite");
    call->earliest = j == 0 || time < call->earliest ? time : call->earliest;
    call->latest = j == 0 || time > call->latest ? time : call->latest;
  }
  return QKEP_OK;
}

static int take_frequencies(qkep_binary *binary, qk_call *call) {
  const size_t count = call->length;
  const double *sizes = call->axis;
  bool in_order = true;
  for (size_t k = 0; k < count; k++) {
    if (!isfinite(sizes[k]))
      return QK_REFUSED(binary, "a frequency is not finite");
    in_order &= sizes[k] >= (k ? sizes[k - 1] : 0);
  }
  if (!in_order) {
    double *own = qk_scratch_for(&call->own_axis, count, sizeof *own);
    call->order = malloc(count * sizeof *call->order);
    if (!own || !call->order)
      return qk_no_memory(binary);
    for (size_t k = 0; k < count; k++)
      own[k] = fabs(call->axis[k]);
    gsl_sort_index(call->order, own, 1, count);
    for (size_t k = 0; k < count; k++)
      own[k] = fabs(call->axis[call->order[k]]);
    sizes = own;
  }
  size_t zeros = 0;
  while (zeros < count && sizes[zeros] == 0)
    zeros++;
  call->request.lowest = zeros < count ? sizes[zeros] : INFINITY;
  call->request.highest = count ? sizes[count - 1] : INFINITY;
  return QKEP_OK;
}

int qk_call_open(qkep_binary *binary, const qk_asked *asked, qk_call *call) {
  memset(&call->count, 0, sizeof *call - offsetof(qk_call, count));
  call->length = asked->length;
  call->axis = asked->axis;
  call->request.transform.modes = call->request.wanted.strain_modes = asked->modes;
  call->request.time = binary->setup.time;
  call->request.lines = binary->setup.lines;
  const int found = find_outputs(binary, asked, call);
  if (found != QKEP_OK)
    return found;
  const bool in_time = call->shapes & QK_SHAPE_BIT(QK_PER_SAMPLE);
  if (!(call->request.needs & QK_NEEDS_FREQUENCIES))
    return in_time ? take_times(binary, call) : QKEP_OK;
  if (in_time || (!asked->axis && asked->length))
    return QK_REFUSED(binary,
                      "a frequency series needs its frequencies, and cannot go with a time series");
  return take_frequencies(binary, call);
}

void qk_call_close(qk_call *call) {
  free(call->order);
  free(call->own_axis.data);
  free(call->spare.data);
}

double qk_call_last_time(const qkep_binary *binary, const qk_call *call) {
  const double time =
      binary->setup.model.decay ? call->latest : fmax(call->latest, -call->earliest);
  return binary->setup.times_in_seconds ? time / binary->driver.binary.record.mass_seconds : time;
}
