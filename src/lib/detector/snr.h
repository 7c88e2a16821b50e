/* The averaged signal-to-noise ratio:
 *
 *   ρ² = (1/2π) Σ_lm ∫ |Σ_j c_lmj exp(−i (mλ + jℓ)) / √S_n(ω_mj / 2π)|² dt   over the observation,
 *
 * with the c and ω of each time. Averaging over the source's orientation leaves no terms between
 * different modes. Over whole radial periods the lines add in power, and over the rest in
 * amplitude. */
#ifndef QK_SNR_H
#define QK_SNR_H

#include "detector/power_store.h"
#include "waveform/spectrum.h"

/* Those that give their result through a pointer are false when out of memory.
 * `scale` takes Σ ξ to the strain. */

/* Sets a fixed orbit's `snr`, which is NaN if it does not converge, and its drift. The lines and
 * the strongest of them are those that qk_find_spectrum left. */
bool qk_hear_fixed_orbit(qk_signal *signal, qk_workspace *work, const qk_noise *noise, double scale,
                         const qk_lines *lines, const qk_line *strongest, qk_spectrum *spectrum);

/* A detector, and the decaying signal that it observes. */
typedef struct {
  qk_signal *signal;
  qk_workspace *work;
  qk_power_store *powers; /* of that signal */
  qk_noise_cells *noise;
  double
      least_seconds; /* the least GM/c³ at which it will be heard, so that one power serves all */
} qk_hearing;

/* An observation of a given length from the start begins at t = 0, whatever came before. */
static inline bool qk_observes_the_past(const qk_noise *noise) {
  return noise->align_end || isinf(noise->observing_time);
}

/* The part of a signal that a detector observes. */
typedef struct {
  qk_interval interval; /* of the track */
  bool has_merger;      /* some of the merger, or of the lines' fade before it */
  double from, to;      /* in M since the track's end; `to` can be infinite */
  bool is_whole;        /* the observing time cuts nothing off */
} qk_observation;

/* Each of these is for a binary whose GM/c³ is `seconds`. */
bool qk_observation_of(const qk_hearing *hearing, double seconds, qk_observation *observation);

/* Over the time observed. NaN if round-off would be louder than the signal. */
bool qk_hear_inspiral(const qk_hearing *hearing, double seconds, double scale, double *snr);

/* Whether an earlier start would add over about 1% to the square of that SNR. */
bool qk_starts_in_band(const qk_hearing *hearing, double seconds, double scale, double snr,
                       bool *starts_in_band);

qk_power_request qk_power_request_of(const qk_hearing *hearing, const qk_observation *observation);

/* Whether the signal is observed to its end, which has no merger, and the detector could hear more.
 */
bool qk_snr_is_lower_bound(const qk_signal *signal, const qk_noise *noise, double seconds);

#endif
