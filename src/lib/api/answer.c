/* From a solved binary to the columns that a request asks for, in the program's order of work. */
#include "api/request.h"

#include <string.h>

/* Whether the part is wanted and not there yet. */
static bool is_due(const qk_result *result, unsigned needs, unsigned part) {
  return needs & ~result->done & part;
}

static bool add_inspiral(qkep_binary *binary, unsigned needs) {
  qk_result *result = &binary->result;
  if (!is_due(result, needs | QK_NEEDS_DECAY, QK_NEEDS_DECAY | QK_NEEDS_TRACK))
    return true;
  qk_track_node *nodes = NULL;
  if (needs & QK_NEEDS_TRACK) {
    nodes = qk_room_for(&binary->tools.nodes, binary->model.inspiral.nodes, sizeof *nodes);
    if (!nodes)
      return false;
  }
  if (!qk_record_add_inspiral(&binary->model, &result->record, nodes))
    return false;
  /* That has also forgotten the SNR. */
  result->done =
      (result->done & ~(unsigned)QK_NEEDS_DETECTOR) | QK_NEEDS_DECAY | (needs & QK_NEEDS_TRACK);
  return true;
}

static int prepare_series(qkep_binary *binary, const qk_request *request) {
  qk_result *result = &binary->result;
  qk_record *record = &result->record;
  const bool has_series = request->shapes & QK_SHAPE_BIT(QK_PER_SAMPLE);
  bool prepared = true;
  if (request->needs & (QK_NEEDS_TIME | QK_NEEDS_SAMPLE_COUNT))
    result->samples =
        qk_has_orbit(record->status) ? qk_options_samples(&binary->options, record) : NAN;
  if (request->needs & QK_NEEDS_TIME) {
    if (has_series && qk_has_orbit(record->status) && result->samples != (double)request->length)
      return QK_REFUSED(binary, "the series has %.17g samples, not %zu", result->samples,
                        request->length);
    if (result->samples > qk_option_keys[QK_OPTION_SAMPLES].max)
      qk_record_fail(QK_NUMERIC_OVERFLOW, record);
    qk_time grid = qk_options_grid(&binary->options);
    grid.samples = qk_has_orbit(record->status) ? (uint64_t)result->samples : 0;
    prepared = qk_sampler_prepare(binary->tools.sampler, record, &grid, &request->wanted);
  } else if (has_series) {
    const double latest = qk_request_last_time(binary, request);
    prepared = qk_sampler_prepare_until(binary->tools.sampler, record, latest, &request->wanted);
  }
  return prepared ? QKEP_OK : qk_no_memory(binary);
}

static bool fill_series(qkep_binary *binary, qk_request *request, size_t slot) {
  qk_samples samples = {0};
  double complex *modes[QK_MODE_COUNT] = {0};
  double complex *transforms[2] = {0};
  for (size_t k = request->plain_count; k < request->count; k++) {
    const qk_output *output = &request->outputs[k];
    const qk_column *column = &output->column;
    double *values = output->values + slot * output->width;
    if (column->shape == QK_PER_FREQUENCY)
      transforms[column->offset] = (double complex *)values;
    else if (column->shape == QK_PER_SAMPLE && column->type == QK_COMPLEX128)
      modes[column->offset] = (double complex *)values;
    else if (column->shape == QK_PER_SAMPLE)
      *qk_column_series(column, &samples) = values;
  }
  if (request->needs & QK_NEEDS_FREQUENCIES)
    return qk_frequencies_fill(binary, &request->frequencies, transforms);
  const double *times = request->axis;
  if (times && qk_times_are_seconds(&binary->options)) {
    double *in_mass = qk_room_for(&request->times, request->length, sizeof *in_mass);
    if (!in_mass)
      return false;
    for (size_t j = 0; j < request->length; j++)
      in_mass[j] = times[j] / binary->result.record.mass_seconds;
    times = in_mass;
  }
  return qk_sampler_fill(binary->tools.sampler, 0, request->length, times, &samples, modes);
}

static bool add_parts(qkep_binary *binary, unsigned needs) {
  qk_result *result = &binary->result;
  qk_tools *tools = &binary->tools;
  if (is_due(result, needs, QK_NEEDS_REFERENCE))
    qk_record_add_reference(&binary->model, &result->record);
  if (is_due(result, needs, QK_NEEDS_SPECTRUM)) {
    const size_t count = (size_t)qk_option_value(&binary->options, QK_OPTION_LINES);
    qk_line *lines = qk_room_for(&tools->lines, count, sizeof *lines);
    if (!lines || !qk_calculate_spectrum(&tools->calculator, &result->record, lines, count))
      return false;
  }
  if (binary->model.decay && is_due(result, needs, QK_NEEDS_DETECTOR) &&
      !qk_calculate_snr(&tools->calculator, &result->record))
    return false;
  result->done |= needs & (QK_NEEDS_REFERENCE | QK_NEEDS_SPECTRUM | QK_NEEDS_DETECTOR);
  return true;
}

static double number_in(const qk_column *column, const void *values) {
  const void *at = (const char *)values + column->offset;
  switch (column->type) {
  case QK_FLOAT64:
    return *(const double *)at;
  case QK_INT64:
    return (double)*(const int64_t *)at;
  case QK_INT32:
    return *(const int32_t *)at;
  default:
    return *(const uint8_t *)at;
  }
}

static void store(const qkep_binary *binary, const qk_output *output, size_t slot) {
  const qk_column *column = &output->column;
  const char *from = (const char *)&binary->result;
  size_t stride = sizeof(double);
  if (column->shape == QK_PER_SAMPLE || column->shape == QK_PER_FREQUENCY)
    return;
  if (column->shape == QK_PER_LINE) {
    from = binary->tools.lines.data;
    stride = sizeof(qk_line);
  } else if (column->shape == QK_PER_NODE) {
    from = qk_has_orbit(binary->result.record.status) ? binary->tools.nodes.data : NULL;
    stride = sizeof(qk_track_node);
  }
  for (size_t k = 0; k < output->width; k++)
    output->values[slot * output->width + k] = from ? number_in(column, from + k * stride) : NAN;
}

int qk_request_answer(qkep_binary *binary, qk_request *request, size_t slot) {
  const unsigned series = QK_SHAPE_BIT(QK_PER_SAMPLE) | QK_SHAPE_BIT(QK_PER_FREQUENCY);
  if (binary->model.decay && !add_inspiral(binary, request->needs))
    return qk_no_memory(binary);
  const int prepared = prepare_series(binary, request);
  if (prepared != QKEP_OK)
    return prepared;
  if (((request->shapes & series) && !fill_series(binary, request, slot)) ||
      !add_parts(binary, request->needs))
    return qk_no_memory(binary);
  binary->result.status = (uint8_t)binary->result.record.status;
  const qk_output *outputs = request->outputs;
  for (size_t k = 0, count = request->plain_count; k < count; k++)
    memcpy(outputs[k].values + slot, (const char *)&binary->result + outputs[k].column.offset,
           sizeof(double));
  for (size_t k = request->plain_count; k < request->count; k++)
    store(binary, &outputs[k], slot);
  return QKEP_OK;
}
