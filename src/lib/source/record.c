/* Converts a point to units of M, solves for its elements at t = 0, and derives its other single
 * values. */
#include "source/record.h"

#include "base/nan.h"
#include "physics/constants.h"
#include "physics/resummed_solver.h"
#include "source/completion.h"
#include "source/cosmology.h"

qk_bodies qk_bodies_of(const qk_point *point) {
  const double *v = point->value;
  return (qk_bodies){v[QK_SYMMETRIC_MASS_RATIO],
                     (1 - v[QK_MASS_RATIO]) / (1 + v[QK_MASS_RATIO]),
                     v[QK_CHI_1],
                     v[QK_CHI_2],
                     v[QK_KAPPA_1],
                     v[QK_KAPPA_2],
                     v[QK_LAMBDA_1],
                     v[QK_LAMBDA_2],
                     0};
}

/* Solves for the elements, from whichever measure of size was given. If `merger` is not NULL and
 * the bodies can merge, it is filled in, and the orbit gets its calibration terms. */
static qk_status find_elements(const qk_model *model, const qk_kernel *kernel, qk_merger *merger,
                               qk_record *record) {
  const qk_couplings c = qk_couplings_of(model, &record->bodies);
  const bool resummed = model->orbit == QK_RESUMMED_ORBIT;
  if (resummed)
    qk_resummed_fold(model->pn_order, &record->bodies, &record->resummed);
  if (merger)
    record->merger_status = (uint8_t)qk_merger_of(&record->bodies, merger);
  const bool merges = merger && record->merger_status == QK_PART_OK;
  if (merges)
    record->resummed.calibration = merger->calibration;
  const qk_parameter_set given = qk_parameters_implied(record->point.given);
  const double *v = record->point.value;
  if (given & QK_BIT(QK_BINDING_ENERGY))
    return resummed ? qk_resummed_of_integrals(&record->resummed, v[QK_BINDING_ENERGY],
                                               v[QK_ANGULAR_MOMENTUM], &record->elements)
                    : qk_elements_of_integrals(&c, v[QK_BINDING_ENERGY], v[QK_ANGULAR_MOMENTUM],
                                               &record->elements);
  qk_size_kind kind = QK_SIZE_X;
  double size = v[QK_X];
  if (given & QK_BIT(QK_SEMI_MAJOR_AXIS)) {
    kind = QK_SIZE_SEMI_MAJOR_AXIS;
    size = v[QK_SEMI_MAJOR_AXIS];
  } else if (given & QK_BIT(QK_SEMILATUS_RECTUM)) {
    kind = QK_SIZE_SEMILATUS_RECTUM;
    size = v[QK_SEMILATUS_RECTUM];
  } else if (given & QK_BIT(QK_PERIASTRON)) {
    kind = QK_SIZE_PERIASTRON;
    size = v[QK_PERIASTRON];
  } else if (given & QK_BIT(QK_ORBITAL_FREQUENCY)) {
    kind = QK_SIZE_OMEGA;
    size = QK_TWO_PI * v[QK_ORBITAL_FREQUENCY] * record->mass_seconds;
  } else if (given & QK_BIT(QK_RADIAL_PERIOD)) {
    kind = QK_SIZE_MEAN_MOTION;
    size = QK_TWO_PI * record->mass_seconds / v[QK_RADIAL_PERIOD];
  }
  if (merges && v[QK_ECCENTRICITY] == 0 && kind <= QK_SIZE_OMEGA) {
    const double x = kind == QK_SIZE_X ? size : 1 / qk_newtonian_axis(kind, size, 0);
    const double join = merger->calibration.y_join * merger->calibration.y_join;
    if (x >= join * (1 - 4 * DBL_EPSILON)) {
      record->x_after_join = x;
      qk_resummed_elements(&record->resummed, qk_at(join, 0), &record->elements);
      return QK_STRONG_FIELD;
    }
  }
  return resummed ? qk_resummed_of_size(&record->resummed, kind, size, v[QK_ECCENTRICITY],
                                        &record->elements)
                  : qk_elements_of_size(kernel->solve_paper, &c, kind, size, v[QK_ECCENTRICITY],
                                        &record->elements);
}

/* Derives the diagnostics from the elements. Returns false if one of them, or the strain, would
 * overflow. */
static bool find_diagnostics(qk_record *r) {
  const qk_elements *el = &r->elements;
  const qk_bodies *b = &r->bodies;
  const double *v = r->point.value;
  r->diagnostics.phi_over_2pi = 1 + el->advance;
  r->diagnostics.apastron = el->a_r * (1 + el->e_r);
  r->diagnostics.chi_eff = ((1 + b->delta) * v[QK_CHI_1] + (1 - b->delta) * v[QK_CHI_2]) / 2;
  r->diagnostics.dephasing_orbits = sqrt(2 / qk_peters_n_dot(el, b->eta)) * el->n * (1 / QK_TWO_PI);
  const double loudness = r->inverse_distance * (1 + fabs(qk_spin_squared(b)));
  if (!(isfinite(r->diagnostics.dephasing_orbits) &&
        loudness < 1e30)) /* a float must hold the strain */
    return false;
  if (!(r->point.given & QK_PHYSICAL_MASSES)) {
    r->diagnostics.radial_period = r->diagnostics.orbital_frequency = r->diagnostics.advance_rate =
        NAN;
    return true;
  }
  const double radial_frequency = el->n / (QK_TWO_PI * r->mass_seconds);
  r->diagnostics.radial_period =
      r->point.given & QK_BIT(QK_RADIAL_PERIOD) ? v[QK_RADIAL_PERIOD] : 1 / radial_frequency;
  r->diagnostics.orbital_frequency =
      r->point.given & (QK_BIT(QK_ORBITAL_FREQUENCY) | QK_BIT(QK_GW_FREQUENCY))
          ? v[QK_ORBITAL_FREQUENCY]
          : radial_frequency * r->diagnostics.phi_over_2pi;
  r->diagnostics.advance_rate = el->advance * radial_frequency * (360 * QK_YEAR);
  return isfinite(r->diagnostics.radial_period + r->diagnostics.orbital_frequency +
                  r->diagnostics.advance_rate);
}

/* The redshift between the detector and the frame in which the marks' frequencies are given. */
static double redshift_of_marks(const qk_model *model, const qk_point *point) {
  if (!model->inspiral.marks_in_source_frame || !(point->given & QK_DISTANCES))
    return 0;
  return point->given & (QK_SOURCE_MASSES | QK_BIT(QK_REDSHIFT))
             ? point->value[QK_REDSHIFT]
             : qk_redshift_at(model->cosmology, point->value[QK_LUMINOSITY_DISTANCE]);
}

void qk_record_solve(const qk_model *model, const qk_kernel *kernel, qk_record *record) {
  qk_record_solve_merging(model, kernel, NULL, NULL, record);
}

void qk_record_solve_merging(const qk_model *model, const qk_kernel *kernel, const qk_bodies *means,
                             qk_merger *merger, qk_record *record) {
  record->x_after_join = 0;
  const qk_status completed = qk_complete_point(model, &record->point);
  if (completed != QK_OK) {
    qk_record_fail(completed, record);
    return;
  }
  const double *v = record->point.value;
  record->bodies = means ? *means : qk_bodies_of(&record->point);
  record->mass_seconds = v[QK_TOTAL_MASS] * QK_SOLAR_SECONDS;
  record->mark_mass_seconds = record->mass_seconds / (1 + redshift_of_marks(model, &record->point));
  record->inverse_distance =
      record->point.given & QK_DISTANCES
          ? v[QK_TOTAL_MASS] * (QK_SOLAR_METRES / QK_MEGAPARSEC) / v[QK_LUMINOSITY_DISTANCE]
          : 1;
  record->status = find_elements(model, kernel, merger, record);
  if (!qk_has_orbit(record->status))
    qk_record_fail(record->status, record);
  else if (!find_diagnostics(record))
    qk_record_fail(QK_NUMERIC_OVERFLOW, record);
}

void qk_record_fail(qk_status status, qk_record *record) {
  record->status = status;
  QK_SET_NAN(record->elements);
  QK_SET_NAN(record->diagnostics);
  QK_SET_NAN(record->inspiral);
  QK_SET_NAN(record->merger);
  record->end_reason = QK_END_NONE;
  record->merger_status = QK_PART_NO_ORBIT;
  memset(record->mark_status, QK_PART_NO_ORBIT, sizeof record->mark_status);
}

/* The time and the eccentricity at `log_x`, or NaN if the binary never gets there. A circular
 * binary is followed beyond the join, up to the merger's peak. */
static qk_moment moment_at_mark(const qk_signal *signal, double end_time, double log_x) {
  const qk_track *track = &signal->track;
  if (log_x >= track->first && log_x <= track->end)
    return qk_track_moment(track, log_x);
  const double after_join =
      signal->merges && track->origin.orbit.e == 0 && log_x > track->end
          ? qk_merger_time_of(&signal->merger, track->origin.orbit.x * exp(log_x))
          : NAN;
  return (qk_moment){.orbit.e = isnan(after_join) ? NAN : 0, .t = end_time + after_join};
}

void qk_describe_marks(const qk_signal *signal, qk_record *r) {
  const qk_inspiral_options *options = &signal->source.model->inspiral;
  for (size_t k = 0; k < qk_mark_count(options); k++) {
    const double log_x = qk_log_x_of_mark(&signal->track, options, r->mark_mass_seconds, k);
    const qk_moment mark = moment_at_mark(signal, r->inspiral.end.t, log_x);
    r->inspiral.mark_eccentricity[k] = mark.orbit.e;
    r->inspiral.mark_time[k] = mark.t;
    r->inspiral.mark_time_seconds[k] = mark.t * r->mass_seconds;
    r->mark_status[k] = !isnan(mark.t)                ? QK_PART_OK
                        : log_x < signal->track.first ? QK_PART_BORN_ABOVE
                                                      : QK_PART_ENDS_BELOW;
  }
}

void qk_describe_merger(const qk_signal *signal, qk_record *r) {
  const qk_merger *merger = &signal->merger;
  if (!qk_has_orbit(r->status))
    return;
  r->merger.time_to_peak = r->inspiral.end.t + merger->to_peak;
  r->merger.time_to_peak_seconds = r->merger.time_to_peak * r->mass_seconds;
  r->merger.final_mass = merger->final_mass;
  r->merger.final_spin = merger->final_spin;
  r->merger.ringdown_frequency = creal(merger->modes[0].ringing) / (QK_TWO_PI * r->mass_seconds);
  r->merger.damping_time_seconds = merger->damping_time * r->mass_seconds;
  r->inspiral.start.t += signal->start_after_join;
  if (r->x_after_join == 0)
    return;
  const double chi_eff = r->diagnostics.chi_eff;
  QK_SET_NAN(r->elements);
  QK_SET_NAN(r->diagnostics);
  r->diagnostics.chi_eff = chi_eff;
  r->inspiral.orbits = -qk_merger_phase(merger, -r->inspiral.end.t) / QK_TWO_PI;
  r->inspiral.radial_periods = r->inspiral.decay_per_orbit = NAN;
}

void qk_record_add_reference(const qk_model *model, qk_record *record) {
  record->reference_status =
      qk_has_elements(record)
          ? qk_reference_of(model, &record->bodies, &record->elements, &record->reference)
          : QK_PART_NO_ORBIT;
  if (record->reference_status >= QK_PART_NO_ORBIT)
    QK_SET_NAN(record->reference);
}
