#include "binary/driver.h"

#include "base/nan.h"
#include "binary/answers.h"
#include "binary/matching.h"
#include "detector/long_observation.h"
#include "physics/constants.h"

void qk_request_column(qk_request *request, const qk_column *column) {
  request->needs |= column->needs;
  request->wanted.strain |= (column->needs & QK_NEEDS_WAVEFORM) != 0;
  if (column->shape == QK_PER_SAMPLE && !(column->needs & (QK_NEEDS_WAVEFORM | QK_NEEDS_PHASING)))
    request->wanted.modes[column->offset] = true;
}

void qk_driver_release(qk_driver *d) {
  qk_signal_release(&d->signal);
  qk_workspace_release(&d->work);
  qk_sampler_release(&d->sampler);
  qk_power_store_release(&d->powers);
  qk_noise_cells_release(&d->noise);
  for (size_t k = 0; k < QK_MOST_INSTRUMENTS; k++)
    qk_noise_cells_release(&d->network.noises[k]);
  qk_driver_release_neighbours(d);
  free(d->nodes.data);
  free(d->lines.data);
}

void qk_driver_set_noise(qk_driver *d, const qk_noise *noise) {
  qk_noise_cells_release(&d->noise);
  qk_noise_cells_set(&d->noise, noise);
}

/* Fails the record if the status has no orbit. */
static void conclude(qk_status status, qk_record *record) {
  if (!qk_has_orbit(status))
    qk_record_fail(status, record);
}

/* From a solved record. */
static bool build_signal(qk_driver *d, const qk_model *model, const qk_signal *like) {
  qk_record *record = &d->record;
  qk_status status = record->status;
  if (!qk_has_orbit(status))
    return true;
  d->signal.source = qk_record_source(model, record);
  if (!qk_signal_build(&d->signal, d->work.kernel, like, &status))
    return false;
  if (model->decay && qk_has_orbit(status)) {
    if (qk_describe_inspiral(&d->signal.track, d->signal.start, record->mass_seconds,
                             &record->inspiral))
      qk_describe_marks(&d->signal, record);
    else
      status = QK_NUMERIC_OVERFLOW;
  }
  record->end_reason = (uint8_t)d->signal.track.end_reason;
  conclude(status, record);
  return true;
}

bool qk_driver_solve(qk_driver *d, const qk_model *model, const qk_signal *like) {
  qk_record *record = &d->record;
  if (record->point.given & QK_MATCHED)
    return qk_solve_matched(d, model, like);
  d->done = 0;
  d->powers.found = 0;
  d->signal.source.model = model;
  d->signal.merges = false;
  if (!model->merger) {
    qk_record_solve(model, d->work.kernel, record);
    return build_signal(d, model, like);
  }
  qk_record_solve_merging(model, d->work.kernel, &d->signal.merger, record);
  qk_part_status reason =
      qk_has_orbit(record->status) ? record->merger_status : QK_PART_TOO_ECCENTRIC;
  if (reason == QK_PART_OK) {
    if (!build_signal(d, model, like))
      return false;
    if (d->signal.merges) {
      qk_describe_merger(&d->signal, record);
      return true;
    }
    reason = d->signal.track.end_reason == QK_END_STOP_FREQUENCY ? QK_PART_STOPPED
                                                                 : QK_PART_TOO_ECCENTRIC;
  }
  /* As if no merger had been asked for. */
  if (reason == QK_PART_STOPPED || reason == QK_PART_TOO_ECCENTRIC)
    qk_record_solve(model, d->work.kernel, record);
  QK_SET_NAN(record->merger);
  record->merger_status = (uint8_t)(qk_has_orbit(record->status) ? reason : QK_PART_NO_ORBIT);
  return build_signal(d, model, like);
}

bool qk_driver_prepare(qk_driver *d, const qk_request *request) {
  qk_record *record = &d->record;
  qk_status status = record->status;
  if (!qk_has_orbit(status) ||
      !(request->at_times ||
        request->needs & (QK_NEEDS_TIME | QK_NEEDS_SAMPLE_COUNT | QK_NEEDS_FREQUENCIES)))
    return true;
  const bool decay = d->signal.source.model->decay;
  const bool on_grid = request->needs & QK_NEEDS_TIME;
  const bool align_end = on_grid && request->time.align_end;
  qk_window *window = &record->window;
  if (request->needs & (QK_NEEDS_TIME | QK_NEEDS_SAMPLE_COUNT))
    qk_window_size(&d->signal, &request->time, window);
  if (on_grid && !(window->samples <= qk_keys[QK_KEY_SAMPLES].max)) {
    status = QK_NUMERIC_OVERFLOW;
  } else if (on_grid || request->at_times) {
    const double duration = on_grid ? window->step * window->samples
                            : decay ? fmax(0, request->latest - record->inspiral.start.t) + 1
                                    : request->latest;
    if (!qk_window_open(&d->sampler, &d->signal, &d->work, duration, align_end,
                        qk_record_view(record), &request->wanted, &status))
      return false;
  }
  if (on_grid && decay && qk_has_orbit(status))
    qk_window_describe(&d->sampler, align_end, window);
  const double to_omega = QK_TWO_PI * record->mass_seconds;
  if ((request->needs & QK_NEEDS_FREQUENCIES) && qk_has_orbit(status)) {
    if (d->signal.source.model->inspiral.from_earliest &&
        !qk_start_series_earliest(&d->signal, request->lowest * to_omega))
      return false;
    status = qk_frequency_status(&d->signal, &request->transform, request->lowest * to_omega,
                                 request->highest * to_omega);
  }
  conclude(status, record);
  return true;
}

bool qk_driver_samples(qk_driver *d, const qk_request *request, uint64_t first, size_t count,
                       const double *times, const qk_series_out *out) {
  const qk_window *window = &d->record.window;
  if (qk_has_orbit(d->record.status))
    return qk_sampler_fill(&d->sampler, &(qk_times){count, times, first, window->step},
                           request->time.align_end ? window->samples : 0, out);
  qk_fill_blank(out, count, NAN);
  return true;
}

bool qk_driver_frequencies(qk_driver *d, size_t count, const double *frequencies,
                           const qk_transform_request *request, double complex *h_plus,
                           double complex *h_cross) {
  request = request ? request : &(qk_transform_request){0};
  if (!qk_has_orbit(d->record.status)) {
    count *= request->split ? QK_SPLIT_PARTS : 1;
    qk_fill_with_nan(h_plus, count * sizeof *h_plus);
    qk_fill_with_nan(h_cross, count * sizeof *h_cross);
    return true;
  }
  double *omega = qk_scratch_for(&d->work.scratch[QK_FOR_FREQUENCIES], count, sizeof *omega);
  const double to_omega = QK_TWO_PI * d->record.mass_seconds;
  for (size_t k = 0; omega && k < count; k++)
    omega[k] = frequencies[k] * to_omega;
  return omega && qk_stationary_phase(&d->signal, &d->work, qk_record_view(&d->record), request,
                                      &(qk_frequency_series){count, omega, h_plus, h_cross,
                                                             request->split ? count : 0});
}

static bool add_nodes(qk_driver *d) {
  const size_t count = d->signal.source.model->inspiral.nodes;
  qk_track_node *nodes = qk_scratch_for(&d->nodes, count, sizeof *nodes);
  if (nodes && qk_has_elements(&d->record) && d->signal.late_start == 0)
    qk_find_nodes(&d->signal.track, d->signal.start, d->record.mass_seconds, count, nodes);
  else if (nodes)
    qk_fill_with_nan(nodes, count * sizeof *nodes);
  return nodes;
}

static bool add_spectrum(qk_driver *d, size_t count, bool is_heard) {
  qk_record *record = &d->record;
  qk_spectrum *spectrum = &record->spectrum;
  qk_strongest strongest = {qk_scratch_for(&d->lines, count, sizeof(qk_line)), count};
  if (!strongest.lines)
    return false;
  if (!qk_has_elements(record)) {
    qk_spectrum_fail(QK_PART_NO_ORBIT, &strongest, spectrum);
    return true;
  }
  qk_lines lines;
  if (!qk_find_spectrum(&d->signal, &d->work, record->inverse_distance, &strongest, &lines,
                        spectrum) ||
      (is_heard && spectrum->status == QK_PART_OK &&
       !qk_hear_fixed_orbit(&d->signal, &d->work, &d->noise.noise, qk_record_view(record).scale,
                            &lines, strongest.lines, spectrum)))
    return false;
  if (!isfinite(spectrum->snr + spectrum->drift_bins))
    qk_spectrum_fail(QK_PART_NOT_CONVERGED, &strongest, spectrum);
  return true;
}

static bool add_snr(qk_driver *d) {
  qk_record *record = &d->record;
  double snr = NAN;
  if (!qk_has_orbit(record->status))
    return true;
  const qk_hearing hearing = {&d->signal, &d->work, &d->powers, &d->noise, record->mass_seconds};
  const double scale = qk_record_view(record).scale;
  bool starts_in_band = false;
  bool is_long = false;
  if (!qk_hear_inspiral(&hearing, record->mass_seconds, scale, &snr) ||
      !qk_starts_in_band(&hearing, record->mass_seconds, scale, snr, &starts_in_band) ||
      !qk_observation_is_long(&hearing, record->mass_seconds, &is_long))
    return false;
  record->starts_in_band = starts_in_band;
  record->long_observation = is_long;
  record->snr_status = isfinite(snr) ? QK_PART_OK : QK_PART_NOT_CONVERGED;
  record->snr_is_lower_bound =
      isfinite(snr) && qk_snr_is_lower_bound(&d->signal, &d->noise.noise, record->mass_seconds);
  record->inspiral.snr = isfinite(snr) ? snr : NAN;
  return true;
}

bool qk_driver_finish(qk_driver *d, const qk_request *request) {
  const qk_model *model = d->signal.source.model;
  const unsigned due = request->needs & ~d->done;
  const bool hears_fixed_orbit = (due & QK_NEEDS_DETECTOR) && !model->decay;
  if (due & QK_NEEDS_REFERENCE)
    qk_record_add_reference(model, &d->record);
  if (((due & QK_NEEDS_TRACK) && !add_nodes(d)) ||
      (((due & QK_NEEDS_SPECTRUM) || hears_fixed_orbit) &&
       !add_spectrum(d, request->lines, hears_fixed_orbit)) ||
      !qk_driver_answer(d, due) ||
      ((due & QK_NEEDS_INSTRUMENTS) &&
       !qk_detect(&d->signal, &d->work, &d->powers, &d->network, &d->record)) ||
      ((due & QK_NEEDS_DETECTOR) && model->decay && !add_snr(d)))
    return false;
  d->done |= due;
  return true;
}

const char *qk_driver_items(const qk_driver *d, const qk_column *column, size_t *stride) {
  const qk_shape shape = column->shape;
  if (shape == QK_PER_INSTRUMENT) {
    *stride = sizeof(qk_detection);
    return (const char *)d->network.detections;
  }
  *stride = shape == QK_PER_LINE         ? sizeof(qk_line)
            : shape == QK_PER_NODE       ? sizeof(qk_track_node)
            : column->type == QK_FLOAT64 ? sizeof(double)
                                         : sizeof(uint8_t);
  return shape == QK_PER_LINE   ? d->lines.data
         : shape == QK_PER_NODE ? d->nodes.data
                                : (const char *)&d->record;
}
