#include "api/frequencies.h"

static int by_size(const void *first, const void *second) {
  const double a = ((const qk_sorted_frequency *)first)->size;
  const double b = ((const qk_sorted_frequency *)second)->size;
  return (a > b) - (a < b);
}

int qk_frequencies_open(qkep_binary *binary, size_t count, const double *given, qk_frequencies *f) {
  bool in_order = true;
  for (size_t k = 0; k < count; k++) {
    if (!isfinite(given[k]))
      return QK_REFUSED(binary, "a frequency is not finite");
    in_order &= given[k] >= (k ? given[k - 1] : 0);
  }
  *f = (qk_frequencies){
      .count = count, .given = given, .scratch = malloc((count + 1) * sizeof(double))};
  if (!in_order)
    f->sorted = malloc(count * sizeof *f->sorted);
  if (!f->scratch || (!in_order && !f->sorted))
    return qk_no_memory(binary);
  for (size_t k = 0; f->sorted && k < count; k++)
    f->sorted[k] = (qk_sorted_frequency){fabs(given[k]), k};
  if (f->sorted)
    qsort(f->sorted, count, sizeof *f->sorted, by_size);
  return QKEP_OK;
}

void qk_frequencies_close(qk_frequencies *f) {
  free(f->sorted);
  free(f->scratch);
  free(f->spare.data);
}

static bool prepare(qkep_binary *binary, double lowest, double highest) {
  qk_record *record = &binary->result.record;
  qk_moment *start = &record->inspiral.start;
  const double start_time = start->t;
  /* The series takes its times from the start's, as that is now. */
  if (qk_option_value(&binary->options, QK_OPTION_PHASE_ORIGIN) != 0)
    start->t -= record->inspiral.end.t;
  const bool prepared = qk_prepare_frequencies(&binary->tools.calculator, record, lowest, highest);
  if (qk_has_orbit(record->status))
    start->t = start_time;
  return prepared;
}

bool qk_frequencies_fill(qkep_binary *binary, qk_frequencies *f, double complex *const out[2]) {
  const size_t count = f->count;
  if (count == 0)
    return true;
  double complex *made[2] = {out[0], out[1]};
  for (size_t k = 0; k < 2; k++)
    if (f->sorted || !out[k]) {
      double complex *spare = qk_room_for(&f->spare, 2 * count, sizeof *spare);
      if (!spare)
        return false;
      made[k] = spare + k * count;
    }
  for (size_t j = 0; j < count; j++)
    f->scratch[j] = f->sorted ? f->sorted[j].size : f->given[j];
  if (!prepare(binary, f->scratch[0], f->scratch[count - 1]) ||
      !qk_calculate_frequencies(&binary->tools.calculator, &binary->result.record, count,
                                f->scratch, made[0], made[1]))
    return false;
  for (size_t k = 0; f->sorted && k < 2; k++)
    for (size_t j = 0; out[k] && j < count; j++) {
      const size_t place = f->sorted[j].place;
      out[k][place] = f->given[place] < 0 ? conj(made[k][j]) : made[k][j]; /* the strain is real */
    }
  return true;
}
