/* Everything that is known of one point, but for its series and its lines. */
#ifndef QK_RECORD_H
#define QK_RECORD_H

#include "binary/model_keys.h"
#include "binary/parameters.h"
#include "physics/reference.h"
#include "spectrum/spectrum.h"

typedef struct {
  qk_point point;
  qk_status status;
  qk_bodies bodies;
  double mass_seconds;     /* GM/c³; NaN in units of M */
  double inverse_distance; /* M/R; 1 without a distance */
  qk_elements elements;
  /* From `elements` up to `reference`, all are doubles, and NaN without an orbit. */
  double phi_over_2pi, apastron, chi_eff, dephasing_orbits;
  double radial_period, orbital_frequency, advance_rate; /* s, Hz, °/yr */
  double step, step_seconds;
  qk_reference reference;
  uint8_t reference_status;
  qk_spectrum spectrum;
} qk_record;

/* Takes `record->point`, whose keys and values have been checked, to its elements and diagnostics.
 */
void qk_record_solve(const qk_model *model, qk_record *record);

/* Sets the status of a point with no orbit, and its results to NaN. Its parameters are kept. */
void qk_record_fail(qk_status status, qk_record *record);

/* Adds the exact orbit to a solved record. */
void qk_record_add_reference(const qk_model *model, qk_record *record);

/* Views of a record that has an orbit. They point into their arguments. */
qk_source qk_record_source(const qk_record *record, const qk_modes *modes);
qk_orbit qk_record_orbit(const qk_record *record);
qk_observer qk_record_observer(const qk_record *record, const qk_amplitude *amplitude);

#endif
