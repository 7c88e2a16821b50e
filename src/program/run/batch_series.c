/* Directs a binary's series into a batch's arrays, and rounds them if they are stored in single
 * precision. */
#include "run/batch_series.h"

#include "pipeline/strain.h"

#include <stdlib.h>

enum { PIECE = 4 * QK_BLOCK };

void qk_series_maker_release(qk_series_maker *m) {
  free(m->exact.data);
  free(m->frequencies.data);
}

/* Some of the values of one field in the batch. */
typedef struct {
  void *stored;
  double *exact; /* where to compute them, which is `stored` unless they are to be rounded */
  size_t floats; /* to round */
} destination;

/* Where to compute `count` values of field k, from element `at` on. `spare` is used if they must be
 * rounded. */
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

/* Lists the fields that have this shape and no channels, and returns their number. */
static size_t fields_along(const qk_layout *layout, qk_shape shape, size_t fields[QK_MAX_FIELDS]) {
  size_t count = 0;
  for (size_t k = 0; k < layout->count; k++)
    if (layout->fields[k].column.shape == shape && !qk_has_channels(&layout->fields[k].column))
      fields[count++] = k;
  return count;
}

static bool make_samples(qk_series_maker *m, const qk_batch *batch, size_t at, size_t total) {
  size_t fields[QK_MAX_FIELDS];
  const size_t field_count = fields_along(m->layout, QK_PER_SAMPLE, fields);
  double *spare = qk_scratch_for(&m->exact, field_count * 2 * PIECE, sizeof *spare);
  for (size_t start = 0; spare && field_count && start < total; start += PIECE) {
    const size_t count = total - start < PIECE ? total - start : PIECE;
    destination destinations[QK_MAX_FIELDS];
    qk_series_out out = {0};
    for (size_t s = 0; s < field_count; s++) {
      destinations[s] =
          destination_of(m, batch, fields[s], at + start, count, spare + s * 2 * PIECE);
      qk_direct_series(&m->layout->fields[fields[s]].column, destinations[s].exact, &out);
    }
    if (!qk_driver_samples(m->driver, m->request, batch->share.first_sample + start, count, NULL,
                           &out))
      return false;
    for (size_t s = 0; s < field_count; s++)
      round_to_single(&destinations[s]);
  }
  return spare;
}

static bool make_frequencies(qk_series_maker *m, const qk_batch *batch, size_t at, size_t count) {
  size_t fields[QK_MAX_FIELDS];
  double *frequencies = qk_scratch_for(&m->frequencies, count, sizeof *frequencies);
  double *spare = qk_scratch_for(&m->exact, 4 * count, sizeof *spare);
  if (!frequencies || !spare)
    return false;
  for (size_t k = 0; k < count; k++)
    frequencies[k] = qk_frequency_at(&m->plan->setup.frequencies, batch->share.first_sample + k);
  if (fields_along(m->layout, QK_PER_FREQUENCY, fields) != 2) /* the strain alone is stored */
    return true;
  const destination plus = destination_of(m, batch, fields[0], at, count, spare);
  const destination cross = destination_of(m, batch, fields[1], at, count, spare + 2 * count);
  if (!qk_binary_frequencies(&m->driver->binary, &m->driver->work, count, frequencies, NULL,
                             (double complex *)plus.exact, (double complex *)cross.exact))
    return false;
  round_to_single(&plus);
  round_to_single(&cross);
  return true;
}

/* For field k, which has channels. Its frequencies, if it is along them, have been listed. */
static bool make_strain(qk_series_maker *m, const qk_batch *batch, size_t k, size_t slot) {
  const qk_field *field = &m->layout->fields[k];
  const size_t count = qk_share_within(&batch->share, field->width);
  const size_t values = field->channels * count;
  double *spare =
      qk_scratch_for(&m->exact, m->plan->single_precision ? 2 * values : 0, sizeof *spare);
  if (!spare || count == 0)
    return spare;
  const destination to = destination_of(m, batch, k, slot * values, values, spare);
  if (field->column.shape == QK_PER_SAMPLE
          ? !qk_driver_strain_samples(m->driver, m->request, batch->share.first_sample, count,
                                      to.exact, count)
          : !qk_driver_strain_frequencies(m->driver, m->request, count, m->frequencies.data,
                                          (double complex *)to.exact))
    return false;
  round_to_single(&to);
  return true;
}

bool qk_series_make(qk_series_maker *m, const qk_batch *batch, size_t slot) {
  const size_t times = qk_share_within(&batch->share, m->layout->widths[QK_PER_SAMPLE]);
  const size_t frequencies = qk_share_within(&batch->share, m->layout->widths[QK_PER_FREQUENCY]);
  bool ok = (!times || make_samples(m, batch, slot * times, times)) &&
            (!frequencies || make_frequencies(m, batch, slot * frequencies, frequencies));
  for (size_t k = 0; ok && (m->request->needs & QK_NEEDS_STRAIN) && k < m->layout->count; k++)
    ok = !qk_has_channels(&m->layout->fields[k].column) || make_strain(m, batch, k, slot);
  return ok;
}
