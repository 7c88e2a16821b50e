#include "run/time_series.h"

#include "physics/constants.h"

#include <stdlib.h>
#include <string.h>

enum { PIECE = 4 * QK_BLOCK };

/* Doubles go straight to the batch. The arrays here hold what is only needed on the way, or has
 * still to be rounded to single precision. */
struct qk_series_maker {
  const qk_plan *plan;
  const qk_layout *layout;
  const qk_kernel *kernel;
  qk_projection *projection;
  size_t fields[QK_MAX_FIELDS], field_count; /* those that are series */
  qk_amplitude amplitude;
  double r[PIECE], r_dot[PIECE], phi[PIECE], phi_dot[PIECE], h_plus[PIECE], h_cross[PIECE];
  double inverse_r[PIECE], r_phi_dot[PIECE];
  double complex modes[QK_MODE_COUNT][PIECE];
};

qk_series_maker *qk_series_maker_new(const qk_plan *plan, const qk_layout *layout,
                                     const qk_kernel *kernel, qk_projection *projection) {
  qk_series_maker *maker = calloc(1, sizeof *maker);
  if (!maker)
    return NULL;
  maker->plan = plan;
  maker->layout = layout;
  maker->kernel = kernel;
  maker->projection = projection;
  for (size_t k = 0; k < layout->count; k++)
    if (layout->fields[k].column.shape == QK_PER_SAMPLE)
      maker->fields[maker->field_count++] = k;
  return maker;
}

void qk_series_maker_free(qk_series_maker *maker) {
  free(maker);
}

static void set_step(const qk_time *time, qk_record *record) {
  if (time->samples_per_orbit > 0) {
    record->step = QK_TWO_PI / (record->elements.n * time->samples_per_orbit);
    record->step_seconds = record->step * record->mass_seconds;
  } else {
    record->step_seconds = 1 / time->sample_rate;
    record->step = record->step_seconds / record->mass_seconds;
  }
  const double turns = record->elements.n * record->step * (double)time->samples;
  if (!(turns * record->phi_over_2pi < QK_MAX_PHASE))
    qk_record_fail(QK_NUMERIC_OVERFLOW, record);
}

static bool is_single(const qk_field *field) {
  return field->column.type == QK_FLOAT32 || field->column.type == QK_COMPLEX64;
}

static void *element(const qk_series_maker *m, const qk_batch *batch, size_t field, size_t at) {
  return (char *)batch->data[field] + at * m->layout->fields[field].size;
}

static void fill_with_nan(const qk_series_maker *m, const qk_batch *batch, size_t at) {
  for (size_t s = 0; s < m->field_count; s++) {
    const qk_field *field = &m->layout->fields[m->fields[s]];
    const size_t bytes = batch->share.samples * field->size;
    float *floats = element(m, batch, m->fields[s], at);
    double *doubles = element(m, batch, m->fields[s], at);
    for (size_t j = 0; is_single(field) && j < bytes / sizeof *floats; j++)
      floats[j] = NAN;
    for (size_t j = 0; !is_single(field) && j < bytes / sizeof *doubles; j++)
      doubles[j] = NAN;
  }
}

static void direct_outputs(qk_series_maker *m, const qk_batch *batch, size_t at, qk_samples *out,
                           double complex *modes[QK_MODE_COUNT]) {
  if (m->plan->store & QK_STORE_MODES)
    *out = (qk_samples){.r = m->r, .r_dot = m->r_dot, .phi = m->phi, .phi_dot = m->phi_dot};
  if (m->plan->store & QK_STORE_WAVEFORM) {
    out->h_plus = m->h_plus;
    out->h_cross = m->h_cross;
  }
  for (size_t s = 0; s < m->field_count; s++) {
    const qk_field *field = &m->layout->fields[m->fields[s]];
    void *stored = element(m, batch, m->fields[s], at);
    if (field->origin == QK_FROM_MODE)
      modes[field->column.offset] = is_single(field) ? m->modes[field->column.offset] : stored;
    else if (!is_single(field))
      *qk_column_series(&field->column, out) = stored;
  }
}

static void round_to_single(qk_series_maker *m, const qk_batch *batch, size_t at, size_t count,
                            qk_samples *out) {
  for (size_t s = 0; s < m->field_count; s++) {
    const qk_field *field = &m->layout->fields[m->fields[s]];
    if (!is_single(field))
      continue;
    const double *exact = field->origin == QK_FROM_MODE ? (double *)m->modes[field->column.offset]
                                                        : *qk_column_series(&field->column, out);
    float *stored = element(m, batch, m->fields[s], at);
    for (size_t j = 0; j < count * field->size / sizeof *stored; j++)
      stored[j] = (float)exact[j];
  }
}

static void add_modes(qk_series_maker *m, const qk_record *record, double scale,
                      const qk_samples *out, size_t count,
                      double complex *const modes[QK_MODE_COUNT]) {
  for (size_t j = 0; j < count; j++) {
    m->inverse_r[j] = 1 / out->r[j];
    m->r_phi_dot[j] = out->r[j] * out->phi_dot[j];
  }
  qk_modes_evaluate(qk_project(m->projection, &record->bodies), scale,
                    &(qk_states){count, m->inverse_r, out->r_dot, m->r_phi_dot, out->phi}, modes);
}

void qk_series_make(qk_series_maker *m, qk_record *record, const qk_batch *batch, size_t slot) {
  const qk_share *share = &batch->share;
  if (qk_has_orbit(record->status))
    set_step(&m->plan->time, record);
  if (!qk_has_orbit(record->status)) {
    fill_with_nan(m, batch, slot * share->samples);
    return;
  }
  if (m->plan->store & QK_STORE_WAVEFORM)
    qk_amplitude_of(&m->plan->model, &record->bodies, &m->amplitude);
  const qk_orbit orbit = qk_record_orbit(record);
  const qk_observer observer = qk_record_observer(record, &m->amplitude);
  for (size_t start = 0; start < share->samples; start += PIECE) {
    const size_t count = share->samples - start < PIECE ? share->samples - start : PIECE;
    const size_t at = slot * share->samples + start;
    qk_samples out = {0};
    double complex *modes[QK_MODE_COUNT] = {0};
    direct_outputs(m, batch, at, &out, modes);
    m->kernel->sample(&orbit, &observer,
                      &(qk_times){count, NULL, share->first_sample + start, record->step}, &out);
    if (m->plan->store & QK_STORE_MODES)
      add_modes(m, record, observer.scale, &out, count, modes);
    round_to_single(m, batch, at, count, &out);
  }
}
