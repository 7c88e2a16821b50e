/* From a solved binary to the caller's arrays. */
#include "api/call.h"

#include "pipeline/strain.h"

/* Stores a piece in the caller's order. The strain is real, so a negative f has the conjugate. */
static void scatter(const qk_call *call, size_t first, size_t count, const double complex *piece,
                    double complex *out) {
  for (size_t j = 0; j < count; j++) {
    const size_t index = call->order ? call->order[first + j] : first + j;
    out[index] = call->axis[index] < 0 ? conj(piece[j]) : piece[j];
  }
}

/* Fills `count` values of a frequency series, from number `first` on in rising order of |f|.
 * `out` holds the caller's h₊ and h×, either of which may be NULL. */
static bool fill_frequencies(qk_driver *driver, qk_call *call, size_t first, size_t count,
                             double complex *const out[2]) {
  const bool is_direct = !call->order && out[0] && out[1];
  const double *rising = call->order ? call->own_axis.data : call->axis;
  double complex *spare = qk_scratch_for(&call->spare, is_direct ? 0 : 2 * count, sizeof *spare);
  if (!spare || !qk_binary_frequencies(&driver->binary, &driver->work, count, rising + first,
                                       &call->request.transform, is_direct ? out[0] + first : spare,
                                       is_direct ? out[1] + first : spare + count))
    return false;
  for (size_t k = 0; !is_direct && k < 2; k++)
    if (out[k])
      scatter(call, first, count, spare + k * count, out[k]);
  return true;
}

/* The same for the strain, whose rows in `out` are as long as the call. */
static bool fill_strain_frequencies(qk_driver *driver, qk_call *call, size_t first, size_t count,
                                    double complex *out) {
  const size_t channels = qk_channel_count(&driver->setup->detectors);
  const bool is_direct = !call->order && count == call->length;
  const double *rising = call->order ? call->own_axis.data : call->axis;
  double complex *spare =
      qk_scratch_for(&call->spare, is_direct ? 0 : channels * count, sizeof *spare);
  if (!spare || !qk_driver_strain_frequencies(driver, &call->request, count, rising + first,
                                              is_direct ? out : spare))
    return false;
  for (size_t k = 0; !is_direct && k < channels; k++)
    scatter(call, first, count, spare + k * count, out + k * call->length);
  return true;
}

static bool fill_piece(qkep_binary *binary, qk_call *call, size_t slot, size_t first,
                       size_t count) {
  qk_series_out out = {0};
  double complex *transforms[2] = {0};
  bool has_others = false; /* series, beside the strain */
  for (size_t k = call->plain_count; k < call->count; k++) {
    const qk_target *output = &call->outputs[k];
    double *values = output->values + slot * output->width;
    if (qk_has_channels(&output->column)) {
      if (output->column.shape == QK_PER_FREQUENCY
              ? !fill_strain_frequencies(&binary->driver, call, first, count,
                                         (double complex *)values)
              : !qk_driver_strain_samples(&binary->driver, &call->request, first, count,
                                          values + first, call->length))
        return false;
      continue;
    }
    has_others |= qk_is_series_shape(output->column.shape);
    if (output->column.shape == QK_PER_FREQUENCY)
      transforms[output->column.offset] = (double complex *)values;
    else if (output->column.shape == QK_PER_SAMPLE)
      qk_direct_series(&output->column,
                       values + (output->column.type == QK_COMPLEX128 ? 2 : 1) * first, &out);
  }
  if (!has_others)
    return true;
  if (call->request.needs & QK_NEEDS_FREQUENCIES)
    return !call->axis || fill_frequencies(&binary->driver, call, first, count, transforms);
  const double *times = call->axis ? call->axis + first : NULL;
  if (times && binary->setup.times_in_seconds) {
    double *in_mass = qk_scratch_for(&call->own_axis, count, sizeof *in_mass);
    if (!in_mass)
      return false;
    for (size_t j = 0; j < count; j++)
      in_mass[j] = times[j] / binary->driver.binary.record.mass_seconds;
    times = in_mass;
  }
  return qk_driver_samples(&binary->driver, &call->request, times ? 0 : first, count, times, &out);
}

/* A long series is made in pieces, which give the same bits, so that it can be interrupted within
 * about a second. At high eccentricity hundreds of lines pass each frequency. */
static bool fill_series(qkep_binary *binary, qk_call *call, size_t slot) {
  const bool is_costly = (call->request.needs & QK_NEEDS_FREQUENCIES) &&
                         binary->driver.binary.record.elements.e_t > 0.9;
  const size_t piece = is_costly ? 1 << 16 : 1 << 20;
  bool ok = true;
  for (size_t first = 0; ok && first < call->length && !qk_host_interrupts(&binary->interrupt);
       first += piece)
    ok = fill_piece(binary, call, slot, first,
                    call->length - first < piece ? call->length - first : piece);
  return ok;
}

static void store(const qkep_binary *binary, const qk_target *output, size_t slot) {
  const qk_column *column = &output->column;
  size_t stride = 0;
  const char *items = qk_driver_items(&binary->driver, column, &stride);
  for (size_t k = 0; !qk_is_series_shape(column->shape) && k < output->width; k++)
    output->values[slot * output->width + k] = qk_column_value(column, items + k * stride);
}

int qk_call_fill(qkep_binary *binary, qk_call *call, size_t slot) {
  const qk_record *record = &binary->driver.binary.record;
  const bool in_time = call->shapes & QK_SHAPE_BIT(QK_PER_SAMPLE);
  binary->interrupt.has_stopped = false;
  if (call->request.at_times)
    call->request.latest = qk_call_last_time(binary, call);
  if (!qk_driver_prepare(&binary->driver, &call->request))
    return qk_no_memory(binary);
  if (in_time && !call->axis && qk_has_orbit(record->status) &&
      binary->driver.grid.samples != (double)call->length)
    return QK_REFUSED(binary, "the series has %.17g samples, not %zu", binary->driver.grid.samples,
                      call->length);
  if (((in_time || (call->request.needs & QK_NEEDS_FREQUENCIES)) &&
       !fill_series(binary, call, slot)) ||
      !qk_driver_finish(&binary->driver, &call->request))
    return qk_no_memory(binary);
  if (qk_host_interrupts(&binary->interrupt)) {
    qk_error_set(&binary->error, "interrupted");
    return QKEP_INTERRUPTED;
  }
  binary->status = (uint8_t)record->status;
  const qk_target *outputs = call->outputs;
  /* The outputs are more streams of writes than a processor prefetches by itself. A cache line
   * holds eight values, so an eighth of the outputs is prefetched for each binary. */
  for (size_t k = slot % 8; slot + 16 < call->slots && k < call->plain_count; k += 8)
    __builtin_prefetch(outputs[k].values + slot + 16, 1);
  for (size_t k = 0, count = call->plain_count; k < count; k++)
    memcpy(outputs[k].values + slot, (const char *)record + outputs[k].column.offset,
           sizeof(double));
  for (size_t k = call->plain_count; k < call->count; k++)
    store(binary, &outputs[k], slot);
  return QKEP_OK;
}
