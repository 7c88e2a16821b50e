/* The last step of a precessing binary's time series. The sampler makes a block of co-precessing
 * modes, and this turns them into the polarisations and the inertial modes. */
#ifndef QK_TURNED_SAMPLES_H
#define QK_TURNED_SAMPLES_H

#include "response/precession.h"

/* Initialise it to zeros, and free `memory.data` afterwards. */
typedef struct {
  bool is_on;
  bool makes_strain;              /* or else the sampler does, as the plane stays fixed */
  bool makes_modes[QK_MAX_L + 1]; /* by l */
  qk_line_of_sight sight;
  double complex *modes[QK_MODE_COUNT];     /* a block of each that is needed; else NULL */
  double complex *in_strain[QK_MODE_COUNT]; /* those of them that the strain has */
  qk_scratch memory;
} qk_turned_samples;

/* `inertial` marks the modes that are wanted, and `chosen` the co-precessing modes that the strain
 * is to have, or is NULL for all. A signal that is not tilted is turned only for the sake of modes
 * with a negative m, or of such a choice. False when out of memory. */
bool qk_turned_samples_open(qk_turned_samples *turned, qk_signal *signal, qk_workspace *work,
                            double inclination, bool wants_strain, const bool *chosen,
                            const bool inertial[QK_SIGNED_MODE_COUNT]);

/* For a block whose `modes` are filled in, with each sample's position in orbit/spin_track.h. Any
 * output may be NULL. False when out of memory. */
bool qk_turn_samples(const qk_turned_samples *turned, qk_signal *signal, const qk_kernel *kernel,
                     size_t count, const double *positions, double *const strain[2],
                     double complex *const inertial[QK_SIGNED_MODE_COUNT]);

#endif
