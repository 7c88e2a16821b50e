/* Solves for a binary's elements and builds its signal, with a merger where it can have one. */
#include "source/binary.h"

#include "base/nan.h"
#include "source/completion.h"
#include "source/given_spins.h"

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

/* `means` is as for qk_record_solve_merging. */
static bool solve_aligned(qk_binary *b, const qk_kernel *kernel, const qk_model *model,
                          const qk_bodies *means, const qk_signal *like) {
  qk_record *record = &b->record;
  b->signal.source.model = model;
  b->signal.merges = b->signal.is_tilted = false;
  if (!model->merger) {
    qk_record_solve_merging(model, kernel, means, NULL, record);
    return build_signal(b, kernel, model, like);
  }
  qk_record_solve_merging(model, kernel, means, &b->signal.merger, record);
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
    qk_record_solve_merging(model, kernel, means, NULL, record);
  QK_SET_NAN(record->merger);
  record->merger_status = (uint8_t)(qk_has_orbit(record->status) ? reason : QK_PART_NO_ORBIT);
  return build_signal(b, kernel, model, like);
}

/* The same, and finds where the spins hold. */
static bool solve_to_epoch(qk_binary *b, const qk_kernel *kernel, const qk_model *model,
                           const qk_bodies *means, const qk_signal *like, qk_spin_epoch *epoch) {
  qk_status status = QK_OK;
  if (!solve_aligned(b, kernel, model, means, like) ||
      (qk_has_orbit(b->record.status) && !qk_find_spin_epoch(&b->signal, epoch, &status)))
    return false;
  if (status != QK_OK)
    qk_record_fail(status, &b->record);
  return true;
}

/* For a completed point. The mean spins depend on y where the spins hold. If that is not given
 * outright, it comes from a first binary that has only the spins' aligned components. */
static bool solve_tilted(qk_binary *b, const qk_kernel *kernel, const qk_model *model,
                         const qk_signal *like) {
  qk_record *record = &b->record;
  qk_spin_epoch epoch = {0};
  qk_bodies means;
  double y = 0;
  if (!qk_y_is_given(model, &record->point, &y)) {
    qk_model first = *model;
    first.inspiral = qk_only_stop(&model->inspiral);
    const bool solved = solve_to_epoch(b, kernel, &first, NULL, NULL, &epoch);
    b->signal.source.model = model;
    if (!solved || !qk_has_orbit(record->status))
      return solved;
    y = sqrt(epoch.orbit.x / epoch.orbit.w2);
  }
  if (!qk_mean_bodies_of(&record->point, y, &means)) {
    b->signal.source.model = model;
    qk_record_fail(QK_NUMERIC_OVERFLOW, record);
    return true;
  }
  if (!solve_to_epoch(b, kernel, model, &means, like, &epoch))
    return false;
  if (qk_has_orbit(record->status))
    qk_tilt_signal(&b->signal, &epoch, &record->point);
  return true;
}

bool qk_binary_solve_explicit(qk_binary *b, const qk_kernel *kernel, const qk_model *model,
                              const qk_signal *like) {
  qk_point *point = &b->record.point;
  /* A neighbour of a tilted signal takes the same path, so that their difference is smooth. */
  if (model->precession && qk_complete_point(model, point) == QK_OK &&
      (qk_has_tilted_spins(point) || (like && like->is_tilted)))
    return solve_tilted(b, kernel, model, like);
  return solve_aligned(b, kernel, model, NULL, like);
}

bool qk_binary_find_spectrum(qk_binary *b, qk_workspace *work, qk_strongest *strongest,
                             qk_lines *lines) {
  if (qk_has_elements(&b->record))
    return qk_find_spectrum(&b->signal, work, b->record.inverse_distance, strongest, lines,
                            &b->record.spectrum);
  qk_spectrum_fail(QK_PART_NO_ORBIT, strongest, &b->record.spectrum);
  return true;
}
