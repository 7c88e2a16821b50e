/* Everything that is known of one point, but for its series and its lines. */
#ifndef QK_RECORD_H
#define QK_RECORD_H

#include "physics/reference.h"
#include "source/parameters.h"
#include "source/spectrum.h"

typedef struct {
  qk_point point;
  qk_bodies bodies;
  double mass_seconds;      /* GM/c³; NaN in units of M */
  double mark_mass_seconds; /* as in qk_source */
  double inverse_distance;  /* M/R; 1 without a distance */
  qk_elements elements;
  /* Without an orbit, qk_record_fail fills each of these structures of doubles with NaN. */
  struct {
    double phi_over_2pi, apastron, chi_eff, dephasing_orbits;
    double radial_period, orbital_frequency, advance_rate; /* s, Hz, °/yr */
  } diagnostics;
  qk_inspiral inspiral;
  struct {
    double time_to_peak, time_to_peak_seconds, final_mass, final_spin;
    double ringdown_frequency, damping_time_seconds; /* Hz, s */
  } merger;
  qk_reference reference;
  qk_spectrum spectrum;
  double x_after_join;  /* as in qk_source */
  qk_resummed resummed; /* only with that orbit */
  qk_status status;
  uint8_t reference_status, end_reason, merger_status;
  uint8_t mark_status[QK_MOST_MARKS];
} qk_record;

/* Finds the elements and the diagnostics of `record->point`, whose keys and values have been
 * checked. */
void qk_record_solve(const qk_model *model, const qk_kernel *kernel, qk_record *record);

/* The same on the orbit that is calibrated to the bodies' merger, if they can have one. This then
 * fills `merger`, and sets the merger's status to QK_PART_OK. A NULL `merger` asks for none.
 * `means` is NULL, or the bodies that stand for a point with tilted spins. */
void qk_record_solve_merging(const qk_model *model, const qk_kernel *kernel, const qk_bodies *means,
                             qk_merger *merger, qk_record *record);

/* Of a completed point, with its spins' components along the orbit's axis. */
qk_bodies qk_bodies_of(const qk_point *point);

/* Whether the record has elements at t = 0. A circular binary that is given after the join has
 * none, although its status counts as an orbit. */
static inline bool qk_has_elements(const qk_record *record) {
  return qk_has_orbit(record->status) && record->x_after_join == 0;
}

/* Sets the status of a point with no orbit, and its results to NaN. Its parameters are kept. */
void qk_record_fail(qk_status status, qk_record *record);

/* Fills in the marks of a decaying signal, after its inspiral has been described. */
void qk_describe_marks(const qk_signal *signal, qk_record *record);

/* Fills in the results of a signal that merges, after its inspiral has been described. */
void qk_describe_merger(const qk_signal *signal, qk_record *record);

/* Adds the exact orbit to a solved record. */
void qk_record_add_reference(const qk_model *model, qk_record *record);

/* The record of an orbit, as the source of a signal. The result points into both arguments. */
static inline qk_source qk_record_source(const qk_model *model, const qk_record *record) {
  const double *v = record->point.value;
  const double since_periastron = (1 + record->elements.advance) * v[QK_MEAN_ANOMALY];
  const double angle = v[QK_PERIASTRON_ANGLE] - (model->angle_is_mean_phase ? since_periastron : 0);
  return (qk_source){model,
                     &record->bodies,
                     &record->resummed,
                     {&record->elements, v[QK_MEAN_ANOMALY], angle},
                     record->mass_seconds,
                     record->x_after_join,
                     record->mark_mass_seconds};
}

#endif
