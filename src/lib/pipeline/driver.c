#include "pipeline/driver.h"

#include "base/nan.h"
#include "physics/constants.h"
#include "series/channel_samples.h"
#include "source/solve.h"

void qk_request_column(qk_request *request, const qk_column *column) {
  request->needs |= column->needs;
  request->wanted.strain |= (column->needs & QK_NEEDS_WAVEFORM) ||
                            (qk_has_channels(column) && column->shape == QK_PER_SAMPLE);
  if (column->shape == QK_PER_SAMPLE &&
      !(column->needs & (QK_NEEDS_WAVEFORM | QK_NEEDS_PHASING | QK_NEEDS_STRAIN)))
    request->wanted.modes[column->offset] = true;
}

void qk_driver_release(qk_driver *d) {
  qk_binary_release(&d->binary);
  qk_workspace_release(&d->work);
  qk_sampler_release(&d->sampler);
  qk_power_store_release(&d->powers);
  qk_probability_memory_release(&d->probabilities);
  qk_channel_series_release(&d->strain);
  for (size_t k = 0; k < QK_MOST_DETECTORS; k++)
    qk_noise_cells_release(&d->noises[k]);
  if (d->neighbours)
    qk_neighbours_release(d->neighbours);
  free(d->neighbours);
  free(d->nodes.data);
  free(d->lines.data);
  free(d->energy_spectrum.data);
}

void qk_driver_use(qk_driver *d, const qk_setup *setup) {
  d->setup = setup;
  for (size_t k = 0; k < setup->detectors.count; k++)
    qk_noise_cells_set(&d->noises[k], &setup->detectors.of[k].noise);
}

static void clear_grid(qk_time_grid *grid) {
  *grid = (qk_time_grid){.samples = NAN,
                         .step = NAN,
                         .step_seconds = NAN,
                         .start = NAN,
                         .start_seconds = NAN,
                         .start_since_epoch = NAN};
}

bool qk_driver_solve(qk_driver *d, const qk_model *model) {
  d->done = 0;
  d->powers.found = 0;
  if (!qk_binary_solve(&d->binary, &d->work, model, NULL))
    return false;
  if (!qk_has_orbit(d->binary.record.status))
    clear_grid(&d->grid);
  return true;
}

/* How far beyond a grid, in M, the instruments' strain reads the signal. */
static double strain_margin(const qk_driver *d, const qk_request *request) {
  double seconds = 0;
  if (!(request->needs & QK_NEEDS_STRAIN))
    return 0;
  for (size_t k = 0; k < d->setup->detectors.instrument_count; k++)
    seconds = fmax(seconds, qk_longest_advance(&qk_instrument(&d->setup->detectors, k)->site));
  return seconds / d->binary.record.mass_seconds + QK_TURNS * d->grid.step;
}

bool qk_driver_prepare(qk_driver *d, const qk_request *request) {
  qk_record *record = &d->binary.record;
  qk_status status = record->status;
  if (!qk_has_orbit(status) ||
      !(request->at_times ||
        request->needs & (QK_NEEDS_TIME | QK_NEEDS_SAMPLE_COUNT | QK_NEEDS_FREQUENCIES)))
    return true;
  const bool decay = d->binary.signal.source.model->decay;
  const bool on_grid = request->needs & QK_NEEDS_TIME;
  const bool align_end = on_grid && request->time.align_end;
  qk_time_grid *grid = &d->grid;
  if (request->needs & (QK_NEEDS_TIME | QK_NEEDS_SAMPLE_COUNT))
    qk_time_grid_size(&d->binary.signal, &request->time, grid);
  if (on_grid && !(grid->samples <= qk_keys[QK_KEY_SAMPLES].max)) {
    status = QK_NUMERIC_OVERFLOW;
  } else if (on_grid || request->at_times) {
    const double duration = on_grid ? grid->step * grid->samples + strain_margin(d, request)
                            : decay ? fmax(0, request->latest - record->inspiral.start.t) + 1
                                    : request->latest;
    d->sampler.end_shift = align_end ? qk_end_shift(&d->binary.signal, &request->time) : 0;
    grid->start_since_epoch = 0; /* on a fixed orbit */
    if (!qk_time_grid_open(&d->sampler, &d->binary.signal, &d->work, duration, align_end,
                           qk_response_of(record), &request->wanted, &status))
      return false;
  }
  if (on_grid && decay && qk_has_orbit(status))
    qk_time_grid_describe(&d->sampler, align_end, grid);
  const double to_omega = QK_TWO_PI * record->mass_seconds;
  if ((request->needs & QK_NEEDS_FREQUENCIES) && qk_has_orbit(status)) {
    if (d->binary.signal.source.model->inspiral.from_earliest &&
        !qk_start_series_earliest(&d->binary.signal, request->lowest * to_omega))
      return false;
    status = qk_frequency_status(&d->binary.signal, &request->transform, request->lowest * to_omega,
                                 request->highest * to_omega);
  }
  if (!qk_has_orbit(status)) {
    qk_record_fail(status, record);
    clear_grid(grid);
    d->done = 0; /* any forecasts were those of a point with an orbit */
  }
  return true;
}

bool qk_driver_samples(qk_driver *d, const qk_request *request, uint64_t first, size_t count,
                       const double *times, const qk_series_out *out) {
  const qk_time_grid *grid = &d->grid;
  if (qk_has_orbit(d->binary.record.status))
    return qk_sampler_fill(&d->sampler, &(qk_times){count, times, first, grid->step},
                           request->time.align_end ? grid->samples : 0, out);
  qk_fill_blank(out, count, NAN);
  return true;
}

const char *qk_driver_items(const qk_driver *d, const qk_column *column, size_t *stride) {
  const qk_shape shape = column->shape;
  if (shape == QK_PER_NETWORK) {
    *stride = sizeof(qk_network_detection);
    return (const char *)d->networks;
  }
  if (shape == QK_PER_INSTRUMENT) {
    *stride = sizeof(qk_detection);
    return (const char *)&d->detections[qk_first_instrument(&d->setup->detectors)];
  }
  *stride = shape == QK_PER_LINE         ? sizeof(qk_line)
            : shape == QK_PER_NODE       ? sizeof(qk_track_node)
            : column->type == QK_FLOAT64 ? sizeof(double)
                                         : sizeof(uint8_t);
  return shape == QK_PER_LINE   ? d->lines.data
         : shape == QK_PER_NODE ? d->nodes.data
         : shape == QK_PER_BIN  ? d->energy_spectrum.data
                                : (const char *)&d->binary.record;
}
