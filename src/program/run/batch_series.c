#include "run/batch_series.h"

#include <stdlib.h>

enum { PIECE = 4 * QK_BLOCK };

/* Doubles go straight to the batch. What has still to be rounded to single precision waits in
 * `exact`. */
struct qk_series_maker {
  const qk_plan *plan;
  const qk_layout *layout;
  qk_calculator *calculator;
  qk_sampler *sampler;
  qk_wanted wanted;
  size_t in_time[QK_MAX_FIELDS], in_time_count; /* fields */
  size_t in_frequency[2];
  qk_room exact, frequencies;
};

qk_series_maker *qk_series_maker_new(const qk_plan *plan, const qk_layout *layout,
                                     qk_calculator *calculator) {
  qk_series_maker *m = malloc(sizeof *m);
  if (!m)
    return NULL;
  *m = (qk_series_maker){plan, layout, calculator, qk_sampler_new(calculator),
                         .wanted = {.strain = plan->store & QK_STORE_WAVEFORM}};
  for (size_t k = 0; k < layout->count; k++) {
    const qk_field *field = &layout->fields[k];
    if (field->column.shape == QK_PER_SAMPLE)
      m->in_time[m->in_time_count++] = k;
    if (field->column.shape == QK_PER_FREQUENCY)
      m->in_frequency[field->column.offset] = k;
    if (field->origin == QK_FROM_MODE)
      m->wanted.modes[field->column.offset] = true;
  }
  if (m->sampler)
    return m;
  free(m);
  return NULL;
}

void qk_series_maker_free(qk_series_maker *m) {
  if (!m)
    return;
  qk_sampler_free(m->sampler);
  free(m->exact.data);
  free(m->frequencies.data);
  free(m);
}

bool qk_series_prepare(qk_series_maker *m, qk_record *record) {
  const qk_frequencies *f = &m->plan->frequencies;
  return (!m->plan->time.samples ||
          qk_sampler_prepare(m->sampler, record, &m->plan->time, &m->wanted)) &&
         (!f->count ||
          qk_prepare_frequencies(m->calculator, record, f->min, qk_frequency_at(f, f->count - 1)));
}

/* Some of the values of one field in the batch. */
typedef struct {
  void *stored;
  double *exact; /* where to compute them, which is `stored` unless they are to be rounded */
  size_t floats; /* to round */
} destination;

static destination destination_of(const qk_series_maker *m, const qk_batch *batch, size_t k,
                                  size_t at, size_t count, double *spare) {
  const qk_field *field = &m->layout->fields[k];
  void *stored = (char *)batch->data[k] + at * field->size;
  if (field->column.type == QK_FLOAT32 || field->column.type == QK_COMPLEX64)
    return (destination){stored, spare, count * field->size / sizeof(float)};
  return (destination){stored, stored, 0};
}

static void round_to_single(const destination *d) {
  float *stored = d->stored;
  for (size_t j = 0; j < d->floats; j++)
    stored[j] = (float)d->exact[j];
}

static bool make_time_piece(qk_series_maker *m, const qk_batch *batch, size_t at, uint64_t first,
                            size_t count) {
  double *spare = qk_room_for(&m->exact, m->in_time_count * 2 * PIECE, sizeof *spare);
  if (!spare)
    return false;
  destination destinations[QK_MAX_FIELDS];
  qk_samples out = {0};
  double complex *modes[QK_MODE_COUNT] = {0};
  const size_t fields = m->in_time_count;
  for (size_t s = 0; s < fields; s++) {
    const qk_field *field = &m->layout->fields[m->in_time[s]];
    destinations[s] = destination_of(m, batch, m->in_time[s], at, count, spare + s * 2 * PIECE);
    if (field->origin == QK_FROM_MODE)
      modes[field->column.offset] = (double complex *)destinations[s].exact;
    else
      *qk_column_series(&field->column, &out) = destinations[s].exact;
  }
  if (!qk_sampler_fill(m->sampler, first, count, NULL, &out, modes))
    return false;
  for (size_t s = 0; s < fields; s++)
    round_to_single(&destinations[s]);
  return true;
}

static bool make_frequencies(qk_series_maker *m, const qk_record *record, const qk_batch *batch,
                             size_t at, size_t count) {
  double *frequencies = qk_room_for(&m->frequencies, count, sizeof *frequencies);
  double *spare = qk_room_for(&m->exact, 4 * count, sizeof *spare);
  if (!frequencies || !spare)
    return false;
  for (size_t k = 0; k < count; k++)
    frequencies[k] = qk_frequency_at(&m->plan->frequencies, batch->share.first_sample + k);
  const destination plus = destination_of(m, batch, m->in_frequency[0], at, count, spare);
  const destination cross =
      destination_of(m, batch, m->in_frequency[1], at, count, spare + 2 * count);
  if (!qk_calculate_frequencies(m->calculator, record, count, frequencies,
                                (double complex *)plus.exact, (double complex *)cross.exact))
    return false;
  round_to_single(&plus);
  round_to_single(&cross);
  return true;
}

bool qk_series_make(qk_series_maker *m, const qk_record *record, const qk_batch *batch,
                    size_t slot) {
  const qk_share *share = &batch->share;
  const size_t times = qk_share_within(share, m->layout->widths[QK_PER_SAMPLE]);
  const size_t frequencies = qk_share_within(share, m->layout->widths[QK_PER_FREQUENCY]);
  for (size_t start = 0; start < times; start += PIECE)
    if (!make_time_piece(m, batch, slot * times + start, share->first_sample + start,
                         times - start < PIECE ? times - start : PIECE))
      return false;
  return !frequencies || make_frequencies(m, record, batch, slot * frequencies, frequencies);
}
