/* The results of one solved binary. */
#include "api/call.h"
#include "api/gsl_guard.h"

/* Fails with the status of any part whose numbers were asked for but do not exist: the exact
 * orbit, the spectrum, an SNR, the merger, a mismatch or a Fisher matrix. */
static int check_parts(qkep_binary *binary, const qk_call *call) {
  const qk_record *record = &binary->driver.binary.record;
  for (size_t k = 0; k < call->count; k++) {
    const qk_column *column = &call->outputs[k].column;
    if (column->offset == offsetof(qk_driver, network_snr) && column->shape == QK_PER_POINT &&
        isnan(binary->driver.network_snr))
      return qk_no_result(binary, &qk_detection_statuses[QK_DETECTION_NOT_CONVERGED]);
    if ((column->needs & (QK_NEEDS_TEMPLATE | QK_NEEDS_FISHER)) &&
        isnan(qk_column_value(column, record)))
      return qk_no_result(binary, column->needs & QK_NEEDS_FISHER
                                      ? &qk_fisher_statuses[binary->driver.fisher.status]
                                      : &qk_template_statuses[binary->driver.template.status]);
    const bool is_series = qk_is_series_shape(column->shape);
    const uint8_t status =
        binary->setup.model.merger && (is_series || column->needs & QK_NEEDS_MERGER)
            ? record->merger_status
        : column->needs & QK_NEEDS_REFERENCE ? record->reference_status
        : column->needs & QK_NEEDS_SPECTRUM  ? record->spectrum.status
        : column->needs & QK_NEEDS_DETECTOR  ? binary->driver.detections[0].snr_status
                                             : QK_PART_OK;
    const bool is_withheld = status == QK_PART_UNTRUSTED &&
                             column->offset == offsetof(qk_record, reference.advance_error);
    if (column->type != QK_PART_STATUS && (status >= QK_PART_NO_ORBIT || is_withheld))
      return qk_no_result(binary, &qk_part_statuses[status]);
  }
  return QKEP_OK;
}

/* Computes the call's columns. A failure is that of the call alone: the binary stays solved. */
static int compute(qkep_binary *binary, qk_call *call) {
  const qk_record before = binary->driver.binary.record;
  qk_gsl_guard guard;
  qk_gsl_guard_begin(&guard);
  int code = qk_call_fill(binary, call, 0);
  qk_gsl_guard_end(&guard);
  if (code == QKEP_OK)
    code = qk_check_solved(binary);
  if (code == QKEP_OK)
    return check_parts(binary, call);
  binary->driver.binary.record = before;
  binary->driver.done = 0; /* lines and nodes may have been overwritten */
  return code;
}

static int check_lengths(qkep_binary *binary, const qk_asked *asked, const qk_call *call) {
  const qk_record *record = &binary->driver.binary.record;
  for (size_t k = 0; k < call->count; k++) {
    const qk_target *output = &call->outputs[k];
    if (output->column.type != QK_COMPLEX128 && output->width != asked->length)
      return QK_REFUSED(binary, "%s has %zu values, not %zu", output->column.name, output->width,
                        asked->length);
  }
  const double farthest = qk_call_last_time(binary, call);
  if (!binary->setup.model.decay &&
      !(farthest * record->elements.n * record->diagnostics.phi_over_2pi < QK_MAX_PHASE))
    return QK_REFUSED(binary, "a time is too late for its phase to be resolved");
  return QKEP_OK;
}

/* Gives the caller the columns that are asked for. `type`, unless it is NULL, is set to the
 * first one's. */
static int get(qkep_binary *binary, const qk_asked *asked, qk_type *type) {
  int code = qk_check_solved(binary);
  if (code != QKEP_OK)
    return code;
  qk_call call;
  code = qk_call_open(binary, asked, &call);
  if (code == QKEP_OK)
    code = check_lengths(binary, asked, &call);
  if (code == QKEP_OK)
    code = compute(binary, &call);
  if (code == QKEP_OK && type)
    *type = call.outputs[0].column.type;
  qk_call_close(&call);
  return code;
}

static int get_value(qkep_binary *binary, const char *name, double *value, qk_type *type) {
  const int code =
      get(binary, &(qk_asked){QK_SHAPE_BIT(QK_PER_POINT), 1, &name, &value, 1, NULL, NULL}, type);
  if (code != QKEP_OK)
    *value = NAN;
  return code;
}

int qkep_binary_get(qkep_binary *binary, const char *name, double *value) {
  return get_value(binary, name, value, NULL);
}

int qkep_binary_get_word(qkep_binary *binary, const char *name, const char **word) {
  double value = 0;
  qk_type type = QK_FLOAT64;
  int count = 0;
  *word = "";
  const int code = get_value(binary, name, &value, &type);
  if (code != QKEP_OK)
    return code;
  const qk_status_info *names = qk_names_of_values(type, &count);
  if (!names)
    return QK_REFUSED(binary, "%s is a number, not a word", name);
  *word = names[(int)value].name;
  return QKEP_OK;
}

int qkep_binary_get_arrays(qkep_binary *binary, size_t count, size_t array_count,
                           const char *const *names, double *const *arrays) {
  const unsigned shapes =
      QK_ANY_SHAPE & ~QK_SHAPE_BIT(QK_PER_POINT) & ~QK_SHAPE_BIT(QK_PER_FREQUENCY);
  return get(binary, &(qk_asked){shapes, array_count, names, arrays, count, NULL, NULL}, NULL);
}

int qkep_binary_series(qkep_binary *binary, size_t count, const double *times, size_t series_count,
                       const char *const *names, double *const *series) {
  static const double no_times = 0; /* NULL would mean the grid */
  return get(binary,
             &(qk_asked){QK_SHAPE_BIT(QK_PER_SAMPLE), series_count, names, series, count,
                         count ? times : &no_times, NULL},
             NULL);
}

static int transform(qkep_binary *binary, const bool *modes, size_t count,
                     const double *frequencies, double *h_plus, double *h_cross) {
  static const char *const names[] = {"frequency_series/h_plus", "frequency_series/h_cross"};
  double *const arrays[] = {h_plus, h_cross};
  return get(
      binary,
      &(qk_asked){QK_SHAPE_BIT(QK_PER_FREQUENCY), 2, names, arrays, count, frequencies, modes},
      NULL);
}

int qkep_binary_frequency_series(qkep_binary *binary, size_t count, const double *frequencies,
                                 double *h_plus, double *h_cross) {
  return transform(binary, NULL, count, frequencies, h_plus, h_cross);
}

static bool choose_mode(const char *name, bool chosen[QK_MODE_COUNT]) {
  for (int l = 2; l <= QK_MAX_L; l++)
    for (int m = 0; m <= l; m++)
      if (strcmp(name, qk_mode_column(0, l, m).name) == 0) {
        chosen[qk_mode_index(l, m)] = true;
        return true;
      }
  return false;
}

static int choose_modes(qkep_binary *binary, size_t mode_count, const char *const *modes,
                        bool chosen[QK_MODE_COUNT]) {
  if (mode_count == 0)
    return QK_REFUSED(binary, "no mode is named");
  for (size_t k = 0; k < mode_count; k++)
    if (!choose_mode(modes[k], chosen))
      return QK_REFUSED(binary, "there is no mode named %s: they are h_2_0 to h_6_6", modes[k]);
  return QKEP_OK;
}

int qkep_binary_frequency_series_of_modes(qkep_binary *binary, size_t mode_count,
                                          const char *const *modes, size_t count,
                                          const double *frequencies, double *h_plus,
                                          double *h_cross) {
  bool chosen[QK_MODE_COUNT] = {0};
  const int code = choose_modes(binary, mode_count, modes, chosen);
  return code != QKEP_OK ? code : transform(binary, chosen, count, frequencies, h_plus, h_cross);
}

int qkep_binary_waveform_of_modes(qkep_binary *binary, size_t mode_count, const char *const *modes,
                                  size_t count, const double *times, double *h_plus,
                                  double *h_cross) {
  static const char *const names[] = {"waveform/h_plus", "waveform/h_cross"};
  double *const arrays[] = {h_plus, h_cross};
  bool chosen[QK_MODE_COUNT] = {0};
  const int code = choose_modes(binary, mode_count, modes, chosen);
  return code != QKEP_OK
             ? code
             : get(binary,
                   &(qk_asked){QK_SHAPE_BIT(QK_PER_SAMPLE), 2, names, arrays, count, times, chosen},
                   NULL);
}
