/* From the spins as users give them to the start of the precession equations.
 *
 * The spins hold at t = 0, or at the model's `spins_at`. There z is normal to the orbit, and x lies
 * at the mean phase λ, from body 2 towards body 1. Those are LALSuite's components at `f_ref`. */
#ifndef QK_GIVEN_SPINS_H
#define QK_GIVEN_SPINS_H

#include "source/record.h"

/* Whether a completed point has any spin in the orbit's plane. */
bool qk_has_tilted_spins(const qk_point *point);

/* Sets y = √(x / (1 − e²)) where a completed point's spins hold, if that needs no solve. */
bool qk_y_is_given(const qk_model *model, const qk_point *point, double *y);

/* Where on a signal its spins hold. */
typedef struct {
  double position; /* as in orbit/spin_track.h */
  qk_shape_and_size orbit;
  double mean_phase;
} qk_spin_epoch;

/* Runs the track back to there if need be, and sets the signal's plunge clock. `status` is changed
 * only if the binary never has the frequency `spins_at`. False when out of memory. */
bool qk_find_spin_epoch(qk_signal *signal, qk_spin_epoch *epoch, qk_status *status);

/* The aligned binary that stands for a completed point whose spins hold at this y. False as for
 * qk_take_mean_spins. */
bool qk_mean_bodies_of(const qk_point *point, double y, qk_bodies *bodies);

/* Makes the signal of that aligned binary precess. For a point in bilby's angles, this first works
 * out the inclination and the spins' components, which depend on the epoch. */
void qk_tilt_signal(qk_signal *signal, const qk_spin_epoch *epoch, qk_point *point);

#endif
