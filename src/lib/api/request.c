#include "api/request.h"

#include <string.h>

size_t qk_list_columns(const qkep_binary *binary, qk_column columns[QK_MOST_OUTPUTS]) {
  static const qk_column status = {"",
                                   "status",
                                   "1",
                                   "status of the point",
                                   QK_POINT_STATUS,
                                   QK_PER_POINT,
                                   offsetof(qk_result, status),
                                   0};
  static const qk_column samples = {"time",
                                    "samples",
                                    "1",
                                    "length of a series on the grid",
                                    QK_FLOAT64,
                                    QK_PER_POINT,
                                    offsetof(qk_result, samples),
                                    QK_NEEDS_SAMPLE_COUNT};
  const qk_model model = qk_model_of(&binary->settings);
  const qk_parameter_set given = binary->point.given;
  const bool has_grid = qk_has_grid(&binary->options);
  const unsigned available =
      qk_needs_met_by(&model) | QK_NEEDS_REFERENCE | QK_NEEDS_PHASING | QK_NEEDS_WAVEFORM |
      QK_NEEDS_SPECTRUM | (has_grid ? QK_NEEDS_TIME : 0) |
      (binary->options.given[QK_OPTION_NOISE] ? QK_NEEDS_DETECTOR : 0) |
      (model.decay ? QK_NEEDS_TRACK : 0) |
      (model.decay && (given & QK_PHYSICAL_MASSES) ? QK_NEEDS_FREQUENCIES : 0);
  columns[0] = status;
  size_t count = 1 + qk_columns_for(given, available, columns + 1);
  if (has_grid)
    columns[count++] = samples;
  for (int l = 2; l <= QK_MAX_L; l++)
    for (int m = 0; m <= l; m++)
      columns[count++] = qk_mode_column(given, l, m);
  return count;
}

/* A bare name is the first of that name. A whole path is looked for from `near` on, since a
 * binding asks for many in the table's order. */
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

size_t qk_length_along(const qkep_binary *binary, qk_shape shape, size_t series_length) {
  const qk_model_settings *settings = &binary->settings;
  switch (shape) {
  case QK_PER_POINT:
    return 1;
  case QK_PER_LINE:
    return (size_t)qk_option_value(&binary->options, QK_OPTION_LINES);
  case QK_PER_MARK:
    return (size_t)(qk_model_value(settings, QK_MODEL_MARK_FREQUENCIES) +
                    qk_model_value(settings, QK_MODEL_MARK_X));
  case QK_PER_NODE:
    return (size_t)qk_model_value(settings, QK_MODEL_NODES);
  default:
    return series_length;
  }
}

static void add_output(const qkep_binary *binary, const qk_column *column, double *values,
                       qk_request *request) {
  const bool is_complex = column->type == QK_COMPLEX128;
  qk_output *output = &request->outputs[request->count++];
  if (column->shape == QK_PER_POINT && column->type == QK_FLOAT64) {
    qk_output *first_other = &request->outputs[request->plain_count++];
    if (first_other != output)
      *output = *first_other;
    output = first_other;
  }
  output->column = *column;
  output->values = values;
  output->width = qk_length_along(binary, column->shape, request->length) * (is_complex ? 2 : 1);
  request->needs |= column->needs;
  request->shapes |= QK_SHAPE_BIT(column->shape);
  request->wanted.strain |= (column->needs & QK_NEEDS_WAVEFORM) != 0;
  if (column->shape == QK_PER_SAMPLE && is_complex)
    request->wanted.modes[column->offset] = true;
}

static int find_outputs(qkep_binary *binary, const qk_asked *asked, qk_request *request) {
  qk_column columns[QK_MOST_OUTPUTS];
  bool taken[QK_MOST_OUTPUTS] = {0};
  const size_t count = qk_list_columns(binary, columns);
  const char *noun = asked->shapes == QK_SHAPE_BIT(QK_PER_POINT) ? "value"
                     : asked->shapes == QK_ANY_SHAPE             ? "column"
                                                                 : "series";
  for (size_t k = 0, last = 0; k < asked->count; k++) {
    const char *name = asked->names[k];
    const qk_column *column = find_column(columns, count, last, asked->shapes, name);
    if (!column && strncmp(name, "frequency_series/", strlen("frequency_series/")) == 0 &&
        !(binary->model.decay && (binary->point.given & QK_PHYSICAL_MASSES)))
      return QK_REFUSED(binary, "a frequency series needs an inspiral, and a mass");
    if (!column)
      return QK_REFUSED(binary, "this binary has no %s named %s", noun, name);
    last = (size_t)(column - columns);
    if (taken[last])
      return QK_REFUSED(binary, "a %s is named twice: %s", noun, name);
    taken[last] = true;
    add_output(binary, column, asked->arrays[k], request);
  }
  return QKEP_OK;
}

static int take_times(qkep_binary *binary, qk_request *request) {
  if (!request->axis) {
    request->needs |= QK_NEEDS_TIME;
    return qk_has_grid(&binary->options)
               ? QKEP_OK
               : QK_REFUSED(binary, "a series needs times, or sample_rate or samples_per_orbit");
  }
  if (request->needs & QK_NEEDS_TIME)
    return QK_REFUSED(binary, "the columns of a grid cannot go with a series at given times");
  for (size_t j = 0; j < request->length; j++) {
    const double time = request->axis[j];
    if (!isfinite(time))
      return QK_REFUSED(binary, "a time is not finite");
    request->earliest = j == 0 || time < request->earliest ? time : request->earliest;
    request->latest = j == 0 || time > request->latest ? time : request->latest;
  }
  return QKEP_OK;
}

int qk_request_open(qkep_binary *binary, const qk_asked *asked, qk_request *request) {
  memset(&request->count, 0, sizeof *request - offsetof(qk_request, count));
  request->length = asked->length;
  request->axis = asked->axis;
  const int found = find_outputs(binary, asked, request);
  if (found != QKEP_OK)
    return found;
  const bool in_time = request->shapes & QK_SHAPE_BIT(QK_PER_SAMPLE);
  if (!(request->needs & QK_NEEDS_FREQUENCIES))
    return in_time ? take_times(binary, request) : QKEP_OK;
  if (in_time || (!asked->axis && asked->length))
    return QK_REFUSED(binary,
                      "a frequency series needs its frequencies, and cannot go with a time series");
  return qk_frequencies_open(binary, asked->length, asked->axis, &request->frequencies);
}

void qk_request_close(qk_request *request) {
  qk_frequencies_close(&request->frequencies);
  free(request->times.data);
}

double qk_request_last_time(const qkep_binary *binary, const qk_request *request) {
  const double time =
      binary->model.decay ? request->latest : fmax(request->latest, -request->earliest);
  return qk_times_are_seconds(&binary->options) ? time / binary->result.record.mass_seconds : time;
}

bool qk_request_needs_tools(const qk_request *request) {
  return (request->shapes & QK_SHAPE_BIT(QK_PER_SAMPLE)) ||
         (request->needs &
          (QK_NEEDS_TIME | QK_NEEDS_SPECTRUM | QK_NEEDS_DETECTOR | QK_NEEDS_FREQUENCIES));
}
