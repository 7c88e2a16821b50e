/* Solves for a binary's elements and builds its signal, with a merger where it can have one. */
#include "source/binary.h"

#include "base/nan.h"

/* Builds the signal of a record whose elements have been solved, and describes its inspiral. */
static bool build_signal(qk_binary *b, const qk_kernel *kernel, const qk_model *model,
                         const qk_signal *like) {
  qk_record *record = &b->record;
  qk_status status = record->status;
  if (!qk_has_orbit(status))
    return true;
  b->signal.source = qk_record_source(model, record);
  if (!qk_signal_build(&b->signal, kernel, like, &status))
    return false;
  if (model->decay && qk_has_orbit(status)) {
    if (qk_describe_inspiral(&b->signal.track, b->signal.start, record->mass_seconds,
                             &record->inspiral))
      qk_describe_marks(&b->signal, record);
    else
      status = QK_NUMERIC_OVERFLOW;
  }
  record->end_reason = (uint8_t)b->signal.track.end_reason;
  if (!qk_has_orbit(status))
    qk_record_fail(status, record);
  return true;
}

bool qk_binary_solve_explicit(qk_binary *b, const qk_kernel *kernel, const qk_model *model,
                              const qk_signal *like) {
  qk_record *record = &b->record;
  b->signal.source.model = model;
  b->signal.merges = false;
  if (!model->merger) {
    qk_record_solve(model, kernel, record);
    return build_signal(b, kernel, model, like);
  }
  qk_record_solve_merging(model, kernel, &b->signal.merger, record);
  qk_part_status reason =
      qk_has_orbit(record->status) ? record->merger_status : QK_PART_TOO_ECCENTRIC;
  if (reason == QK_PART_OK) {
    if (!build_signal(b, kernel, model, like))
      return false;
    if (b->signal.merges) {
      qk_describe_merger(&b->signal, record);
      return true;
    }
    reason = b->signal.track.end_reason == QK_END_STOP_FREQUENCY ? QK_PART_STOPPED
                                                                 : QK_PART_TOO_ECCENTRIC;
  }
  /* The merger's calibration changes the orbit, so solve again as if no merger had been asked
   * for. */
  if (reason == QK_PART_STOPPED || reason == QK_PART_TOO_ECCENTRIC)
    qk_record_solve(model, kernel, record);
  QK_SET_NAN(record->merger);
  record->merger_status = (uint8_t)(qk_has_orbit(record->status) ? reason : QK_PART_NO_ORBIT);
  return build_signal(b, kernel, model, like);
}

bool qk_binary_find_spectrum(qk_binary *b, qk_workspace *work, qk_strongest *strongest,
                             qk_lines *lines) {
  if (qk_has_elements(&b->record))
    return qk_find_spectrum(&b->signal, work, b->record.inverse_distance, strongest, lines,
                            &b->record.spectrum);
  qk_spectrum_fail(QK_PART_NO_ORBIT, strongest, &b->record.spectrum);
  return true;
}
